package gastown.roles.internal.agents;

import static java.util.Objects.requireNonNullElse;

import gastown.roles.internal.Addressee;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Directory;
import gastown.roles.internal.Locator;
import gastown.roles.internal.launch.Launch;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.logbook.Stint;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Preset;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Talking to a fork of an earlier session, which leaves the session itself as it was. */
public final class Seance {
  private static final int MIN_ID_LENGTH = 4;

  private Seance() {}

  /**
   * {@code typed} is the start of a session's id or its CLI's, or else stands for an agent's last
   * session.
   */
  public static Stint find(Supervisor supervisor, String typed) {
    List<Stint> all = supervisor.launcher().logbook().all();
    List<Stint> byId = all.stream().filter(stint -> hasId(stint, typed)).toList();
    if (byId.stream()
            .map(stint -> requireNonNullElse(stint.conversation(), stint.id()))
            .distinct()
            .count()
        > 1) {
      throw new Refusal("'" + typed + "' is the start of several sessions' ids. Give more of it.");
    }
    Optional<String> address = new Directory(supervisor.rig()).agent(typed).map(Addressee::address);
    return Stream.concat(
            all.stream()
                .filter(
                    stint ->
                        stint.bead().equals(typed)
                            ? stint.who().role().equals(Role.POLECAT.label())
                            : address.equals(Optional.of(stint.who().address()))),
            byId.stream())
        .reduce((earlier, later) -> later)
        .orElseThrow(
            () -> new Refusal("no session is known as '" + typed + "'. `gt seance` lists them."));
  }

  /** The rig that has had the session. */
  public static Supervisor rigOf(Supervisor here, String typed) {
    return here.town().all().stream()
        .filter(
            rig -> rig.launcher().logbook().all().stream().anyMatch(stint -> hasId(stint, typed)))
        .findFirst()
        .orElseGet(() -> new Locator(here).of(typed));
  }

  private static boolean hasId(Stint stint, String typed) {
    return typed.length() >= MIN_ID_LENGTH
        && (stint.id().startsWith(typed)
            || requireNonNullElse(stint.conversation(), "").startsWith(typed));
  }

  /** With a question it is headless, and ends with its answer. */
  public static Errand open(
      Supervisor supervisor, Caller caller, Stint stint, Optional<String> question) {
    if (caller.presence().filter(agent -> agent.role() == Role.SEANCE).isPresent()) {
      caller.requirePerson("hold a seance within a seance");
    }
    Settings settings = supervisor.rig().settings().current();
    Agent agent = settings.agent(stint.who().agent());
    if (!(agent instanceof Preset preset && preset.canFork())) {
      throw new Refusal(
          "session %s ran %s, which cannot fork a conversation. `gt logs` shows what it did."
              .formatted(stint.id(), agent.name()));
    }
    if (!stint.canBeReopened()) {
      throw new Refusal(
          "session %s has left no conversation with %s to go back to. `gt logs` shows what it did."
              .formatted(stint.id(), agent.name()));
    }
    String prompt =
        supervisor
            .prompts()
            .templates()
            .render(
                "seance",
                Map.of("question", question.orElse("Say in one line what you were working on.")));
    return Errand.start(
        supervisor,
        caller,
        new Errand.Brief(
            Role.SEANCE,
            new Settings.Casting(
                agent, Optional.of(stint.who().model()).filter(model -> !model.isEmpty())),
            question.isEmpty(),
            "seance:" + stint.id(),
            prompt,
            settings.text(Setting.DEFAULT_BRANCH),
            Optional.of(new Launch.From(stint, true)),
            answer -> {
              throw new Refusal("nobody has asked this session for a plan.");
            }));
  }
}

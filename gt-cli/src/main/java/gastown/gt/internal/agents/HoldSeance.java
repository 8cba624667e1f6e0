package gastown.gt.internal.agents;

import static java.util.Objects.requireNonNullElse;

import gastown.commands.internal.Keys;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.agents.Errand;
import gastown.roles.internal.agents.Seance;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.logbook.Stint;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Member;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "List earlier sessions, or talk to a fork of one.")
final class HoldSeance extends GtAction {
  @Option(
      names = {"-t", "--talk"},
      paramLabel = "ID",
      description = "A session from the list; or an agent or a bead, for its last session.")
  @Nullable String talk;

  @Option(
      names = {"-p", "--prompt"},
      paramLabel = "QUESTION",
      description = "With --talk: ask this, print the answer, and end.")
  @Nullable String question;

  @Option(
      names = "--role",
      paramLabel = "ROLE",
      description = "List only polecat, witness, mayor, crew or seance.")
  @Nullable String role;

  @Option(
      names = "--rig",
      paramLabel = "RIG",
      description = "List only this rig's, which leaves the mayor out.")
  @Nullable String rig;

  @Option(
      names = {"-n", "--recent"},
      paramLabel = "N",
      description = "How many to list, the newest first. Default: 20.")
  @Nullable Integer recent;

  record Row(
      String id,
      @Nullable String sessionId,
      String actor,
      String role,
      String agent,
      @Nullable String bead,
      String topic,
      String startedAt,
      @Nullable String endedAt) {
    static Row of(Stint stint) {
      return new Row(
          stint.id(),
          stint.conversation(),
          stint.who().address(),
          stint.who().role(),
          stint.who().agent(),
          stint.bead().isEmpty() ? null : stint.bead(),
          stint.topic(),
          stint.startedAt(),
          stint.endedAt());
    }

    List<String> cells() {
      return List.of(
          id,
          startedAt.replaceFirst("\\.\\d+", ""),
          actor,
          agent,
          topic + (bead == null ? "" : ":" + bead));
    }
  }

  @Override
  protected boolean repeatable() {
    return talk == null;
  }

  @Override
  protected GtCall focus(GtCall call) {
    return talk == null ? call : call.in(Seance.rigOf(call.supervisor(), talk));
  }

  @Override
  protected void run(GtCall call) {
    if (talk == null ? question != null : role != null || rig != null || recent != null) {
      throw new Refusal(
          "--prompt needs --talk, and --role, --rig and --recent are for the list. Give one kind only.");
    }
    if (talk == null) {
      list(call);
    } else if (question == null) {
      converse(call, Seance.find(call.supervisor(), talk));
    } else {
      ask(call, Seance.find(call.supervisor(), talk), question);
    }
  }

  private void list(GtCall call) {

    if (role != null
        && Arrays.stream(Role.values()).map(Role::label).noneMatch(role::equalsIgnoreCase)) {
      throw new Refusal(
          "unknown role '" + role + "'. Use polecat, witness, mayor, crew or seance.");
    }
    if (recent != null && recent < 1) {
      throw new Refusal("--recent must be 1 or more.");
    }
    List<Stint> all = new ArrayList<>();
    call.everywhere(rig).forEach(one -> all.addAll(one.launcher().logbook().all()));
    all.sort(Comparator.comparing(Stint::started));
    Collections.reverse(all);
    call.table(
        all.stream()
            .filter(stint -> role == null || stint.who().role().equalsIgnoreCase(role))
            .filter(stint -> rig == null || !stint.who().role().equals(Member.MAYOR))
            .limit(requireNonNullElse(recent, 20))
            .map(Row::of)
            .toList(),
        Row::cells,
        "No session has run yet.");
  }

  private static void ask(GtCall call, Stint stint, String text) {
    try (Errand errand =
        Seance.open(
            call.supervisor(), call.caller(), stint, Optional.of(call.caller().reason(text)))) {
      call.console().flush("Asking " + stint.who().address() + "…");
      Presence ended = errand.awaitEnd(call.console().interruption());
      String answer = errand.lastWords(ended);
      if (!Objects.equals(ended.session().exitCode(), 0)) {
        throw new Refusal(
            "%s ended with exit code %d:\n%s"
                .formatted(stint.who().agent(), ended.session().exitCode(), answer));
      }
      call.report(Map.of("id", stint.id(), "answer", answer), answer);
    }
  }

  private static void converse(GtCall call, Stint stint) {
    try (Keys terminal = Attachment.takeTerminal(call, "Ask one question with -p instead.");
        Errand errand = Seance.open(call.supervisor(), call.caller(), stint, Optional.empty())) {
      Attachment.run(call.supervisor(), terminal, errand.presence(), Optional::empty);
    }
    call.console().note("The seance is over. Session " + stint.id() + " is as it was.");
  }
}

package gastown.roles.internal.agents;

import gastown.roles.internal.Caller;
import gastown.roles.internal.Controls;
import gastown.roles.internal.launch.Launch;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.settings.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A session that lasts as long as the command that started it, in a checkout of its own. */
public final class Errand implements AutoCloseable {
  private static final Duration NO_LIMIT = Duration.ofDays(365);

  /** {@code takeAnswer} gets what the agent hands in with {@code gt mayor propose}. */
  record Brief(
      Role role,
      Settings.Casting casting,
      boolean interactive,
      String topic,
      String prompt,
      String branch,
      Optional<Launch.From> from,
      Consumer<TextFile> takeAnswer) {}

  private final Supervisor supervisor;
  private final String name;

  private Errand(Supervisor supervisor, String name) {
    this.supervisor = supervisor;
    this.name = name;
  }

  static Errand start(Supervisor supervisor, Caller caller, Brief brief) {
    Rig rig = supervisor.rig();
    Sponsor sponsor = caller.sponsorIn(rig);
    rig.settings()
        .current()
        .problemOf(brief.casting().agent(), rig.layout().root(), sponsor.environment())
        .ifPresent(
            problem -> {
              throw new Refusal(problem);
            });
    Optional<String> tip =
        rig.hasCode() ? Optional.of(rig.target(brief.branch()).tip()) : Optional.empty();
    Errand errand =
        new Errand(
            supervisor, supervisor.errands().claim(rig.worktrees().names(), brief.takeAnswer()));
    Path logs = rig.layout().logsOfAgent(errand.name);
    try {
      supervisor
          .launcher()
          .start(
              new Launch(
                  supervisor.launcher().sessionId(errand.name + "/" + UUID.randomUUID()),
                  brief.role(),
                  new Mailbox(rig.name() + "/" + errand.name, ""),
                  MemberStarts.subject(errand.name),
                  brief.casting(),
                  brief.interactive(),
                  sponsor,
                  tip.map(
                          commit ->
                              rig.worktrees()
                                  .forReader(
                                      sponsor.git(rig.layout().root(), errand.name),
                                      errand.name,
                                      commit))
                      .orElseGet(errand::plainFolder),
                  new Launch.Opening(
                      "human", brief.topic(), brief.prompt(), logs.resolve("prompt.md"), ""),
                  MemberStarts.log(rig.layout(), errand.name),
                  brief.from(),
                  Map.of(),
                  Map.of()));
      supervisor.wake();
      return errand;
    } catch (RuntimeException e) {
      errand.close();
      throw e;
    }
  }

  private Path plainFolder() {
    Path folder = supervisor.rig().layout().errand(name);
    folder.toFile().mkdirs();
    return folder;
  }

  public String name() {
    return name;
  }

  public Presence presence() {
    return supervisor.launcher().present(MemberStarts.subject(name)).stream()
        .findFirst()
        .orElseThrow(
            () -> new Refusal("The session host has gone, and the agent with it. Try again."));
  }

  /** Gives the session once it has ended. */
  public Presence awaitEnd(CompletableFuture<?> interruption) {
    if (!supervisor.await(any -> !presence().session().running(), NO_LIMIT, interruption)) {
      throw new Refusal("Interrupted. The agent was stopped, and nothing was changed.");
    }
    return presence();
  }

  /** The last thing that it said, or else the end of its output. */
  public String lastWords(Presence ended) {
    return supervisor
        .transcripts()
        .lastWords(ended)
        .orElseGet(() -> supervisor.transcripts().screen(ended, 20));
  }

  @Override
  public void close() {
    supervisor.errands().release(name);
    supervisor.await(
        outlook ->
            outlook.scene().others().stream().noneMatch(found -> found.worktree().equals(name)),
        Controls.STOP_PATIENCE);
  }
}

package gastown.gt.internal.agents;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.agents.Handoff;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Message;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Replace your session by a fresh one, which reads your note.",
      "It has the same identity, worktree and work, and costs no attempt."
    })
final class HandOff extends GtAction {
  @Parameters(
      arity = "0..1",
      paramLabel = "AGENT",
      description = "For a person or the mayor: whose session. " + GtCall.AGENT)
  @Nullable String agent;

  @Option(
      names = {"-s", "--subject"},
      paramLabel = "TEXT",
      description = "The note's subject.")
  @Nullable String subject;

  @Option(
      names = {"-m", "--message"},
      paramLabel = "TEXT",
      description = "The note: what is done, and what is next.")
  @Nullable String message;

  @Option(names = "--stdin", description = "Read the note from standard input.")
  boolean stdin;

  @Option(
      names = {"-c", "--collect"},
      description = "Add the worktree's `git status` to the note.")
  boolean collect;

  @Option(
      names = "--shutdown",
      description = "Start no new session. Work that is unfinished waits for a person.")
  boolean shutdown;

  @Option(names = "--auto", description = "Only leave the note, and keep the session.")
  boolean noteOnly;

  @Option(
      names = {"--cycle", "-y", "--yes"},
      description = "As by default: replace the session without asking.")
  boolean cycle;

  @Option(
      names = {"-n", "--dry-run"},
      description = "Show the note, and change nothing.")
  boolean dryRun;

  record Report(String address, @Nullable String note, String mode, boolean dryRun) {}

  @Override
  protected boolean repeatable() {
    return false;
  }

  @Override
  protected GtCall focus(GtCall call) {
    return call.about(agent);
  }

  @Override
  protected void run(GtCall call) {
    if (shutdown && noteOnly) {
      throw new Refusal("--shutdown contradicts --auto. Leave one out.");
    }
    Supervisor supervisor = call.supervisor();
    Presence presence =
        agent == null
            ? call.caller().requireAgent("gt handoff", "A person names one: `gt handoff AGENT`.")
            : call.agent(agent).awaitSession(supervisor);
    Handoff.Mode mode =
        shutdown ? Handoff.Mode.SHUTDOWN : noteOnly ? Handoff.Mode.NOTE : Handoff.Mode.CYCLE;
    Handoff handoff =
        new Handoff(Optional.ofNullable(subject), call.text(stdin, message), collect, mode);
    String address = presence.mailbox().address();
    String label = mode.name().toLowerCase(Locale.ROOT);
    if (dryRun) {
      Letter note = handoff.note(supervisor, call.caller(), presence);
      call.report(
          new Report(address, null, label, true),
          "Would leave this for " + address + ":\n" + note.subject() + "\n" + note.body());
      return;
    }
    Message note = handoff.write(supervisor, call.caller(), presence);
    call.report(
        new Report(address, note.id(), label, false),
        "Left the note %s. %s"
            .formatted(
                note.id(),
                noteOnly
                    ? "The session goes on."
                    : shutdown
                        ? "The session ends."
                        : "A fresh session of " + address + " takes over."));
    if (!noteOnly) {
      call.console().flush();
      supervisor.launcher().host().stop(presence.id());
    }
  }
}

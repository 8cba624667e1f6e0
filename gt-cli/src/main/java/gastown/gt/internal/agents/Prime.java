package gastown.gt.internal.agents;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Wording;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.talk.Hooks;
import gastown.roles.internal.talk.Primer;
import gastown.text.internal.Printable;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.work.Work;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Print your role, task, checklist and unread mail.")
final class Prime extends GtAction {
  @Option(
      names = "--hook",
      description =
          "For a CLI's hook: note the session_id and transcript_path of the JSON on standard input.")
  boolean hook;

  @Option(
      names = "--state",
      description = "Print only the role, the hooked bead, and how the session came to be.")
  boolean state;

  @Option(names = "--dry-run", description = "Leave waiting nudges where they are.")
  boolean dryRun;

  @Option(names = "--explain", description = "Also say which files the text comes from.")
  boolean explain;

  record Report(String role, @Nullable String hookedBead, String state, @Nullable String text) {}

  @Override
  protected void run(GtCall call) {
    Supervisor supervisor = call.supervisor();
    Optional<Presence> agent = call.caller().presence();
    if (hook && !dryRun) {
      JsonNode event = HookSignal.input(call);
      agent.ifPresent(found -> new Hooks(supervisor, found).noteConversation(event));
    }
    Optional<Bead> hooked = Primer.hooked(supervisor.town(), call.caller().mailbox());
    Report report =
        new Report(
            agent.map(found -> found.role().label()).orElse(Mailbox.OVERSEER.address()),
            hooked.map(Bead::id).orElse(null),
            agent.map(found -> Primer.state(supervisor, found)).orElse("normal"),
            state ? null : text(call, agent, hooked));
    if (explain) {
      String name = agent.map(found -> Primer.template(supervisor, found)).orElse("overseer");
      List<Path> own = supervisor.prompts().templates().ownFiles(name);
      call.console()
          .note(
              "From the template '"
                  + name
                  + "', "
                  + (own.isEmpty() ? "as it is built in." : "with " + own + "."));
    }
    call.report(
        report,
        requireNonNullElse(
            report.text(),
            "role: %s\nstate: %s\nhooked_bead: %s"
                .formatted(report.role(), report.state(), hooked.map(Bead::id).orElse(""))));
  }

  private String text(GtCall call, Optional<Presence> agent, Optional<Bead> hooked) {
    Supervisor supervisor = call.supervisor();
    String instructions =
        agent
            .map(
                found ->
                    Primer.instructions(supervisor, found)
                        .orElse(
                            "You have no task but the one in $GT_PROMPT_FILE, and may stop when that is done.\n"))
            .orElseGet(supervisor.prompts()::forOverseer);
    String attached =
        hooked
            .filter(bead -> Work.of(bead).isEmpty())
            .map(
                bead ->
                    "\nOn your hook, and not started: "
                        + bead.id()
                        + ": "
                        + Printable.line(bead.title())
                        + "\n")
            .orElse("");
    String waiting =
        agent
            .filter(any -> !dryRun)
            .map(supervisor.courier()::fetch)
            .map(
                fetched ->
                    Wording.inFull(
                        fetched.stream()
                            .filter(one -> one.isNudge() || !instructions.contains(one.id()))
                            .toList()))
            .orElse("");
    return instructions + attached + (waiting.isEmpty() ? "" : "\n" + waiting);
  }
}

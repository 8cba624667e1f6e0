package gastown.gt.internal.work;

import gastown.beads.internal.Priority;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Verdicts;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "For a polecat: hand in your work.",
      "What is uncommitted is committed for you. Safe to repeat."
    })
final class Done extends GtAction {
  @Option(
      names = {"-r", "--reason"},
      paramLabel = "TEXT",
      description =
          "Only if the task needs no change or cannot be done: why. Nothing lands, and a person decides.")
  @Nullable String reason;

  @Option(
      names = "--status",
      paramLabel = "HOW",
      description =
          "COMPLETED (default); ESCALATED or DEFERRED submit nothing, and leave the work to a person.")
  String status = "COMPLETED";

  @Option(names = "--issue", paramLabel = "ID", description = "Only if this is your bead.")
  @Nullable String issue;

  @Option(
      names = "--target",
      paramLabel = "BRANCH",
      description = "Only if this is where your work is to land.")
  @Nullable String target;

  @Option(
      names = {"-p", "--priority"},
      paramLabel = "N",
      description = "The bead's priority, which orders the merge queue: 0 to 4.")
  @Nullable String priority;

  @Option(names = "--pre-verified", description = "Skips nothing: the checks run all the same.")
  boolean verified;

  @Option(
      names = "--cleanup-status",
      paramLabel = "STATE",
      description = "Not needed: the worktree itself is looked at.")
  @Nullable String cleanup;

  @Option(names = "--resume", description = "As always: a repeat goes on where the last one ended.")
  boolean resume;

  @Option(
      names = "--report",
      paramLabel = "TEXT",
      description =
          "For a bead that delivers a report: its text. Default: the file that GT_REPORT_FILE names.")
  @Nullable String report;

  record Report(String id, String stage, @Nullable String commit) {}

  @Override
  protected void run(GtCall call) {
    if (!status.matches("(?i)COMPLETED|ESCALATED|DEFERRED")) {
      throw new Refusal("--status must be COMPLETED, ESCALATED or DEFERRED, not '" + status + "'.");
    }
    call.caller()
        .shift(call.rig())
        .flatMap(shift -> call.rig().board().job(shift.bead()))
        .ifPresent(job -> prepare(call, job));
    Optional<String> why =
        Optional.ofNullable(reason)
            .or(
                () ->
                    Optional.of("it ended as " + status.toUpperCase(Locale.ROOT))
                        .filter(any -> !status.equalsIgnoreCase("COMPLETED")));
    Work work =
        Verdicts.done(
            call.supervisor(),
            call.caller(),
            why,
            true,
            call.text(false, report).filter(text -> !text.isBlank()));
    String id = call.caller().shift(call.rig()).orElseThrow().bead();
    boolean declined = work.stage() instanceof Stage.Escalated;
    call.report(
        new Report(id, work.stage().label(), work.submitted().orElse(null)),
        (declined
                ? id + " now waits for a person."
                : work.stage() instanceof Stage.Queued
                    ? id + " waits, and an agent is started when it can go on."
                    : "Handed in " + id + "; it is " + work.stage().label().replace('_', ' ') + ".")
            + " You can stop now.");
  }

  private void prepare(GtCall call, Job job) {
    String branch = job.work().order().target();
    if ((issue != null && !issue.equals(job.id()))
        || (target != null
            && !target.equals(branch)
            && !target.equals(call.rig().target(branch).revision()))) {
      throw new Refusal(
          "your bead is %s, and it lands on %s. Run `gt done` without --issue and --target."
              .formatted(job.id(), branch));
    }
    if (verified || cleanup != null) {
      call.console()
          .warn(
              "--pre-verified and --cleanup-status skip nothing: the worktree is looked at, and the checks run.");
    }
    Optional.ofNullable(priority)
        .map(Priority::parse)
        .ifPresent(
            number ->
                call.rig()
                    .change(
                        call.caller().mailbox().address(),
                        transaction -> {
                          transaction.put(
                              transaction.beads().get(job.id()).with("priority", number));
                          transaction.describe("update " + job.id() + ": priority");
                        }));
  }
}

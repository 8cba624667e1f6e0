package gastown.gt.internal.work;

import gastown.beads.internal.Priority;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.Submitting;
import gastown.roles.internal.convoys.Integrations;
import gastown.text.internal.Refusal;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.post.Integration;
import gastown.town.internal.work.Job;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Have a branch reviewed, tested and merged.",
      "It is never changed for you: a failure is escalated. From an agent, this is `gt done`."
    })
final class SubmitBranch extends GtAction {
  @Option(
      names = "--branch",
      paramLabel = "BRANCH",
      description = "Default: that of --issue, or the current one.")
  @Nullable String branch;

  @Option(
      names = "--issue",
      paramLabel = "ID",
      description = "The bead that it closes. Default: a new one.")
  @Nullable String issue;

  @Option(
      names = {"-p", "--priority"},
      paramLabel = "N",
      description = "0 (highest) to 4.")
  @Nullable String priority;

  @Option(
      names = "--onto",
      paramLabel = "BRANCH",
      description = "Default: the integration branch of the bead's epic, or default_branch.")
  @Nullable String onto;

  @Option(names = "--epic", paramLabel = "ID", description = "Onto this epic's integration branch.")
  @Nullable String epic;

  @Option(
      names = "--witness-agent",
      paramLabel = "NAME",
      description = "Default: role_agents.witness, or default_agent.")
  @Nullable String reviewer;

  @Option(names = "--no-review", description = "Only test it.")
  boolean noReview;

  @Option(names = "--rig", paramLabel = "RIG", description = GtCall.THIS_RIG)
  @Nullable String rig;

  @Override
  protected GtCall focus(GtCall call) {
    return Optional.ofNullable(issue)
        .or(() -> Optional.ofNullable(epic))
        .map(id -> call.aboutBead(id, rig))
        .orElse(call)
        .inRig(rig);
  }

  @Override
  protected void run(GtCall call) {
    if (onto != null && epic != null) {
      throw new Refusal("--onto and --epic both name the target. Leave one out.");
    }
    Integrations integrations = new Integrations(call.supervisor());
    Optional<String> target =
        Optional.ofNullable(onto)
            .or(
                () ->
                    Optional.ofNullable(epic)
                        .map(integrations::epic)
                        .map(integrations::of)
                        .map(Integration::branch));
    Optional<Job> own =
        call.caller().shift(call.rig()).flatMap(shift -> call.rig().board().job(shift.bead()));
    if (own.isPresent() && namesOnly(own.get(), target)) {
      new Done().run(call);
      return;
    }
    SlingRequest options =
        SlingRequest.of(
            Backlog.NONE,
            new SlingRequest.Review(noReview, Optional.ofNullable(reviewer), Optional.empty()),
            target);
    Job job =
        Submitting.submit(
            call.supervisor(),
            call.caller(),
            new Submitting.Request(
                Optional.ofNullable(branch),
                Optional.ofNullable(issue),
                Optional.ofNullable(priority).map(Priority::parse),
                options));
    MergeQueueCommands.show(
        call,
        job,
        "Submitted %s as %s. `gt wait %2$s` follows it."
            .formatted(job.work().occupiedSeat().branch(), job.id()));
  }

  private boolean namesOnly(Job own, Optional<String> target) {
    return (branch == null || branch.equals(own.work().occupiedSeat().branch()))
        && (issue == null || issue.equals(own.id()))
        && target.stream().allMatch(own.work().order().target()::equals)
        && priority == null
        && reviewer == null
        && !noReview;
  }
}

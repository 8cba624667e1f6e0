package gastown.gt.internal.work;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.AlreadyDone;
import gastown.gt.internal.call.Gt;

/** The names of this package's commands. */
public final class WorkTable {
  private WorkTable() {}

  public static void addTo(Program<Gt> program) {
    program
        .with("sling", SlingWork::new)
        .with("wait", WaitForWork::new)
        .with("why", ExplainWait::new)
        .with("unsling", UnslingWork::new, "unhook")
        .with("done", Done::new)
        .with("demo", RunDemo::new)
        .with("mq list", MergeQueueCommands.ListQueue::new)
        .with("mq next", MergeQueueCommands.Next::new)
        .with("mq status", MergeQueueCommands.Status::new)
        .with("mq submit", SubmitBranch::new)
        .with("mq retry", MergeQueueCommands.Retry::new)
        .with("mq approve", MergeQueueCommands.Approve::new)
        .with("mq reject", MergeQueueCommands.Reject::new)
        .with(
            "mq post-merge",
            () ->
                new AlreadyDone("the refinery closes the bead and deletes its branch by itself."));
  }
}

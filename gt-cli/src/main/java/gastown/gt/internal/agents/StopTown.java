package gastown.gt.internal.agents;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Controls;
import gastown.text.internal.Refusal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Stop this town's agents, and start no more until `gt resume` or a sling.",
      "Their worktrees stay as they are, and no attempt is spent."
    })
final class StopTown extends GtAction {
  @Option(names = "--all", description = "Every agent and check of this town.")
  boolean all;

  @Option(names = "--rig", paramLabel = "RIG", description = "Every agent and check of this rig.")
  @Nullable String rig;

  record Report(boolean paused, int stopped) {}

  @Override
  protected void run(GtCall call) {
    if (!all && rig == null) {
      throw new Refusal(
          "say what to stop: --all, or --rig RIG. For one agent, use `gt kill AGENT`.");
    }
    int stopped = Controls.stop(call.everywhere(all ? null : rig), call.caller());
    call.report(
        new Report(true, stopped),
        "Paused "
            + (all || !call.town().isInstalled() ? "the town" : rig)
            + "; sessions stopped: "
            + stopped
            + ". Their work is kept. `gt resume` goes on.");
  }
}

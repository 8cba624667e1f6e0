package gastown.gt.internal.agents;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Controls;
import gastown.roles.internal.agents.Lifecycle;
import gastown.town.internal.Duty;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Go on after `gt stop`, `gt pause` or a provider's limit; or with one agent, after `gt interrupt` or `gt kill`.",
      "From now on, agents and checks get this shell's environment."
    })
final class ResumeTown extends GtAction {
  @Parameters(
      arity = "0..1",
      paramLabel = "AGENT",
      description = GtCall.AGENT + " Default: the town.")
  @Nullable String agent;

  record Report(boolean paused, boolean wasPaused) {}

  @Override
  protected GtCall focus(GtCall call) {
    return call.about(agent);
  }

  @Override
  protected void run(GtCall call) {
    if (agent != null) {
      Addressee found = call.agent(agent);
      Lifecycle.resume(call.supervisor(), call.caller(), found);
      SessionCommands.showStatus(call, found);
      return;
    }
    boolean wasPaused =
        call.town().all().stream()
            .map(rig -> Controls.resume(rig, call.caller()))
            .toList()
            .contains(true);
    call.town().rigs().forEach(rig -> rig.rig().pause().ifPresent(call.console()::warn));
    if (Duty.isDown(call.rig().dutiesOff())) {
      call.console().warn(Duty.WITNESS.excuse(call.rig().dutiesOff()));
    }
    call.report(
        new Report(false, wasPaused),
        wasPaused ? "Resumed. Follow the work with `gt wait`." : "The town was not paused.");
  }
}

package gastown.gt.internal.agents;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.agents.Lifecycle;
import gastown.roles.internal.agents.Planning;
import gastown.roles.internal.agents.Spawn;
import gastown.town.internal.post.Member;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code gt mayor}: the model that talks with the user. Dispatch is the daemon's, and needs none.
 */
final class MayorCommands {
  private MayorCommands() {}

  abstract static class OfMayor extends GtAction {
    @Override
    protected GtCall focus(GtCall call) {
      return call.atHeadquarters();
    }
  }

  abstract static class Starting extends OfMayor {
    @Option(
        names = "--agent",
        paramLabel = "NAME",
        description = "Default: the last one, role_agents.mayor, or default_agent.")
    @Nullable String agent;

    @Option(names = "--model", paramLabel = "MODEL", description = "Default: role_models.mayor.")
    @Nullable String model;

    Member start(GtCall call) {
      return Spawn.ofMayor(Optional.ofNullable(agent), Optional.ofNullable(model))
          .carryOut(call.supervisor(), call.caller());
    }
  }

  @Command(description = "Start the mayor, which plans and slings work with you.")
  static final class StartMayor extends Starting {
    @Override
    protected void run(GtCall call) {
      NamedAgentCommands.showStarted(call, start(call));
    }
  }

  @Command(description = {"Work in the mayor's terminal, starting it if need be.", Attachment.HINT})
  static final class AttachMayor extends Starting {
    @Override
    protected void run(GtCall call) {
      Attachment.takeTerminal(call, "Use `gt mayor start` and `gt nudge mayor` instead.").close();
      Attachment.to(call, call.agent(start(call).name()));
    }
  }

  @Command(description = "Replace the mayor's session by a fresh one.")
  static final class RestartMayor extends Starting {
    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      Lifecycle.restart(
          call.supervisor(),
          call.caller(),
          call.agent(Member.MAYOR),
          Optional.ofNullable(agent),
          Optional.ofNullable(model));
      NamedAgentCommands.showStarted(call, Lifecycle.memberAt(call.rig(), Member.MAYOR));
    }
  }

  @Command(description = "Stop the mayor. Slung work goes on without it.")
  static final class StopMayor extends OfMayor {
    @Override
    protected void run(GtCall call) {
      Lifecycle.kill(call.supervisor(), call.caller(), call.agent(Member.MAYOR));
      SessionCommands.showStatus(call, call.agent(Member.MAYOR));
    }
  }

  @Command(description = "Say whether the mayor runs.")
  static final class MayorStatus extends OfMayor {
    @Override
    protected void run(GtCall call) {
      SessionCommands.showStatus(call, call.agent(Member.MAYOR));
    }
  }

  @Command(
      description = "For a mayor that `gt sling --goal` or `--plan` has started: hand in the plan.")
  static final class Propose extends GtAction {
    @Parameters(paramLabel = "FILE", description = "The plan; - for standard input.")
    String file = "";

    @Override
    protected void run(GtCall call) {
      Planning.propose(call.supervisor(), call.caller(), call.console().read(file));
      call.report(Map.of("accepted", true), "The plan is accepted. You can stop now.");
    }
  }
}

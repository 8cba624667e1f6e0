package gastown.gt.internal.agents;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Directory;
import gastown.roles.internal.agents.Lifecycle;
import gastown.roles.internal.agents.Spawn;
import gastown.town.internal.Duty;
import gastown.town.internal.post.Member;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * {@code gt deacon}. The patrol is code; with {@code --agent} or {@code attach}, a model stands by
 * to look into the town's health.
 */
final class DeaconCommands {
  private static final String ADVISER = "deacon-adviser";
  private static final String AGENT =
      "Also start this agent as deacon-adviser, to ask about the town's health.";

  private DeaconCommands() {}

  private static Member startAdviser(GtCall call, @Nullable String agent) {
    return new Spawn(
            ADVISER,
            Optional.of("deacon"),
            Optional.empty(),
            Optional.empty(),
            Optional.ofNullable(agent),
            Optional.empty())
        .carryOut(call.town().headquarters(), call.caller());
  }

  private static Optional<Addressee> adviser(GtCall call) {
    return new Directory(call.town().headquarters().rig())
        .agent(ADVISER)
        .filter(
            found -> found.member().filter(member -> member.intent().needsSession()).isPresent());
  }

  @Command(description = "Switch the deacon on.")
  static class Start extends DutyCommands.StartDuty {
    @Option(names = "--agent", paramLabel = "NAME", description = AGENT)
    @Nullable String agent;

    Start() {
      super(Duty.DEACON);
    }

    @Override
    protected void run(GtCall call) {
      if (agent != null) {
        call.console()
            .progress(
                "Started %s. `gt deacon attach` joins it."
                    .formatted(startAdviser(call, agent).name()));
      }
      super.run(call);
    }
  }

  @Command(description = "Switch the deacon on, and replace its adviser's session if that runs.")
  static final class Restart extends Start {
    @Override
    protected void run(GtCall call) {
      adviser(call)
          .ifPresent(
              running ->
                  Lifecycle.restart(
                      call.town().headquarters(),
                      call.caller(),
                      running,
                      Optional.ofNullable(agent),
                      Optional.empty()));
      super.run(call);
    }
  }

  @Command(description = "Switch the deacon off, and stop its adviser.")
  static final class Stop extends DutyCommands.StopDuty {
    Stop() {
      super(Duty.DEACON);
    }

    @Override
    protected void run(GtCall call) {
      adviser(call)
          .ifPresent(running -> Lifecycle.kill(call.town().headquarters(), call.caller(), running));
      super.run(call);
    }
  }

  @Command(
      description = {
        "Ask a model about the town's health, starting it if need be.",
        Attachment.HINT
      })
  static final class Attach extends GtAction {
    @Option(
        names = "--agent",
        paramLabel = "NAME",
        description = "Default: the last one, role_agents.crew, or default_agent.")
    @Nullable String agent;

    @Override
    protected GtCall focus(GtCall call) {
      return call.atHeadquarters();
    }

    @Override
    protected void run(GtCall call) {
      Attachment.takeTerminal(
              call, "Use `gt deacon start --agent NAME` and `gt nudge " + ADVISER + "` instead.")
          .close();
      Attachment.to(call, call.agent(startAdviser(call, agent).name()));
    }
  }
}

package gastown.gt.internal.agents;

import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Controls;
import gastown.roles.internal.deacon.Health;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Durations;
import gastown.town.internal.Duty;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * {@code gt pause}, and {@code gt witness|refinery|deacon}. These patrols are code inside the
 * daemon.
 */
final class DutyCommands {
  private DutyCommands() {}

  record Report(String name, String rig, boolean running, @Nullable String heartbeat) {}

  abstract static class OfDuty extends GtAction {
    final Duty duty;

    @Parameters(
        arity = "0..1",
        paramLabel = "RIG",
        description = "Default: the one that you are in. The deacon serves the whole town.")
    @Nullable String rig;

    OfDuty(Duty duty) {
      this.duty = duty;
    }

    abstract void act(Supervisor supervisor, Caller caller);

    @Override
    protected GtCall focus(GtCall call) {
      return duty == Duty.DEACON && rig == null ? call.atHeadquarters() : call.inRig(rig);
    }

    @Override
    protected void run(GtCall call) {
      (duty == Duty.DEACON ? call.town().all() : List.of(call.supervisor()))
          .forEach(one -> act(one, call.caller()));
      call.supervisor().freshOutlook();
      boolean on = !call.rig().dutiesOff().contains(duty);
      Optional<String> beat =
          call.supervisor()
              .heartbeat(duty)
              .map(time -> time.truncatedTo(ChronoUnit.SECONDS).toString());
      call.report(
          new Report(duty.label(), call.rig().name(), on, beat.orElse(null)),
          on
              ? "The %s is running%s."
                  .formatted(
                      duty.label(), beat.map(time -> "; its last pass was at " + time).orElse(""))
              : "The %s is stopped, until `gt %1$s start`.".formatted(duty.label()));
    }
  }

  @Command(description = "Say whether this patrol runs, and when it last looked.")
  static final class DutyStatus extends OfDuty {
    DutyStatus(Duty duty) {
      super(duty);
    }

    @Override
    void act(Supervisor supervisor, Caller caller) {
      supervisor.wake();
    }
  }

  @Command(description = "Switch this patrol on, and have it try again whatever it has put off.")
  static class StartDuty extends OfDuty {
    StartDuty(Duty duty) {
      super(duty);
    }

    @Override
    void act(Supervisor supervisor, Caller caller) {
      Controls.switchDuty(supervisor, caller, duty, true);
    }
  }

  @Command(
      description = "Switch this patrol off. Work that needs it waits, and never goes around it.")
  static class StopDuty extends OfDuty {
    StopDuty(Duty duty) {
      super(duty);
    }

    @Override
    void act(Supervisor supervisor, Caller caller) {
      Controls.switchDuty(supervisor, caller, duty, false);
    }
  }

  @Command(
      description = {
        "Start no more work until `gt resume`.",
        "What is under way is finished, reviewed and landed. To end that too, use `gt stop --all`."
      })
  static final class Pause extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.town()
          .all()
          .forEach(rig -> Controls.switchDuty(rig, call.caller(), Duty.DISPATCH, false));
      call.report(
          Map.of("paused", true),
          "Paused: what is under way goes on, and nothing new starts until `gt resume`.");
    }
  }

  private static List<String> cells(Health health) {
    return List.of(
        health.agent(),
        health.address(),
        "silent for " + Durations.text(Duration.ofSeconds(health.silentSeconds())),
        health.lastCheck() == null
            ? "never checked"
            : health.failures() == 0
                ? "answered at " + health.lastAnswer()
                : "unanswered checks: " + health.failures());
  }

  @Command(
      description = {
        "Nudge an agent, and note whether it takes the nudge.",
        "Exits 1 if it does not. It costs a model one turn."
      })
  static final class HealthCheck extends GtAction {
    @Parameters(paramLabel = "AGENT", description = GtCall.AGENT)
    String agent = "";

    @Override
    protected GtCall focus(GtCall call) {
      return call.about(agent);
    }

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      Health health = Health.check(call.supervisor(), call.caller(), call.agent(agent));
      call.report(health, Table.of(List.of(cells(health))));
      call.console().exitWith(health.failures() == 0 ? 0 : 1);
    }
  }

  @Command(
      description =
          "Show how long each agent has been silent, and how it has answered health checks.")
  static final class HealthState extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.table(
          call.town().all().stream()
              .flatMap(rig -> rig.launcher().present().stream())
              .filter(Presence::isLive)
              .map(Health::of)
              .sorted(Comparator.comparing(Health::agent))
              .toList(),
          DutyCommands::cells,
          "No session runs.");
    }
  }
}

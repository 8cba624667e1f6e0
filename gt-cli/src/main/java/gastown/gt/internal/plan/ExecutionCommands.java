package gastown.gt.internal.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import gastown.goals.internal.execution.Executions;
import gastown.goals.internal.model.Block;
import gastown.goals.internal.model.Source;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.gt.internal.call.GtCall;
import gastown.planner.Entity;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code gt plan} commands that take steps, and follow them. */
final class ExecutionCommands {
  private static final int EXIT_INTERRUPTED = 130;

  private ExecutionCommands() {}

  record Report(
      @JsonUnwrapped WorldCommands.Row session, List<String> state, List<PlanWorld.Event> trace) {}

  private static String line(PlanWorld.Event event) {
    return Stream.of(event.kind().replace('_', ' '), event.subject())
            .filter(text -> !text.isEmpty())
            .collect(Collectors.joining(" "))
        + (event.detail().isEmpty() ? "" : ": " + event.detail());
  }

  private static void watch(GtCall call, Worlds worlds, String name, int seen) {
    call.console()
        .onLoss(List.of("plan", "wait", "--session", name, "--json=" + call.console().json()));
    PlanWorld world =
        new Executions(worlds)
            .watch(
                name,
                seen,
                call.console().interruption(),
                event -> {
                  call.console().progress(line(event));
                  call.console().flush();
                });
    WorldCommands.Row row = WorldCommands.Row.of(world);
    boolean goesOn = world.running().isPresent();
    call.report(
        new Report(row, world.situation().facts(), world.after(seen)),
        goesOn
            ? "It goes on. `gt plan wait` watches, and `gt plan cancel` ends it."
            : world.after(seen).isEmpty()
                ? name + ": " + row.status() + (row.reason() == null ? "" : ": " + row.reason())
                : "");
    call.console()
        .exitWith(goesOn ? EXIT_INTERRUPTED : row.status().matches("succeeded|idle") ? 0 : 1);
  }

  /** A command that starts an execution. */
  abstract static class Starting extends PlanAction.InSession {
    @Option(
        names = "--simulate",
        description = "Run nothing: each step only changes the session's facts.")
    boolean simulate;

    @Option(names = "--detach", description = "Start it, and do not watch.")
    boolean detach;

    @Override
    protected boolean repeatable() {
      return false;
    }

    void start(
        GtCall call,
        Worlds worlds,
        PlanWorld world,
        List<Entity> objects,
        Execution.Orders orders) {
      PlanWorld begun = new Executions(worlds).begin(call.caller(), world, objects, orders);
      if (detach) {
        call.report(WorldCommands.Row.of(begun), "Started. `gt plan wait` watches.");
      } else {
        watch(call, worlds, world.name(), begun.lastEvent());
      }
    }
  }

  /** One that plans. */
  abstract static class Planning extends Starting {
    @Option(
        names = "--parallel",
        paramLabel = "N",
        description = "The most steps at once. Default: 8.")
    int parallel = 8;

    @Option(
        names = "--max-replans",
        paramLabel = "N",
        description = "How often it may plan again. Default: 10.")
    int maxReplans = 10;

    @Option(names = "--optimal", description = "Use plans with the fewest steps.")
    boolean optimal;

    Execution.Orders orders(List<Block> blocks) {
      return new Execution.Orders(blocks, parallel, maxReplans, optimal, simulate, false);
    }
  }

  @Command(
      description = {
        "Make the goal true: plan, take the steps, and plan again if one fails.",
        "Ctrl-C stops the watching, not the work."
      })
  static final class Execute extends Planning {
    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      start(call, worlds, world, List.of(), orders(List.of(new Block(world.requireGoal(), null))));
    }
  }

  @Command(description = "Work through a mission's goals and actions, one after the other.")
  static final class RunMission extends Planning {
    @Parameters(
        paramLabel = "FILE",
        description = "TOML with [[blocks]], each with a `goal` or an `action`.")
    String file = "";

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      Block.MissionFile mission =
          Block.MissionFile.read(source(call, file, Source.MAX_BYTES), world.model().domain());
      start(call, worlds, world, mission.objects(), orders(mission.blocks()));
    }
  }

  @Command(description = "For debugging: take one step, even if its preconditions are false.")
  static final class Trigger extends Starting {
    @Parameters(paramLabel = "STEP", description = "Such as \"move(room_one, room_two)\".")
    String step = "";

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      start(
          call,
          worlds,
          world,
          List.of(),
          new Execution.Orders(
              List.of(new Block(List.of(), world.model().domain().step(step).toString())),
              1,
              0,
              false,
              simulate,
              true));
    }
  }

  @Command(description = "Watch the execution until it ends. Exits 1 unless it has succeeded.")
  static final class Wait extends PlanAction.InSession {
    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      watch(call, worlds, world.name(), world.lastEvent());
    }
  }

  @Command(description = "End the execution: stop its commands, and take its tasks back.")
  static final class Cancel extends PlanAction.InSession {
    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      boolean cancelled = new Executions(worlds).cancel(call.caller(), world.name());
      call.report(
          Map.of("cancelled", cancelled),
          cancelled
              ? "Cancelled. Steps that were under way may be half done; see `gt plan state --observe`."
              : world.name() + " is not executing.");
    }
  }

  @Command(description = "Show the session's last 500 plans, steps and observations.")
  static final class Trace extends PlanAction.InSession {
    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      call.table(
          world.trace(), event -> List.of(event.time(), line(event)), "Nothing has been executed.");
    }
  }
}

package gastown.goals.internal.execution;

import gastown.goals.internal.model.Model;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.planner.Entity;
import gastown.planner.Transition;
import gastown.roles.internal.Caller;
import gastown.roles.internal.patrol.Signal;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.PlanRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Starts, follows and ends the executions of a town's worlds. */
public record Executions(Worlds worlds) {
  private static final Duration SAFETY_NET = Duration.ofSeconds(30);

  private record Key(Town town, String world) {}

  private static final Map<Key, Runner> RUNNERS = new ConcurrentHashMap<>();

  /**
   * Has each executing world of the town get a runner. The daemon stays for as long as there is
   * one.
   */
  public static void serve(Supervisor supervisor) {
    Town town = supervisor.town();
    if (supervisor.equals(town.headquarters())) {
      supervisor
          .timetable()
          .followUp(
              () -> {
                List<String> executing = supervisor.rig().lastBoard().registry().executingPlans();
                executing.forEach(name -> runnerOf(new Key(town, name)));
                return executing.stream().findAny().map(any -> Instant.MAX);
              });
    }
  }

  private static Runner runnerOf(Key key) {
    return RUNNERS.computeIfAbsent(
        key,
        any -> {
          Runner runner = new Runner(key.town, key.world);
          new Thread(
                  () -> {
                    runner.run();
                    RUNNERS.remove(key, runner);
                    key.town.headquarters().wake();
                  },
                  "plan " + key.world)
              .start();
          return runner;
        });
  }

  private Supervisor headquarters() {
    return worlds.town().headquarters();
  }

  /** Gives the world as it is when the execution begins. {@code objects} are added first. */
  public PlanWorld begin(
      Caller caller, PlanWorld world, List<Entity> objects, Execution.Orders orders) {
    caller.requirePersonOrMayor("execute a plan");
    if (orders.parallel() < 1 || orders.maxReplans() < 0) {
      throw new Refusal("--parallel must be 1 or more, and --max-replans 0 or more.");
    }
    headquarters()
        .rig()
        .pause()
        .ifPresent(
            why -> {
              throw new Refusal("Nothing runs now: " + why);
            });
    Model model = world.model().with(objects);
    if (!orders.simulate()) {
      requireBound(model, orders);
      var unused = Probes.factsOf(model);
    }
    return headquarters()
        .sponsors()
        .sponsoring(
            PlanRecord.sponsorKey(world.name()),
            caller.sponsorIn(headquarters().rig()),
            () ->
                worlds.changeAtRest(
                    world.name(),
                    "execute",
                    now -> now.withObjects(objects).with(Execution.of(orders))));
  }

  private static void requireBound(Model model, Execution.Orders orders) {
    Set<String> used =
        orders.blocks().stream()
            .flatMap(
                block ->
                    block.action() == null
                        ? model.domain().transitions().stream().map(Transition::name)
                        : model.partsOf(model.domain().step(block.action())).stream()
                            .map(part -> part.step().action()))
            .collect(Collectors.toSet());
    List<String> unbound = model.unbound().stream().filter(used::contains).toList();
    if (!unbound.isEmpty()) {
      throw new Refusal(
          "nothing carries out %s. In the domain, give each a `run`, `sequence`, `task` or `servant`; or use --simulate."
              .formatted(String.join(", ", unbound)));
    }
  }

  /**
   * Gives each event after the one numbered {@code seen}, until the execution or the watching ends.
   * Gives the world as it is then.
   */
  public PlanWorld watch(
      String name,
      int seen,
      CompletableFuture<?> interruption,
      Consumer<PlanWorld.Event> listener) {
    Signal passes = worlds.town().passes();
    var unused = interruption.thenRun(passes::raise);
    for (int last = seen; ; ) {
      long mark = passes.mark();
      PlanWorld world = worlds.get(name);
      world.after(last).forEach(listener);
      last = world.lastEvent();
      if (world.running().isEmpty() || interruption.isDone()) {
        return world;
      }
      if (headquarters().isClosed()) {
        throw new Refusal(
            "The daemon was stopped. Steps that run go on; `gt plan wait` starts it again and watches.");
      }
      passes.awaitAfter(mark, SAFETY_NET);
    }
  }

  /** Ends its commands and takes its tasks back. False if it was not executing. */
  public boolean cancel(Caller caller, String name) {
    caller.requirePersonOrMayor("cancel a plan");
    Runner runner = runnerOf(new Key(worlds.town(), name));
    boolean cancelled =
        runner.between(
            () -> {
              PlanWorld world = worlds.get(name);
              new Performers(worlds.town(), world).withdraw(any -> true);
              worlds.change(
                  name,
                  "cancel",
                  now ->
                      now.running()
                          .map(
                              execution ->
                                  now.with(execution.ended(Execution.Status.CANCELLED, ""))
                                      .noting("cancelled", "", ""))
                          .orElse(now));
              return world.running().isPresent();
            });
    headquarters().await(any -> runner.tidy(), SAFETY_NET);
    return cancelled;
  }
}

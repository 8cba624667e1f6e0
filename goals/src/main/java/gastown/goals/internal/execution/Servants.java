package gastown.goals.internal.execution;

import static java.util.Objects.requireNonNull;

import gastown.client.internal.Home;
import gastown.goals.internal.model.Arguments;
import gastown.goals.internal.model.Binding;
import gastown.goals.internal.model.Model;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.planner.Entity;
import gastown.planner.PlanStep;
import gastown.planner.World;
import gastown.roles.internal.patrol.Signal;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** Hands a world's assignments to the user's own processes, and takes their reports. */
public record Servants(Worlds worlds, String name) {
  private static final Duration SAFETY_NET = Duration.ofSeconds(30);

  // Its arguments are gt, the session, the transitions, and then the user's command.
  private static final String LOOP =
      """
      gt=$1 session=$2 transitions=$3; shift 3
      while assignment=$("$gt" plan take --shell --stoppable --pid $$ --session "$session" --transition "$transitions"); do
        code=0; (eval "$assignment"; echo "gt: $GT_PLAN_STEP" >&2; exec "$@") || code=$?
        id=$(eval "$assignment"; echo "$GT_ASSIGNMENT_ID")
        if [ $code = 0 ]; then outcome=; else outcome="exit code $code"; fi
        "$gt" plan report "$id" --session "$session" --failed "$outcome" >&2
      done
      exit 1""";

  /** One step for a servant. {@code objects} are its arguments, by their parameters' names. */
  public record Assignment(
      String id, String session, String action, List<String> args, Map<String, Entity> objects) {
    /** Shell that gives a command all of it as variables. */
    public String exports() {
      Map<String, String> variables = new Arguments(objects).variables();
      variables.putAll(
          Map.of(
              "GT_ASSIGNMENT",
              Json.tree(this).toString(),
              "GT_ASSIGNMENT_ID",
              id,
              "GT_PLAN_SESSION",
              session,
              "GT_PLAN_ACTION",
              action,
              "GT_PLAN_STEP",
              new PlanStep(action, args).toString()));
      return Arguments.exports(variables);
    }
  }

  /** The program that runs the command for each assignment, on the user's own terminal. */
  public List<String> loop(Home home, List<String> transitions, List<String> command) {
    return Stream.concat(
            Stream.of(
                "/bin/sh",
                "-c",
                LOOP,
                "servant",
                home.bin().resolve("gt").toString(),
                name,
                String.join(",", served(transitions))),
            command.stream())
        .toList();
  }

  private List<String> served(List<String> typed) {
    Model model = worlds.get(name).model();
    List<String> all =
        model.bindings().entrySet().stream()
            .filter(one -> one.getValue().means() instanceof Binding.Servant)
            .map(Map.Entry::getKey)
            .sorted()
            .toList();
    List<String> wanted =
        typed.isEmpty()
            ? all
            : typed.stream().map(one -> model.domain().transition(one).name()).toList();
    if (all.isEmpty() || !all.containsAll(wanted)) {
      throw new Refusal(
          "a servant takes only transitions that have `servant = true` in the domain, and those are: "
              + (all.isEmpty() ? "none" : String.join(", ", all))
              + ".");
    }
    return wanted;
  }

  /**
   * Waits for an assignment. It is the process's until it reports or ends. Nothing if the wait is
   * interrupted.
   */
  public Optional<Assignment> take(
      Execution.Taker servant, List<String> transitions, CompletableFuture<?> interruption) {
    long pid = servant.pid();
    List<String> wanted = served(transitions);
    if (ProcessHandle.of(pid).isEmpty()) {
      throw new Refusal(
          "there is no process " + pid + ". Give --pid the servant's own, which in a shell is $$.");
    }
    Signal passes = worlds.town().passes();
    var unused = interruption.thenRun(passes::raise);
    for (long mark = passes.mark();
        !interruption.isDone() && ProcessHandle.of(pid).isPresent();
        mark = passes.mark()) {
      if (next(worlds.get(name), pid, wanted).isPresent()) {
        AtomicReference<Assignment> taken = new AtomicReference<>();
        worlds.change(
            name,
            "give an assignment",
            world ->
                next(world, pid, wanted)
                    .map(
                        slot -> {
                          PlanStep part = Turn.partOf(world.model(), slot);
                          String ticket = requireNonNull(slot.flight()).ticket();
                          taken.set(
                              new Assignment(
                                  ticket,
                                  name,
                                  part.action(),
                                  part.args(),
                                  world.model().argumentsOf(part).byName()));
                          return world.with(
                              world
                                  .running()
                                  .orElseThrow()
                                  .withFlight(
                                      new Execution.Flight(
                                          ticket, Instant.now().toString(), servant, null)));
                        })
                    .orElse(world));
        if (taken.get() != null) {
          return Optional.ofNullable(taken.get());
        }
      }
      passes.awaitAfter(mark, SAFETY_NET);
    }
    return Optional.empty();
  }

  /** One that the process has taken already comes first, as the answer may have been lost. */
  private static Optional<Execution.Slot> next(PlanWorld world, long pid, List<String> wanted) {
    return world.running().stream()
        .flatMap(execution -> execution.slots().stream())
        .filter(
            slot ->
                slot.flight() != null
                    && slot.flight().result() == null
                    && (slot.flight().servant() == null || slot.flight().servant().pid() == pid)
                    && wanted.contains(Turn.partOf(world.model(), slot).action()))
        .min(Comparator.comparing(slot -> requireNonNull(slot.flight()).servant() == null));
  }

  /** False if nothing waits for it any more, as when it has been reported already. */
  public boolean report(String id, Execution.Result result) {
    AtomicBoolean awaited = new AtomicBoolean();
    worlds.change(
        name,
        "report " + id,
        world -> {
          var unused = world.model().domain().told(new World(Set.of()), result.facts());
          Optional<Execution.Flight> flight =
              world.running().stream()
                  .flatMap(execution -> execution.slots().stream())
                  .flatMap(slot -> Stream.ofNullable(slot.flight()))
                  .filter(
                      found ->
                          found.ticket().equals(id)
                              && found.servant() != null
                              && found.result() == null)
                  .findFirst();
          awaited.set(flight.isPresent());
          return flight
              .map(
                  found -> world.with(world.running().orElseThrow().withFlight(found.with(result))))
              .orElse(world);
        });
    return awaited.get();
  }
}

package gastown.goals.internal.execution;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Transaction;
import gastown.git.internal.GitException;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.planner.PlanStep;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Severity;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes one world's turns, on a thread of its own, until it has stopped executing. All that it
 * knows is in the ledger, so a new daemon just starts another.
 */
final class Runner implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Runner.class);
  private static final String ACTOR = "planner";

  // No event tells of a deadline, or of a servant's death.
  private static final Duration TICK = Duration.ofSeconds(1);

  private final Town town;
  private final String name;
  private final Worlds worlds;
  private volatile boolean interrupted;
  private String trouble = "";

  Runner(Town town, String name) {
    this.town = town;
    this.name = name;
    this.worlds = new Worlds(town, ACTOR);
  }

  @Override
  public void run() {
    while (!town.headquarters().isClosed()) {
      long mark = town.passes().mark();
      interrupted = false;
      try {
        boolean tidy = tidy();
        Optional<PlanWorld> world = worlds.find(name).filter(found -> found.running().isPresent());
        if (world.isEmpty() && tidy) {
          return;
        }
        if (world.isPresent() && takeTurn(world.get())) {
          continue;
        }
      } catch (RuntimeException e) {
        complain(e);
      }
      town.passes().awaitAfter(mark, TICK);
    }
  }

  /** See {@link Performers#tidy}. */
  synchronized boolean tidy() {
    return worlds.find(name).map(world -> new Performers(town, world).tidy()).orElse(true);
  }

  /** Whether anything has changed. */
  private boolean takeTurn(PlanWorld before) {
    PlanWorld after =
        new Turn(new Performers(town, before), () -> interrupted || town.headquarters().isClosed())
            .take(town.headquarters().rig().pause().isEmpty());
    if (after.equals(before)) {
      return false;
    }
    synchronized (this) {
      if (!interrupted && !town.headquarters().isClosed() && store(before, after)) {
        // A task that has failed, or a servant that has taken too long, must not go on beside what
        // follows.
        new Performers(town, before)
            .withdraw(
                slot ->
                    after
                        .running()
                        .filter(execution -> execution.slots().contains(slot))
                        .isEmpty());
        Set<Execution.Slot> known = Set.copyOf(before.running().orElseThrow().slots());
        after.running().stream()
            .flatMap(execution -> execution.slots().stream())
            .filter(slot -> !known.contains(slot))
            .forEach(slot -> start(after, slot));
      }
    }
    return true;
  }

  /** False if somebody has changed the world meanwhile, as a servant does. */
  private boolean store(PlanWorld before, PlanWorld after) {
    PlanWorld.Event last =
        after.trace().isEmpty() ? null : after.trace().get(after.trace().size() - 1);
    AtomicBoolean stored = new AtomicBoolean();
    worlds.change(
        name,
        last == null ? "go on" : (last.kind() + " " + last.subject()).strip(),
        (transaction, now) -> {
          stored.set(now.equals(before));
          if (stored.get()) {
            tellOf(requireNonNull(after.execution()), transaction);
          }
          return stored.get() ? after : now;
        });
    return stored.get();
  }

  /** A failure needs a person, until a later execution has succeeded. */
  private void tellOf(Execution execution, Transaction transaction) {
    if (execution.orders().unchecked()) {
      return;
    }
    Rig rig = town.headquarters().rig();
    String topic = "The plan of " + name + " has failed";
    if (execution.status() == Execution.Status.FAILED) {
      String reason = execution.reason() + "\n`gt plan trace --session " + name + "` tells how.";
      Escalation.raise(
          transaction,
          rig.id(),
          new Escalation.Alarm(topic, reason, Severity.MEDIUM, ACTOR, "", ""));
    } else if (execution.status() == Execution.Status.SUCCEEDED && !execution.orders().simulate()) {
      rig.lastBoard().registry().escalations().stream()
          .filter(open -> open.bead().title().equals(topic))
          .forEach(open -> open.close(transaction, "A later execution has succeeded"));
    }
  }

  private void start(PlanWorld world, Execution.Slot slot) {
    Execution.Flight flight = slot.flight();
    if (flight != null && flight.result() == null) {
      PlanStep part = Turn.partOf(world.model(), slot);
      try {
        new Performers(town, world)
            .start(part, world.model().bindingOf(part).orElseThrow(), flight);
      } catch (Refusal | GitException | UncheckedIOException e) {
        Execution.Flight failed =
            flight.with(Execution.Result.failure("it could not start: " + Failures.describe(e)));
        worlds.change(
            name,
            "cannot start " + part,
            now -> now.with(now.running().orElseThrow().withFlight(failed)));
      }
    }
  }

  /**
   * A cause outside the plan, such as a lost environment, costs no replan. It is told once, and
   * tried again.
   */
  private void complain(RuntimeException cause) {
    String reason = Failures.describe(cause);
    if (!reason.equals(trouble)) {
      trouble = reason;
      LOG.warn("The plan of {} is held: {}", name, reason, cause instanceof Refusal ? null : cause);
      try {
        worlds.change(name, "held", world -> world.noting("held", "", reason));
      } catch (RuntimeException e) {
        // It is the ledger that cannot be written, and the log has said so.
      }
    }
  }

  /** Ends a search or the probes, and runs the action at a moment when no step is half started. */
  <T> T between(Supplier<T> action) {
    interrupted = true;
    synchronized (this) {
      return action.get();
    }
  }
}

package gastown.goals.internal.model;

import gastown.planner.Atom;
import gastown.planner.Outcome;
import gastown.planner.Planner;
import gastown.planner.Problem;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/**
 * Runs the daemon's searches, so that together they take at most half of its processors and a third
 * of its memory.
 */
public final class Searches {
  public static final Duration USUAL_TIME = Duration.ofMinutes(1);
  public static final int USUAL_MEGABYTES = 256;

  private static final int AT_ONCE = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
  private static final long MAX_MEGABYTES = (Runtime.getRuntime().maxMemory() / 3 / AT_ONCE) >> 20;
  private static final Semaphore TURNS = new Semaphore(AT_ONCE, true);
  private static final Duration FIRST_TRY = Duration.ofMillis(200);
  private static final long WORTH_RETURNING = 32 << 20;

  private Searches() {}

  public static long checkedMegabytes(long megabytes) {
    if (megabytes < 1 || megabytes > MAX_MEGABYTES) {
      throw new Refusal(
          "--memory must be from 1 to %d MB on this machine, not %d."
              .formatted(MAX_MEGABYTES, megabytes));
    }
    return megabytes;
  }

  public static Outcome solve(Planner planner, Problem problem, BooleanSupplier cancelled) {
    return solve(planner, problem, USUAL_TIME, USUAL_MEGABYTES, cancelled);
  }

  /** The time counts from its turn. A search that is over in a moment needs none. */
  public static Outcome solve(
      Planner planner, Problem problem, Duration time, long megabytes, BooleanSupplier cancelled) {
    long bytes = Math.min(megabytes, MAX_MEGABYTES) << 20;
    if (TURNS.availablePermits() == 0) {
      Outcome quick =
          planner
              .until(cancelled)
              .within(Collections.min(List.of(FIRST_TRY, time)), Math.min(bytes, WORTH_RETURNING))
              .solve(problem);
      if (!(quick instanceof Outcome.GaveUp)) {
        return quick;
      }
    }
    if (!awaitTurn(cancelled)) {
      return new Outcome.GaveUp(Outcome.Limit.CANCELLED);
    }
    long before = Runtime.getRuntime().totalMemory();
    try {
      return planner.until(cancelled).within(time, bytes).solve(problem);
    } finally {
      TURNS.release();
      // An idle daemon would hold on to it for hours.
      if (Runtime.getRuntime().totalMemory() - before > WORTH_RETURNING) {
        System.gc();
      }
    }
  }

  private static boolean awaitTurn(BooleanSupplier cancelled) {
    try {
      while (!TURNS.tryAcquire(100, TimeUnit.MILLISECONDS)) {
        if (cancelled.getAsBoolean()) {
          return false;
        }
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** Why there is no plan; nothing if there is one. */
  public static Optional<String> problemOf(Outcome outcome) {
    if (outcome instanceof Outcome.Impossible none) {
      String facts =
          Printable.line(
              none.unreachable().stream().map(Atom::toString).collect(Collectors.joining(", ")),
              600);
      return Optional.of(
          "no plan exists: "
              + (none.together()
                  ? "no steps make all of " + facts + " true at once."
                  : "the goal " + facts + " is unreachable."));
    }
    return outcome instanceof Outcome.GaveUp ended
        ? Optional.of(
            ended.limit() == Outcome.Limit.CANCELLED
                ? "the search was stopped."
                : "limit reached: the search ran out of "
                    + ended.limit().name().toLowerCase(Locale.ROOT)
                    + ". A plan may still exist.")
        : Optional.empty();
  }
}

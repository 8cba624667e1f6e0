package gastown.planner;

import gastown.planner.internal.Allowance;
import gastown.planner.internal.Pruning;
import gastown.planner.internal.Search;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/**
 * Finds plans. It is immutable, and gives the same plan for the same problem.
 *
 * <pre>{@code
 * Problem problem = Problem.read(Domain.read(domainFile), taskFile);
 * if (Planner.FAST.solve(problem) instanceof Outcome.Found plan) {
 *   plan.steps().forEach(System.out::println);
 * }
 * }</pre>
 */
public final class Planner {
  static final Predicate<PlanStep> ANY_STEP = step -> true;

  /** Finds some plan, within a minute and 256 MB. */
  public static final Planner FAST =
      new Planner(false, Duration.ofMinutes(1), 256L << 20, () -> false, ANY_STEP);

  /** Finds a plan with the fewest steps, within the same limits. That can take far longer. */
  public static final Planner OPTIMAL =
      new Planner(true, FAST.time, FAST.bytes, FAST.cancelled, ANY_STEP);

  private final boolean optimal;
  private final Duration time;
  private final long bytes;
  private final BooleanSupplier cancelled;
  private final Predicate<PlanStep> usable;

  private Planner(
      boolean optimal,
      Duration time,
      long bytes,
      BooleanSupplier cancelled,
      Predicate<PlanStep> usable) {
    this.optimal = optimal;
    this.time = time;
    this.bytes = bytes;
    this.cancelled = cancelled;
    this.usable = usable;
  }

  /** With other limits. The bytes are an estimate of what the search's own structures take. */
  public Planner within(Duration maxTime, long maxBytes) {
    return new Planner(optimal, maxTime, maxBytes, cancelled, usable);
  }

  /** One that gives up once the condition holds, which it asks very often. */
  public Planner until(BooleanSupplier condition) {
    return new Planner(optimal, time, bytes, condition, usable);
  }

  /** One that plans only with the steps that pass the test. */
  public Planner using(Predicate<PlanStep> test) {
    return new Planner(optimal, time, bytes, cancelled, test);
  }

  /** Searches on the calling thread. */
  public Outcome solve(Problem problem) {
    Allowance allowance = new Allowance(time, bytes, cancelled);
    try {
      Grounding grounding = new Grounding(problem, usable, allowance);
      if (!grounding.unreachable().isEmpty()) {
        return new Outcome.Impossible(grounding.unreachable(), false);
      }
      Pruning pruned = grounding.pruned();
      Search search = new Search(pruned.task(), allowance);
      return (optimal ? search.shortestPlan() : search.anyPlan())
          .<Outcome>map(
              actions ->
                  new Outcome.Found(
                      actions.stream().map(pruned::original).map(grounding::step).toList(),
                      search.statesSeen()))
          .orElseGet(() -> new Outcome.Impossible(problem.goal(), problem.goal().size() > 1));
    } catch (Allowance.Spent e) {
      return new Outcome.GaveUp(Outcome.Limit.valueOf(e.what().name()));
    }
  }
}

package gastown.planner;

import java.util.List;

/** How a search has ended. */
public sealed interface Outcome {
  /**
   * The steps that make the goal true; none if it is already.
   *
   * @param states how many the search has met
   */
  record Found(List<PlanStep> steps, int states) implements Outcome {}

  /**
   * It is proved that no plan exists.
   *
   * @param unreachable facts of the goal that nothing can make true; or with {@code together}, that
   *     no steps make true all at once
   */
  record Impossible(List<Atom> unreachable, boolean together) implements Outcome {}

  /** The search was ended early. A plan may exist. */
  record GaveUp(Limit limit) implements Outcome {}

  /** What has ended a search. */
  enum Limit {
    TIME,
    MEMORY,
    CANCELLED
  }
}

package gastown.planner.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Finds a way from a task's start to its goal. Ties go to what came first, so a task always has the
 * same plan.
 */
public final class Search {
  private static final int TURNS_AFTER_PROGRESS = 1000;

  /**
   * A state with more successors lends them its estimate, and only those that are expanded get
   * their own.
   */
  private static final int MAX_ESTIMATED = 100;

  private static final int ESTIMATE_BITS = 12;
  private static final int MAX_ESTIMATE = (1 << ESTIMATE_BITS) - 1;

  private final Strips task;
  private final Allowance allowance;
  private final States states;
  private final long[] state;
  private final long[] next;
  private final int[] actions;

  public Search(Strips task, Allowance allowance) {
    this.task = task;
    this.allowance = allowance;
    states = new States(task.start, allowance);
    state = new long[task.start.length];
    next = new long[task.start.length];
    actions = new int[task.needs.length];
  }

  public int statesSeen() {
    return states.size();
  }

  /**
   * Greedy best-first. A second queue has the states that the relaxed plan's own actions lead to,
   * and gets extra turns after progress.
   */
  public Optional<List<Integer>> anyPlan() {
    RelaxedPlan heuristic = new RelaxedPlan(task, allowance);
    Heap all = new Heap(allowance);
    Heap helped = new Heap(allowance);
    BitSet expanded = new BitSet();
    all.add(0, 0);
    int best = RelaxedPlan.DEAD_END;
    long helpedTurns = 0;
    while (!all.isEmpty()) {
      boolean fromHelped = helpedTurns > 0 && !helped.isEmpty();
      helpedTurns += fromHelped ? -1 : helpedTurns > 0 ? 0 : 1;
      int number = (fromHelped ? helped : all).removeLeast();
      if (!expanded.get(number)) {
        expanded.set(number);
        states.read(number, state);
        if (task.isGoal(state)) {
          return Optional.of(withoutDetours(states.wayTo(number)));
        }
        int least = expandGreedily(number, heuristic, all, helped);
        helpedTurns = least < best ? TURNS_AFTER_PROGRESS : helpedTurns;
        best = Math.min(best, least);
      }
    }
    return Optional.empty();
  }

  /** Gives the least estimate among the new successors. */
  private int expandGreedily(int parent, RelaxedPlan heuristic, Heap all, Heap helped) {
    int least = RelaxedPlan.DEAD_END;
    int own = heuristic.estimate(state);
    int count = own == RelaxedPlan.DEAD_END ? 0 : task.applicable(state, actions);
    BitSet helpful = new BitSet();
    for (int i = 0; i < count; i++) {
      helpful.set(i, heuristic.uses(actions[i]));
    }
    for (int i = 0; i < count; i++) {
      allowance.check();
      task.apply(state, actions[i], next);
      int known = states.size();
      int child = states.intern(next);
      int estimate =
          child < known
              ? RelaxedPlan.DEAD_END
              : count > MAX_ESTIMATED ? own : heuristic.estimate(next);
      if (estimate != RelaxedPlan.DEAD_END) {
        states.reach(child, parent, actions[i], 0);
        all.add(estimate, child);
        if (helpful.get(i)) {
          helped.add(estimate, child);
        }
        least = Math.min(least, estimate);
      }
    }
    return least;
  }

  /**
   * Drops each step without which, and without those that then cannot be taken, the goal is still
   * reached.
   */
  private List<Integer> withoutDetours(List<Integer> found) {
    List<Integer> plan = found;
    long[] before = task.start.clone();
    for (int skipped = 0; skipped < plan.size(); ) {
      allowance.check();
      List<Integer> shorter = new ArrayList<>(plan.subList(0, skipped));
      System.arraycopy(before, 0, next, 0, before.length);
      for (int action : plan.subList(skipped + 1, plan.size())) {
        if (task.allows(next, action)) {
          task.apply(next, action, next);
          shorter.add(action);
        }
      }
      if (task.isGoal(next)) {
        plan = shorter;
      } else {
        task.apply(before, plan.get(skipped++), before);
      }
    }
    return plan;
  }

  /**
   * A*. A state that is reached more cheaply is opened again, as the heuristic is not consistent.
   */
  public Optional<List<Integer>> shortestPlan() {
    LandmarkCut heuristic = new LandmarkCut(task, allowance);
    Heap open = new Heap(allowance);
    open.add(rankOf(0), 0);
    while (!open.isEmpty()) {
      int rank = open.leastRank();
      int number = open.removeLeast();
      if (rank == rankOf(number)) {
        states.read(number, state);
        if (task.isGoal(state)) {
          return Optional.of(states.wayTo(number));
        }
        expandOptimally(number, heuristic, open);
      }
    }
    return Optional.empty();
  }

  /** By the estimated length of the whole plan, and then by that of its rest. */
  private int rankOf(int number) {
    int estimate = states.estimate(number);
    return (states.cost(number) + estimate) << ESTIMATE_BITS | Math.min(estimate, MAX_ESTIMATE);
  }

  private void expandOptimally(int parent, LandmarkCut heuristic, Heap open) {
    int count =
        heuristic.estimate(state) == LandmarkCut.DEAD_END ? 0 : task.applicable(state, actions);
    int cost = states.cost(parent) + 1;
    for (int i = 0; i < count; i++) {
      allowance.check();
      task.apply(state, actions[i], next);
      int known = states.size();
      int child = states.intern(next);
      if (child == known) {
        states.setEstimate(
            child,
            Math.max(states.estimate(parent) - 1, heuristic.estimateAfter(actions[i], next)));
      }
      if (child == known || cost < states.cost(child)) {
        states.reach(child, parent, actions[i], cost);
        if (states.estimate(child) != LandmarkCut.DEAD_END) {
          open.add(rankOf(child), child);
        }
      }
    }
  }
}

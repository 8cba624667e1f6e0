package gastown.planner.internal;

import java.util.Arrays;

/**
 * The FF heuristic: the length of a plan that ignores deletes, chosen by additive costs. It may
 * overestimate.
 */
final class RelaxedPlan {
  static final int DEAD_END = Integer.MAX_VALUE;
  private static final int MAX_COST = 100_000_000;

  private final Strips task;
  private final Heap queue;
  private final int[] factCost;
  private final int[] achiever;
  private final int[] actionCost;
  private final int[] missing;
  private final int[] stack;
  private final int[] usedInRound;
  private int round;

  RelaxedPlan(Strips task, Allowance allowance) {
    this.task = task;
    queue = new Heap(allowance);
    factCost = new int[task.factCount()];
    achiever = new int[task.factCount()];
    actionCost = new int[task.needs.length];
    missing = new int[task.needs.length];
    usedInRound = new int[task.needs.length];
    stack = new int[Math.max(task.factCount(), task.needs.length)];
  }

  int estimate(long[] state) {
    Arrays.fill(factCost, DEAD_END);
    Arrays.fill(actionCost, 1);
    System.arraycopy(task.needCounts, 0, missing, 0, missing.length);
    queue.clear();
    int holding = Strips.factsOf(state, stack);
    for (int i = 0; i < holding; i++) {
      factCost[stack[i]] = 0;
    }
    for (int i = 0; i < holding; i++) {
      spread(stack[i], 0);
    }
    while (!queue.isEmpty() && missing[task.finish] > 0) {
      int cost = queue.leastRank();
      int fact = queue.removeLeast();
      if (cost == factCost[fact]) {
        spread(fact, cost);
      }
    }
    return missing[task.finish] > 0 ? DEAD_END : extract();
  }

  private void spread(int fact, int cost) {
    for (int action : task.neededBy[fact]) {
      int total = Math.min(MAX_COST, actionCost[action] + cost);
      actionCost[action] = total;
      if (--missing[action] == 0) {
        for (int added : task.adds[action]) {
          if (total < factCost[added]) {
            factCost[added] = total;
            achiever[added] = action;
            queue.add(total, added);
          }
        }
      }
    }
  }

  private int extract() {
    round++;
    int length = 0;
    stack[0] = task.finish;
    for (int pending = 1; pending > 0; ) {
      for (int fact : task.needs[stack[--pending]]) {
        if (factCost[fact] > 0 && usedInRound[achiever[fact]] != round) {
          usedInRound[achiever[fact]] = round;
          stack[pending++] = achiever[fact];
          length++;
        }
      }
    }
    return length;
  }

  /** Whether the last estimate's plan has the action. */
  boolean uses(int action) {
    return usedInRound[action] == round;
  }
}

package gastown.planner.internal;

import java.util.Arrays;

/**
 * The LM-cut heuristic, which never overestimates. It counts disjoint sets of actions of which
 * every plan has one.
 *
 * <p>A set that holds for a state also holds after any action outside it. So a successor starts
 * with its parent's sets, and only a few are left to find.
 */
final class LandmarkCut {
  static final int DEAD_END = Integer.MAX_VALUE;
  private static final int NONE = -1;

  private final Strips task;
  private final Allowance allowance;
  private final Heap queue;

  // What it costs to reach each fact, counting only an action's dearest precondition: its
  // supporter.
  private final int[] depth;
  private final int[] supporter;
  private final int[] missing;
  private final int[] price;
  private final int[] setOf;
  private final int[] parentsSetOf;
  private final int[] zone;
  private final int[] cut;
  private final long[] inZoneOfRound;
  private long round;
  private int parentsSets;

  LandmarkCut(Strips task, Allowance allowance) {
    this.task = task;
    this.allowance = allowance;
    queue = new Heap(allowance);
    depth = new int[task.factCount()];
    zone = new int[task.factCount()];
    inZoneOfRound = new long[task.factCount()];
    int actions = task.needs.length;
    supporter = new int[actions];
    missing = new int[actions];
    price = new int[actions];
    setOf = new int[actions];
    parentsSetOf = new int[actions];
    cut = new int[actions];
  }

  /** From scratch. The state is then the parent for {@link #estimateAfter}. */
  int estimate(long[] state) {
    Arrays.fill(price, 1);
    Arrays.fill(setOf, NONE);
    parentsSets = countCuts(state);
    System.arraycopy(setOf, 0, parentsSetOf, 0, setOf.length);
    return parentsSets;
  }

  /** For the state that the action makes of the parent. */
  int estimateAfter(int action, long[] state) {
    int spent = parentsSetOf[action];
    for (int other = 0; other < price.length; other++) {
      price[other] = parentsSetOf[other] == NONE || parentsSetOf[other] == spent ? 1 : 0;
    }
    int more = countCuts(state);
    return more == DEAD_END ? DEAD_END : more + parentsSets - (spent == NONE ? 0 : 1);
  }

  private int countCuts(long[] state) {
    price[task.finish] = 0;
    explore(state);
    if (depth[task.reached] == DEAD_END) {
      return DEAD_END;
    }
    int count = 0;
    for (; depth[task.reached] > 0; count++) {
      allowance.step();
      int size = findCut();
      for (int i = 0; i < size; i++) {
        setOf[cut[i]] = count;
        // An earlier action of the cut may have made its supporter cheaper than another
        // precondition.
        resupport(cut[i]);
        offer(cut[i]);
      }
      cheapen();
    }
    return count;
  }

  private void explore(long[] state) {
    Arrays.fill(depth, DEAD_END);
    Arrays.fill(supporter, NONE);
    System.arraycopy(task.needCounts, 0, missing, 0, missing.length);
    int holding = Strips.factsOf(state, zone);
    for (int i = 0; i < holding; i++) {
      depth[zone[i]] = 0;
    }
    for (int i = 0; i < holding; i++) {
      enable(zone[i]);
    }
    while (!queue.isEmpty()) {
      int known = queue.leastRank();
      int fact = queue.removeLeast();
      if (known == depth[fact]) {
        enable(fact);
      }
    }
  }

  private void enable(int fact) {
    for (int action : task.neededBy[fact]) {
      if (--missing[action] == 0) {
        supporter[action] = fact;
        offer(action);
      }
    }
  }

  private void offer(int action) {
    int total = depth[supporter[action]] + price[action];
    for (int added : task.adds[action]) {
      if (total < depth[added]) {
        depth[added] = total;
        queue.add(total, added);
      }
    }
  }

  /**
   * The zone has the facts from which the goal is free. Every plan has an action that leads into
   * it; those become free too.
   */
  private int findCut() {
    round++;
    zone[0] = task.reached;
    int zoneSize = 1;
    for (int i = 0; i < zoneSize; i++) {
      for (int action : task.addedBy[zone[i]]) {
        if (price[action] == 0 && leadsIntoZone(action)) {
          inZoneOfRound[supporter[action]] = round;
          zone[zoneSize++] = supporter[action];
        }
      }
    }
    int size = 0;
    for (int i = 0; i < zoneSize; i++) {
      for (int action : task.addedBy[zone[i]]) {
        if (price[action] == 1 && leadsIntoZone(action)) {
          price[action] = 0;
          cut[size++] = action;
        }
      }
    }
    return size;
  }

  private boolean leadsIntoZone(int action) {
    return supporter[action] != NONE && inZoneOfRound[supporter[action]] != round;
  }

  /** Passes on the depths that have fallen. */
  private void cheapen() {
    while (!queue.isEmpty()) {
      int known = queue.leastRank();
      int fact = queue.removeLeast();
      if (known == depth[fact]) {
        for (int action : task.neededBy[fact]) {
          if (supporter[action] == fact) {
            resupport(action);
            offer(action);
          }
        }
      }
    }
  }

  private void resupport(int action) {
    for (int needed : task.needs[action]) {
      if (depth[needed] > depth[supporter[action]]) {
        supporter[action] = needed;
      }
    }
  }
}

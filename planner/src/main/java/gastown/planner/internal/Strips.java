package gastown.planner.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A ground task. A state is a bit set of its facts. For the heuristics it has two facts more, one
 * that always holds and one that stands for the goal, and a last action that makes the goal's.
 */
public final class Strips {
  /** Its lists have no repeats, and it deletes nothing that it adds. */
  @SuppressWarnings("ArrayRecordComponent") // They are never compared.
  public record Operator(int[] needs, int[] adds, int[] deletes) {}

  final int always;
  final int reached;
  final int finish;
  final int[][] needs;
  final int[][] adds;
  final int[] needCounts;
  final int[][] neededBy;
  final int[][] addedBy;
  final long[] start;
  private final int[][] deletes;
  private final int[][] watchers;

  public Strips(int facts, List<Operator> operators, int[] holding, int[] goal) {
    always = facts;
    reached = facts + 1;
    finish = operators.size();
    List<Operator> all = new ArrayList<>(operators);
    all.add(new Operator(goal, new int[] {reached}, new int[0]));
    needs =
        all.stream()
            .map(one -> one.needs.length == 0 ? new int[] {always} : one.needs)
            .toArray(int[][]::new);
    adds = all.stream().map(Operator::adds).toArray(int[][]::new);
    deletes = all.stream().map(Operator::deletes).toArray(int[][]::new);
    needCounts = Arrays.stream(needs).mapToInt(list -> list.length).toArray();
    neededBy = inverted(needs, facts + 2);
    addedBy = inverted(adds, facts + 2);
    // An action is looked at only in states that have the rarest of its preconditions.
    watchers =
        inverted(
            Arrays.stream(needs)
                .limit(finish)
                .map(
                    list ->
                        new int[] {
                          Arrays.stream(list)
                              .reduce(
                                  (one, other) ->
                                      neededBy[other].length < neededBy[one].length ? other : one)
                              .orElseThrow()
                        })
                .toArray(int[][]::new),
            facts + 2);
    start = new long[always / Long.SIZE + 1];
    Arrays.stream(holding).forEach(fact -> set(start, fact));
    set(start, always);
  }

  /** For each number below {@code size}, the lists that have it. */
  public static int[][] inverted(int[][] lists, int size) {
    int[] counts = new int[size];
    Arrays.stream(lists).flatMapToInt(Arrays::stream).forEach(number -> counts[number]++);
    int[][] holders = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int list = lists.length - 1; list >= 0; list--) {
      for (int number : lists[list]) {
        holders[number][--counts[number]] = list;
      }
    }
    return holders;
  }

  int factCount() {
    return reached + 1;
  }

  private static void set(long[] state, int fact) {
    state[fact >>> 6] |= 1L << fact;
  }

  /** Puts the facts that hold into the array, and gives their number. */
  static int factsOf(long[] state, int[] into) {
    int count = 0;
    for (int word = 0; word < state.length; word++) {
      for (long bits = state[word]; bits != 0; bits &= bits - 1) {
        into[count++] = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
      }
    }
    return count;
  }

  boolean allows(long[] state, int action) {
    for (int fact : needs[action]) {
      if ((state[fact >>> 6] & (1L << fact)) == 0) {
        return false;
      }
    }
    return true;
  }

  boolean isGoal(long[] state) {
    return allows(state, finish);
  }

  /** Puts the actions that the state allows into the array, and gives their number. */
  int applicable(long[] state, int[] into) {
    int count = 0;
    for (int word = 0; word < state.length; word++) {
      for (long bits = state[word]; bits != 0; bits &= bits - 1) {
        for (int action : watchers[word * Long.SIZE + Long.numberOfTrailingZeros(bits)]) {
          if (allows(state, action)) {
            into[count++] = action;
          }
        }
      }
    }
    Arrays.sort(into, 0, count);
    return count;
  }

  /** {@code into} may be the state itself. */
  void apply(long[] state, int action, long[] into) {
    System.arraycopy(state, 0, into, 0, state.length);
    for (int fact : deletes[action]) {
      into[fact >>> 6] &= ~(1L << fact);
    }
    for (int fact : adds[action]) {
      set(into, fact);
    }
  }
}

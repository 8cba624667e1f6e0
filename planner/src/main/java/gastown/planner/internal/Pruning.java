package gastown.planner.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A ground task less the facts that never change, and the facts and actions that cannot help the
 * goal.
 */
public final class Pruning {
  private final int[] newNumber;
  private final List<Integer> kept = new ArrayList<>();
  private final Strips task;

  /**
   * The first {@code holding} facts hold at the start. Operators' lists are sorted, and may delete
   * what they add.
   */
  public Pruning(int facts, int holding, List<Strips.Operator> given, int[] goal) {
    // To add a fact that is needed changes nothing, and neither does to delete one that is added.
    List<Strips.Operator> operators =
        given.stream()
            .map(
                one ->
                    new Strips.Operator(
                        one.needs(),
                        without(one.adds(), one.needs()),
                        without(one.deletes(), one.adds())))
            .toList();
    BitSet constant = new BitSet();
    constant.set(0, holding);
    for (Strips.Operator operator : operators) {
      for (int fact : operator.deletes()) {
        constant.clear(fact);
      }
    }
    newNumber = new int[facts];
    Arrays.fill(newNumber, -1);
    int count = keepHelpful(operators, constant, goal);
    task =
        new Strips(
            count,
            kept.stream()
                .map(operators::get)
                .map(
                    one ->
                        new Strips.Operator(
                            renumbered(one.needs()),
                            renumbered(one.adds()),
                            renumbered(one.deletes())))
                .toList(),
            renumbered(IntStream.range(0, holding).toArray()),
            renumbered(goal));
  }

  /** Works back from the goal. Gives the number of facts that matter. */
  private int keepHelpful(List<Strips.Operator> operators, BitSet constant, int[] goal) {
    int[][] addedBy =
        Strips.inverted(
            operators.stream().map(Strips.Operator::adds).toArray(int[][]::new), newNumber.length);
    BitSet helpful = new BitSet();
    int count = 0;
    for (Deque<int[]> wanted = new ArrayDeque<>(List.of(goal)); !wanted.isEmpty(); ) {
      for (int fact : wanted.remove()) {
        if (!constant.get(fact) && newNumber[fact] < 0) {
          newNumber[fact] = count++;
          Arrays.stream(addedBy[fact])
              .filter(action -> !helpful.get(action))
              .forEach(
                  action -> {
                    helpful.set(action);
                    wanted.add(operators.get(action).needs());
                  });
        }
      }
    }
    helpful.stream().forEach(kept::add);
    return count;
  }

  private static int[] without(int[] facts, int[] sorted) {
    return Arrays.stream(facts).filter(fact -> Arrays.binarySearch(sorted, fact) < 0).toArray();
  }

  private int[] renumbered(int[] facts) {
    return Arrays.stream(facts).map(fact -> newNumber[fact]).filter(fact -> fact >= 0).toArray();
  }

  public Strips task() {
    return task;
  }

  /** The number that an action of the task had before. */
  public int original(int action) {
    return kept.get(action);
  }
}

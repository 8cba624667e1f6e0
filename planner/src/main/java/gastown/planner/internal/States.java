package gastown.planner.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** The states that a search has met, numbered as they came, each with the way to it. */
final class States {
  private static final int FIRST_CAPACITY = 16;
  private static final int PARENT = 0;
  private static final int ACTION = 1;
  private static final int COST = 2;
  private static final int ESTIMATE = 3;
  private static final int HASH = 4;
  private static final int FIELDS = 5;

  private final Allowance allowance;
  private final int words;
  private long[] bits;
  private int[] fields = new int[FIRST_CAPACITY * FIELDS];

  // Open addressing; a slot has a state's number plus one.
  private int[] slots = new int[2 * FIRST_CAPACITY];
  private int size;

  States(long[] start, Allowance allowance) {
    this.allowance = allowance;
    words = start.length;
    bits = new long[FIRST_CAPACITY * words];
    reach(intern(start), -1, -1, 0);
  }

  int size() {
    return size;
  }

  /** The state's number, which is the old {@link #size} if it is new. */
  int intern(long[] state) {
    if (size * FIELDS == fields.length) {
      grow();
    }
    long mixed = 0;
    for (long word : state) {
      mixed = (mixed ^ word) * 0x9E3779B97F4A7C15L;
      mixed ^= mixed >>> 29;
    }
    int hash = Long.hashCode(mixed);
    int slot = hash & (slots.length - 1);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      int known = slots[slot] - 1;
      if (fields[known * FIELDS + HASH] == hash
          && Arrays.equals(bits, known * words, (known + 1) * words, state, 0, words)) {
        return known;
      }
    }
    System.arraycopy(state, 0, bits, size * words, words);
    fields[size * FIELDS + HASH] = hash;
    slots[slot] = size + 1;
    return size++;
  }

  private void grow() {
    bits = allowance.doubled(bits);
    fields = allowance.doubled(fields);
    slots = allowance.doubled(slots);
    Arrays.fill(slots, 0);
    for (int state = 0; state < size; state++) {
      int slot = fields[state * FIELDS + HASH] & (slots.length - 1);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = state + 1;
    }
  }

  void read(int state, long[] into) {
    System.arraycopy(bits, state * words, into, 0, words);
  }

  void reach(int state, int parent, int action, int cost) {
    fields[state * FIELDS + PARENT] = parent;
    fields[state * FIELDS + ACTION] = action;
    fields[state * FIELDS + COST] = cost;
  }

  int cost(int state) {
    return fields[state * FIELDS + COST];
  }

  int estimate(int state) {
    return fields[state * FIELDS + ESTIMATE];
  }

  void setEstimate(int state, int estimate) {
    fields[state * FIELDS + ESTIMATE] = estimate;
  }

  /** The actions that lead to it from the start. */
  List<Integer> wayTo(int state) {
    Deque<Integer> actions = new ArrayDeque<>();
    for (int at = state; at != 0; at = fields[at * FIELDS + PARENT]) {
      actions.addFirst(fields[at * FIELDS + ACTION]);
    }
    return List.copyOf(actions);
  }
}

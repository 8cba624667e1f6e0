package gastown.planner.internal;

/** A queue of numbers that gives the least first. */
final class Heap {
  private final Allowance allowance;
  private long[] items = new long[64];
  private int size;

  Heap(Allowance allowance) {
    this.allowance = allowance;
  }

  /** The low half of an item is a fact or a state; the high half is its rank. */
  void add(int rank, int id) {
    if (size == items.length) {
      items = allowance.doubled(items);
    }
    long item = (long) rank << Integer.SIZE | id;
    int place = size++;
    for (; place > 0 && items[(place - 1) / 2] > item; place = (place - 1) / 2) {
      items[place] = items[(place - 1) / 2];
    }
    items[place] = item;
  }

  boolean isEmpty() {
    return size == 0;
  }

  int leastRank() {
    return (int) (items[0] >>> Integer.SIZE);
  }

  int removeLeast() {
    int least = (int) items[0];
    long last = items[--size];
    int place = 0;
    for (int child = 1; child < size; child = 2 * place + 1) {
      child += child + 1 < size && items[child + 1] < items[child] ? 1 : 0;
      if (items[child] >= last) {
        break;
      }
      items[place] = items[child];
      place = child;
    }
    items[place] = last;
    return least;
  }

  void clear() {
    size = 0;
  }
}

package gastown.planner.internal;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** The time and the memory that one search may use. */
public final class Allowance {
  private static final int STEPS_BETWEEN_LOOKS = 4096;

  /** Unwinds the search. */
  public static final class Spent extends RuntimeException {
    private final What what;

    Spent(What what) {
      super(null, null, false, false);
      this.what = what;
    }

    public What what() {
      return what;
    }
  }

  public enum What {
    TIME,
    MEMORY,
    CANCELLED
  }

  private final long began = System.nanoTime();
  private final long nanos;
  private final long maxBytes;
  private final BooleanSupplier cancelled;
  private long bytes;
  private long steps;

  public Allowance(Duration time, long maxBytes, BooleanSupplier cancelled) {
    this.nanos = TimeUnit.NANOSECONDS.convert(time);
    this.maxBytes = maxBytes;
    this.cancelled = cancelled;
  }

  /** For each small piece of work. */
  public void step() {
    if (++steps % STEPS_BETWEEN_LOOKS == 0) {
      check();
    }
  }

  void check() {
    if (cancelled.getAsBoolean()) {
      throw new Spent(What.CANCELLED);
    }
    if (System.nanoTime() - began > nanos) {
      throw new Spent(What.TIME);
    }
  }

  /** Before the memory is taken. A negative amount gives some back. */
  public void take(long more) {
    bytes += more;
    if (bytes > maxBytes) {
      throw new Spent(What.MEMORY);
    }
  }

  int[] doubled(int[] array) {
    takeDouble(array.length, Integer.BYTES);
    return Arrays.copyOf(array, 2 * array.length);
  }

  long[] doubled(long[] array) {
    takeDouble(array.length, Long.BYTES);
    return Arrays.copyOf(array, 2 * array.length);
  }

  /** Both arrays exist for a moment. */
  private void takeDouble(long length, int size) {
    take(2 * length > Integer.MAX_VALUE / 2 ? maxBytes : 2 * length * size);
    take(-length * size);
  }
}

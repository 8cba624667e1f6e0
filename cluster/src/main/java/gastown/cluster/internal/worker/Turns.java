package gastown.cluster.internal.worker;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Has sessions that end together hand in one after another. If they shared the cores, each would be
 * as late as the last, and their successors would start and end together again.
 */
final class Turns {
  private final Semaphore free;
  private final Duration patience;

  /** After {@code patience} a task goes ahead anyway, as the one before it may hang in a push. */
  Turns(int atOnce, Duration patience) {
    free = new Semaphore(atOnce, true);
    this.patience = patience;
  }

  /** A push keeps two processes busy. */
  static Turns forThisMachine() {
    return new Turns(
        Math.max(1, Runtime.getRuntime().availableProcessors() / 2), Duration.ofSeconds(2));
  }

  <T> T take(Supplier<T> task) {
    boolean granted = awaitTurn();
    try {
      return task.get();
    } finally {
      if (granted) {
        free.release();
      }
    }
  }

  private boolean awaitTurn() {
    try {
      return free.tryAcquire(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}

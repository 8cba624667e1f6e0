package gastown.daemon.internal;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Counts the commands in progress, and knows when the last one ended. */
final class Traffic {
  private int inProgress;
  private boolean settled;
  private long lastNanos = System.nanoTime();

  synchronized void enter() {
    inProgress++;
  }

  synchronized void leave() {
    inProgress--;
    touch();
    notifyAll();
  }

  synchronized void touch() {
    lastNanos = System.nanoTime();
    settled = false;
  }

  /** True once in each idle spell that lasts this long. */
  synchronized boolean hasJustSettled(Duration time) {
    boolean now = !settled && idleFor(time);
    settled |= now;
    return now;
  }

  synchronized boolean idleFor(Duration time) {
    return inProgress == 0 && System.nanoTime() - lastNanos > time.toNanos();
  }

  synchronized void awaitAtMost(int commands, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    try {
      while (inProgress > commands && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}

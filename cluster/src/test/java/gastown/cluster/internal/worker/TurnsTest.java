package gastown.cluster.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class TurnsTest {
  private static final Duration FOR_EVER = Duration.ofDays(1);

  private final List<String> served = new CopyOnWriteArrayList<>();

  @Test
  void servesInTheOrderOfArrival() throws InterruptedException {
    Turns turns = new Turns(1, FOR_EVER);
    List<Thread> waiting = new ArrayList<>();
    turns.take(
        () -> {
          List.of("second", "third").forEach(name -> waiting.add(queue(turns, name)));
          return served.add("first");
        });
    for (Thread thread : waiting) {
      thread.join();
    }
    assertThat(served).containsExactly("first", "second", "third");
  }

  @Test
  void doesNotWaitForATaskThatHangs() {
    Turns turns = new Turns(1, Duration.ofMillis(1));
    assertThat(turns.take(() -> turns.take(() -> "went ahead"))).isEqualTo("went ahead");
  }

  @Test
  void aTaskThatFailsEndsItsTurn() {
    Turns turns = new Turns(1, FOR_EVER);
    assertThatThrownBy(() -> turns.take(() -> Integer.parseInt("none")))
        .isInstanceOf(NumberFormatException.class);
    assertThat(turns.take(() -> Thread.currentThread().isInterrupted())).isFalse();
  }

  private Thread queue(Turns turns, String name) {
    Thread thread = new Thread(() -> turns.take(() -> served.add(name)));
    thread.start();
    await().until(() -> thread.getState() == Thread.State.TIMED_WAITING);
    return thread;
  }
}

package gastown.roles.internal.patrol;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * Runs a rig's patrols, each on a thread of its own, after every change and after the time that it
 * gives.
 */
final class Rounds {
  static final Duration SAFETY_NET = Duration.ofSeconds(30);

  private final String rig;
  private final Signal changes;
  private final Holds holds;
  private final BooleanSupplier closed;
  private final Map<String, Instant> heartbeats = new ConcurrentHashMap<>();

  Rounds(String rig, Signal changes, Holds holds, BooleanSupplier closed) {
    this.rig = rig;
    this.changes = changes;
    this.holds = holds;
    this.closed = closed;
  }

  /** {@code afterwards} gets the mark of the changes that the pass has seen. */
  void repeat(String name, Supplier<Duration> pass, LongConsumer afterwards) {
    Runnable loop =
        () -> {
          while (!closed.getAsBoolean()) {
            long mark = changes.mark();
            Instant began = Instant.now();
            AtomicReference<Duration> due = new AtomicReference<>(SAFETY_NET);
            holds.attempt(name, () -> due.set(pass.get()));
            heartbeats.put(name, Instant.now());
            afterwards.accept(mark);
            Duration untilRetry =
                holds
                    .nextRetry(began)
                    .map(time -> Duration.between(Instant.now(), time))
                    .orElse(requireNonNull(due.get()));
            changes.awaitAfter(
                mark, Collections.min(List.of(untilRetry, requireNonNull(due.get()))));
          }
        };
    new Thread(loop, name + " " + rig).start();
  }

  Optional<Instant> heartbeat(String name) {
    return Optional.ofNullable(heartbeats.get(name));
  }
}

package gastown.roles.internal.patrol;

import gastown.git.internal.GitException;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Steps that failed for a reason outside the bead, such as a full disk or the user's uncommitted
 * files. They cost no attempt and are tried again, with growing gaps.
 */
public final class Holds {
  private static final Logger LOG = LoggerFactory.getLogger(Holds.class);

  // The first tries are quick, as another git's lock lasts a moment. Only then is it worth telling.
  private static final List<Duration> GAPS =
      Stream.of(100, 400, 2000, 5000, 10_000).map(Duration::ofMillis).toList();
  private static final int FAILURES_UNTIL_STUCK = 3;

  private record Hold(String reason, int failures, Instant retryAt) {}

  private final Map<String, Hold> byKey = new ConcurrentHashMap<>();
  private final boolean patient;

  /**
   * If {@code patient}, the gaps go on growing, as each try may be a request to somebody's server.
   */
  Holds(boolean patient) {
    this.patient = patient;
  }

  private Duration gapAfter(int failures) {
    Duration gap = GAPS.get(Math.min(failures, GAPS.size()) - 1);
    return patient ? gap.multipliedBy(Math.max(1, Math.min(failures - GAPS.size(), 30))) : gap;
  }

  /** Runs the step, and holds its key if it throws. */
  void attempt(String key, Runnable step) {
    try {
      step.run();
      release(key);
    } catch (RuntimeException e) {
      fail(key, e);
    }
  }

  void release(String key) {
    byKey.remove(key);
  }

  void fail(String key, RuntimeException cause) {
    Hold before = byKey.get(key);
    int failures = before == null ? 1 : before.failures() + 1;
    String reason = Failures.describe(cause);
    byKey.put(key, new Hold(reason, failures, Instant.now().plus(gapAfter(failures))));
    if (before == null || !before.reason().equals(reason)) {
      boolean expected = cause instanceof Refusal || cause instanceof GitException;
      LOG.warn("{} is held: {}", key, reason, expected ? null : cause);
    }
  }

  boolean has(String key) {
    return byKey.containsKey(key);
  }

  /** The keys that must not be tried yet. */
  Set<String> waiting(Instant now) {
    return byKey.entrySet().stream()
        .filter(hold -> now.isBefore(hold.getValue().retryAt()))
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** The keys that keep failing, with the reason. */
  Map<String, String> stuck() {
    return byKey.entrySet().stream()
        .filter(hold -> hold.getValue().failures() >= FAILURES_UNTIL_STUCK)
        .collect(Collectors.toMap(Map.Entry::getKey, hold -> hold.getValue().reason()));
  }

  Optional<Instant> nextRetry(Instant after) {
    return byKey.values().stream()
        .map(Hold::retryAt)
        .filter(after::isBefore)
        .min(Comparator.naturalOrder());
  }

  void retain(Predicate<String> stillMatters) {
    byKey.keySet().removeIf(stillMatters.negate());
  }

  /** Has everything tried again now, for a person who may have removed the cause. */
  public void clear() {
    byKey.clear();
  }
}

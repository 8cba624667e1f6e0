package gastown.missions.internal.github;

import java.net.http.HttpHeaders;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Says how long one token must leave GitHub alone. */
final class Pace {
  static final String LIMITED = "GitHub's rate limit is reached";

  private static final Duration BETWEEN_WRITES = Duration.ofSeconds(1);
  private static final Duration LONGEST_GAP = Duration.ofMinutes(5);

  private Outage last = new Outage("", Instant.EPOCH);
  private int failures;
  private int limits;
  private Instant nextWrite = Instant.EPOCH;

  /** The pause that is in force. */
  Optional<Outage> pause(Instant now) {
    return Optional.of(last).filter(outage -> outage.until().isAfter(now));
  }

  Instant nextWrite() {
    return nextWrite;
  }

  void wrote(Instant now) {
    nextWrite = now.plus(BETWEEN_WRITES);
  }

  void succeeded() {
    failures = 0;
    limits = 0;
  }

  Outage failed(String why, Instant now) {
    last =
        new Outage(
            why,
            now.plus(
                Collections.min(
                    List.of(LONGEST_GAP, Duration.ofMillis(250L << Math.min(failures++, 20))))));
    return last;
  }

  /**
   * The pause that a reply asks for, by the primary limit or a secondary one. A plain 403 asks for
   * none.
   */
  Optional<Outage> limitIn(Reply reply, HttpHeaders headers, Instant now) {
    Function<String, Optional<Long>> number =
        name ->
            headers.firstValue(name).filter(text -> text.matches("\\d{1,10}")).map(Long::valueOf);
    boolean spent = number.apply("x-ratelimit-remaining").equals(Optional.of(0L));
    boolean said =
        spent
            || number.apply("retry-after").isPresent()
            || reply.message().matches("(?i).*(rate limit|abuse).*");
    if (reply.status() != 429 && !(reply.status() == 403 && said)) {
      return Optional.empty();
    }
    Instant until =
        number
            .apply("retry-after")
            .map(now::plusSeconds)
            .or(
                () ->
                    number
                        .apply("x-ratelimit-reset")
                        .filter(any -> spent)
                        .map(Instant::ofEpochSecond))
            .orElse(now.plusSeconds(60L << Math.min(limits, 5)));
    limits++;
    // A clock that runs ahead of GitHub's must not make us ask without a break.
    Instant earliest = now.plusSeconds(1L << Math.min(limits - 1, 6));
    last = new Outage(LIMITED, Collections.max(List.of(until, earliest)));
    return Optional.of(last);
  }
}

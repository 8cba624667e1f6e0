package gastown.roles.internal.patrol;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Spaces the pushes to one branch of a remote, so that changes which come close together share one.
 * Each push sends every worker fetching, and may start the host's CI. Time that checks took counts,
 * as changes have gathered meanwhile.
 */
final class Gathering {
  private static final Duration GAP = Duration.ofSeconds(3);

  private @Nullable Instant began;
  private Instant next = Instant.EPOCH;

  synchronized void noteStep(Instant now) {
    began = began == null ? now : began;
  }

  synchronized void notePush() {
    next = began == null ? next : began.plus(GAP);
    began = null;
  }

  /** How long the next change is to wait for others. A clock that was set back holds up nothing. */
  synchronized Optional<Duration> rest(Instant now) {
    return Optional.of(next)
        .filter(now::isBefore)
        .map(time -> Duration.between(now, time))
        .filter(left -> left.compareTo(GAP) <= 0);
  }
}

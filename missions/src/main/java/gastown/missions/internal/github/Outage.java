package gastown.missions.internal.github;

import java.time.Instant;

/** GitHub cannot be reached, or has asked for a pause. That passes by itself. */
public final class Outage extends RuntimeException {
  private final Instant until;

  public Outage(String message, Instant until) {
    super(message, null, false, false);
    this.until = until;
  }

  /** When it is worth asking again. */
  public Instant until() {
    return until;
  }
}

package gastown.beads.internal;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Beads' statuses. A ledger may hold others, so they are text and not an enum. */
public final class Status {
  public static final String OPEN = "open";
  public static final String IN_PROGRESS = "in_progress";
  public static final String DEFERRED = "deferred";
  public static final String CLOSED = "closed";
  public static final String PINNED = "pinned";

  private static final List<String> KNOWN =
      List.of(OPEN, IN_PROGRESS, "blocked", DEFERRED, CLOSED, PINNED, "hooked");

  private Status() {}

  /** One of Beads' own, however it is typed. */
  static Optional<String> find(String typed) {
    return Optional.of(typed.strip().toLowerCase(Locale.ROOT).replace('-', '_').replace(' ', '_'))
        .filter(KNOWN::contains);
  }

  public static String parse(String typed, Beads beads) {
    return find(typed)
        .orElseGet(() -> Config.customWord(beads, "status.custom", Bead::status, typed, KNOWN));
  }
}

package gastown.town.internal;

import java.util.Locale;

/** A part of the town's own work that a person can switch off. */
public enum Duty {
  /** Off after {@code gt pause}. */
  DISPATCH,
  /** Off after {@code gt down --polecats}: their sessions end, and no others start. */
  POLECATS,
  WITNESS,
  REFINERY,
  DEACON;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Why work waits while this is off. */
  public String excuse() {
    if (this == POLECATS) {
      return "the town is down. Run `gt up`.";
    }
    return this == DISPATCH
        ? "the town is paused. Run `gt resume`."
        : "the %s is stopped. Run `gt %1$s start`.".formatted(label());
  }
}

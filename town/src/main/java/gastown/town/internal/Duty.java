package gastown.town.internal;

import java.util.Locale;
import java.util.Set;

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

  /** Whether that is how {@code gt down} leaves a rig. */
  public static boolean isDown(Set<Duty> off) {
    return off.contains(POLECATS)
        || (off.contains(WITNESS) && off.contains(REFINERY) && off.contains(DEACON));
  }

  /** Why work waits while this is among those that are off. */
  public String excuse(Set<Duty> off) {
    if (isDown(off)) {
      return "the town is down. Run `gt up`.";
    }
    return this == DISPATCH
        ? "the town is paused. Run `gt resume`."
        : "the %s is stopped. Run `gt %1$s start`.".formatted(label());
  }
}

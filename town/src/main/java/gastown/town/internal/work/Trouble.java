package gastown.town.internal.work;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import java.util.Optional;

/** Why GitHub gives no way on for a bead or a gate. An outage {@code passes} by itself. */
public record Trouble(String text, boolean passes) {
  public static final String FIELD = "github_trouble";

  public Trouble {
    requireNonNull(text);
  }

  public static Optional<Trouble> of(Bead bead) {
    return bead.value(FIELD, Trouble.class);
  }

  /** The one that needs a person. */
  public static Optional<String> lasting(Bead bead) {
    return of(bead).filter(trouble -> !trouble.passes).map(Trouble::text);
  }
}

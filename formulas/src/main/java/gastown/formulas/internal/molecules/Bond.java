package gastown.formulas.internal.molecules;

import gastown.beads.internal.Edge;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Transaction;
import gastown.text.internal.Refusal;
import java.util.Locale;
import java.util.stream.Stream;

/** How a molecule hangs on a bead. */
public enum Bond {
  SEQUENTIAL,
  PARALLEL,
  /** It runs only if the bead fails. */
  CONDITIONAL;

  public static Bond parse(String typed) {
    return Stream.of(values())
        .filter(bond -> bond.label().equalsIgnoreCase(typed))
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal("a bond is sequential, parallel or conditional, not '" + typed + "'."));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public void link(Transaction transaction, String dependent, String anchor) {
    Edits.link(
        transaction,
        dependent,
        switch (this) {
          case SEQUENTIAL -> anchor;
          case PARALLEL -> Edge.PARENT_CHILD + ":" + anchor;
          case CONDITIONAL -> "conditional-blocks:" + anchor;
        });
  }
}

package gastown.formulas.internal;

import gastown.beads.internal.Bead;
import java.util.Locale;
import java.util.stream.Stream;

/** What a bead's polecat hands in. */
public enum Delivery {
  COMMIT,
  /** Text, which goes into the bead's notes. It is neither reviewed nor merged. */
  REPORT,
  /** A commit if it has changed anything, and otherwise a report. */
  EITHER;

  public static final String FIELD = "delivers";

  /** The field that says where, below the folder for reports, its report is written. */
  public static final String PATH = "report_path";

  public static Delivery of(Bead bead) {
    return Stream.of(values())
        .filter(kind -> kind.label().equals(bead.text(FIELD)))
        .findFirst()
        .orElse(COMMIT);
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}

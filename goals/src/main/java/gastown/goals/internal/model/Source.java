package gastown.goals.internal.model;

import gastown.planner.PlanException;
import gastown.text.internal.Failures;
import gastown.text.internal.Fields;
import gastown.text.internal.TextFile;
import gastown.text.internal.TomlReader;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** A file as it was when it was read. {@code folder} is where it was. */
public record Source(String name, String folder, String text) {
  /** Each change to a world stores its sources again. */
  public static final int MAX_BYTES = 1 << 20;

  TextFile file() {
    return new TextFile(name, text, Optional.empty());
  }

  /** Its top table; one without entries if it is PDDL. */
  Fields toml() {
    return text.stripLeading().matches("(?s)[(;].*")
        ? new Fields(file(), 1, Map.of())
        : Fields.of(file(), TomlReader.read(file()));
  }

  /** Gives what the planner refuses the line of a table's key. */
  static <T> T checked(Fields table, int line, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (PlanException e) {
      throw table.file().problem(line, Failures.describe(e));
    }
  }
}

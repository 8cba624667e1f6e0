package gastown.formulas.internal;

import gastown.text.internal.Fields;
import gastown.text.internal.Refusal;

/** Where in a file something was written. */
public record Place(String file, int line) {
  static Place of(Fields table) {
    return new Place(table.file().name(), table.line());
  }

  public Refusal problem(String problem) {
    return Refusal.at(file, line, problem);
  }
}

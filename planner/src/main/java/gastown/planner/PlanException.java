package gastown.planner;

import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.io.UncheckedIOException;
import java.util.function.Supplier;

/**
 * A domain, a problem or a fact is not valid. The message names the cause, and for a file also the
 * line.
 */
public final class PlanException extends RuntimeException {
  PlanException(String message) {
    super(message);
  }

  /** Gives a problem of the reading the place in the file. */
  static <T> T at(TextFile file, int line, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (PlanException e) {
      throw file.problem(line, Failures.describe(e));
    }
  }

  static <T> T reading(Supplier<T> reading) {
    try {
      return reading.get();
    } catch (Refusal | UncheckedIOException e) {
      throw new PlanException(Failures.describe(e));
    }
  }
}

package gastown.roles.internal.upkeep;

import gastown.git.internal.GitException;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What one check of {@code gt doctor} has found.
 *
 * @param message for a fault, with its remedy
 * @param fix what {@code --fix} does about it, which never destroys anything
 */
public record Finding(
    String check, Optional<String> rig, Level level, String message, Optional<Runnable> fix) {
  public enum Level {
    OK,
    FIXED,
    WARNING,
    ERROR;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A fault, before it is known which check has found it. */
  record Fault(Level level, String message, Optional<Runnable> fix) {
    static Fault warning(String message) {
      return new Fault(Level.WARNING, message, Optional.empty());
    }

    static Fault error(String message) {
      return new Fault(Level.ERROR, message, Optional.empty());
    }

    /** {@code what} completes "`gt doctor --fix` …". */
    Fault fixedBy(String what, Runnable action) {
      return new Fault(level, message + " `gt doctor --fix` " + what + ".", Optional.of(action));
    }
  }

  /**
   * Runs a check. One that cannot be made has found an error; one that finds nothing says {@code
   * otherwise}.
   */
  static List<Finding> of(
      String check, Optional<String> rig, Supplier<Stream<Fault>> faults, String otherwise) {
    List<Fault> found;
    try {
      found = faults.get().toList();
    } catch (Refusal | GitException | UncheckedIOException e) {
      found = List.of(Fault.error(Failures.describe(e)));
    }
    return found.isEmpty()
        ? List.of(new Finding(check, rig, Level.OK, otherwise, Optional.empty()))
        : found.stream()
            .map(fault -> new Finding(check, rig, fault.level(), fault.message(), fault.fix()))
            .toList();
  }

  /** Mends it, and gives what became of that. */
  Finding mended() {
    try {
      fix.orElseThrow().run();
      return new Finding(
          check,
          rig,
          Level.FIXED,
          message.replaceFirst(" `gt doctor --fix` [^`]*$", ""),
          Optional.empty());
    } catch (Refusal | GitException | UncheckedIOException e) {
      return new Finding(
          check,
          rig,
          Level.ERROR,
          message + " That has failed: " + Failures.describe(e),
          Optional.empty());
    }
  }
}

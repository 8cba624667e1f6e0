package gastown.formulas;

/**
 * A formula cannot be read, or is not valid. The message names the file, the line and the remedy.
 */
public final class FormulaException extends RuntimeException {
  private static final long serialVersionUID = 1;

  FormulaException(String message, Throwable cause) {
    super(message, cause);
  }
}

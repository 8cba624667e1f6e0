package gastown.formulas.internal;

import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Fills in {@code {{name}}} and {@code {name}}. Cooking takes several passes, and none of them
 * looks into a value that an earlier one put in.
 */
final class Placeholders {
  static final String NAME = "[A-Za-z_][A-Za-z0-9_]*";
  static final Pattern DOUBLE = Pattern.compile("\\{\\{(" + NAME + ")}}");
  private static final Pattern EITHER =
      Pattern.compile("\\{\\{(" + NAME + ")}}|\\{(" + NAME + "(?:\\.[a-z]+)?)}");
  // No file and no command line can hold this.
  private static final char SEALED_BRACE = '\0';

  private Placeholders() {}

  /** Fills in the double form. A name without a value stays as it is. */
  static String fill(String text, Function<String, Optional<String>> value) {
    return replace(DOUBLE, text, value);
  }

  /** The same for both forms. */
  static String fillEither(String text, Function<String, Optional<String>> value) {
    return replace(EITHER, text, value);
  }

  private static String replace(
      Pattern form, String text, Function<String, Optional<String>> value) {
    if (text.indexOf('{') < 0) {
      return text;
    }
    long[] added = {0};
    return form.matcher(text)
        .replaceAll(
            found -> {
              String replacement =
                  value.apply(found.group(found.group(1) == null ? 2 : 1)).orElse(found.group());
              added[0] += replacement.length();
              Limits.requireText(added[0]);
              return Matcher.quoteReplacement(replacement);
            });
  }

  static String sealed(String value) {
    return value.replace('{', SEALED_BRACE);
  }

  static String unsealed(String text) {
    return text.replace(SEALED_BRACE, '{');
  }
}

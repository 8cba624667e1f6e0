package gastown.planner;

import gastown.text.internal.Printable;
import gastown.text.internal.Suggestions;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** What may be a name, and how one is found. */
final class Names {
  static final String VARIABLE = "?";
  private static final Pattern FORM =
      Pattern.compile("[\\p{L}\\p{N}_@][\\p{L}\\p{N}\\p{M}_.@/+-]{0,199}");
  private static final int MAX_SUGGESTED_AMONG = 2000;

  private Names() {}

  static String of(String typed) {
    String name = typed.strip().toLowerCase(Locale.ROOT);
    if (!FORM.matcher(name).matches()) {
      throw new PlanException(
          "'"
              + Printable.line(typed, 60)
              + "' cannot be a name. Start with a letter or a digit, and use only those and _ - . / @ +.");
    }
    return name;
  }

  /** An object's name, or a parameter's after a question mark. */
  static String ofArgument(String typed) {
    return typed.startsWith(VARIABLE) ? VARIABLE + of(typed.substring(1)) : of(typed);
  }

  static <T> T find(Map<String, T> known, String kind, String typed) {
    T found = known.get(typed.toLowerCase(Locale.ROOT));
    if (found == null) {
      String guess =
          known.size() > MAX_SUGGESTED_AMONG ? "" : Suggestions.didYouMean(typed, known.keySet());
      throw new PlanException(
          "unknown %s '%s'.%s"
              .formatted(
                  kind,
                  Printable.line(typed, 60),
                  guess.isEmpty() ? " Declare it, or correct the name." : guess));
    }
    return found;
  }

  static String call(String name, List<String> arguments) {
    return name + "(" + String.join(", ", arguments) + ")";
  }
}

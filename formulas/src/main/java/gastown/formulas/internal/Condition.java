package gastown.formulas.internal;

import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Whether a step exists: {@code {{v}}}, {@code !{{v}}}, {@code {{v}} == x} or {@code {{v}} != x}.
 */
final class Condition {
  private static final Pattern FORM =
      Pattern.compile(
          "\\s*(?<not>!?)\\s*\\{\\{(?<name>"
              + Placeholders.NAME
              + ")}}\\s*(?:(?<operator>[=!]=)(?<value>.*))?");

  /** Two conditions that no value meets. */
  static final List<String> NEVER = List.of("{{_}}", "!{{_}}");

  private Condition() {}

  static String checked(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches() || (!parts.group("not").isEmpty() && parts.group("operator") != null)) {
      throw new Refusal(
          "malformed condition '%s'. Use {{name}}, !{{name}}, {{name}} == value or {{name}} != value."
              .formatted(Printable.line(text, 100)));
    }
    return text;
  }

  static String variableOf(String text) {
    return Placeholders.DOUBLE.matcher(text).results().findFirst().orElseThrow().group(1);
  }

  static boolean holds(String text, UnaryOperator<String> valueOf) {
    Matcher parts = FORM.matcher(checked(text));
    String value = parts.matches() ? valueOf.apply(parts.group("name")) : "";
    if (parts.group("operator") == null) {
      return value.strip().matches("(?i)|false|0|no|off") != parts.group("not").isEmpty();
    }
    return value.equals(parts.group("value").strip().replaceFirst("^([\"'])(.*)\\1$", "$2"))
        == parts.group("operator").equals("==");
  }
}

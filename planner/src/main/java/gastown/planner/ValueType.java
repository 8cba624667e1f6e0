package gastown.planner;

import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/**
 * What a value field holds. Values are for whoever carries a step out; the search does not read
 * them.
 */
public enum ValueType {
  /** A {@link Double}. */
  FLOAT,
  /** A {@link Long}. */
  INT,
  /** A {@link String}. */
  TEXT,
  /** A {@link Boolean}. */
  BOOL,
  /** A {@link List}. As text it is JSON, or has commas between its items. */
  LIST;

  /** Takes a value of this type, or its text. */
  Object cast(String field, Object value) {
    String text = value.toString().strip();
    boolean fits =
        switch (this) {
          case FLOAT ->
              text.matches("[+-]?(\\d{1,99}\\.?\\d{0,99}|\\.\\d{1,99})([eE][+-]?\\d\\d?)?");
          case INT -> text.matches("[+-]?\\d{1,18}");
          case BOOL -> text.matches("(?i)true|false");
          case TEXT, LIST -> !text.contains("\0");
        };
    if (!fits) {
      throw new PlanException(
          "the field %s is of the type %s, and '%s' is not. Correct the value."
              .formatted(field, name().toLowerCase(Locale.ROOT), Printable.line(text, 60)));
    }
    return switch (this) {
      case FLOAT -> Double.valueOf(text);
      case INT -> Long.valueOf(text);
      case BOOL -> Boolean.valueOf(text);
      case TEXT -> value.toString();
      case LIST -> value instanceof List<?> list ? List.copyOf(list) : itemsOf(text);
    };
  }

  private static List<?> itemsOf(String text) {
    return text.startsWith("[")
        ? Collections.unmodifiableList(
            (List<?>) PlanException.reading(() -> Json.convert(Json.parse(text), List.class)))
        : Arrays.stream(text.split(",", -1))
            .map(String::strip)
            .filter(item -> !item.isEmpty())
            .toList();
  }
}

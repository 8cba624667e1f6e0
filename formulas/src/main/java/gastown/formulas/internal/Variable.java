package gastown.formulas.internal;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Fields;
import gastown.text.internal.Json;
import gastown.text.internal.JsonReader;
import gastown.text.internal.Node;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** {@code unless} names the others whose values excuse a missing one. */
public record Variable(
    String name,
    String description,
    boolean required,
    List<String> unless,
    @Nullable String fallback,
    String pattern,
    List<String> choices) {
  private static final int MAX_LOOKS = 1_000_000;

  static Variable read(String name, TextFile file, Node node, Consumer<String> warn) {
    if (node instanceof Node.Scalar bare) {
      return new Variable(name, "", false, List.of(), bare.text(), "", List.of());
    }
    Fields fields =
        Fields.of(file, node)
            .knowing("name description required required_unless default pattern enum type", warn);
    try {
      var unused = Pattern.compile(fields.text("pattern"));
    } catch (PatternSyntaxException e) {
      throw fields.problem(
          "pattern",
          "the pattern of `%s` is not a regular expression: %s."
              .formatted(name, e.getDescription()));
    }
    return new Variable(
        name,
        fields.text("description"),
        fields.flag("required") || fields.has("required_unless"),
        fields.texts("required_unless"),
        fields.entries().containsKey("default") ? fields.text("default") : null,
        fields.text("pattern"),
        fields.texts("enum"));
  }

  /** Those of a JSON object by their names. */
  public static Map<String, Variable> readAll(TextFile json) {
    Map<String, Variable> variables = new LinkedHashMap<>();
    ((Node.Mapping) JsonReader.read(json).get(0))
        .entries()
        .forEach((name, node) -> variables.put(name, read(name, json, node, warning -> {})));
    return variables;
  }

  /** As a formula would have it. */
  ObjectNode toJson() {
    ObjectNode json = Json.object().put("description", description).put("pattern", pattern);
    json.set("enum", Json.tree(choices));
    json.set("required_unless", Json.tree(unless));
    json.removeIf(value -> value.isContainerNode() ? value.isEmpty() : value.asText().isEmpty());
    json.put("required", required);
    return fallback == null ? json : json.put("default", fallback);
  }

  /** What is wrong with its value among these, if anything. */
  Optional<String> problemWith(Map<String, String> given) {
    String value = given.getOrDefault(name, requireNonNullElse(fallback, ""));
    if (value.isEmpty()) {
      boolean missing =
          required
              && fallback == null
              && unless.stream().allMatch(other -> given.getOrDefault(other, "").isEmpty());
      return Optional.of(
              "`%s`%s has no value"
                      .formatted(
                          name,
                          description.isBlank() ? "" : " (" + Printable.line(description, 80) + ")")
                  + (unless.isEmpty() ? "" : ", and neither has " + String.join(" or ", unless)))
          .filter(any -> missing);
    }
    if (!choices.isEmpty() && !choices.contains(value)) {
      return Optional.of(
          "`%s` must be one of %s, not '%s'"
              .formatted(name, String.join(", ", choices), Printable.line(value, 80)));
    }
    return Optional.of(
            "`%s` must match %s, and '%s' does not"
                .formatted(name, pattern, Printable.line(value, 80)))
        .filter(any -> !Pattern.compile(pattern).matcher(new Rationed(value)).find());
  }

  /**
   * Formulas' patterns are written for a matcher that never backtracks, and ours may do so for
   * ever.
   */
  private final class Rationed implements CharSequence {
    private final String text;
    private int looks;

    Rationed(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      if (++looks > MAX_LOOKS) {
        throw new Refusal("the pattern of `" + name + "` takes too long to match. Simplify it.");
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}

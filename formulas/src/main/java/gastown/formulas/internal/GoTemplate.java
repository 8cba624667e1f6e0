package gastown.formulas.internal;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.text.internal.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The part of Go's templates that convoys use: fields, {@code if}, {@code else}, {@code range} and
 * the trimming hyphen. Any other action stays text.
 */
final class GoTemplate {
  private static final Pattern ACTION =
      Pattern.compile(
          "\\{\\{(?<before>-\\s)?\\s*+(?:(?<word>if|range|else if)\\s+(?<subject>\\$?\\.[\\w.]*)|(?<field>\\$?\\.[\\w.]*)|(?<end>else|end))\\s*+(?<after>(?<=\\s)-)?}}");

  private sealed interface Part {}

  private record Text(String text) implements Part {}

  private record Field(String path) implements Part {}

  private record Block(boolean repeats, String path, List<Part> body, List<Part> otherwise)
      implements Part {}

  private final String source;
  private final Place place;
  private final Matcher action;
  private int at;
  private boolean trims;

  /** The action that ended the last run of parts; empty at the end of the text. */
  private String closer = "";

  private String closerSubject = "";

  private GoTemplate(String source, Place place) {
    this.source = source;
    this.place = place;
    this.action = ACTION.matcher(source);
  }

  /** The values that it puts in are sealed. */
  static String render(String source, JsonNode context, Place place) {
    GoTemplate parser = new GoTemplate(source, place);
    List<Part> parts = parser.parts(0);
    if (!parser.closer.isEmpty()) {
      throw place.problem(
          "{{" + parser.closer + "}} has no {{if}} or {{range}} before it. Remove it.");
    }
    StringBuilder out = new StringBuilder();
    write(parts, context, context, out);
    return out.toString();
  }

  private List<Part> parts(int depth) {
    if (depth > Node.MAX_DEPTH) {
      throw place.problem(
          "this text's blocks are nested deeper than " + Node.MAX_DEPTH + " levels. Flatten them.");
    }
    List<Part> parts = new ArrayList<>();
    while (action.find(at)) {
      parts.add(textUpTo(action.start(), action.group("before") != null));
      at = action.end();
      trims = action.group("after") != null;
      String word =
          requireNonNullElse(action.group("word"), requireNonNullElse(action.group("end"), ""));
      String subject = requireNonNullElse(action.group("subject"), "");
      if (word.isEmpty()) {
        parts.add(new Field(action.group("field")));
      } else if (word.startsWith("e")) {
        closer = word;
        closerSubject = subject;
        return parts;
      } else {
        parts.add(block(word.equals("range"), subject, depth + 1));
      }
    }
    parts.add(textUpTo(source.length(), false));
    at = source.length();
    closer = "";
    return parts;
  }

  private Block block(boolean repeats, String path, int depth) {
    List<Part> body = parts(depth);
    List<Part> otherwise =
        closer.equals("else")
            ? parts(depth)
            : closer.equals("else if")
                ? List.of(block(false, closerSubject, depth + 1))
                : List.of();
    if (!closer.equals("end")) {
      throw place.problem("the block on " + path + " is never closed. End it with {{end}}.");
    }
    return new Block(repeats, path, body, otherwise);
  }

  private Text textUpTo(int end, boolean trimEnd) {
    String text = trims ? source.substring(at, end).stripLeading() : source.substring(at, end);
    return new Text(trimEnd ? text.stripTrailing() : text);
  }

  private static void write(List<Part> parts, JsonNode dot, JsonNode top, StringBuilder out) {
    for (Part part : parts) {
      if (part instanceof Text text) {
        out.append(text.text());
      } else if (part instanceof Field field) {
        JsonNode value = find(field.path(), dot, top);
        out.append(
            Placeholders.sealed(
                value.isArray()
                    ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(" "))
                    : value.asText("")));
      } else if (part instanceof Block block) {
        JsonNode value = find(block.path(), dot, top);
        if (!isTrue(value) || !block.repeats()) {
          write(isTrue(value) ? block.body() : block.otherwise(), dot, top, out);
        } else {
          (value.isArray() ? value : List.of(value))
              .forEach(item -> write(block.body(), item, top, out));
        }
      }
      Limits.requireText(out.length());
    }
  }

  private static JsonNode find(String path, JsonNode dot, JsonNode top) {
    return (path.startsWith("$") ? top : dot)
        .at(path.replaceFirst("^\\$", "").replaceFirst("\\.$", "").replace('.', '/'));
  }

  private static boolean isTrue(JsonNode value) {
    return value.isContainerNode() ? !value.isEmpty() : !value.asText("").matches("|0|false");
  }
}

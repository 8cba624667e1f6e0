package gastown.text.internal;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One table of a file that a person wrote. Keys match in any letter case, and a single value stands
 * for a list of one.
 */
public record Fields(TextFile file, int line, Map<String, Node> entries) {
  public static Fields of(TextFile file, Node node) {
    return new Fields(file, node.line(), file.entries(node));
  }

  public boolean has(String key) {
    Node value = entries.get(key);
    return value != null
        && !(value instanceof Node.Scalar scalar && scalar.text().isEmpty())
        && !(value instanceof Node.Sequence list && list.items().isEmpty());
  }

  /** Empty if it is absent. */
  public String text(String key) {
    Node value = entries.get(key);
    return value == null ? "" : textOf(key, value);
  }

  /** The text of the first of the keys that has one. */
  public String first(String... keys) {
    return Stream.of(keys).map(this::text).filter(text -> !text.isEmpty()).findFirst().orElse("");
  }

  public String required(String key, String what) {
    if (text(key).isBlank()) {
      throw problem(key, "%s needs `%s`. Add it.".formatted(what, key));
    }
    return text(key).strip();
  }

  public boolean flag(String key) {
    String text = text(key);
    return !text.isEmpty() && checked(key, () -> truthOf("`" + key + "`", text));
  }

  /** {@code what} names the key or the setting. */
  public static boolean truthOf(String what, String text) {
    if (!text.matches("(?i)true|yes|on|false|no|off")) {
      throw new Refusal("%s must be true or false, not '%s'.".formatted(what, text));
    }
    return text.matches("(?i)true|yes|on");
  }

  public Optional<Duration> time(String key) {
    return Optional.of(text(key))
        .filter(text -> !text.isEmpty())
        .map(text -> checked(key, () -> Durations.parse("`" + key + "`", text)));
  }

  /** Gives a refusal the place of the key. */
  public <T> T checked(String key, Supplier<T> check) {
    try {
      return check.get();
    } catch (Refusal e) {
      throw problem(key, Failures.describe(e));
    }
  }

  public List<String> texts(String key) {
    return items(key).stream()
        .map(item -> textOf(key, item).strip())
        .filter(text -> !text.isEmpty())
        .toList();
  }

  public List<Fields> tables(String key) {
    return items(key).stream().map(item -> tableOf(key, item)).toList();
  }

  /** One without entries if it is absent. */
  public Fields table(String key) {
    Node value = entries.get(key);
    return value == null || !has(key) ? new Fields(file, line, Map.of()) : tableOf(key, value);
  }

  /** A table whose keys are the writer's own names, and so keep their case. */
  public Map<String, Node> named(String key) {
    var unused = table(key);
    return entries.get(key) instanceof Node.Mapping mapping ? mapping.entries() : Map.of();
  }

  public String textOf(String key, Node value) {
    if (value instanceof Node.Scalar scalar) {
      if (scalar.text().indexOf('\0') >= 0) {
        throw file.problem(value.line(), "`" + key + "` has a NUL character. Remove that.");
      }
      return scalar.text();
    }
    throw file.problem(value.line(), "`" + key + "` takes text here, not a list or a table.");
  }

  /** Tells of each key that is not among the words. */
  public Fields knowing(String words, Consumer<String> warn) {
    List<String> known = List.of(words.split(" ", -1));
    entries.forEach(
        (key, value) -> {
          if (!known.contains(key)) {
            warn.accept(
                "%s:%d: unknown key '%s', which has no effect.%s"
                    .formatted(file.name(), value.line(), key, Suggestions.didYouMean(key, known)));
          }
        });
    return this;
  }

  /** Refuses a key that is not among the words. */
  public Fields only(String words) {
    return knowing(
        words,
        unknown -> {
          throw new Refusal(
              unknown.replace(", which has no effect", "")
                  + " The keys here are: "
                  + words.replace(" ", ", ")
                  + ".");
        });
  }

  public int lineOf(String key) {
    Node value = entries.get(key);
    return value == null ? line : value.line();
  }

  public Refusal problem(String key, String problem) {
    return file.problem(lineOf(key), problem);
  }

  /** A single value counts as a list of one. */
  public List<Node> items(String key) {
    Node value = entries.get(key);
    return value == null || !has(key)
        ? List.of()
        : value instanceof Node.Sequence list ? list.items() : List.of(value);
  }

  private Fields tableOf(String key, Node value) {
    if (!(value instanceof Node.Mapping)) {
      throw file.problem(value.line(), "`" + key + "` must be a table, with keys and values.");
    }
    return of(file, value);
  }
}

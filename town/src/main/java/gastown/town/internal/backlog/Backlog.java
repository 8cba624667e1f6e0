package gastown.town.internal.backlog;

import static java.util.Objects.requireNonNull;

import gastown.text.internal.CsvReader;
import gastown.text.internal.JsonReader;
import gastown.text.internal.Node;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.text.internal.YamlReader;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The tasks of one or more backlog files, and what their author should be told. */
public record Backlog(List<Task> tasks, List<String> warnings) {
  public static final Backlog NONE = new Backlog(List.of(), List.of());
  public static final int MAX_TASKS = 20_000;

  private static final Pattern YAML_TITLE = Pattern.compile("(?im)^[ \\t-]*[\"'{]*title[\"']? *:");

  public static Backlog read(List<TextFile> files) {
    List<Task> tasks = new ArrayList<>();
    Set<String> warnings = new LinkedHashSet<>();
    for (TextFile file : files) {
      file.warning().ifPresent(warnings::add);
      List<Node> items = items(file);
      if (items.isEmpty()) {
        throw file.problem(1, "this backlog has no open tasks. Each needs at least a title.");
      }
      if (tasks.size() + items.size() > MAX_TASKS) {
        throw new Refusal(
            file.name()
                + " takes this sling past the limit of "
                + MAX_TASKS
                + " tasks. Sling it in parts.");
      }
      TaskReader reader = new TaskReader(file, warnings::add);
      items.forEach(item -> tasks.add(reader.read(item)));
    }
    return new Backlog(tasks, List.copyOf(warnings));
  }

  private static List<Node> items(TextFile file) {
    if (file.text().isBlank()) {
      return List.of();
    }
    return switch (format(file)) {
      case "json" -> unwrap(file, JsonReader.read(file));
      case "jsonl" -> JsonReader.read(file).stream().flatMap(Backlog::flatten).toList();
      case "yaml" -> unwrap(file, YamlReader.read(file));
      case "md" -> MarkdownTasks.read(file);
      default -> CsvReader.read(file, "title");
    };
  }

  /** By the file's ending, or else, as for a pipe, by its content. */
  private static String format(TextFile file) {
    String text = file.text().stripLeading();
    return switch (file.name()
        .substring(file.name().lastIndexOf('.') + 1)
        .toLowerCase(Locale.ROOT)) {
      case "json" -> "json";
      case "jsonl", "ndjson" -> "jsonl";
      case "yaml", "yml" -> "yaml";
      case "md", "markdown" -> "md";
      case "csv", "tsv" -> "csv";
      default -> {
        if (text.startsWith("[") || text.startsWith("{")) {
          yield "json";
        }
        yield YAML_TITLE.matcher(text).find() ? "yaml" : MarkdownTasks.hasTask(text) ? "md" : "csv";
      }
    };
  }

  /** A file of one object is either a task or, more often, a wrapper around the list of them. */
  private static List<Node> unwrap(TextFile file, List<Node> documents) {
    if (documents.size() != 1 || !(documents.get(0) instanceof Node.Mapping wrapper)) {
      return documents.stream().flatMap(Backlog::flatten).toList();
    }
    List<String> lists = keysOfLists(wrapper, TaskReader::hasTitle);
    if (lists.isEmpty() && !TaskReader.hasTitle(wrapper)) {
      lists = keysOfLists(wrapper, Node.Mapping.class::isInstance);
    }
    if (lists.size() > 1) {
      throw file.problem(
          wrapper.line(),
          "more than one list could be the tasks: " + String.join(", ", lists) + ". Keep one.");
    }
    if (lists.isEmpty()) {
      return TaskReader.holdsEmptyList(wrapper) ? List.of() : documents;
    }
    return flatten(requireNonNull(wrapper.entries().get(lists.get(0)))).toList();
  }

  private static List<String> keysOfLists(Node.Mapping wrapper, Predicate<Node> looksLikeTask) {
    return wrapper.entries().entrySet().stream()
        .filter(
            entry ->
                entry.getValue() instanceof Node.Sequence list
                    && list.items().stream().anyMatch(looksLikeTask))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static Stream<Node> flatten(Node node) {
    return node instanceof Node.Sequence list ? list.items().stream() : Stream.of(node);
  }
}

package gastown.formulas.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Failures;
import gastown.text.internal.Fields;
import gastown.text.internal.Json;
import gastown.text.internal.JsonReader;
import gastown.text.internal.Node;
import gastown.text.internal.TextFile;
import gastown.text.internal.TomlReader;
import gastown.text.internal.YamlReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A formula as it is written, or with what it extends merged in.
 *
 * @param keys for each top-level key, the table that has it
 * @param compositions the {@code compose} tables, the ancestors' first
 */
public record Definition(
    String name,
    String type,
    Fields top,
    Map<String, Fields> keys,
    Map<String, Variable> variables,
    List<Step> steps,
    List<Fields> compositions) {
  public static final String CONVOY = "convoy";
  public static final List<String> TYPES = List.of("workflow", CONVOY, "expansion", "aspect");
  private static final String KEYS =
      "formula description version type steps vars phase template extends pour compose legs synthesis inputs prompts output advice pointcuts review_only variables aspects agent squash contract generate example_3_disk presets priority owner owner_bead";
  private static final Pattern NUMBER_KEY =
      Pattern.compile("version|priority|count|max|max_attempts");
  private static final Pattern FLAG_KEY =
      Pattern.compile("required|pour|parallel|sequential|review_only|interactive|include_metrics");

  /** The format follows from the name's ending, or else from the text. */
  public static Definition read(TextFile file, Library library, Consumer<String> warn) {
    file.warning().ifPresent(warn);
    Fields top = Fields.of(file, document(file)).knowing(KEYS, warn);
    if (top.text("formula").isBlank()) {
      throw top.problem("formula", "formula field is required. Name the formula with it.");
    }
    Map<String, Variable> variables = new LinkedHashMap<>();
    Stream.of("vars", "inputs")
        .forEach(
            key ->
                top.named(key)
                    .forEach(
                        (name, node) ->
                            variables.put(name, Variable.read(name, file, node, warn))));
    for (Fields old : top.tables("variables")) {
      String name = old.required("name", "a variable");
      variables.putIfAbsent(
          name, Variable.read(name, file, new Node.Mapping(old.line(), old.entries()), warn));
    }
    List<Step> steps = new StepReader(library, warn).all(top.tables("steps"));
    StepGraph.requireUniqueIds(steps);
    return new Definition(
        top.text("formula").strip(),
        type(top, warn),
        top,
        top.entries().keySet().stream()
            .filter(top::has)
            .collect(Collectors.toMap(key -> key, any -> top)),
        variables,
        steps,
        List.of(
            top.table("compose")
                .knowing("expand aspects map branch gate bond_points hooks", warn)));
  }

  private static Node document(TextFile file) {
    String name = file.name().toLowerCase(Locale.ROOT);
    boolean guessed = !name.matches(".*\\.(toml|json|ya?ml)");
    if (name.endsWith(".toml")
        || (guessed && Pattern.compile("(?im)^\\h*formula\\h*=").matcher(file.text()).find())) {
      return TomlReader.read(file);
    }
    List<Node> documents =
        name.endsWith(".json") || (guessed && file.text().stripLeading().startsWith("{"))
            ? JsonReader.read(file)
            : YamlReader.read(file);
    if (documents.size() > 1) {
      throw file.problem(
          documents.get(1).line(),
          "a file holds one formula, and a second starts here. Give it a file of its own.");
    }
    return documents.isEmpty() ? new Node.Mapping(1, Map.of()) : documents.get(0);
  }

  private static String type(Fields top, Consumer<String> warn) {
    String written = top.text("type").strip().toLowerCase(Locale.ROOT);
    if (TYPES.contains(written)) {
      return written;
    }
    Optional<String> shown =
        Stream.of(
                "extends workflow",
                "steps workflow",
                "legs convoy",
                "template expansion",
                "aspects aspect",
                "advice aspect")
            .map(pair -> pair.split(" ", -1))
            .filter(pair -> top.has(pair[0]))
            .map(pair -> pair[1])
            .findFirst();
    if (!written.isEmpty()) {
      String problem =
          "invalid formula type \"%s\"; use one of %s."
              .formatted(top.text("type"), String.join(", ", TYPES));
      warn.accept(
          Failures.describe(
              top.problem(
                  "type", problem + " It is read as a " + shown.orElse(TYPES.get(0)) + ".")));
    }
    return shown.orElse(TYPES.get(0));
  }

  /** The table that has the key; this formula's own if none has. */
  Fields with(String key) {
    return keys.getOrDefault(key, top);
  }

  public String text(String key) {
    return with(key).text(key);
  }

  /** How many steps it lists itself, before anything is composed. */
  public int ownSteps() {
    return !steps.isEmpty()
        ? steps.size()
        : Stream.of("legs", "aspects", "template")
            .mapToInt(key -> top.tables(key).size())
            .filter(count -> count > 0)
            .findFirst()
            .orElse(0);
  }

  /** A later formula over an earlier one. A step with an inherited id replaces it in place. */
  Definition over(Definition earlier, boolean isChild) {
    Map<String, Fields> mergedKeys = new HashMap<>(isChild ? earlier.keys : keys);
    mergedKeys.putAll(isChild ? keys : earlier.keys);
    Map<String, Variable> mergedVariables = new LinkedHashMap<>(earlier.variables);
    variables.forEach(isChild ? mergedVariables::put : mergedVariables::putIfAbsent);
    Map<String, List<Step>> families = families(earlier.steps);
    families.putAll(families(steps));
    return new Definition(
        name,
        type,
        top,
        mergedKeys,
        mergedVariables,
        families.values().stream().flatMap(List::stream).toList(),
        Stream.concat(earlier.compositions.stream(), compositions.stream()).distinct().toList());
  }

  /** Each top-level step with its descendants, which follow it. */
  private static Map<String, List<Step>> families(List<Step> steps) {
    Map<String, List<Step>> families = new LinkedHashMap<>();
    String head = "";
    for (Step step : steps) {
      head = step.parent() == null ? step.id() : head;
      families.computeIfAbsent(head, any -> new ArrayList<>()).add(step);
    }
    return families;
  }

  /** As it is written, with every key, known or not. */
  public ObjectNode toJson() {
    ObjectNode json = Json.object().put("version", 1);
    top.entries().forEach((key, value) -> json.set(key, typed(key, value.toJson())));
    return json.put("type", type).put("source", top.file().name());
  }

  /** Our readers give every value as text. */
  static JsonNode typed(String key, JsonNode value) {
    if (value instanceof ObjectNode object) {
      object.properties().forEach(entry -> entry.setValue(typed(entry.getKey(), entry.getValue())));
    } else if (value.isArray()) {
      value.forEach(item -> typed("", item));
    }
    boolean plain =
        (NUMBER_KEY.matcher(key).matches() && value.asText().matches("0|[1-9]\\d{0,8}"))
            || (FLAG_KEY.matcher(key).matches() && value.asText().matches("true|false"));
    return plain ? Json.parse(value.asText()) : value;
  }
}

package gastown.formulas.internal;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Steps that are composed and valid, and wait for their variables' values.
 *
 * @param written the formula's other keys, for showing
 */
public record Recipe(
    String name,
    String type,
    String description,
    Map<String, Variable> variables,
    List<Step> steps,
    ObjectNode written,
    List<String> warnings) {
  /** For steps that come from no formula. Refuses them if they have no order. */
  public static Recipe of(
      String name, String description, List<Step> steps, List<String> warnings) {
    Limits limits = new Limits();
    steps.forEach(limits::count);
    var unused = new StepGraph(steps);
    return new Recipe(name, "workflow", description, Map.of(), steps, Json.object(), warnings);
  }

  /** A step's text as a person should see it, before its variables are filled in. */
  public static String plain(String text) {
    return Placeholders.unsealed(text);
  }

  /** A text with these values in place of their variables. */
  public static String fill(String text, Map<String, String> values) {
    return plain(Placeholders.fill(text, variable -> Optional.ofNullable(values.get(variable))));
  }

  public boolean isVapor() {
    return written.path("phase").asText().equalsIgnoreCase("vapor");
  }

  /** Whether its steps are for many polecats at once. */
  public boolean isConvoy() {
    return !steps.isEmpty()
        && steps.stream()
            .allMatch(step -> step.text(Delivery.FIELD).equals(Delivery.REPORT.label()));
  }

  private Optional<String> valueOf(String variable, Map<String, String> given) {
    return Optional.ofNullable(given.get(variable))
        .or(
            () ->
                Optional.ofNullable(variables.get(variable))
                    .map(declared -> requireNonNullElse(declared.fallback(), "")));
  }

  /** Without the steps whose condition is false. */
  public Recipe chosen(Map<String, String> given) {
    return without(
        step ->
            !step.rules().conditions().stream()
                .allMatch(
                    condition ->
                        Condition.holds(
                            condition, variable -> valueOf(variable, given).orElse(""))));
  }

  public Recipe without(Predicate<Step> goes) {
    return with(Splicing.without(steps, goes), warnings);
  }

  public Recipe with(List<Step> others, List<String> told) {
    return new Recipe(name, type, description, variables, others, written, told);
  }

  /** Ready to be poured. Refuses a value that is missing or not allowed. */
  public Recipe filled(Map<String, String> given) {
    List<String> problems =
        variables.values().stream()
            .flatMap(variable -> variable.problemWith(given).stream())
            .toList();
    if (!problems.isEmpty()) {
      throw new Refusal(
          "in the formula %s, %s. Give a value with --var NAME=VALUE."
              .formatted(name, String.join("; ", problems)));
    }
    return filledAsFarAsKnown(given);
  }

  /** The same, but a variable that is required and has no value stays as it is written. */
  public Recipe filledAsFarAsKnown(Map<String, String> given) {
    Predicate<String> open =
        variable ->
            !given.containsKey(variable)
                && Optional.ofNullable(variables.get(variable))
                    .flatMap(declared -> declared.problemWith(given))
                    .isPresent();
    UnaryOperator<String> fill =
        text ->
            Placeholders.unsealed(
                Placeholders.fill(
                    text,
                    variable -> valueOf(variable, given).filter(any -> !open.test(variable))));
    Limits limits = new Limits();
    ObjectNode root = written.deepCopy();
    Stream.of("title", "desc")
        .filter(variables::containsKey)
        .forEach(
            key ->
                valueOf(key, given)
                    .filter(value -> !value.isBlank())
                    .ifPresent(value -> root.put(key, value)));
    return new Recipe(
        name,
        type,
        fill.apply(description),
        variables,
        chosen(given).steps.stream().map(step -> limits.count(step.reworded(fill))).toList(),
        root,
        warnings);
  }

  /** A warning for each value that nothing would take. */
  public List<String> unused(Set<String> given) {
    Set<String> used = new HashSet<>(variables.keySet());
    if (!used.containsAll(given)) {
      Placeholders.DOUBLE
          .matcher(toJson().toString())
          .results()
          .forEach(found -> used.add(found.group(1)));
    }
    return given.stream()
        .filter(variable -> !used.contains(variable))
        .sorted()
        .map(
            variable ->
                "the formula %s declares no variable '%s'.%s"
                    .formatted(name, variable, Suggestions.didYouMean(variable, used)))
        .toList();
  }

  /** As {@code bd cook} prints it. */
  public ObjectNode toJson() {
    ObjectNode json =
        Json.object()
            .put("formula", name)
            .<ObjectNode>setAll(written)
            .put("type", type)
            .put("description", description);
    variables.values().stream()
        .filter(variable -> !json.path("vars").has(variable.name()))
        .forEach(
            variable -> json.withObjectProperty("vars").set(variable.name(), variable.toJson()));
    return json.set(
        "steps",
        Json.array()
            .addAll(
                steps.stream()
                    .map(step -> toJson(step.reworded(Placeholders::unsealed)))
                    .toList()));
  }

  private static JsonNode toJson(Step step) {
    ObjectNode json =
        Json.object()
            .put("id", step.id())
            .put(Step.TITLE, step.title())
            .put("parent", step.parent())
            .put("condition", String.join(" && ", step.rules().conditions()));
    new TreeMap<>(step.texts())
        .forEach(
            (field, text) ->
                json.putIfAbsent(
                    Map.of("issue_type", "type", "acceptance_criteria", "acceptance")
                        .getOrDefault(field, field),
                    Definition.typed(field, TextNode.valueOf(text))));
    json.set("labels", Json.tree(step.labels()));
    json.set("metadata", step.metadata());
    step.rules().gates().stream()
        .findFirst()
        .ifPresent(
            gate ->
                json.set(
                    "gate",
                    ((ObjectNode) Json.tree(gate)).removeIf(value -> value.asText().isEmpty())));
    json.removeIf(value -> value.isContainerNode() ? value.isEmpty() : value.asText("").isEmpty());
    return json.set("needs", Json.tree(step.needs()));
  }

  /**
   * Two in one, each below a step of its own. With {@code inTurn} the second waits for the first.
   */
  public static Recipe joined(String title, Recipe first, Recipe second, boolean inTurn) {
    Map<String, Variable> variables = new LinkedHashMap<>(second.variables);
    variables.putAll(first.variables);
    List<Step> steps =
        Stream.concat(
                first.below("first", List.of()),
                second.below("second", inTurn ? List.of("first") : List.of()))
            .toList();
    Recipe checked = of(title, first.name + " and " + second.name, steps, List.of());
    return new Recipe(
        title, checked.type, checked.description, variables, steps, checked.written, List.of());
  }

  private Stream<Step> below(String head, List<String> needs) {
    return Stream.concat(
        Stream.of(
            Step.of(
                new Place(name, 1),
                head,
                Map.of(Step.TITLE, written.path(Step.TITLE).asText(name)),
                needs)),
        steps.stream()
            .map(step -> step.renamed(id -> head + "-" + id))
            .map(step -> step.parent() == null ? step.under(head) : step));
  }
}

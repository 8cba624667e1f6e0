package gastown.formulas.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import gastown.beads.internal.Cycles;
import gastown.text.internal.Fields;
import gastown.text.internal.Json;
import gastown.text.internal.Node;
import gastown.text.internal.Suggestions;
import gastown.text.internal.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.Stream;

/** Composes a formula with all that it extends and uses into one list of steps. */
public final class Cook {
  private final Library library;
  private final Wishes wishes;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final StepReader reader;
  private final Map<String, Definition> resolved = new HashMap<>();
  private final Map<String, List<Step>> templates = new HashMap<>();
  private final Map<String, Variable> variables = new LinkedHashMap<>();

  /**
   * What the caller brings.
   *
   * @param facts for a convoy's text, besides the values
   * @param reports the folder below which a convoy's steps write, if it is known yet
   */
  public record Wishes(Map<String, String> values, ObjectNode facts, Optional<Path> reports) {
    public static Wishes of(Map<String, String> values) {
      return new Wishes(values, Json.object(), Optional.empty());
    }
  }

  private Cook(Library library, Wishes wishes) {
    this.library = library;
    this.wishes = wishes;
    this.reader = new StepReader(library, warnings::add);
  }

  public static Recipe compose(TextFile file, Library library, Wishes wishes) {
    return new Cook(library, wishes).compose(file);
  }

  private Recipe compose(TextFile file) {
    Definition formula = resolve(file, List.of());
    variables.putAll(formula.variables());
    List<Step> steps = unfold(source(formula), false, 0);
    steps = branched(steps, formula);
    steps =
        new Advice(reader)
            .apply(steps, steps.isEmpty() ? List.of() : formula.with("advice").tables("advice"));
    steps = unfold(steps, true, 0);
    for (Fields rule : rules(formula, "expand", "target with vars")) {
      String target = known(steps, rule, "target");
      steps = expand(steps, target::equals, rule);
    }
    for (Fields rule : rules(formula, "map", "select with vars")) {
      steps = expand(steps, Advice.glob(rule.required("select", "compose.map")), rule);
    }
    Map<String, Fields> aspects = new LinkedHashMap<>();
    formula
        .compositions()
        .forEach(
            compose ->
                compose.texts("aspects").forEach(name -> aspects.putIfAbsent(name, compose)));
    for (var use : aspects.entrySet()) {
      Definition aspect = referredTo(use.getKey(), Place.of(use.getValue()), List.of());
      if (!aspect.keys().containsKey("advice")) {
        throw use.getValue()
            .problem(
                "aspects",
                "'" + use.getKey() + "' has no `advice`, so it cannot be used as an aspect.");
      }
      aspect.variables().forEach(variables::putIfAbsent);
      steps = new Advice(reader).apply(steps, aspect.with("advice").tables("advice"));
    }
    var unused = new StepGraph(steps);
    ObjectNode written =
        formula
            .toJson()
            .remove(List.of("steps", "legs", "aspects", "template", "extends", "advice"));
    formula.keys().keySet().stream()
        .filter(key -> key.matches("phase|pour|review_only|agent"))
        .forEach(
            key -> written.set(key, Definition.typed(key, TextNode.valueOf(formula.text(key)))));
    return new Recipe(
        formula.name(),
        formula.type(),
        formula.text(Step.DESCRIPTION),
        variables,
        steps,
        written,
        List.copyOf(warnings));
  }

  /** {@code line} has the files that are being extended by it. */
  private Definition resolve(TextFile file, List<String> line) {
    Definition known = resolved.get(file.name());
    if (known != null) {
      return known;
    }
    Definition own = Definition.read(file, library, warnings::add);
    List<String> longer = Stream.concat(line.stream(), Stream.of(file.name())).toList();
    if (line.contains(file.name()) || line.size() > Node.MAX_DEPTH) {
      throw own.top()
          .problem(
              "extends",
              "circular extends, or one too long: "
                  + Cycles.describe(
                      longer.stream().map(name -> name.replaceFirst(".*/", "")).toList())
                  + ". Remove one of those.");
    }
    Place place =
        new Place(
            file.name(),
            own.top().entries().getOrDefault("extends", new Node.Scalar(1, "")).line());
    Definition whole =
        own.top().texts("extends").stream()
            .map(parent -> referredTo(parent, place, longer))
            .reduce((earlier, later) -> later.over(earlier, false))
            .map(parents -> own.over(parents, true))
            .orElse(own);
    resolved.put(file.name(), whole);
    return whole;
  }

  private Definition referredTo(String name, Place from, List<String> line) {
    return resolve(library.referredTo(name, from), line);
  }

  private List<Step> source(Definition formula) {
    if (!formula.steps().isEmpty()) {
      return formula.steps();
    }
    Optional<String> legs =
        Stream.of("legs", "aspects").filter(formula.keys()::containsKey).findFirst();
    if (legs.isPresent()) {
      return new Legs(formula, context(formula), wishes.reports(), warnings::add).steps(legs.get());
    }
    return block(
        formula,
        Step.of(
            Place.of(formula.top()),
            "main",
            Map.of(Step.TITLE, formula.name(), Step.DESCRIPTION, formula.text(Step.DESCRIPTION)),
            List.of()),
        Map.of());
  }

  private ObjectNode context(Definition formula) {
    String id =
        Long.toString(
            ThreadLocalRandom.current().nextLong(36L * 36 * 36 * 36, 36L * 36 * 36 * 36 * 36), 36);
    ObjectNode context =
        Json.object()
            .put("formula_name", formula.name())
            .put("review_id", id)
            .put("design_id", id)
            .put("target_description", "local files");
    Stream.concat(variables.keySet().stream(), wishes.values().keySet().stream())
        .forEach(name -> valueNow(name).ifPresent(value -> context.put(name, value)));
    return context.setAll(wishes.facts());
  }

  private Optional<String> valueNow(String name) {
    return Optional.ofNullable(wishes.values().get(name))
        .or(() -> Optional.ofNullable(variables.get(name)).map(Variable::fallback));
  }

  /**
   * Replaces each loop, and with {@code expansions} each inline expand, and then what those bring
   * in.
   */
  private List<Step> unfold(List<Step> steps, boolean expansions, int depth) {
    Predicate<Step> due =
        step ->
            step.rules().unfolding() instanceof Step.Loop
                || (expansions && step.rules().unfolding() != null);
    Optional<Step> first = steps.stream().filter(due).findFirst();
    if (first.isEmpty()) {
      return steps;
    }
    if (depth >= Limits.MAX_DEPTH) {
      throw first
          .get()
          .place()
          .problem(
              "loops and expansions are nested more than "
                  + Limits.MAX_DEPTH
                  + " deep here. Flatten them, or end the recursion.");
    }
    StepGraph.requireUniqueIds(steps);
    Map<String, Definition> used = new HashMap<>();
    return unfold(
        Splicing.replace(
            steps,
            step ->
                Optional.of(step)
                    .filter(due)
                    .map(
                        any ->
                            step.rules().unfolding() instanceof Step.Expansion expansion
                                ? block(
                                    used.computeIfAbsent(
                                        expansion.formula() + "\0" + step.place().file(),
                                        key -> expansion(expansion.formula(), step.place())),
                                    step,
                                    expansion.values())
                                : Loops.unrolled(
                                    step,
                                    (Step.Loop) requireNonNull(step.rules().unfolding()),
                                    text -> Placeholders.fillEither(text, this::valueNow)))),
        expansions,
        depth + 1);
  }

  private Definition expansion(String name, Place from) {
    Definition formula = referredTo(name, from, List.of());
    if (!formula.keys().containsKey("template")) {
      throw from.problem("'" + name + "' has no `template`, so no step can be expanded with it.");
    }
    return formula;
  }

  private List<Step> expand(List<Step> steps, Predicate<String> targets, Fields rule) {
    Definition formula = expansion(rule.required("with", "an expansion"), Place.of(rule));
    Map<String, String> values = StepReader.values(rule, "vars");
    StepGraph.requireUniqueIds(steps);
    return unfold(
        Splicing.replace(
            steps,
            step ->
                Optional.of(step)
                    .filter(any -> targets.test(step.id()))
                    .map(any -> block(formula, step, values))),
        true,
        1);
  }

  /**
   * A template's steps for one target. A variable of the host stays open until it is poured, except
   * in an id.
   */
  private List<Step> block(Definition formula, Step target, Map<String, String> given) {
    Map<String, String> own = new HashMap<>(given);
    formula
        .variables()
        .forEach(
            (name, variable) -> {
              if (variable.fallback() != null
                  && !variables.containsKey(name)
                  && !wishes.values().containsKey(name)) {
                own.putIfAbsent(name, Placeholders.sealed(variable.fallback()));
              } else if (!own.containsKey(name)) {
                variables.putIfAbsent(name, variable);
              }
            });
    own.putAll(
        Map.of(
            "target",
            target.id(),
            "target.id",
            target.id(),
            "target.title",
            target.title(),
            "target.description",
            target.text(Step.DESCRIPTION)));
    UnaryOperator<String> text =
        written ->
            Placeholders.fillEither(
                written,
                name ->
                    Optional.ofNullable(own.get(name))
                        .or(
                            () ->
                                Optional.of("{{" + name + "}}")
                                    .filter(
                                        any ->
                                            variables.containsKey(name)
                                                || wishes.values().containsKey(name))));
    UnaryOperator<String> id = written -> Placeholders.fill(text.apply(written), this::valueNow);
    return templates
        .computeIfAbsent(
            formula.with("template").file().name(),
            any -> reader.all(formula.with("template").tables("template")))
        .stream()
        .map(step -> decided(step.renamed(id).reworded(text), own))
        .toList();
  }

  /**
   * A condition on one of the rule's own values is settled here, as the pour will not know that.
   */
  private Step decided(Step step, Map<String, String> own) {
    List<String> conditions =
        step.rules().conditions().stream()
            .flatMap(
                condition -> {
                  String value = own.get(Condition.variableOf(condition));
                  if (value == null || Placeholders.DOUBLE.matcher(value).matches()) {
                    return Stream.of(
                        value == null
                            ? condition
                            : Placeholders.DOUBLE
                                .matcher(condition)
                                .replaceFirst(Matcher.quoteReplacement(value)));
                  }
                  return Condition.holds(
                          condition,
                          any -> Placeholders.unsealed(Placeholders.fill(value, this::valueNow)))
                      ? Stream.empty()
                      : Condition.NEVER.stream();
                })
            .toList();
    return step.ruled(
        new Step.Rules(
            step.rules().gates(), step.rules().waits(), conditions, step.rules().unfolding()));
  }

  private List<Step> branched(List<Step> steps, Definition formula) {
    Map<String, List<String>> more = new HashMap<>();
    for (Fields rule : rules(formula, "branch", "from steps join")) {
      String from = known(steps, rule, "from");
      rule.texts("steps")
          .forEach(
              id ->
                  more.computeIfAbsent(known(steps, rule, "steps", id), any -> new ArrayList<>())
                      .add(from));
      more.computeIfAbsent(known(steps, rule, "join"), any -> new ArrayList<>())
          .addAll(rule.texts("steps"));
    }
    List<Step> result =
        steps.stream()
            .map(step -> step.needingAlso(more.getOrDefault(step.id(), List.of())))
            .toList();
    for (Fields rule : rules(formula, "gate", "before condition")) {
      String id = known(steps, rule, "before");
      String label =
          "gate:" + Json.object().put("condition", rule.required("condition", "compose.gate"));
      result =
          result.stream().map(step -> step.id().equals(id) ? step.labelled(label) : step).toList();
    }
    return result;
  }

  /** A rule that an ancestor has too applies once. */
  private List<Fields> rules(Definition formula, String kind, String keys) {
    Set<JsonNode> seen = new HashSet<>();
    return atMostMaxRules(
        formula.compositions().stream()
            .flatMap(compose -> compose.tables(kind).stream())
            .filter(rule -> seen.add(new Node.Mapping(0, rule.entries()).toJson()))
            .map(rule -> rule.knowing(keys, warnings::add))
            .toList());
  }

  static List<Fields> atMostMaxRules(List<Fields> rules) {
    if (rules.size() > Limits.MAX_RULES) {
      throw Place.of(rules.get(Limits.MAX_RULES))
          .problem(
              "a formula has at most "
                  + Limits.MAX_RULES
                  + " rules of one kind. Select several steps with one pattern.");
    }
    return rules;
  }

  private static String known(List<Step> steps, Fields rule, String key) {
    return known(steps, rule, key, rule.required(key, "this rule"));
  }

  private static String known(List<Step> steps, Fields rule, String key, String id) {
    if (steps.stream().noneMatch(step -> step.id().equals(id))) {
      throw rule.problem(
          key,
          "`%s` names unknown step: %s.%s"
              .formatted(
                  key, id, Suggestions.didYouMean(id, steps.stream().map(Step::id).toList())));
    }
    return id;
  }
}

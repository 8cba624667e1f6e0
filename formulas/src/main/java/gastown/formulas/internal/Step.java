package gastown.formulas.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import gastown.text.internal.Json;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One step. A formula's steps are a flat list, in which a nested one names its parent.
 *
 * @param texts its title, its description and other text, under the names of a bead's fields
 * @param needs all that must be done first, the spawners that it waits for included
 */
public record Step(
    Place place,
    String id,
    @Nullable String parent,
    Map<String, String> texts,
    List<String> labels,
    JsonNode metadata,
    List<String> needs,
    Rules rules) {
  public static final String TITLE = "title";
  public static final String DESCRIPTION = "description";

  /** Something outside the molecule that a step waits for. */
  public record Gate(String type, String awaitId, String timeout) {}

  /**
   * The step also waits for the children of the spawner: all of them, or with {@code any} the
   * first.
   */
  public record Wait(String spawner, boolean any) {}

  /** What takes a step's place while the formula is cooked. */
  public sealed interface Unfolding permits Loop, Expansion {}

  /** Has exactly one of {@code count}, {@code range} and {@code until}. */
  record Loop(
      String count, String range, String variable, String until, String max, List<Step> body)
      implements Unfolding {}

  record Expansion(String formula, Map<String, String> values) implements Unfolding {}

  /** {@code conditions} must all hold for the step to exist. */
  public record Rules(
      List<Gate> gates, List<Wait> waits, List<String> conditions, @Nullable Unfolding unfolding) {
    public static final Rules NONE = new Rules(List.of(), List.of(), List.of(), null);
  }

  public Step {
    needs = needs.size() < 2 ? needs : List.copyOf(new LinkedHashSet<>(needs));
  }

  public static Step of(Place place, String id, Map<String, String> texts, List<String> needs) {
    return new Step(place, id, null, texts, List.of(), Json.object(), needs, Rules.NONE);
  }

  public String text(String field) {
    return texts.getOrDefault(field, "");
  }

  public String title() {
    return text(TITLE).isBlank() ? id : text(TITLE);
  }

  public Step with(String field, String text) {
    Map<String, String> changed = new HashMap<>(texts);
    changed.put(field, text);
    return new Step(place, id, parent, changed, labels, metadata, needs, rules);
  }

  Step labelled(String label) {
    return new Step(
        place, id, parent, texts, joined(labels, List.of(label)), metadata, needs, rules);
  }

  Step needingAlso(List<String> more) {
    return more.isEmpty()
        ? this
        : new Step(place, id, parent, texts, labels, metadata, joined(needs, more), rules);
  }

  Step under(@Nullable String other) {
    return new Step(place, id, other, texts, labels, metadata, needs, rules);
  }

  /** For an entry of the block that replaces the other step. */
  Step waitingAs(Step other) {
    return needingAlso(other.needs)
        .ruled(
            new Rules(
                joined(rules.gates, other.rules.gates),
                joined(rules.waits, other.rules.waits),
                rules.conditions,
                rules.unfolding));
  }

  Step onlyIf(List<String> conditions) {
    return ruled(
        new Rules(rules.gates, rules.waits, joined(rules.conditions, conditions), rules.unfolding));
  }

  Step ruled(Rules other) {
    return new Step(place, id, parent, texts, labels, metadata, needs, other);
  }

  /** With each step that it needs or waits for replaced by those that stand for it. */
  Step rewired(Function<String, List<String>> instead) {
    List<Wait> waits =
        rules.waits.stream()
            .flatMap(
                wait ->
                    instead.apply(wait.spawner).stream()
                        .map(spawner -> new Wait(spawner, wait.any)))
            .toList();
    return new Step(
        place,
        id,
        parent,
        texts,
        labels,
        metadata,
        needs.stream().flatMap(need -> instead.apply(need).stream()).toList(),
        new Rules(rules.gates, waits, rules.conditions, rules.unfolding));
  }

  /** With its id, and every id that it names, changed. */
  Step renamed(UnaryOperator<String> name) {
    Unfolding inner =
        rules.unfolding instanceof Loop loop
            ? new Loop(
                loop.count,
                loop.range,
                loop.variable,
                loop.until,
                loop.max,
                renamedBody(loop.body, name))
            : rules.unfolding;
    return new Step(
            place,
            name.apply(id),
            parent == null ? null : name.apply(parent),
            texts,
            labels,
            metadata,
            needs,
            new Rules(rules.gates, rules.waits, rules.conditions, inner))
        .rewired(need -> List.of(name.apply(need)));
  }

  /** A loop's own steps get their names from the loop, and shadow any others. */
  private static List<Step> renamedBody(List<Step> body, UnaryOperator<String> name) {
    Set<String> own = body.stream().map(Step::id).collect(Collectors.toSet());
    return body.stream()
        .map(
            step -> step.renamed(id -> own.contains(id) && !id.contains("{") ? id : name.apply(id)))
        .toList();
  }

  /** With all its text changed, but no id. */
  Step reworded(UnaryOperator<String> change) {
    Map<String, String> changed = new HashMap<>(texts);
    changed.replaceAll((field, text) -> change.apply(text));
    List<Gate> gates =
        rules.gates.stream()
            .map(
                gate ->
                    new Gate(
                        change.apply(gate.type),
                        change.apply(gate.awaitId),
                        change.apply(gate.timeout)))
            .toList();
    return new Step(
        place,
        id,
        parent,
        changed,
        labels.stream().map(change).toList(),
        reworded(metadata, change),
        needs,
        new Rules(gates, rules.waits, rules.conditions, reworded(rules.unfolding, change)));
  }

  private static @Nullable Unfolding reworded(
      @Nullable Unfolding unfolding, UnaryOperator<String> change) {
    if (unfolding instanceof Expansion expansion) {
      Map<String, String> values = new HashMap<>(expansion.values);
      values.replaceAll((name, value) -> change.apply(value));
      return new Expansion(expansion.formula, values);
    }
    return unfolding instanceof Loop loop
        ? new Loop(
            change.apply(loop.count),
            change.apply(loop.range),
            loop.variable,
            change.apply(loop.until),
            loop.max,
            loop.body.stream().map(step -> step.reworded(change)).toList())
        : null;
  }

  private static JsonNode reworded(JsonNode value, UnaryOperator<String> change) {
    if (value.isArray()) {
      return Json.array().addAll(value.valueStream().map(item -> reworded(item, change)).toList());
    }
    if (value.isObject() && !value.isEmpty()) {
      ObjectNode object = Json.object();
      value.forEachEntry((key, part) -> object.set(key, reworded(part, change)));
      return object;
    }
    return value.isTextual() ? TextNode.valueOf(change.apply(value.asText())) : value;
  }

  private static <T> List<T> joined(List<T> first, List<T> more) {
    return more.isEmpty()
        ? first
        : Stream.concat(first.stream(), more.stream()).distinct().toList();
  }
}

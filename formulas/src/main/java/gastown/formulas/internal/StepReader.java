package gastown.formulas.internal;

import gastown.beads.internal.Priority;
import gastown.text.internal.Fields;
import gastown.text.internal.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads steps as a formula file has them. */
record StepReader(Library library, Consumer<String> warn) {
  private static final String KEYS =
      "id title description needs depends_on type gate metadata acceptance waits_for children retry ralph notes priority labels tags assignee condition loop expand expand_vars description_file parallel interactive on_complete tier agent args output";
  private static final Pattern CHILDREN_OF = Pattern.compile("children-of\\((.+)\\)");
  private static final Map<String, String> FIELD_OF_KEY =
      Map.of(
          Step.TITLE,
          Step.TITLE,
          Step.DESCRIPTION,
          Step.DESCRIPTION,
          "notes",
          "notes",
          "acceptance",
          "acceptance_criteria",
          "assignee",
          "assignee",
          "type",
          "issue_type",
          "tier",
          "tier",
          "agent",
          "agent");

  /** Each step is followed by its children. */
  List<Step> all(List<Fields> tables) {
    List<Step> steps = new ArrayList<>();
    for (Fields table : tables) {
      Step step = one(table);
      steps.add(step);
      all(table.tables("children"))
          .forEach(child -> steps.add(child.parent() == null ? child.under(step.id()) : child));
    }
    return steps;
  }

  Step one(Fields table) {
    table.knowing(KEYS, warn);
    String id = table.required("id", "a step");
    Map<String, String> texts = new HashMap<>();
    FIELD_OF_KEY.keySet().stream()
        .filter(table::has)
        .forEach(key -> texts.put(FIELD_OF_KEY.get(key), table.text(key)));
    if (table.has("priority")) {
      texts.put(
          "priority",
          Integer.toString(
              table.checked("priority", () -> Priority.parse(table.text("priority")))));
    }
    if (table.has("description_file")) {
      texts.put(
          Step.DESCRIPTION,
          table.checked(
              "description_file",
              () -> library.textBeside(table.file(), table.text("description_file"))));
    }
    List<String> needs =
        Stream.of("needs", "depends_on").flatMap(key -> table.texts(key).stream()).toList();
    List<Step.Wait> waits = waits(table, needs);
    List<String> labels =
        Stream.of(
                table.texts("labels").stream(),
                table.texts("tags").stream(),
                waits.stream().map(any -> "gate:" + table.text("waits_for").strip()))
            .flatMap(some -> some)
            .toList();
    List<String> conditions =
        table.has("condition")
            ? List.of(table.checked("condition", () -> Condition.checked(table.text("condition"))))
            : List.of();
    return new Step(
            Place.of(table),
            id,
            null,
            texts,
            labels,
            new Node.Mapping(0, table.named("metadata")).toJson(),
            needs,
            new Step.Rules(gates(table), waits, conditions, unfolding(table)))
        .needingAlso(waits.stream().map(Step.Wait::spawner).toList());
  }

  private List<Step.Gate> gates(Fields step) {
    if (!step.has("gate")) {
      return List.of();
    }
    Fields gate = step.table("gate").knowing("type approvers id await_id timeout condition", warn);
    return List.of(
        new Step.Gate(
            gate.required("type", "a gate"), gate.first("await_id", "id"), gate.text("timeout")));
  }

  private static List<Step.Wait> waits(Fields step, List<String> needs) {
    String text = step.text("waits_for").strip();
    Matcher named = CHILDREN_OF.matcher(text);
    if (named.matches()) {
      return List.of(new Step.Wait(named.group(1).strip(), false));
    }
    if (!text.isEmpty() && (!text.matches("(all|any)-children") || needs.isEmpty())) {
      throw step.problem(
          "waits_for",
          "`waits_for` takes children-of(STEP); or all-children or any-children, of the first step in `needs`.");
    }
    return text.isEmpty()
        ? List.of()
        : List.of(new Step.Wait(needs.get(0), text.startsWith("any")));
  }

  private Step.@Nullable Unfolding unfolding(Fields step) {
    if (step.has("loop") && step.has("expand")) {
      throw step.problem(
          "loop", "a step cannot both loop and expand. Put the expansion inside the loop's body.");
    }
    if (!step.has("loop")) {
      return step.has("expand")
          ? new Step.Expansion(step.text("expand"), values(step, "expand_vars"))
          : null;
    }
    Fields loop = step.table("loop").knowing("count range var until max body", warn);
    if (Stream.of("count", "range", "until").filter(loop::has).count() != 1
        || !loop.has("body")
        || (loop.has("until") && !loop.text("max").matches("[1-9]\\d{0,8}"))) {
      throw step.problem(
          "loop",
          "malformed loop. It needs a `body`, and exactly one of `count`, `range`, or `until` with a `max`.");
    }
    return new Step.Loop(
        loop.text("count"),
        loop.text("range"),
        loop.text("var"),
        loop.text("until"),
        loop.text("max"),
        all(loop.tables("body")));
  }

  static Map<String, String> values(Fields table, String key) {
    Map<String, String> values = new HashMap<>();
    table.named(key).forEach((name, value) -> values.put(name, table.textOf(name, value)));
    return values;
  }
}

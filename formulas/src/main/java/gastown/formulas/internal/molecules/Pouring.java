package gastown.formulas.internal.molecules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Ids;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Priority;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Delivery;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.Step;
import gastown.formulas.internal.StepGraph;
import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes beads of a recipe's steps.
 *
 * @param ids for the id that each bead has in the proto, its own
 */
public record Pouring(String root, Map<String, String> ids) {
  private static final int MAX_ID_LENGTH = 200;
  private static final int TITLE_LENGTH = 120;
  private static final Set<String> TYPES = Set.of("task", "bug", "feature", "epic", "chore");

  public enum Phase {
    /** A proto, whose variables and conditions are still open. */
    SOLID,
    LIQUID,
    /** A wisp, which is never synced. */
    VAPOR;

    public static Phase of(Bead bead) {
      return bead.isTemplate() ? SOLID : bead.isEphemeral() ? VAPOR : LIQUID;
    }

    public String freshId(Beads beads) {
      return Ids.fresh(beads, beads.prefix() + (this == VAPOR ? "-wisp" : "-mol"));
    }
  }

  /** Makes the root, and the steps below it. */
  public static Pouring of(Transaction transaction, Recipe recipe, String rootId, Phase phase) {
    requireFree(transaction.beads(), rootId);
    Bead root =
        bead(transaction, rootId, recipe.written().path(Step.TITLE).asText(recipe.name()), phase, 0)
            .with("issue_type", Bead.MOLECULE)
            .with(Step.DESCRIPTION, recipe.written().path("desc").asText(recipe.description()))
            .with(Bead.FORMULA, recipe.name());
    transaction.put(
        phase != Phase.SOLID
            ? root
            : root.withLabels(List.of(Protos.LABEL))
                .with(Protos.VARIABLES, recipe.toJson().path("vars")));
    return below(transaction, recipe, root, phase);
  }

  /** Makes only the steps, as children of a bead that is there. */
  public static Pouring below(Transaction transaction, Recipe recipe, Bead root, Phase phase) {
    Map<String, Step> byId =
        recipe.steps().stream().collect(Collectors.toMap(Step::id, step -> step));
    Set<String> parents =
        recipe.steps().stream()
            .flatMap(step -> Stream.ofNullable(step.parent()))
            .collect(Collectors.toSet());
    Function<String, String> idOf = id -> root.id() + path(byId, id);
    Map<String, String> ids = new LinkedHashMap<>(Map.of(recipe.name(), root.id()));
    // In the order of the work, and each a microsecond later, which is how lists and polecats take
    // them.
    for (Step step : new StepGraph(recipe.steps()).order()) {
      String parent = step.parent() == null ? root.id() : idOf.apply(step.parent());
      Function<String, Bead> child =
          id -> {
            requireFree(transaction.beads(), id);
            ids.put(recipe.name() + id.substring(root.id().length()), id);
            return bead(transaction, id, step.title(), phase, ids.size())
                .with(Bead.FORMULA, recipe.name())
                .withEdges(
                    List.of(parent), Edge.PARENT_CHILD, transaction.actor(), transaction.now());
          };
      List<String> gates = new ArrayList<>();
      for (Step.Gate gate : step.rules().gates()) {
        Bead made =
            child.apply(
                parent
                    + ".gate-"
                    + safe(step.id())
                    + (gates.isEmpty() ? "" : "-" + (gates.size() + 1)));
        gates.add(transaction.put(gated(made, gate, step, phase)).id());
      }
      Bead bead =
          filled(child.apply(idOf.apply(step.id())), step, parents.contains(step.id()), phase);
      transaction.put(ordered(bead, step, gates, idOf, transaction));
    }
    transaction.describe("pour " + recipe.name() + " as " + root.id());
    return new Pouring(root.id(), ids);
  }

  private static Bead gated(Bead bead, Step.Gate gate, Step step, Phase phase) {
    try {
      return phase == Phase.SOLID ? Gates.marked(bead, gate) : Gates.checked(bead, gate);
    } catch (Refusal e) {
      throw step.place().problem(Failures.describe(e));
    }
  }

  private static Bead ordered(
      Bead bead,
      Step step,
      List<String> gates,
      Function<String, String> idOf,
      Transaction transaction) {
    Set<String> spawners =
        step.rules().waits().stream().map(Step.Wait::spawner).collect(Collectors.toSet());
    Bead ordered =
        bead.withEdges(
            Stream.concat(
                    step.needs().stream().filter(need -> !spawners.contains(need)).map(idOf),
                    gates.stream())
                .toList(),
            Edge.BLOCKS,
            transaction.actor(),
            transaction.now());
    for (Step.Wait wait : step.rules().waits()) {
      ordered =
          ordered.withEdge(
              Edge.waitingFor(idOf.apply(wait.spawner()), wait.any()),
              transaction.actor(),
              transaction.now());
    }
    return ordered;
  }

  private static Bead filled(Bead bare, Step step, boolean hasChildren, Phase phase) {
    Bead bead = bare.with(Delivery.FIELD, hasChildren ? "" : Delivery.EITHER.label());
    for (var text : new TreeMap<>(step.texts()).entrySet()) {
      if (!Set.of(Step.TITLE, "issue_type", "priority").contains(text.getKey())) {
        bead =
            bead.with(
                text.getKey(),
                phase == Phase.SOLID ? Recipe.plain(text.getValue()) : text.getValue());
      }
    }
    String type = step.text("issue_type").toLowerCase(Locale.ROOT);
    return bead.with(
            "issue_type",
            hasChildren ? IssueType.EPIC : TYPES.contains(type) ? type : IssueType.TASK)
        .with(
            "priority",
            step.text("priority").isEmpty()
                ? Priority.DEFAULT
                : Priority.parse(step.text("priority")))
        .with(Protos.CONDITIONS, phase == Phase.SOLID ? step.rules().conditions() : List.of())
        .withLabels(step.labels())
        .with("metadata", step.metadata());
  }

  private static Bead bead(
      Transaction transaction, String id, String title, Phase phase, int position) {
    String line = Recipe.plain(title).strip();
    return Bead.create(
            id,
            line.isEmpty()
                ? id
                : Printable.line(
                    line,
                    line.getBytes(UTF_8).length > 4 * TITLE_LENGTH ? TITLE_LENGTH : line.length()),
            transaction.actor(),
            transaction.exactTime().plus(position, ChronoUnit.MICROS))
        .with("ephemeral", phase == Phase.VAPOR)
        .with("is_template", phase == Phase.SOLID);
  }

  private static String path(Map<String, Step> byId, String id) {
    String parent = requireNonNull(byId.get(id)).parent();
    return (parent == null ? "" : path(byId, parent)) + "." + safe(id);
  }

  /** An id is typed in shells, and becomes part of a branch's name. */
  public static String safe(String id) {
    return id.replaceAll("[^A-Za-z0-9_.-]", "_");
  }

  private static void requireFree(Beads beads, String id) {
    if (id.length() > MAX_ID_LENGTH) {
      throw new Refusal(
          "the id %s is longer than %d characters. Shorten the steps' ids."
              .formatted(Printable.line(id, 80), MAX_ID_LENGTH));
    }
    if (beads.find(id).isPresent()) {
      throw new Refusal(
          id
              + " exists already, or two steps would both get that id. Choose another parent or name, or rename a step.");
    }
  }
}

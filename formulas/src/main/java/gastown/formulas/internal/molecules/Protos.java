package gastown.formulas.internal.molecules;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Delivery;
import gastown.formulas.internal.Place;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.StaticMolecule;
import gastown.formulas.internal.Step;
import gastown.formulas.internal.Variable;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Recipes that are kept in the ledger: a template with its children, or a static molecule. */
public final class Protos {
  public static final String LABEL = "template";
  static final String VARIABLES = "formula_vars";
  static final String CONDITIONS = "formula_conditions";
  private static final List<String> TEXTS =
      List.of(
          Step.TITLE,
          Step.DESCRIPTION,
          "design",
          "notes",
          "acceptance_criteria",
          "assignee",
          "issue_type",
          "priority",
          "tier",
          "agent",
          Delivery.FIELD);

  private Protos() {}

  public static boolean isOne(Bead bead) {
    return bead.labels().contains(LABEL)
        || (bead.isTemplate() && bead.parents().isEmpty())
        || (bead.type().equals(Bead.MOLECULE)
            && bead.text(Bead.FORMULA).isEmpty()
            && StaticMolecule.isOne(bead));
  }

  public static Recipe read(Beads beads, Bead proto) {
    List<Bead> family = beads.descendants(proto.id());
    if (family.isEmpty() && StaticMolecule.isOne(proto)) {
      return StaticMolecule.read(proto);
    }
    Map<String, Bead> byId = family.stream().collect(Collectors.toMap(Bead::id, bead -> bead));
    Map<String, Long> uses =
        family.stream().collect(Collectors.groupingBy(Protos::lastPart, Collectors.counting()));
    UnaryOperator<String> name =
        id ->
            uses.getOrDefault(lastPart(requireNonNull(byId.get(id))), 0L) == 1
                ? lastPart(requireNonNull(byId.get(id)))
                : id.replaceFirst("^" + Pattern.quote(proto.id() + "."), "");
    List<Step> steps =
        family.stream()
            .filter(bead -> !Gates.isOne(bead))
            .sorted(Bead.OLDEST_FIRST)
            .map(bead -> step(proto, bead, byId, name))
            .toList();
    Recipe bare = Recipe.of(proto.id(), proto.text(Step.DESCRIPTION), steps, List.of());
    TextFile declared =
        new TextFile(
            proto.id(),
            proto.json(VARIABLES).isObject() ? proto.json(VARIABLES).toString() : "{}",
            Optional.empty());
    return new Recipe(
        bare.name(),
        bare.type(),
        bare.description(),
        Variable.readAll(declared),
        steps,
        Json.object().put(Step.TITLE, proto.title()),
        List.of());
  }

  private static String lastPart(Bead bead) {
    return bead.parents().stream()
        .filter(parent -> bead.id().startsWith(parent + "."))
        .findFirst()
        .map(parent -> bead.id().substring(parent.length() + 1))
        .orElse(bead.id());
  }

  private static Step step(
      Bead proto, Bead bead, Map<String, Bead> byId, UnaryOperator<String> name) {
    Place place = new Place(bead.id(), 1);
    List<Edge> edges =
        bead.edges().stream().filter(edge -> edge.orders() && !edge.isToParent()).toList();
    edges.stream()
        .filter(edge -> !byId.containsKey(edge.target()))
        .findFirst()
        .ifPresent(
            edge -> {
              throw new Refusal(
                  "%s needs %s, which is not part of the proto %s. Remove that with `bd dep remove`."
                      .formatted(bead.id(), edge.target(), proto.id()));
            });
    Map<Boolean, List<Edge>> byGate =
        edges.stream()
            .collect(
                Collectors.partitioningBy(
                    edge -> Gates.isOne(requireNonNull(byId.get(edge.target())))));
    List<Edge> needs = byGate.getOrDefault(false, List.of());
    Step.Rules rules =
        new Step.Rules(
            byGate.getOrDefault(true, List.of()).stream()
                .map(edge -> Gates.of(requireNonNull(byId.get(edge.target()))))
                .toList(),
            needs.stream()
                .filter(edge -> !edge.blocks())
                .map(edge -> new Step.Wait(name.apply(edge.target()), edge.isSatisfiedByAnyChild()))
                .toList(),
            bead.json(CONDITIONS).valueStream().map(JsonNode::asText).toList(),
            null);
    return new Step(
        place,
        name.apply(bead.id()),
        bead.parents().stream().filter(byId::containsKey).findFirst().map(name).orElse(null),
        TEXTS.stream()
            .filter(field -> !bead.text(field).isEmpty())
            .collect(Collectors.toMap(field -> field, bead::text)),
        bead.labels().stream().filter(label -> !label.equals(LABEL)).toList(),
        bead.json("metadata").isObject() ? bead.json("metadata") : Json.object(),
        needs.stream().map(edge -> name.apply(edge.target())).toList(),
        rules);
  }

  /** Stores a recipe as a proto. With {@code replace}, in place of the one of that id. */
  public static Pouring store(Transaction transaction, Recipe recipe, String id, boolean replace) {
    Optional<Bead> old = transaction.beads().find(id);
    if (old.isPresent() && (!replace || !old.get().isTemplate())) {
      throw new Refusal(
          id
              + " exists already. "
              + (old.get().isTemplate()
                  ? "Give --force to replace it."
                  : "Give --prefix to store the proto under another id."));
    }
    old.ifPresent(proto -> Molecule.of(transaction.beads(), proto).remove(transaction));
    return Pouring.of(transaction, recipe, id, Pouring.Phase.SOLID);
  }
}

package gastown.bd.internal;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.molecules.Bond;
import gastown.formulas.internal.molecules.Pouring;
import gastown.formulas.internal.molecules.Protos;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code bd mol} commands that make molecules. */
final class PourCommands {
  private static final String RECIPE = "A formula's name or file, or a proto's id.";

  private PourCommands() {}

  private static Pouring pour(
      Transaction transaction, Recipe recipe, Pouring.Phase phase, String assignee) {
    return pour(transaction, recipe, phase.freshId(transaction.beads()), phase, assignee);
  }

  private static Pouring pour(
      Transaction transaction, Recipe recipe, String id, Pouring.Phase phase, String assignee) {
    Pouring poured = Pouring.of(transaction, recipe, id, phase);
    transaction.put(transaction.beads().get(poured.root()).with("assignee", assignee));
    return poured;
  }

  private static ObjectNode json(Pouring poured, Pouring.Phase phase) {
    return Json.object()
        .put("new_epic_id", poured.root())
        .put("created", poured.ids().size())
        .put("phase", phase.name().toLowerCase(Locale.ROOT))
        .set("id_mapping", Json.tree(poured.ids()));
  }

  private static String text(Pouring poured) {
    return "Poured %s, of %d beads. `bd mol current %1$s` shows its steps."
        .formatted(poured.root(), poured.ids().size());
  }

  @Command(description = "Make a lasting molecule of a formula or a proto.")
  static final class Pour extends Pours {
    @Parameters(paramLabel = "FORMULA", description = RECIPE)
    String formula = "";

    @Option(names = "--assignee", paramLabel = "NAME", description = "Who gets its root.")
    String assignee = "";

    @Option(
        names = "--attach",
        split = ",",
        paramLabel = "FORMULA",
        description = "Also pour these, bonded to it.")
    List<String> attachments = new ArrayList<>();

    @Option(
        names = "--attach-type",
        paramLabel = "BOND",
        description = "sequential (default), parallel or conditional.")
    @Nullable String bond;

    @Override
    void run(BdCall call) {
      if (bond != null && attachments.isEmpty()) {
        throw new Refusal("--attach-type needs --attach. Add that, or leave it out.");
      }
      Bond how = bond == null ? Bond.SEQUENTIAL : Bond.parse(bond);
      List<Recipe> recipes =
          Recipes.of(call)
              .filled(
                  Stream.concat(Stream.of(formula), attachments.stream()).toList(), values(call));
      if (recipes.get(0).isVapor()) {
        call.console().warn(formula + " is meant to be a wisp, which `bd mol wisp` makes.");
      }
      List<Pouring> poured =
          call.write(
              dryRun,
              transaction -> {
                List<Pouring> all = new ArrayList<>();
                recipes.forEach(
                    recipe -> all.add(pour(transaction, recipe, Pouring.Phase.LIQUID, assignee)));
                all.stream()
                    .skip(1)
                    .forEach(other -> how.link(transaction, other.root(), all.get(0).root()));
                return all;
              });
      call.confirm(
          () ->
              json(poured.get(0), Pouring.Phase.LIQUID)
                  .put(
                      "attached",
                      poured.stream().skip(1).mapToInt(other -> other.ids().size()).sum()),
          () -> told(BeadText.lines(poured, PourCommands::text, "")));
    }
  }

  @Command(description = "Make a molecule that stays in this clone, and is never synced.")
  static final class Wisp extends Pours {
    @Parameters(paramLabel = "FORMULA", description = RECIPE)
    String formula = "";

    @Option(names = "--root-only", description = "Make no beads of its steps.")
    boolean rootOnly;

    @Override
    void run(BdCall call) {
      Recipe whole = Recipes.of(call).filled(List.of(formula), values(call)).get(0);
      Recipe recipe = rootOnly ? whole.with(List.of(), List.of()) : whole;
      Pouring poured =
          call.write(dryRun, transaction -> pour(transaction, recipe, Pouring.Phase.VAPOR, ""));
      call.confirm(() -> json(poured, Pouring.Phase.VAPOR), () -> told(text(poured)));
    }
  }

  @Command(
      description = {
        "Join two formulas, protos or beads. A formula is poured, and hangs on the bead.",
        "One formula alone is just poured."
      })
  static final class Join extends Pours {
    @Parameters(
        arity = "1..2",
        paramLabel = "A [B]",
        hideParamSyntax = true,
        description = "B follows A.")
    List<String> operands = new ArrayList<>();

    @Option(
        names = "--type",
        paramLabel = "BOND",
        description =
            "sequential (default): B after A; parallel: B as a child of A; conditional: B if A fails.")
    @Nullable String type;

    @Option(
        names = "--ref",
        paramLabel = "NAME",
        description =
            "Pour it as the bead's child, whose id ends in this. It may hold {{variables}}.")
    @Nullable String reference;

    @Option(
        names = "--as",
        paramLabel = "TITLE",
        description = "For two formulas or protos: the new proto's title.")
    @Nullable String title;

    @Option(
        names = {"--ephemeral", "--wisp"},
        description = "Pour a wisp. Default: as the bead is.")
    boolean wisp;

    @Option(names = "--pour", description = "Pour a lasting molecule.")
    boolean lasting;

    @Option(names = "--assignee", paramLabel = "NAME", description = "Who gets the poured root.")
    String assignee = "";

    @Override
    void run(BdCall call) {
      operands.stream()
          .filter(typed -> call.bd().ledgers().route(call.workspace(), typed).isPresent())
          .findFirst()
          .ifPresent(call::route);
      Map<Boolean, List<String>> live =
          operands.stream()
              .collect(
                  Collectors.partitioningBy(
                      typed ->
                          Ids.exact(call.beads(), typed)
                              .filter(bead -> !Protos.isOne(bead))
                              .isPresent()));
      List<Bead> beads =
          live.getOrDefault(true, List.of()).stream()
              .map(typed -> Ids.forWriting(call.beads(), typed))
              .toList();
      List<String> formulas = live.getOrDefault(false, List.of());
      requireSense(beads.size(), formulas.size());
      Bond bond =
          type != null ? Bond.parse(type) : reference == null ? Bond.SEQUENTIAL : Bond.PARALLEL;
      ObjectNode result =
          formulas.size() == 2
              ? compound(call, formulas, bond)
              : formulas.isEmpty()
                  ? linked(call, beads, bond)
                  : spawned(call, formulas, beads.stream().findFirst(), bond);
      call.confirm(
          () -> result.put("bond_type", bond.label()),
          () ->
              told(
                  "Bonded %s as %s."
                      .formatted(
                          String.join(" and ", operands),
                          result.path("new_epic_id").asText(result.path("result_id").asText()))));
    }

    private void requireSense(int beads, int formulas) {
      if (beads + formulas == 1 && (formulas == 0 || type != null || reference != null)) {
        throw new Refusal(
            "a bond needs two parts. Name a second, or a formula alone without --type and --ref.");
      }
      if ((wisp && lasting)
          || (saysHowToPour() && formulas != 1)
          || (title != null && formulas != 2)) {
        throw new Refusal(
            "--wisp or --pour, --ref, --assignee and --var are for one formula, and --as is for two. Leave out what does not fit.");
      }
    }

    private boolean saysHowToPour() {
      return wisp || lasting || reference != null || !assignee.isEmpty() || !given.isEmpty();
    }

    private static ObjectNode result(String id, String kind) {
      return Json.object().put("result_id", id).put("result_type", kind);
    }

    private ObjectNode linked(BdCall call, List<Bead> beads, Bond bond) {
      return call.write(
          dryRun,
          transaction -> {
            bond.link(transaction, beads.get(1).id(), beads.get(0).id());
            return result(beads.get(0).id(), "compound_molecule");
          });
    }

    private ObjectNode spawned(
        BdCall call, List<String> formulas, Optional<Bead> anchor, Bond bond) {
      Map<String, String> values = values(call);
      Recipe recipe = Recipes.of(call).filled(formulas, values).get(0);
      Pouring.Phase phase =
          wisp || (!lasting && anchor.filter(Bead::isEphemeral).isPresent())
              ? Pouring.Phase.VAPOR
              : Pouring.Phase.LIQUID;
      Optional<String> id =
          anchor.flatMap(
              bead ->
                  Optional.ofNullable(reference)
                      .map(name -> bead.id() + "." + Pouring.safe(Recipe.fill(name, values))));
      return call.write(
          dryRun,
          transaction -> {
            Pouring poured =
                pour(
                    transaction,
                    recipe,
                    id.orElseGet(() -> phase.freshId(transaction.beads())),
                    phase,
                    assignee);
            anchor.ifPresent(bead -> bond.link(transaction, poured.root(), bead.id()));
            return result(anchor.map(Bead::id).orElse(poured.root()), "compound_molecule")
                .put("spawned", poured.ids().size())
                .setAll(json(poured, phase));
          });
    }

    private ObjectNode compound(BdCall call, List<String> formulas, Bond bond) {
      if (bond == Bond.CONDITIONAL) {
        throw new Refusal(
            "a proto cannot hold a conditional bond. Pour the first, and bond the second to that.");
      }
      Recipes recipes = Recipes.of(call);
      Recipe recipe =
          Recipe.joined(
              call.fit(requireNonNullElse(title, "Compound: " + String.join(" + ", formulas))),
              recipes.named(formulas.get(0), Map.of()),
              recipes.named(formulas.get(1), Map.of()),
              bond == Bond.SEQUENTIAL);
      return call.write(
          dryRun,
          transaction ->
              result(
                  Protos.store(
                          transaction,
                          recipe,
                          Pouring.Phase.SOLID.freshId(transaction.beads()),
                          false)
                      .root(),
                  "compound_proto"));
    }
  }
}

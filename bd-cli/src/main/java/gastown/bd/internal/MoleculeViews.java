package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Link;
import gastown.beads.internal.Times;
import gastown.commands.internal.Table;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.molecules.Molecule;
import gastown.formulas.internal.molecules.Protos;
import gastown.roles.internal.flows.FormulaIndex;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code bd mol} commands that report. */
final class MoleculeViews {
  private MoleculeViews() {}

  static Molecule named(BdCall call, String typed) {
    call.route(typed);
    Bead bead = Ids.forReading(call.beads(), typed);
    return Molecule.heldBy(call.beads(), bead).orElseGet(() -> Molecule.of(call.beads(), bead));
  }

  /** The unfinished ones that somebody has, or has a step of. */
  private static List<Molecule> heldBy(Beads beads, String assignee) {
    return beads
        .unsettled()
        .filter(bead -> bead.assignee().equals(assignee))
        .flatMap(
            bead ->
                Molecule.heldBy(beads, bead)
                    .or(
                        () ->
                            Molecule.around(beads, bead)
                                .filter(any -> !bead.text(Bead.FORMULA).isEmpty()))
                    .stream())
        .collect(
            Collectors.toMap(
                molecule -> molecule.root().id(),
                molecule -> molecule,
                (one, same) -> one,
                TreeMap::new))
        .values()
        .stream()
        .toList();
  }

  private static Optional<Bead> first(Molecule molecule, String state) {
    return molecule.ready().stream()
        .filter(step -> molecule.stateOf(step).equals(state))
        .findFirst();
  }

  private static String text(Molecule molecule, List<Bead> steps) {
    return "%s: %s (%d of %d done)\n%s"
        .formatted(
            molecule.root().id(),
            Printable.line(molecule.root().title()),
            molecule.done(),
            molecule.steps().size(),
            Table.of(
                steps.stream()
                    .map(
                        step ->
                            List.of(
                                "  " + molecule.stateOf(step),
                                step.id(),
                                Printable.line(step.title(), 80)))
                    .toList()));
  }

  @Command(description = "List the protos, and the molecules that are unfinished.")
  static final class ListMolecules extends BdAction {
    @Option(
        names = "--rig",
        paramLabel = "RIG",
        description = "That rig's, from anywhere in its town.")
    @Nullable String rig;

    @Override
    void run(BdCall call) {
      call.routeToRigOrSay(rig);
      call.list(
          call.beads(),
          call.beads().all().stream()
              .filter(
                  bead ->
                      !bead.isClosed() && (Protos.isOne(bead) || bead.type().equals(Bead.MOLECULE)))
              .sorted(Bead.OLDEST_FIRST)
              .toList(),
          "There are none. `bd formula list` shows what can be poured.");
    }
  }

  @Command(description = "Show a molecule or a proto.")
  static final class Show extends BdAction {
    @Parameters(paramLabel = "ID", description = "Its root, or the bead that has it.")
    String id = "";

    @Option(names = "--parallel", description = "Also name the steps that can be done at once now.")
    boolean parallel;

    @Override
    void run(BdCall call) {
      Molecule molecule = named(call, id);
      Bead root = molecule.root();
      List<Bead> family =
          Stream.concat(
                  Stream.of(root),
                  call.beads().descendants(root.id()).stream().sorted(Bead.OLDEST_FIRST))
              .toList();
      Optional<Recipe> proto =
          Optional.of(root).filter(Protos::isOne).map(bead -> Protos.read(call.beads(), bead));
      List<String> ready = molecule.ready().stream().map(Bead::id).toList();
      List<String> bonded =
          Link.up(call.beads(), root).stream()
              .map(Link::other)
              .filter(other -> other.type().equals(Bead.MOLECULE))
              .map(Bead::id)
              .toList();
      call.report(
          () -> {
            ObjectNode json = Json.object().put("is_compound", !bonded.isEmpty());
            json.set("root", root.toJson());
            json.set("issues", BeadJson.records(family));
            json.set(
                "dependencies",
                Json.array()
                    .addAll(
                        family.stream()
                            .flatMap(bead -> bead.toJson().path("dependencies").valueStream())
                            .toList()));
            json.set(
                "variables",
                Json.tree(proto.map(recipe -> recipe.variables().keySet()).orElse(Set.of())));
            json.set("bonded_from", Json.tree(bonded));
            return parallel
                ? json.set(
                    "parallel",
                    Json.object().put("ready_steps", ready.size()).set("ready", Json.tree(ready)))
                : json;
          },
          () ->
              proto
                      .map(recipe -> BeadText.line(root) + "\n" + FormulaIndex.outline(recipe))
                      .orElseGet(() -> text(molecule, molecule.steps()))
                  + (parallel ? "\nCan be done at once now: " + String.join(", ", ready) : ""));
    }
  }

  @Command(description = "Show where a molecule stands, step by step.")
  static final class Current extends BdAction {
    @Parameters(
        arity = "0..1",
        paramLabel = "ID",
        description = "Its root, or the bead that has it. Default: your own.")
    @Nullable String id;

    @Option(names = "--for", paramLabel = "NAME", description = "Those of this assignee.")
    @Nullable String assignee;

    @Option(
        names = "--limit",
        paramLabel = "N",
        description = "Only the first steps. Default: all.")
    int limit;

    @Option(
        names = "--range",
        paramLabel = "FROM-TO",
        description = "Only these steps, counted from 1.")
    String range = "1-999999999";

    @Override
    void run(BdCall call) {
      Matcher span = Pattern.compile("([1-9]\\d{0,8})-(\\d{1,9})").matcher(range);
      if (!span.matches() || (id != null && assignee != null)) {
        throw new Refusal("give an id or --for, not both, and a --range such as 1-50.");
      }
      Function<Molecule, List<Bead>> shown =
          molecule ->
              call.first(
                  limit,
                  molecule.steps().stream()
                      .limit(Long.parseLong(span.group(2)))
                      .skip(Long.parseLong(span.group(1)) - 1));
      List<Molecule> molecules =
          id != null
              ? List.of(named(call, id))
              : heldBy(call.beads(), assignee == null ? call.actor() : assignee);
      call.report(
          () -> BeadJson.array(molecules, molecule -> json(molecule, shown.apply(molecule))),
          () ->
              BeadText.lines(
                  molecules,
                  molecule -> text(molecule, shown.apply(molecule)),
                  "No molecule is in hand. `bd mol list` shows them all."));
    }

    private static JsonNode json(Molecule molecule, List<Bead> steps) {
      Bead root = molecule.root();
      ObjectNode json =
          Json.object()
              .put("molecule_id", root.id())
              .put("molecule_title", root.title())
              .put("completed", molecule.done())
              .put("total", molecule.steps().size());
      Optional.of(root.assignee())
          .filter(name -> !name.isEmpty())
          .ifPresent(name -> json.put("assignee", name));
      first(molecule, "current").ifPresent(step -> json.set("current_step", step.toJson()));
      first(molecule, "ready").ifPresent(step -> json.set("next_step", step.toJson()));
      return json.set(
          "steps",
          BeadJson.array(
              steps,
              step ->
                  Json.object()
                      .put("status", molecule.stateOf(step))
                      .put("is_current", molecule.stateOf(step).equals("current"))
                      .set("issue", step.toJson())));
    }
  }

  @Command(description = "Count a molecule's steps, and estimate when it ends.")
  static final class Progress extends BdAction {
    @Parameters(
        arity = "0..1",
        paramLabel = "ID",
        description = "Its root, or the bead that has it. Default: your own.")
    @Nullable String id;

    @Override
    void run(BdCall call) {
      Molecule molecule =
          id != null
              ? named(call, id)
              : heldBy(call.beads(), call.actor()).stream()
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new Refusal(
                              "you have no molecule in hand. Name one; `bd mol list` shows them."));
      int total = molecule.steps().size();
      ObjectNode json =
          Json.object()
              .put("molecule_id", molecule.root().id())
              .put("molecule_title", molecule.root().title())
              .put("total", total)
              .put("completed", molecule.done())
              .put("in_progress", molecule.begun().size())
              .put(
                  "current_step_id", molecule.ready().stream().findFirst().map(Bead::id).orElse(""))
              .put("percent", molecule.percent());
      LongSummaryStatistics ends =
          molecule.steps().stream()
              .flatMap(step -> Times.stored(step.text("closed_at")).stream())
              .mapToLong(Instant::getEpochSecond)
              .summaryStatistics();
      if (ends.getCount() > 1 && ends.getMax() > ends.getMin()) {
        double rate = (ends.getCount() - 1) * 3600.0 / (ends.getMax() - ends.getMin());
        json.put("rate_per_hour", rate).put("eta_hours", (total - molecule.done()) / rate);
      }
      call.report(
          () -> json,
          () ->
              text(molecule, molecule.ready().stream().limit(10).toList())
                  + (json.has("eta_hours")
                      ? String.format(
                          Locale.ROOT,
                          "\nAt this pace, %.1f hours are left.",
                          json.path("eta_hours").asDouble())
                      : ""));
    }
  }
}

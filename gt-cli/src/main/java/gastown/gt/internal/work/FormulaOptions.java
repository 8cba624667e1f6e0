package gastown.gt.internal.work;

import gastown.formulas.internal.molecules.Protos;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Locator;
import gastown.roles.internal.Sling;
import gastown.roles.internal.flows.Workflows;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags by which a sling has a formula poured first. */
final class FormulaOptions {
  @Option(
      names = "--on",
      paramLabel = "ID",
      description = "The bead whose polecat works through the formula that is named first.")
  @Nullable String bead;

  @Option(
      names = {"--formula", "--molecule"},
      paramLabel = "NAME",
      description = "Each bead's polecat works through this formula or proto.")
  @Nullable String formula;

  @Option(
      names = "--var",
      paramLabel = "NAME=VALUE",
      description = "The value of one of the formula's variables. Repeatable.")
  Map<String, String> values = new LinkedHashMap<>();

  /** A formula, and the words that name its beads and their destination. */
  record Choice(String formula, List<String> words) {}

  Optional<Choice> choice(GtCall call, List<String> words) {
    Stream<String> on = Stream.ofNullable(bead);
    if (formula != null) {
      return Optional.of(new Choice(formula, Stream.concat(on, words.stream()).toList()));
    }
    Optional<String> first =
        words.stream().findFirst().filter(word -> bead != null || isFormula(call, word));
    if (first.isEmpty() && (bead != null || !values.isEmpty())) {
      throw new Refusal(
          "--on and --var need a formula: `gt sling FORMULA --on ID`. `gt formula list` shows them.");
    }
    return first.map(name -> new Choice(name, Stream.concat(on, words.stream().skip(1)).toList()));
  }

  private static boolean isFormula(GtCall call, String word) {
    return call.town()
        .find(word)
        .map(held -> Protos.isOne(held.bead()))
        .orElseGet(
            () ->
                call.town().all().stream()
                    .anyMatch(rig -> Workflows.of(rig, call.caller()).knows(word)));
  }

  Sling.Prelude prelude(GtCall call, String name, Destination to) {
    Locator locator = new Locator(to.rig().orElse(call.supervisor()));
    List<Town.Held> beads = to.beads().stream().map(locator::bead).toList();
    List<Supervisor> rigs =
        Stream.concat(to.rig().stream(), beads.stream().map(Town.Held::supervisor))
            .filter(rig -> rig.rig().hasCode())
            .distinct()
            .toList();
    if (rigs.size() > 1) {
      throw new Refusal(
          "a formula is poured in one rig, and this names several. Sling each rig's beads apart.");
    }
    FormulaRun run = new FormulaRun(rigs.isEmpty() ? call.inRig(null) : call.in(rigs.get(0)));
    return beads.stream()
        .map(
            held ->
                run.workflows()
                    .attached(
                        run.cook(name, values, Json.object(), Optional.of(held.bead())), held))
        .reduce(Sling.Prelude::and)
        .orElseGet(() -> run.alone(run.cook(name, values, Json.object(), Optional.empty())));
  }
}

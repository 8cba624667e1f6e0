package gastown.gt.internal.flows;

import gastown.beads.internal.Ids;
import gastown.commands.internal.Table;
import gastown.formulas.internal.Pluggable;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.molecules.Pouring;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.gt.internal.work.FormulaRun;
import gastown.roles.internal.flows.Attending;
import gastown.roles.internal.flows.FormulaIndex;
import gastown.roles.internal.flows.ReviewRun;
import gastown.roles.internal.flows.ReviewTarget;
import gastown.roles.internal.flows.Workflows;
import gastown.text.internal.Json;
import gastown.town.internal.settings.Setting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt review}, and the {@code gt molecule} commands for the molecules that it runs. */
final class ReviewCommands {
  private static final String USUAL = "code-review";

  private ReviewCommands() {}

  /** Which part of a pluggable molecule is meant. */
  static final class Extent {
    @Option(
        names = "--scope",
        paramLabel = "PATH",
        description = "The files to look at. Default: all.")
    String scope = "";

    @Option(
        names = "--phases",
        split = ",",
        paramLabel = "PHASE",
        description = "Only these of discovery, structural, tactical and synthesis.")
    List<String> phases = new ArrayList<>();
  }

  @Command(description = "Have polecats review the code, and file what they find as beads.")
  static final class Review extends GtAction {
    @Option(names = "--molecule", paramLabel = "NAME", description = "Default: code-review.")
    String molecule = USUAL;

    @Mixin Extent extent = new Extent();
    @Mixin FormulaRun.Options options = new FormulaRun.Options();

    @Override
    protected void run(GtCall call) {
      FormulaRun run = new FormulaRun(call.inRig(options.rig));
      if (!extent.scope.isEmpty()) {
        var unused =
            ReviewTarget.ofFiles(
                run.call().rig(),
                call.caller().environment(),
                run.call().settings().text(Setting.DEFAULT_BRANCH),
                List.of(extent.scope.split(" *, *", -1)));
      }
      run.start(run.molecule(molecule, extent.phases, extent.scope, Map.of()), options);
    }
  }

  @Command(description = "List past reviews, with their findings and how many have been fixed.")
  static final class History extends GtAction {
    @Option(names = "--molecule", paramLabel = "NAME", description = "Default: code-review.")
    String molecule = USUAL;

    @Option(names = "--rig", paramLabel = "RIG", description = GtCall.ANY_RIG)
    @Nullable String rig;

    @Override
    protected void run(GtCall call) {
      call.table(
          call.rigs(rig).stream()
              .flatMap(one -> ReviewRun.all(one.rig(), molecule).stream())
              .toList(),
          run ->
              List.of(
                  run.id(),
                  run.createdAt().replaceFirst("T.*", ""),
                  run.stepsDone() + "/" + run.steps() + " steps",
                  run.findings() + " found",
                  run.fixed() + " fixed",
                  run.scope()),
          "There has been no run of " + molecule + ". `gt review` starts one.");
    }
  }

  @Command(description = "List a pluggable molecule's plugins.")
  static final class Scan extends FormulaCommands.OfRig {
    @Parameters(arity = "0..1", paramLabel = "MOLECULE", description = "Default: all.")
    @Nullable String name;

    @Override
    protected void run(GtCall call) {
      List<Pluggable> found =
          (name == null
                  ? Pluggable.names(call.rig().layout().molecules()).stream()
                  : Stream.of(name))
              .map(new FormulaRun(call).workflows()::requirePluggable)
              .toList();
      found.forEach(molecule -> molecule.warnings().forEach(call.console()::warn));
      call.report(
          name == null ? found : found.get(0),
          Table.of(
              found.stream()
                  .flatMap(
                      molecule ->
                          molecule.plugins().stream()
                              .map(
                                  plugin ->
                                      List.of(
                                          molecule.name(),
                                          plugin.phase(),
                                          plugin.name(),
                                          plugin.tier(),
                                          plugin.path())))
                  .toList()));
    }
  }

  @Command(description = "Check a pluggable or static molecule, or a formula, without pouring it.")
  static final class Validate extends FormulaCommands.OfRig {
    @Parameters(paramLabel = "MOLECULE", description = "Its name, id or file.")
    String name = "";

    @Override
    protected void run(GtCall call) {
      Recipe recipe = new FormulaRun(call).workflows().unfilled(name);
      recipe.warnings().forEach(call.console()::warn);
      call.report(
          Json.object()
              .put("name", name)
              .put("valid", true)
              .put("steps", recipe.steps().size())
              .set("warnings", Json.tree(recipe.warnings())),
          FormulaIndex.outline(recipe) + "\n" + name + " is valid.");
    }
  }

  @Command(description = "Make beads of a molecule's steps. `gt sling` of their parent runs them.")
  static final class Instantiate extends FormulaCommands.OfRig {
    @Parameters(
        paramLabel = "MOLECULE",
        description = "A pluggable molecule's name, a static one's id, or a formula.")
    String name = "";

    @Option(
        names = "--parent",
        paramLabel = "ID",
        description = "The bead whose children they become. Default: a new one.")
    @Nullable String parent;

    @Option(
        names = {"--var", "--context"},
        paramLabel = "NAME=VALUE",
        description = "A variable's value. Repeatable.")
    Map<String, String> values = new LinkedHashMap<>();

    @Option(
        names = {"-n", "--dry-run"},
        description = "Check and show them, but store nothing.")
    boolean dryRun;

    @Mixin Extent extent = new Extent();

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected GtCall focus(GtCall call) {
      return parent == null ? call.inRig(rig) : call.aboutBead(parent, rig);
    }

    @Override
    protected void run(GtCall call) {
      Recipe recipe = new FormulaRun(call).molecule(name, extent.phases, extent.scope, values);
      Pouring poured =
          new Attending(call.supervisor(), call.caller())
              .write(
                  call.supervisor(),
                  dryRun,
                  transaction ->
                      parent == null
                          ? Workflows.apart(transaction, recipe)
                          : Workflows.below(
                              transaction,
                              recipe,
                              Ids.forWriting(transaction.beads(), parent).id()));
      call.report(
          Json.object()
              .put("parent", poured.root())
              .put("dry_run", dryRun)
              .set("steps", Json.tree(poured.ids().values().stream().skip(1).toList())),
          FormulaIndex.outline(recipe)
              + (dryRun
                  ? "\nNothing was stored."
                  : "\nThese are now below %s. `gt sling %1$s` runs them."
                      .formatted(poured.root())));
    }
  }
}

package gastown.gt.internal.flows;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.formulas.internal.Provision;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.gt.internal.work.FormulaRun;
import gastown.roles.internal.flows.FormulaIndex;
import gastown.roles.internal.flows.ReviewTarget;
import gastown.text.internal.Json;
import gastown.text.internal.TextFile;
import gastown.town.internal.settings.Setting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt formula}. */
final class FormulaCommands {
  private FormulaCommands() {}

  /** About the rig that the caller is in or names, or else the town. */
  abstract static class OfRig extends GtAction {
    @Option(
        names = "--rig",
        paramLabel = "RIG",
        description = "Default: the one that you are in, or else the town.")
    @Nullable String rig;

    @Override
    protected GtCall focus(GtCall call) {
      return rig == null ? call : call.inRig(rig);
    }
  }

  private static FormulaIndex index(GtCall call) {
    return new FormulaIndex(new FormulaRun(call).workflows().library(), call.console()::warn);
  }

  @Command(description = "List the formulas.")
  static final class ListFormulas extends OfRig {
    @Override
    protected void run(GtCall call) {
      call.table(index(call).entries(Optional.empty()), FormulaIndex.Entry::cells, "");
    }
  }

  @Command(
      description =
          "Show a formula's variables and steps; with --json, the formula as it is written.")
  static final class Show extends OfRig {
    @Parameters(paramLabel = "FORMULA", description = "Its name, or its file.")
    String formula = "";

    @Override
    protected void run(GtCall call) {
      FormulaIndex index = index(call);
      TextFile file = index.library().require(formula, call.console().directory());
      call.console().report(() -> index.json(file), () -> index.text(file));
    }
  }

  @Command(
      description =
          "Pour a formula and sling it: a convoy's legs to many polecats, a workflow to one.")
  static final class Run extends GtAction {
    @Parameters(paramLabel = "FORMULA", description = "Its name, or its file.")
    String formula = "";

    @Option(
        names = "--pr",
        paramLabel = "N",
        description = "The pull request that it is about; `gh` reads it.")
    @Nullable Integer pullRequest;

    @Option(
        names = "--files",
        split = ",",
        paramLabel = "GLOB",
        description = "The files that it is about.")
    List<String> files = new ArrayList<>();

    @Option(
        names = {"--set", "--var"},
        paramLabel = "NAME=VALUE",
        description = "A variable's value. Repeatable.")
    Map<String, String> given = new LinkedHashMap<>();

    @Mixin FormulaRun.Options options = new FormulaRun.Options();

    @Override
    protected GtCall focus(GtCall call) {
      return call.inRig(options.rig);
    }

    @Override
    protected void run(GtCall call) {
      Map<String, String> values = new HashMap<>(given);
      ObjectNode facts = Json.object();
      if (pullRequest != null) {
        facts.setAll(
            ReviewTarget.ofPullRequest(call.rig(), call.caller().environment(), pullRequest));
        values.putIfAbsent("pr", pullRequest.toString());
      }
      if (!files.isEmpty()) {
        facts.setAll(
            ReviewTarget.ofFiles(
                call.rig(),
                call.caller().environment(),
                call.settings().text(Setting.DEFAULT_BRANCH),
                files));
        values.putIfAbsent("files", String.join(",", files));
      }
      FormulaRun run = new FormulaRun(call);
      run.start(run.cook(formula, values, facts, Optional.empty()), options);
    }
  }

  record Copy(String name, String path, String state) {
    static Copy of(Provision.Copy copy) {
      return new Copy(copy.name(), copy.path().toString(), copy.state().label());
    }
  }

  @Command(
      description =
          "Tell which copies of the built-in files are absent, ok, outdated, modified or deleted.")
  static final class Health extends OfRig {
    @Override
    protected void run(GtCall call) {
      call.table(
          call.rig().layout().provision().health().stream().map(Copy::of).toList(),
          copy -> List.of(copy.state(), copy.name()),
          "");
    }
  }

  @Command(
      description =
          "provision copies the built-in formulas and review plugins for you to edit; update only renews old copies. Neither touches your edits.")
  static final class Write extends OfRig {
    private final boolean all;

    Write(boolean all) {
      this.all = all;
    }

    @Override
    protected void run(GtCall call) {
      call.caller().requirePerson("write the town's formulas");
      call.table(
          call.rig().layout().provision().update(all).stream().map(Copy::of).toList(),
          copy -> List.of("Wrote " + copy.path()),
          "Nothing needed to be written.");
    }
  }
}

package gastown.bd.internal;

import gastown.commands.internal.Table;
import gastown.roles.internal.flows.FormulaIndex;
import gastown.text.internal.Json;
import gastown.text.internal.TextFile;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bd formula}. */
final class FormulaCommands {
  private FormulaCommands() {}

  @Command(description = "List the formulas.")
  static final class ListFormulas extends BdAction {
    @Option(
        names = "--type",
        paramLabel = "TYPE",
        description = "Only workflow, convoy, expansion or aspect.")
    @Nullable String type;

    @Override
    void run(BdCall call) {
      List<FormulaIndex.Entry> entries =
          new FormulaIndex(Recipes.of(call).library(), call.console()::warn)
              .entries(Optional.ofNullable(type));
      call.report(
          () -> Json.tree(entries),
          () ->
              entries.isEmpty()
                  ? "There is none of that type."
                  : Table.of(entries.stream().map(FormulaIndex.Entry::cells).toList()));
    }
  }

  @Command(
      description =
          "Show a formula's variables and steps; with --json, the formula as it is written.")
  static final class Show extends BdAction {
    @Parameters(paramLabel = "FORMULA", description = "Its name, or its file.")
    String formula = "";

    @Override
    void run(BdCall call) {
      Recipes recipes = Recipes.of(call);
      FormulaIndex index = new FormulaIndex(recipes.library(), call.console()::warn);
      TextFile file = recipes.file(formula);
      call.report(() -> index.json(file), () -> index.text(file));
    }
  }
}

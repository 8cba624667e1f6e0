package gastown.bd.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.molecules.Pouring;
import gastown.formulas.internal.molecules.Protos;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Compose a formula into one list of steps, and print that as JSON.")
final class CookFormula extends Pours {
  @Parameters(paramLabel = "FORMULA", description = "Its name, or its file.")
  String formula = "";

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description =
          "compile leaves variables open; runtime needs and fills in them all. Default: fill in those of --var.")
  @Nullable String mode;

  @Option(
      names = "--search-path",
      paramLabel = "DIR",
      description = "Seek formulas here first. Repeatable.")
  List<String> searchPaths = new ArrayList<>();

  @Option(names = "--persist", description = "Store it in the ledger, as a proto.")
  boolean persist;

  @Option(names = "--force", description = "With --persist: replace the proto of that id.")
  boolean force;

  @Option(
      names = "--prefix",
      paramLabel = "TEXT",
      description = "With --persist: start the proto's id with this.")
  String prefix = "";

  @Override
  protected boolean repeatable() {
    return !persist;
  }

  @Override
  void run(BdCall call) {
    if (mode != null && !mode.matches(given.isEmpty() ? "compile|runtime" : "runtime")) {
      throw new Refusal("--mode is compile or runtime, and only runtime takes --var.");
    }
    if (!persist && (force || !prefix.isEmpty())) {
      throw new Refusal("--force and --prefix need --persist. Add that, or leave them out.");
    }
    Map<String, String> values = values(call);
    Recipe open = Recipes.of(call, searchPaths).formula(formula, values);
    open.unused(values.keySet()).forEach(call.console()::warn);
    Recipe recipe =
        "runtime".equals(mode)
            ? open.filled(values)
            : values.isEmpty() ? open : open.filledAsFarAsKnown(values);
    if (persist) {
      store(call, recipe);
    } else {
      ObjectNode json = recipe.toJson();
      call.report(() -> json, () -> Json.pretty(json));
    }
  }

  private void store(BdCall call, Recipe recipe) {
    String id = Pouring.safe(prefix + recipe.name());
    int created =
        call.write(dryRun, transaction -> Protos.store(transaction, recipe, id, force))
            .ids()
            .size();
    call.confirm(
        () ->
            Json.object()
                .put("proto_id", id)
                .put("formula", recipe.name())
                .put("created", created)
                .set("variables", Json.tree(recipe.variables().keySet())),
        () ->
            told(
                "Stored the proto %s, of %d beads. `bd mol pour %1$s` pours it."
                    .formatted(id, created)));
  }
}

package gastown.bd.internal;

import gastown.beads.internal.Ids;
import gastown.formulas.internal.Cook;
import gastown.formulas.internal.Library;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.molecules.Protos;
import gastown.git.internal.GitFolder;
import gastown.text.internal.TextFile;
import java.util.List;
import java.util.Map;

/** The formulas and protos that a call can name. */
record Recipes(BdCall call, Library library) {
  static Recipes of(BdCall call, List<String> searchPaths) {
    return new Recipes(
        call,
        Library.of(
            searchPaths.stream().map(path -> call.directory().resolve(path).normalize()).toList(),
            call.workspace(),
            GitFolder.around(call.directory()).map(GitFolder::top).stream().toList(),
            call.console().environment()));
  }

  static Recipes of(BdCall call) {
    return of(call, List.of());
  }

  TextFile file(String typed) {
    return library.require(typed, call.directory());
  }

  Recipe formula(String typed, Map<String, String> values) {
    Recipe recipe = Cook.compose(file(typed), library, Cook.Wishes.of(values));
    recipe.warnings().forEach(call.console()::warn);
    return recipe;
  }

  /** The proto of that id, or else the formula. */
  Recipe named(String typed, Map<String, String> values) {
    return Ids.exact(call.beads(), typed)
        .filter(Protos::isOne)
        .map(proto -> Protos.read(call.beads(), proto))
        .orElseGet(() -> formula(typed, values));
  }

  /** Ready to be poured. */
  List<Recipe> filled(List<String> typed, Map<String, String> values) {
    List<Recipe> recipes = typed.stream().map(name -> named(name, values)).toList();
    if (recipes.size() == 1 && !recipes.get(0).isConvoy()) {
      recipes.get(0).unused(values.keySet()).forEach(call.console()::warn);
    }
    return recipes.stream().map(recipe -> recipe.filled(values)).toList();
  }
}

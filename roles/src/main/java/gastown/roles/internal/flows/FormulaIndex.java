package gastown.roles.internal.flows;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.formulas.internal.Cook;
import gastown.formulas.internal.Definition;
import gastown.formulas.internal.Library;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.Step;
import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** What {@code formula list} and {@code formula show} say. */
public record FormulaIndex(Library library, Consumer<String> warn) {
  private static final int DESCRIPTION_LENGTH = 60;

  /** The counts are those before composing. */
  public record Entry(
      String name, String type, String description, String source, int steps, int vars) {
    public List<String> cells() {
      return List.of(name, type, description);
    }
  }

  /** A file that cannot be read is a warning, and hides no other. */
  public List<Entry> entries(Optional<String> type) {
    if (type.filter(typed -> !Definition.TYPES.contains(typed)).isPresent()) {
      throw new Refusal("--type is one of " + String.join(", ", Definition.TYPES) + ".");
    }
    List<Entry> entries = new ArrayList<>();
    for (String name : library.names()) {
      try {
        library.named(name).map(file -> entry(name, file)).ifPresent(entries::add);
      } catch (Refusal | UncheckedIOException e) {
        warn.accept(Failures.describe(e));
      }
    }
    return entries.stream().filter(entry -> type.stream().allMatch(entry.type::equals)).toList();
  }

  private Entry entry(String name, TextFile file) {
    Definition formula = Definition.read(file, library, warning -> {});
    return new Entry(
        name,
        formula.type(),
        Printable.line(
            formula.text(Step.DESCRIPTION).strip().lines().findFirst().orElse(""),
            DESCRIPTION_LENGTH),
        file.name(),
        formula.ownSteps(),
        formula.variables().size());
  }

  /** As it is written. */
  public ObjectNode json(TextFile file) {
    return Definition.read(file, library, warn).toJson();
  }

  /** As it would run. */
  public String text(TextFile file) {
    Recipe recipe = Cook.compose(file, library, Cook.Wishes.of(Map.of()));
    recipe.warnings().forEach(warn);
    String variables =
        recipe.variables().values().stream()
            .map(
                variable ->
                    "  "
                        + variable.name()
                        + (variable.fallback() != null
                            ? " (default: " + Printable.line(variable.fallback(), 40) + ")"
                            : variable.required() ? " (required)" : "")
                        + "  "
                        + Printable.line(variable.description(), 100)
                        + "\n")
            .collect(Collectors.joining());
    return "%s\nType: %s\nSource: %s\n\n%s\n%s\nSteps:\n%s"
        .formatted(
            recipe.name(),
            recipe.type(),
            file.name(),
            Recipe.plain(recipe.description()).strip(),
            variables.isEmpty() ? "" : "\nVariables:\n" + variables,
            outline(recipe));
  }

  /** A line for each step. */
  public static String outline(Recipe recipe) {
    return recipe.steps().stream()
        .map(
            step ->
                "  "
                    + step.id()
                    + ": "
                    + Printable.line(Recipe.plain(step.title()), 80)
                    + (step.needs().isEmpty()
                        ? ""
                        : "  (after " + Printable.line(String.join(", ", step.needs()), 100) + ")"))
        .collect(Collectors.joining("\n"));
  }
}

package gastown.formulas;

import gastown.formulas.internal.Cook;
import gastown.formulas.internal.Library;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.StepGraph;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * A formula that is composed and valid. It is immutable.
 *
 * <pre>{@code
 * Formula release = Formula.read(Path.of("release.formula.toml"), Map.of("version", "1.2"));
 * release.ready(Set.of("test")).forEach(step -> System.out.println(step.title()));
 * }</pre>
 */
public final class Formula {
  /**
   * One step, leg or aspect.
   *
   * @param needs the ids of all the steps that must be done first
   */
  public record Step(String id, String title, String description, List<String> needs) {}

  private final Recipe recipe;
  private final StepGraph graph;
  private final Map<String, Step> byId = new LinkedHashMap<>();

  private Formula(Recipe recipe) {
    this.recipe = recipe;
    this.graph = new StepGraph(recipe.steps());
    recipe
        .steps()
        .forEach(
            step ->
                byId.put(
                    step.id(),
                    new Step(
                        step.id(),
                        step.title(),
                        step.text("description"),
                        List.copyOf(step.needs()))));
  }

  /**
   * Reads TOML, YAML or JSON. The formulas that it refers to are sought beside it, and among the
   * built-in ones.
   *
   * @param values for its variables; one that is required and has none stays as it is written
   * @throws FormulaException if it cannot be read, or is not valid
   */
  public static Formula read(Path file, Map<String, String> values) {
    return cook(() -> TextFile.read(file.toAbsolutePath()), values);
  }

  /**
   * As {@link #read}, from text whose format is told by its content.
   *
   * @throws FormulaException if it is not valid
   */
  public static Formula parse(String text, Map<String, String> values) {
    return cook(() -> TextFile.decode("formula", text.getBytes(StandardCharsets.UTF_8)), values);
  }

  private static Formula cook(Supplier<TextFile> file, Map<String, String> values) {
    try {
      return new Formula(
          Cook.compose(file.get(), new Library(List.of()), Cook.Wishes.of(values))
              .filledAsFarAsKnown(values));
    } catch (Refusal | UncheckedIOException e) {
      throw new FormulaException(Failures.describe(e), e);
    }
  }

  public String name() {
    return recipe.name();
  }

  /** One of "workflow", "convoy", "expansion" and "aspect", as declared or inferred. */
  public String type() {
    return recipe.type();
  }

  public String description() {
    return recipe.description();
  }

  /** What is odd but not wrong, such as a misspelt key. */
  public List<String> warnings() {
    return recipe.warnings();
  }

  /** All steps, nested ones too, as they are written. */
  public List<Step> steps() {
    return List.copyOf(byId.values());
  }

  public Optional<Step> step(String id) {
    return Optional.ofNullable(byId.get(id));
  }

  /** All steps, each after those that it needs and after its children. */
  public List<Step> order() {
    return graph.order().stream().flatMap(step -> step(step.id()).stream()).toList();
  }

  /** The steps that are not done yet and could be now, side by side. */
  public List<Step> ready(Set<String> done) {
    return graph.ready(done).stream().flatMap(step -> step(step.id()).stream()).toList();
  }
}

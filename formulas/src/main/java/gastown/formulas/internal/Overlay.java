package gastown.formulas.internal;

import gastown.text.internal.Fields;
import gastown.text.internal.Suggestions;
import gastown.text.internal.TextFile;
import gastown.text.internal.TomlReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A town's changes to the steps of a formula that it does not own. */
public final class Overlay {
  private Overlay() {}

  public static Recipe apply(Recipe recipe, TextFile file) {
    List<String> warnings = new ArrayList<>(recipe.warnings());
    Map<String, Step> steps =
        recipe.steps().stream()
            .collect(
                Collectors.toMap(Step::id, step -> step, (one, same) -> one, LinkedHashMap::new));
    Set<String> skipped = new HashSet<>();
    for (Fields change :
        Fields.of(file, TomlReader.read(file))
            .knowing("step-overrides", warnings::add)
            .tables("step-overrides")) {
      String id =
          change
              .knowing("step_id mode description", warnings::add)
              .required("step_id", "an override");
      Step step = steps.get(id);
      if (step == null) {
        throw change.problem(
            "step_id",
            "the overlay names unknown step: %s.%s `bd cook %s` shows the steps."
                .formatted(id, Suggestions.didYouMean(id, steps.keySet()), recipe.name()));
      }
      switch (change.required("mode", "an override").toLowerCase(Locale.ROOT)) {
        case "replace" -> steps.put(id, step.with(Step.DESCRIPTION, change.text(Step.DESCRIPTION)));
        case "append" ->
            steps.put(
                id,
                step.with(
                    Step.DESCRIPTION,
                    step.text(Step.DESCRIPTION).stripTrailing()
                        + "\n\n"
                        + change.text(Step.DESCRIPTION)));
        case "skip" -> skipped.add(id);
        default ->
            throw change.problem(
                "mode",
                "`mode` must be replace, append or skip, not '" + change.text("mode") + "'.");
      }
    }
    return recipe
        .with(List.copyOf(steps.values()), warnings)
        .without(step -> skipped.contains(step.id()));
  }
}

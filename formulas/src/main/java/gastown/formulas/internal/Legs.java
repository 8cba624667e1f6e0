package gastown.formulas.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Fields;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A convoy's steps: its legs, and the synthesis that needs them. Each delivers a report. */
record Legs(Definition formula, ObjectNode context, Optional<Path> reports, Consumer<String> warn) {
  private static final String SYNTHESIS = "synthesis";

  /** {@code key} is "legs" or "aspects". */
  List<Step> steps(String key) {
    Fields output =
        formula.with("output").table("output").knowing("directory leg_pattern synthesis", warn);
    String directory =
        inside(
            output,
            "directory",
            context,
            formula.name() + "-" + context.path("review_id").asText());
    String summary = inside(output, SYNTHESIS, context, "synthesis.md");
    ObjectNode shared = context.deepCopy();
    shared.putObject("output").put("directory", shown(directory)).put(SYNTHESIS, summary);
    Limits limits = new Limits();
    List<Step> steps =
        new ArrayList<>(
            formula.with(key).tables(key).stream()
                .map(leg -> limits.count(leg(leg, shared, output, directory)))
                .toList());
    if (key.equals("legs") || formula.keys().containsKey(SYNTHESIS)) {
      Fields last =
          formula
              .with(SYNTHESIS)
              .table(SYNTHESIS)
              .knowing("title description depends_on agent", warn);
      shared.put("output_path", shown(directory + "/" + summary));
      steps.add(
          step(
                  last,
                  SYNTHESIS,
                  render(last, Step.DESCRIPTION, shared),
                  directory + "/" + summary,
                  shared)
              .needingAlso(
                  last.has("depends_on")
                      ? last.texts("depends_on")
                      : steps.stream().map(Step::id).toList()));
    }
    return steps;
  }

  private Step leg(Fields leg, ObjectNode shared, Fields output, String directory) {
    leg.knowing("id title focus description agent tier review_only", warn);
    String id = leg.required("id", "a leg");
    ObjectNode own = Json.object().setAll(shared);
    own.putObject("leg")
        .put("id", id)
        .put("title", leg.first("title", "id"))
        .put("focus", leg.text("focus"))
        .put(Step.DESCRIPTION, Placeholders.unsealed(render(leg, Step.DESCRIPTION, shared)));
    String file = directory + "/" + inside(output, "leg_pattern", own, id + ".md");
    own.put("output_path", shown(file));
    Fields prompts = formula.with("prompts").table("prompts");
    // A base prompt that quotes the leg's description need not be preceded by it.
    Stream<String> parts =
        Stream.of(
            prompts.text("base").contains(".leg.description")
                ? ""
                : render(leg, Step.DESCRIPTION, own),
            leg.has("focus") && !prompts.text("base").contains(".leg.focus")
                ? "Focus: " + leg.text("focus")
                : "",
            render(prompts, "base", own));
    return step(
        leg,
        id,
        parts
            .map(String::strip)
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining("\n\n")),
        file,
        own);
  }

  private Step step(Fields table, String id, String description, String file, ObjectNode own) {
    return Step.of(
        Place.of(table),
        id,
        Map.of(
            Step.TITLE,
            render(table, Step.TITLE, own),
            Step.DESCRIPTION,
            description,
            Delivery.FIELD,
            Delivery.REPORT.label(),
            Delivery.PATH,
            Placeholders.sealed(file),
            "agent",
            table.has("agent") ? table.text("agent") : formula.text("agent"),
            "tier",
            table.text("tier")),
        List.of());
  }

  private static String render(Fields table, String key, ObjectNode context) {
    return GoTemplate.render(table.text(key), context, Place.of(table));
  }

  private static String inside(Fields output, String key, ObjectNode context, String otherwise) {
    String path = output.has(key) ? Placeholders.unsealed(render(output, key, context)) : otherwise;
    if (path.isBlank() || path.startsWith("/") || List.of(path.split("/", -1)).contains("..")) {
      throw output.problem(
          key,
          "'%s' leaves the folder for reports. Give a relative path without '..'."
              .formatted(Printable.line(path, 100)));
    }
    return path.replaceFirst("/+$", "");
  }

  private String shown(String path) {
    return reports.map(folder -> folder.resolve(path).toString()).orElse(path);
  }
}

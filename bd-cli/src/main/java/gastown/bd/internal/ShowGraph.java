package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Graph;
import gastown.beads.internal.Ids;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Draw the order of work, as text, Graphviz DOT or Mermaid.")
final class ShowGraph extends BdAction {
  private static final int TITLE_LENGTH = 60;

  @Parameters(
      arity = "0..1",
      paramLabel = "ID",
      description = "Only what is tied to this bead, closed beads too.")
  @Nullable String id;

  @Option(names = "--all", description = "Every bead that is not closed; the default.")
  boolean all;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "text (default), dot or mermaid.")
  @Nullable String format;

  @Option(names = "--dot", description = "The same as --format dot.")
  boolean dot;

  @Option(names = "--mermaid", description = "The same as --format mermaid.")
  boolean mermaid;

  @Override
  void run(BdCall call) {
    List<String> formats =
        Stream.of(
                format,
                dot ? "dot" : null,
                mermaid ? "mermaid" : null,
                call.console().json() ? "json" : null)
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    if (formats.size() > 1 || (all && id != null)) {
      throw new Refusal("give one format, and either an id or --all.");
    }
    Optional.ofNullable(id).ifPresent(call::route);
    Beads beads = call.beads();
    Graph graph =
        id == null
            ? Graph.of(beads.unsettled().toList())
            : Graph.around(beads, Ids.forReading(beads, id));
    call.report(
        () -> json(graph),
        () ->
            switch (formats.stream().findFirst().orElse("text")) {
              case "text" -> text(graph);
              case "dot" -> dot(graph);
              case "mermaid" -> mermaid(graph);
              default ->
                  throw new Refusal("invalid --format '" + format + "'. Use text, dot or mermaid.");
            });
  }

  private static JsonNode json(Graph graph) {
    return Json.object()
        .<ObjectNode>set("issues", BeadJson.records(graph.beads()))
        .<ObjectNode>set(
            "dependencies",
            BeadJson.array(
                graph.arrows(),
                arrow ->
                    Json.object()
                        .put("issue_id", arrow.from())
                        .put("depends_on_id", arrow.to())
                        .put("type", arrow.type())))
        .set("layers", Json.tree(new TreeMap<>(graph.layers())));
  }

  private static String text(Graph graph) {
    Map<String, Integer> layers = graph.layers();
    Map<String, String> ties =
        graph.arrows().stream()
            .collect(
                Collectors.groupingBy(
                    Graph.Arrow::from,
                    Collectors.mapping(
                        arrow ->
                            (arrow.type().equals(Edge.PARENT_CHILD) ? "in " : "after ")
                                + arrow.to(),
                        Collectors.joining(", ", "  (", ")"))));
    StringBuilder text = new StringBuilder();
    graph.beads().stream()
        .collect(
            Collectors.groupingBy(
                bead -> layers.getOrDefault(bead.id(), Integer.MAX_VALUE),
                TreeMap::new,
                Collectors.toList()))
        .forEach(
            (layer, beads) -> {
              text.append(
                  layer == Integer.MAX_VALUE ? "In or behind a cycle\n" : "Layer " + layer + "\n");
              beads.forEach(
                  bead ->
                      text.append("  ")
                          .append(BeadText.line(bead))
                          .append(ties.getOrDefault(bead.id(), ""))
                          .append('\n'));
            });
    return text.isEmpty() ? "No issues found." : text.toString();
  }

  private static String dot(Graph graph) {
    StringBuilder text = new StringBuilder("digraph beads {\n  rankdir=LR;\n  node [shape=box];\n");
    graph
        .beads()
        .forEach(
            bead ->
                text.append(
                    "  %s [label=%s%s];\n"
                        .formatted(
                            quoted(bead.id()),
                            quoted(label(bead)),
                            bead.isClosed() ? ", fontcolor=gray, color=gray" : "")));
    graph
        .arrows()
        .forEach(
            arrow ->
                text.append(
                    "  %s -> %s%s;\n"
                        .formatted(
                            quoted(arrow.to()),
                            quoted(arrow.from()),
                            arrow.type().equals(Edge.PARENT_CHILD) ? " [style=dashed]" : "")));
    return text.append("}").toString();
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;") + '"';
  }

  private static String mermaid(Graph graph) {
    // Numbered, as an id may be one of Mermaid's own words.
    Map<String, String> nodes = new HashMap<>();
    StringBuilder text = new StringBuilder("flowchart LR\n");
    for (Bead bead : graph.beads()) {
      nodes.put(bead.id(), "n" + nodes.size());
      String safe =
          label(bead)
              .codePoints()
              .mapToObj(c -> "\"#<>&`%$\\".indexOf(c) < 0 ? Character.toString(c) : "#" + c + ";")
              .collect(Collectors.joining());
      text.append("  %s[\"%s\"]\n".formatted(nodes.get(bead.id()), safe));
    }
    graph
        .arrows()
        .forEach(
            arrow ->
                text.append(
                    "  %s %s %s\n"
                        .formatted(
                            nodes.get(arrow.to()),
                            arrow.type().equals(Edge.PARENT_CHILD) ? "-.->" : "-->",
                            nodes.get(arrow.from()))));
    return text.toString();
  }

  private static String label(Bead bead) {
    return bead.id()
        + ": "
        + Printable.line(bead.title(), TITLE_LENGTH)
        + " ("
        + Printable.line(bead.status())
        + ")";
  }
}

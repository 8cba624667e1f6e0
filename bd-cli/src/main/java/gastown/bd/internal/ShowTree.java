package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Outline;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Show a bead's dependencies, or its dependents, as a tree. Each bead appears once.")
final class ShowTree extends BdAction {
  @Parameters(paramLabel = "ID", description = "The root.")
  String id = "";

  @Option(
      names = "--direction",
      paramLabel = "down|up|both",
      description = "down (default) for dependencies, up for dependents.")
  String direction = "down";

  @Option(
      names = {"-d", "--max-depth"},
      paramLabel = "N",
      description = "How deep to go. Default: 50.")
  int maxDepth = 50;

  @Override
  void run(BdCall call) {
    call.route(id);
    if (maxDepth < 1) {
      throw new Refusal("--max-depth must be 1 or more.");
    }
    Beads beads = call.beads();
    Bead root = Ids.forReading(beads, id);
    List<Outline> rows = new ArrayList<>();
    List<String> lines = new ArrayList<>();
    for (String way : direction.equals("both") ? List.of("down", "up") : List.of(direction)) {
      List<Outline> part =
          Outline.of(List.of(root), maxDepth, bead -> DependencyCommands.links(beads, bead, way));
      for (Outline row : part.subList(rows.isEmpty() ? 0 : 1, part.size())) {
        rows.add(row);
        lines.add(line(row, way));
      }
    }
    call.report(() -> BeadJson.array(rows, ShowTree::json), () -> String.join("\n", lines));
  }

  private static JsonNode json(Outline row) {
    ObjectNode json =
        row.bead()
            .toJson()
            .put("depth", row.depth())
            .put("parent_id", row.parent())
            .put("truncated", row.truncated());
    return row.depth() == 0 ? json : json.put("edge_from_parent", row.edgeType());
  }

  private static String line(Outline row, String way) {
    String edge =
        row.depth() == 0 ? "" : (way.equals("down") ? "-> " : "<- ") + "(" + row.edgeType() + ") ";
    return BeadText.indent(row.depth())
        + edge
        + BeadText.line(row.bead())
        + (row.truncated() ? " … (more with --max-depth)" : "");
  }
}

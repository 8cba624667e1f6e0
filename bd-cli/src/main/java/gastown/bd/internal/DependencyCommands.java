package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Cycles;
import gastown.beads.internal.Dependencies;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Link;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bd dep}, bar its tree. */
final class DependencyCommands {
  private DependencyCommands() {}

  private record Pair(String from, String to) {
    ObjectNode json(String status) {
      return Json.object().put("status", status).put("issue_id", from).put("depends_on_id", to);
    }
  }

  private static void add(BdCall call, String dependent, String target, String type) {
    call.route(dependent);
    Pair pair =
        call.write(
            transaction -> {
              String from = Ids.forWriting(transaction.beads(), dependent).id();
              String to = Dependencies.target(transaction.beads(), target);
              Dependencies.add(transaction, from, to, type);
              transaction.describe("dep add " + from + " " + to + " (" + type + ")");
              return new Pair(from, to);
            });
    if (type.equals(Edge.BLOCKS)
        && call.beads().targets(pair.to(), Edge::isToParent).contains(pair.from())) {
      call.console()
          .warn(
              "a blocked parent blocks its children, so neither bead will become ready. Undo this with `bd dep remove`.");
    }
    call.confirm(
        () -> pair.json("added").put("type", type),
        () -> "Added dependency: %s depends on %s (%s)".formatted(pair.from(), pair.to(), type));
  }

  @Command(description = "Make one bead block another: `bd dep B --blocks A` is `bd dep add A B`.")
  static final class Blocks extends BdAction {
    @Parameters(paramLabel = "ID", description = "The bead that must be done first.")
    String blocker = "";

    @Option(
        names = {"-b", "--blocks"},
        required = true,
        paramLabel = "ID",
        description = "The bead that waits.")
    String blocked = "";

    @Override
    void run(BdCall call) {
      add(call, blocked, blocker, Edge.BLOCKS);
    }
  }

  private abstract static class OnPair extends BdAction {
    @Parameters(
        index = "0",
        paramLabel = "ID",
        description = "The bead that depends; for parent-child, the child.")
    String dependent = "";

    @Parameters(
        index = "1",
        paramLabel = "DEPENDS_ON",
        description = "The bead that it depends on.")
    String target = "";
  }

  @Command(description = "Make one bead depend on another.")
  static final class Add extends OnPair {
    @Option(
        names = {"-t", "--type"},
        paramLabel = "TYPE",
        description =
            "blocks (default), parent-child, waits-for, related, discovered-from and others.")
    String type = Edge.BLOCKS;

    @Override
    void run(BdCall call) {
      add(call, dependent, target, type);
    }
  }

  @Command(description = "Remove a dependency.")
  static final class Remove extends OnPair {
    @Override
    void run(BdCall call) {
      call.route(dependent);
      Beads beads = call.beads();
      String from = Ids.forWriting(beads, dependent).id();
      List<String> targets = beads.targets(from, edge -> true);
      // The edge may point at a bead that is gone.
      Pair pair =
          new Pair(from, targets.contains(target) ? target : Dependencies.target(beads, target));
      call.write(
          transaction -> {
            Dependencies.remove(transaction, pair.from(), pair.to());
            transaction.describe("dep remove " + pair.from() + " " + pair.to());
            return pair;
          });
      if (!targets.contains(pair.to())) {
        call.console()
            .warn(
                "%s did not depend on %s. The bead that depends comes first."
                    .formatted(pair.from(), pair.to()));
      }
      call.confirm(
          () -> pair.json("removed"),
          () -> "%s no longer depends on %s".formatted(pair.from(), pair.to()));
    }
  }

  static List<Link> links(Beads beads, Bead bead, String direction) {
    return switch (direction) {
      case "down" -> Link.down(beads, bead);
      case "up" -> Link.up(beads, bead);
      default -> throw new Refusal("invalid --direction '" + direction + "'. Use down or up.");
    };
  }

  @Command(description = "List what beads depend on, or what depends on them.")
  static final class ListEdges extends BdAction {
    @Parameters(
        arity = "1..*",
        paramLabel = "ID",
        description = "With several, the JSON holds edges instead of beads.")
    List<String> ids = new ArrayList<>();

    @Option(
        names = "--direction",
        paramLabel = "down|up",
        description = "down (default) for dependencies, up for dependents.")
    String direction = "down";

    @Option(
        names = {"-t", "--type"},
        paramLabel = "TYPE",
        description = "Only edges of this type.")
    @Nullable String type;

    @Override
    void run(BdCall call) {
      call.routeAll(ids);
      Beads beads = call.beads();
      List<Bead> named = ids.stream().map(typed -> Ids.forReading(beads, typed)).toList();
      List<Link> links =
          named.stream()
              .flatMap(bead -> links(beads, bead, direction).stream())
              .filter(link -> isWanted(link.edge().type()))
              .toList();
      if (named.size() == 1) {
        call.report(
            () -> BeadJson.array(links, link -> BeadJson.related(link.other(), link.edge().type())),
            () ->
                BeadText.lines(
                    links,
                    link -> BeadText.line(link.other()) + " via " + link.edge().type(),
                    "None."));
        return;
      }
      Set<String> ends = named.stream().map(Bead::id).collect(Collectors.toSet());
      boolean down = direction.equals("down");
      List<JsonNode> edges =
          (down ? named.stream() : links.stream().map(Link::other))
              .distinct()
              .flatMap(
                  bead ->
                      bead.json("dependencies")
                          .valueStream()
                          .<JsonNode>map(edge -> ((ObjectNode) edge).put("issue_id", bead.id())))
              .filter(
                  edge ->
                      isWanted(edge.path("type").asText())
                          && (down || ends.contains(edge.path("depends_on_id").asText())))
              .toList();
      call.report(
          () -> Json.array().addAll(edges),
          () ->
              BeadText.lines(
                  edges,
                  edge ->
                      "%s depends on %s via %s"
                          .formatted(
                              edge.path("issue_id").asText(),
                              edge.path("depends_on_id").asText(),
                              edge.path("type").asText()),
                  "None."));
    }

    private boolean isWanted(String edgeType) {
      return type == null || type.equals(edgeType);
    }
  }

  @Command(
      description =
          "List cycles, which only an import or a sync can bring in; at most 100 of each kind.")
  static final class ListCycles extends BdAction {
    @Override
    void run(BdCall call) {
      Beads beads = call.beads();
      List<List<String>> cycles = Dependencies.cycles(beads, new TreeSet<>(beads.ids()));
      call.report(
          () ->
              BeadJson.array(
                  cycles,
                  cycle ->
                      BeadJson.records(
                          cycle.subList(0, cycle.size() - 1).stream()
                              .flatMap(id -> beads.findAnywhere(id).stream())
                              .toList())),
          () -> BeadText.lines(cycles, Cycles::describe, "No dependency cycles."));
    }
  }
}

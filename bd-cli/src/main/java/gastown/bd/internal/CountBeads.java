package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.commands.internal.Table;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Count beads, closed ones too.")
final class CountBeads extends BdAction {
  @Mixin Selection selection = new Selection();

  @Option(names = "--by-status", description = "For each status.")
  boolean byStatus;

  @Option(names = "--by-priority", description = "For each priority.")
  boolean byPriority;

  @Option(names = "--by-type", description = "For each type.")
  boolean byType;

  @Option(names = "--by-assignee", description = "For each assignee.")
  boolean byAssignee;

  @Option(names = "--by-label", description = "For each label.")
  boolean byLabel;

  @Override
  void run(BdCall call) {
    long groupings =
        Stream.of(byStatus, byPriority, byType, byAssignee, byLabel).filter(given -> given).count();
    if (groupings > 1) {
      throw new Refusal("give only one of the --by-… flags.");
    }
    selection.route(call);
    Beads beads = call.beads();
    List<Bead> found =
        beads.all().stream()
            .filter(selection::counts)
            .filter(selection.toPredicate(beads))
            .toList();
    if (groupings == 0) {
      call.report(
          () -> Json.object().put("count", found.size()), () -> Integer.toString(found.size()));
      return;
    }
    List<Map.Entry<String, Long>> groups = tally(found.stream().flatMap(this::groupsOf));
    call.report(
        () ->
            Json.object()
                .put("total", found.size())
                .set(
                    "groups",
                    BeadJson.array(
                        groups,
                        group ->
                            Json.object()
                                .put("group", group.getKey())
                                .put("count", group.getValue()))),
        () -> "Total: " + found.size() + "\n" + table(groups));
  }

  private Stream<String> groupsOf(Bead bead) {
    if (byLabel) {
      return bead.labels().isEmpty() ? Stream.of("(no labels)") : bead.labels().stream();
    }
    if (byAssignee) {
      return Stream.of(bead.assignee().isEmpty() ? "(unassigned)" : bead.assignee());
    }
    return Stream.of(byStatus ? bead.status() : byType ? bead.type() : "P" + bead.priority());
  }

  static List<Map.Entry<String, Long>> tally(Stream<String> names) {
    return List.copyOf(
        names
            .collect(Collectors.groupingBy(name -> name, TreeMap::new, Collectors.counting()))
            .entrySet());
  }

  static String table(List<Map.Entry<String, Long>> counts) {
    return Table.of(
        counts.stream()
            .map(count -> List.of(count.getKey(), count.getValue().toString()))
            .toList());
  }
}

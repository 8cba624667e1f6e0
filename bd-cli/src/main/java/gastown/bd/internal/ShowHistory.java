package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.ledger.Change;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show who changed what in a bead and when, the newest first.")
final class ShowHistory extends BdAction {
  @Parameters(
      paramLabel = "ID",
      description = "An id, or enough of one; the whole id of a deleted bead.")
  String id = "";

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "At most this many changes. Default: 0, for all.")
  int limit;

  @Override
  void run(BdCall call) {
    call.route(id);
    Beads beads = call.beads();
    // A deleted bead's whole id may be part of a living one's.
    List<Change> own =
        Ids.exact(beads, id).isEmpty() && id.contains("-")
            ? Change.of(call.ledger(), id)
            : List.of();
    List<Change> changes =
        call.first(
            limit,
            (own.isEmpty() ? Change.of(call.ledger(), Ids.forReading(beads, id).id()) : own)
                .stream());
    call.report(() -> Json.tree(changes), () -> BeadText.lines(changes, ShowHistory::text, ""));
  }

  private static String text(Change change) {
    StringBuilder text =
        new StringBuilder(
            "%s  %s  %s  %s"
                .formatted(
                    change.time().replaceFirst("\\.\\d+", ""),
                    change.commit().substring(0, 8),
                    change.actor(),
                    change.summary()));
    if (!Set.of("created", "deleted").contains(change.kind())) {
      change
          .changes()
          .forEach(
              field ->
                  text.append("\n  ")
                      .append(field.field())
                      .append(": ")
                      .append(difference(field.from(), field.to())));
    }
    change.notes().forEach(note -> text.append("\n  ").append(note));
    return text.toString();
  }

  private static String difference(JsonNode from, JsonNode to) {
    if (from.isObject() && to.isObject()) {
      return Stream.concat(from.propertyStream(), to.propertyStream())
          .map(Map.Entry::getKey)
          .distinct()
          .filter(key -> !from.path(key).equals(to.path(key)))
          .map(key -> key + ": " + difference(from.path(key), to.path(key)))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    if (!from.isArray() && !to.isArray()) {
      return brief(from) + " -> " + brief(to);
    }
    Set<JsonNode> before = from.valueStream().collect(Collectors.toSet());
    Set<JsonNode> after = to.valueStream().collect(Collectors.toSet());
    return Stream.concat(
            from.valueStream()
                .filter(item -> !after.contains(item))
                .map(item -> "-" + member(item)),
            to.valueStream().filter(item -> !before.contains(item)).map(item -> "+" + member(item)))
        .collect(Collectors.joining(" "));
  }

  private static String member(JsonNode item) {
    return item.has("depends_on_id")
        ? item.path("depends_on_id").asText() + " (" + item.path("type").asText() + ")"
        : brief(item.has("text") ? item.path("text") : item);
  }

  private static String brief(JsonNode value) {
    return value.isMissingNode() ? "(none)" : Printable.line(value.toString(), 100);
  }
}

package gastown.bd.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Queries;
import gastown.text.internal.Json;
import gastown.town.internal.post.Integration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bd epic}. */
final class EpicCommands {
  private EpicCommands() {}

  @Command(description = "Show how far each unclosed epic has come.")
  static final class Progress extends BdAction {
    @Option(names = "--eligible-only", description = "Only those whose children are all closed.")
    boolean eligibleOnly;

    @Override
    void run(BdCall call) {
      List<Queries.EpicProgress> epics =
          Queries.epics(call.beads())
              .filter(epic -> !eligibleOnly || epic.eligibleForClose())
              .toList();
      call.report(
          () ->
              BeadJson.array(
                  epics,
                  epic ->
                      Json.object()
                          .<ObjectNode>set("epic", epic.epic().toJson())
                          .put("total_children", epic.children())
                          .put("closed_children", epic.closed())
                          .put("eligible_for_close", epic.eligibleForClose())),
          () ->
              BeadText.lines(
                  epics,
                  epic ->
                      "%s\n  %d of %d children closed%s"
                          .formatted(
                              BeadText.line(epic.epic()),
                              epic.closed(),
                              epic.children(),
                              epic.eligibleForClose() ? "; it can be closed" : ""),
                  "No such epics."));
    }
  }

  @Command(
      description =
          "Close the epics whose children are all closed, unless they have a branch to land.")
  static final class CloseEligible extends BdAction {
    @Option(names = "--dry-run", description = "Only show them.")
    boolean dryRun;

    @Override
    void run(BdCall call) {
      List<String> ids =
          call.write(
              dryRun,
              transaction -> {
                List<Bead> epics =
                    Queries.epics(transaction.beads())
                        .filter(Queries.EpicProgress::eligibleForClose)
                        .map(Queries.EpicProgress::epic)
                        .filter(
                            epic ->
                                Integration.in(transaction.beads(), epic.id()).isEmpty()
                                    && !epic.isTemplate()
                                    && !epic.isSettled()
                                    && !epic.flag("pinned"))
                        .toList();
                epics.forEach(
                    epic -> Edits.close(transaction, epic.id(), "All children are closed", true));
                transaction.describe("close finished epics");
                return epics.stream().map(Bead::id).toList();
              });
      call.confirm(
          () ->
              Json.object()
                  .put("count", ids.size())
                  .set(dryRun ? "would_close" : "closed", Json.tree(ids)),
          () ->
              BeadText.lines(
                  ids, id -> (dryRun ? "Would close " : "Closed ") + id, "No epic is finished."));
    }
  }
}

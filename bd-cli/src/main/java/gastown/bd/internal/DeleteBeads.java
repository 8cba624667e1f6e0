package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Deletion;
import gastown.beads.internal.Ids;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Verdicts;
import gastown.text.internal.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Delete beads, and the edges to them.",
      "Without --force it only shows what would go. `bd history` still finds them."
    })
final class DeleteBeads extends BdAction {
  @Parameters(arity = "1..*", paramLabel = "ID", description = "An id, or the start of one.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = {"-f", "--force"},
      description = "Really delete.")
  boolean force;

  @Option(
      names = "--cascade",
      description = "Also their children and what waits for them, at any depth.")
  boolean cascade;

  @Option(names = "--dry-run", description = "Only show, even with --force.")
  boolean dryRun;

  @Override
  protected boolean repeatable() {
    return false;
  }

  @Override
  void run(BdCall call) {
    call.routeAll(ids);
    boolean preview = dryRun || !force;
    Caller caller = call.caller();
    Deletion deletion =
        call.write(
            preview,
            transaction -> {
              Deletion done =
                  Deletion.of(
                      transaction,
                      ids.stream()
                          .map(typed -> Ids.forWriting(transaction.beads(), typed))
                          .toList(),
                      cascade);
              done.deleted().forEach(bead -> Verdicts.requirePersonIfSlung(caller, bead, "delete"));
              return done;
            });
    List<String> gone = deletion.deleted().stream().map(Bead::id).toList();
    Supplier<JsonNode> json =
        () ->
            Json.object()
                .<ObjectNode>set(
                    preview ? "would_delete" : "deleted",
                    Json.tree(ids.size() == 1 && !cascade ? gone.get(0) : gone))
                .put("deleted_count", preview ? 0 : gone.size())
                .put("dependencies_removed", deletion.dependenciesRemoved())
                .put("references_updated", deletion.referencesUpdated());
    Supplier<String> text =
        () ->
            BeadText.lines(
                    deletion.deleted(),
                    bead -> (preview ? "Would delete " : "Deleted ") + BeadText.line(bead),
                    "")
                + "\nEdges %s: %d."
                    .formatted(
                        preview ? "that would go" : "removed", deletion.dependenciesRemoved());
    if (preview) {
      call.report(json, () -> text.get() + " Nothing was changed; to delete, give --force.");
    } else {
      call.confirm(json, text);
    }
  }
}

package gastown.bd.internal;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Status;
import gastown.beads.internal.Transaction;
import gastown.roles.internal.Verdicts;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Change beads. An empty value clears a field.")
final class UpdateBeads extends BdAction {
  @Parameters(
      paramLabel = "ID",
      description = "An id, or the start of one. Default: the last bead that you touched.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = {"-s", "--status"},
      paramLabel = "STATUS",
      description = "open, in_progress, blocked, deferred, closed, pinned or hooked.")
  @Nullable String status;

  @Option(names = "--claim", description = "Take the bead, unless somebody else has.")
  boolean claim;

  @Mixin FieldOptions fields = new FieldOptions();

  @Option(names = "--append-notes", paramLabel = "TEXT", description = "Add a line to the notes.")
  @Nullable String moreNotes;

  @Option(
      names = {"--add-label", "--labels"},
      split = ",",
      paramLabel = "LABEL",
      description = "Add labels.")
  List<String> addedLabels = new ArrayList<>();

  @Option(
      names = "--remove-label",
      split = ",",
      paramLabel = "LABEL",
      description = "Remove labels.")
  List<String> removedLabels = new ArrayList<>();

  @Option(
      names = "--set-labels",
      split = ",",
      paramLabel = "LABEL",
      description = "Replace all labels.")
  @Nullable List<String> labels;

  @Option(
      names = "--set-metadata",
      paramLabel = "KEY=VALUE",
      description = "Set one key. A number, true, false or null keeps its type.")
  Map<String, String> setKeys = new LinkedHashMap<>();

  @Option(names = "--unset-metadata", paramLabel = "KEY", description = "Remove one key.")
  List<String> unsetKeys = new ArrayList<>();

  @Override
  protected boolean repeatable() {
    return false;
  }

  @Override
  void run(BdCall call) {
    ids.stream().findFirst().ifPresent(call::route);
    Optional<String> wanted =
        Optional.ofNullable(status).map(typed -> Status.parse(typed, call.beads()));
    UnaryOperator<Bead> edit = fields.toEdit(call);
    moreNotes = call.fitIfGiven(moreNotes).orElse(null);
    setKeys.replaceAll((key, value) -> call.fit(value));
    List<Bead> updated =
        call.forEach(
            call.orLastTouched(ids),
            typed -> {
              Bead found = Ids.forWriting(call.beads(), typed);
              if (fields.command != null) {
                Verdicts.requirePersonIfSlung(call.caller(), found, "change the command of");
              }
              boolean submitted =
                  wanted.equals(Optional.of(Status.CLOSED))
                      && call.closeMeansDone(found, Optional.empty());
              return call.write(
                  transaction ->
                      apply(transaction, found.id(), edit, wanted.filter(any -> !submitted)));
            });
    call.touched(updated.get(0));
    call.confirmEach("Updated issue:", updated);
  }

  private Bead apply(
      Transaction transaction, String id, UnaryOperator<Bead> edit, Optional<String> newStatus) {
    Bead before = transaction.beads().get(id);
    Bead bead =
        edit.apply(claim ? Edits.claimed(before, transaction.actor(), transaction.now()) : before);
    if (newStatus.isPresent()) {
      bead = bead.withStatus(newStatus.get(), transaction.now());
    }
    if (moreNotes != null) {
      bead =
          bead.with(
              "notes",
              bead.text("notes").isEmpty() ? moreNotes : bead.text("notes") + "\n" + moreNotes);
    }
    transaction.put(withMetadata(withLabels(bead)));
    if (fields.parent != null) {
      Edits.reparent(transaction, id, fields.parent);
    }
    Bead after = transaction.beads().get(id);
    transaction.describe("update " + id + ": " + String.join(", ", after.differencesFrom(before)));
    return after;
  }

  private Bead withLabels(Bead bead) {
    Set<String> wanted = new TreeSet<>(requireNonNullElse(labels, bead.labels()));
    wanted.addAll(addedLabels);
    removedLabels.stream().map(String::strip).forEach(wanted::remove);
    return wanted.equals(Set.copyOf(bead.labels())) ? bead : bead.withLabels(wanted);
  }

  private Bead withMetadata(Bead bead) {
    if (setKeys.isEmpty() && unsetKeys.isEmpty()) {
      return bead;
    }
    JsonNode old = bead.json("metadata");
    if (!old.isObject() && !old.isMissingNode() && !old.isNull()) {
      throw new Refusal(
          "the metadata of "
              + bead.id()
              + " is not an object, and so has no keys. Replace it with --metadata.");
    }
    ObjectNode metadata = old instanceof ObjectNode object ? object : Json.object();
    setKeys.forEach(
        (key, value) ->
            metadata.set(
                key,
                value.matches("true|false|null|-?(0|[1-9]\\d{0,17})(\\.\\d{1,17})?")
                    ? Json.parse(value)
                    : TextNode.valueOf(value)));
    return bead.with("metadata", metadata.remove(unsetKeys));
  }
}

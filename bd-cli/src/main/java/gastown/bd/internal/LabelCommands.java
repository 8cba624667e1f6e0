package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code bd label}. */
final class LabelCommands {
  private LabelCommands() {}

  private abstract static class Relabel extends BdAction {
    @Parameters(
        arity = "2..*",
        paramLabel = "ID... LABEL",
        hideParamSyntax = true,
        description = "The beads, and then the label.")
    List<String> words = new ArrayList<>();

    final void relabel(
        BdCall call, String verb, String done, BiConsumer<Set<String>, String> change) {
      String label = words.get(words.size() - 1).strip();
      if (label.isEmpty()) {
        throw new Refusal("the label is empty. Give one.");
      }
      call.routeAll(words.subList(0, words.size() - 1));
      List<Bead> beads =
          call.write(
              transaction -> {
                List<Bead> named =
                    words.subList(0, words.size() - 1).stream()
                        .map(typed -> Ids.forWriting(transaction.beads(), typed))
                        .distinct()
                        .toList();
                for (Bead bead : named) {
                  Set<String> labels = new HashSet<>(bead.labels());
                  change.accept(labels, label);
                  transaction.put(
                      labels.equals(Set.copyOf(bead.labels())) ? bead : bead.withLabels(labels));
                }
                transaction.describe(
                    "label "
                        + verb
                        + " "
                        + String.join(" ", transaction.changedIds())
                        + " "
                        + label);
                return named;
              });
      call.confirm(
          () ->
              BeadJson.array(
                  beads,
                  bead ->
                      Json.object()
                          .put("status", done)
                          .put("issue_id", bead.id())
                          .put("label", label)),
          () -> BeadText.lines(beads, bead -> bead.id() + ": " + done + " label " + label, ""));
    }
  }

  @Command(description = "Add a label to beads.")
  static final class Add extends Relabel {
    @Override
    void run(BdCall call) {
      relabel(call, "add", "added", Set::add);
    }
  }

  @Command(description = "Remove a label from beads.")
  static final class Remove extends Relabel {
    @Override
    void run(BdCall call) {
      relabel(call, "remove", "removed", Set::remove);
    }
  }

  @Command(description = "List a bead's labels.")
  static final class ListOwn extends BdAction {
    @Parameters(paramLabel = "ID", description = "The bead.")
    String id = "";

    @Override
    void run(BdCall call) {
      call.route(id);
      List<String> labels = Ids.forReading(call.beads(), id).labels();
      call.report(
          () -> Json.tree(labels),
          () -> BeadText.lines(labels, Printable::line, "It has no labels."));
    }
  }

  @Command(description = "List every label, with how many beads have it.")
  static final class ListAll extends BdAction {
    @Override
    void run(BdCall call) {
      List<Map.Entry<String, Long>> counts =
          CountBeads.tally(call.beads().all().stream().flatMap(bead -> bead.labels().stream()));
      call.report(
          () ->
              BeadJson.array(
                  counts,
                  count ->
                      Json.object().put("label", count.getKey()).put("count", count.getValue())),
          () -> counts.isEmpty() ? "No bead has a label." : CountBeads.table(counts));
    }
  }
}

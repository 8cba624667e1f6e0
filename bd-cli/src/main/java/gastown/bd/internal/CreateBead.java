package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Edits;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Transaction;
import gastown.client.internal.Home;
import gastown.formulas.internal.Delivery;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Add a bead.")
class CreateBead extends BdAction {
  @Parameters(
      paramLabel = "TITLE",
      description = "The title. Put -- before one that starts with a dash.")
  List<String> words = new ArrayList<>();

  @Mixin FieldOptions fields = new FieldOptions();

  @Option(
      names = {"-l", "--labels", "--label"},
      split = ",",
      paramLabel = "LABEL",
      description = "Labels, besides the parent's.")
  List<String> labels = new ArrayList<>();

  @Option(
      names = "--deps",
      split = ",",
      paramLabel = "[TYPE:]ID",
      description = "What it depends on. blocks:ID makes ID wait for it instead.")
  List<String> dependencies = new ArrayList<>();

  @Option(names = "--id", paramLabel = "ID", description = "An id of your own choice.")
  @Nullable String id;

  @Option(names = "--ephemeral", description = "Keep it in this clone, and out of `bd ready`.")
  boolean ephemeral;

  @Option(
      names = "--rig",
      paramLabel = "RIG",
      description =
          "In that rig, from anywhere in its town. Default: the parent's, or the one here.")
  @Nullable String rig;

  @Option(names = "--silent", description = "Print only the new id.")
  boolean silent;

  @Option(names = "--dry-run", description = "Check and show the bead, but do not add it.")
  boolean dryRun;

  @Command(description = "Add a bead, and print only its id. The title needs no quotes.")
  static final class Quickly extends CreateBead {
    @Override
    void run(BdCall call) {
      create(call, words.isEmpty() ? words : List.of(String.join(" ", words)), true);
    }
  }

  @Override
  protected boolean repeatable() {
    return false;
  }

  @Override
  void run(BdCall call) {
    create(call, words, silent);
  }

  final void create(BdCall call, List<String> typedTitles, boolean onlyId) {
    List<String> titles =
        Stream.concat(typedTitles.stream(), Stream.ofNullable(fields.title)).distinct().toList();
    if (titles.size() != 1) {
      throw new Refusal("a bead needs exactly one title: `bd create \"Fix the login\"`.");
    }
    Optional.ofNullable(fields.parent).or(() -> Optional.ofNullable(id)).ifPresent(call::route);
    Optional.ofNullable(rig).ifPresent(call::routeToRig);
    UnaryOperator<Bead> edit = fields.toEdit(call);
    String title = call.fit(titles.get(0));
    Optional<String> step =
        call.variable(Home.TOKEN_VARIABLE)
            .flatMap(any -> call.caller().presence())
            .map(agent -> agent.mailbox().bead());
    Bead bead =
        call.write(
            dryRun, transaction -> tracedTo(step, add(transaction, title, edit), transaction));
    if (!dryRun) {
      call.touched(bead);
    }
    if (onlyId) {
      call.report(bead::toJson, bead::id);
    } else {
      call.confirm(
          bead::toJson,
          () ->
              (dryRun ? "Would create issue: " : "Created issue: ")
                  + bead.id()
                  + "\n  "
                  + Printable.line(bead.title()));
    }
  }

  private Bead add(Transaction transaction, String title, UnaryOperator<Bead> edit) {
    boolean local = ephemeral || (fields.type != null && IssueType.isInfra(fields.type));
    Bead bare =
        Edits.create(
            transaction,
            title,
            Optional.ofNullable(id),
            Optional.ofNullable(fields.parent).filter(typed -> !typed.isEmpty()),
            local);
    Bead filled = edit.apply(bare);
    transaction.put(
        labels.isEmpty()
            ? filled
            : filled.withLabels(Stream.concat(bare.labels().stream(), labels.stream()).toList()));
    dependencies.stream()
        .filter(item -> !item.isBlank())
        .forEach(item -> Edits.link(transaction, bare.id(), item));
    return transaction.beads().get(bare.id());
  }

  /** What an agent files while it writes a report is a finding of that report. */
  private static Bead tracedTo(Optional<String> step, Bead bead, Transaction transaction) {
    step.flatMap(transaction.beads()::find)
        .filter(
            found ->
                Delivery.of(found) == Delivery.REPORT
                    && bead.edges().stream().noneMatch(edge -> edge.target().equals(found.id())))
        .ifPresent(
            found -> Edits.link(transaction, bead.id(), Edge.DISCOVERED_FROM + ":" + found.id()));
    return transaction.beads().get(bead.id());
  }
}

package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.molecules.Molecule;
import gastown.formulas.internal.molecules.Protos;
import gastown.roles.internal.flows.Attending;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Registry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code bd mol} commands that end a molecule. */
final class MoleculeEndings {
  private MoleculeEndings() {}

  private static Molecule toEnd(BdCall call, Transaction transaction, String typed) {
    Bead root = Ids.forWriting(transaction.beads(), typed);
    if (!root.isGroup() || Registry.holds(root)) {
      throw new Refusal(root.id() + " is not the root of a molecule. `bd mol list` shows those.");
    }
    Molecule molecule = Molecule.of(transaction.beads(), root);
    Attending.requireNoneSlung(call.caller(), molecule);
    return molecule;
  }

  @Command(
      description = "End a molecule, and leave a lasting digest of it. A wisp's steps are deleted.")
  static final class Squash extends BdAction {
    @Parameters(paramLabel = "ID", description = "Its root.")
    String id = "";

    @Option(
        names = "--summary",
        paramLabel = "TEXT",
        description = "The digest's text. Default: a list of the steps.")
    @Nullable String summary;

    @Option(names = "--keep-children", description = "Close a wisp's steps instead.")
    boolean keep;

    @Option(names = "--dry-run", description = "Check it, and change nothing.")
    boolean dryRun;

    @Override
    void run(BdCall call) {
      Bead root = MoleculeViews.named(call, id).root();
      if (Protos.isOne(root)) {
        throw new Refusal(
            root.id()
                + " is a proto, of which nothing was done. `bd mol burn --force` deletes it.");
      }
      Optional<String> text = call.fitIfGiven(summary);
      Molecule.Squashed squashed =
          call.write(
              dryRun,
              transaction ->
                  toEnd(call, transaction, root.id()).squash(transaction, text, true, keep));
      call.confirm(
          () ->
              Json.object()
                  .put("molecule_id", root.id())
                  .put("digest_id", squashed.digest().orElseThrow())
                  .put("squashed_count", squashed.squashed().size())
                  .put("deleted_count", squashed.deleted())
                  .put("kept_children", keep)
                  .put("wisp_squash", root.isEphemeral())
                  .set("squashed_ids", Json.tree(squashed.squashed())),
          () ->
              "%s %s into %s."
                  .formatted(
                      dryRun ? "Would squash" : "Squashed",
                      root.id(),
                      squashed.digest().orElseThrow()));
    }
  }

  @Command(description = "Delete molecules whole, with no digest.")
  static final class Burn extends BdAction {
    @Parameters(arity = "1..*", paramLabel = "ID", description = "Their roots.")
    List<String> ids = new ArrayList<>();

    @Option(
        names = "--reason",
        paramLabel = "TEXT",
        description = "Why. A lasting molecule is then closed with that, and not deleted.")
    @Nullable String reason;

    @Option(names = "--force", description = "Needed to delete a lasting molecule, or a proto.")
    boolean force;

    @Option(names = "--dry-run", description = "Check it, and change nothing.")
    boolean dryRun;

    record Burnt(String moleculeId, List<String> deletedIds, int deletedCount) {}

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void run(BdCall call) {
      Optional<String> why = call.fitIfGiven(reason);
      List<Burnt> burnt =
          call.forEach(
              ids,
              typed ->
                  call.write(
                      dryRun,
                      transaction -> burn(toEnd(call, transaction, typed), why, transaction)));
      call.confirm(
          () ->
              ids.size() == 1
                  ? Json.tree(burnt.get(0))
                  : Json.object()
                      .put("total_deleted", burnt.stream().mapToInt(Burnt::deletedCount).sum())
                      .put("failed_count", ids.size() - burnt.size())
                      .set("results", Json.tree(burnt)),
          () ->
              BeadText.lines(
                  burnt,
                  one ->
                      "%s %s; beads deleted: %d."
                          .formatted(
                              dryRun ? "Would burn" : "Burned",
                              one.moleculeId(),
                              one.deletedCount()),
                  ""));
    }

    private Burnt burn(Molecule molecule, Optional<String> why, Transaction transaction) {
      String id = molecule.root().id();
      if (molecule.root().isEphemeral() || force) {
        List<String> deleted = molecule.remove(transaction);
        transaction.describe(
            "burn " + id + why.map(text -> ": " + Printable.line(text, 200)).orElse(""));
        return new Burnt(id, deleted, deleted.size());
      }
      if (why.isEmpty()) {
        throw new Refusal(
            id
                + " is no wisp. Give --force to delete it, or --reason to close it and keep its record.");
      }
      return new Burnt(
          id,
          List.of(),
          molecule.squash(transaction, why.map("Burned: "::concat), false, true).deleted());
    }
  }
}

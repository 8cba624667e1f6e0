package gastown.formulas.internal.molecules;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Readiness;
import gastown.beads.internal.Transaction;
import gastown.text.internal.Refusal;
import java.util.Optional;

/**
 * What an agent may not do to a molecule through the ledger: get round the order of its steps, or a
 * gate.
 */
public final class Discipline {
  private Discipline() {}

  /** Looks at a finished edit. Throws if it has done any of that. */
  public static void require(Beads before, Transaction transaction) {
    for (String id : transaction.changedIds()) {
      Optional<Bead> old =
          before
              .find(id)
              .filter(
                  bead ->
                      !bead.isSettled()
                          && (Gates.isOne(bead)
                              || !bead.text(Bead.FORMULA).isEmpty()
                              || !bead.text(Molecule.ATTACHED).isEmpty()));
      old.flatMap(bead -> breach(before, bead, transaction))
          .ifPresent(
              what -> {
                throw new Refusal(
                    "Only a person can %s %s. `gt mol current` shows the step to do now."
                        .formatted(what, id));
              });
    }
  }

  private static Optional<String> breach(Beads before, Bead old, Transaction transaction) {
    Optional<Bead> now = transaction.beads().find(old.id());
    boolean held = Molecule.holderOf(before, old).isPresent();
    // A molecule that nobody was told to follow, such as an agent's own wisp, may be given up
    // whole.
    boolean givenUp =
        !held
            && Molecule.around(before, old)
                .map(Molecule::root)
                .filter(
                    root ->
                        root.type().equals(Bead.MOLECULE)
                            && transaction
                                .beads()
                                .find(root.id())
                                .filter(left -> !left.isClosed())
                                .isEmpty())
                .isPresent()
            && old.isEphemeral();
    if (givenUp || (old.type().equals(Bead.MOLECULE) && !held && now.isEmpty())) {
      return Optional.empty();
    }
    if (Gates.isOne(old)) {
      boolean opened = now.filter(gate -> !gate.isSettled() && Gates.isOne(gate)).isEmpty();
      return Optional.of("open the gate")
          .filter(
              any ->
                  opened
                      && Gates.passed(before, old, transaction.now()).isEmpty()
                      && !Gates.of(old).type().matches("gh:.*|conditional"));
    }
    return now.isEmpty()
        ? Optional.of("delete").filter(any -> !old.text(Bead.FORMULA).isEmpty())
        : change(before, old, now.get(), transaction.beads());
  }

  private static Optional<String> change(Beads before, Bead old, Bead now, Beads after) {
    if (!now.text(Molecule.ATTACHED).equals(old.text(Molecule.ATTACHED))
        && before.find(old.text(Molecule.ATTACHED)).filter(root -> !root.isClosed()).isPresent()) {
      return Optional.of("take the molecule off");
    }
    if (old.text(Bead.FORMULA).isEmpty()) {
      return Optional.empty();
    }
    if (!now.type().equals(old.type())
        || old.edges().stream()
            .anyMatch(
                edge ->
                    edge.orders()
                        && !now.edges().contains(edge)
                        && after.find(edge.target()).isPresent())) {
      return Optional.of("change the order or the type of");
    }
    boolean early =
        now.isSettled()
            && (!Readiness.blockers(before, old).isEmpty()
                || (old.isGroup()
                    && after.children(old.id()).stream().anyMatch(child -> !child.isSettled())));
    return Optional.of("close, before what it waits for is done,").filter(any -> early);
  }
}

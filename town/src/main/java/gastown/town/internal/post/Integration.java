package gastown.town.internal.post;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** An epic's branch, on which its tasks land before it lands on {@code base} as a whole. */
public record Integration(String epic, String branch, String base, String createdAt) {
  /** The field of a task that an agent put under an epic. No swarm starts it unasked. */
  public static final String ADDED_BY = "added_by";

  public Integration {
    requireNonNull(epic);
    requireNonNull(branch);
    requireNonNull(base);
  }

  static Optional<Integration> of(Bead bead) {
    return Registry.valueOf(bead, Registry.Kind.INTEGRATION, Integration.class);
  }

  public static Optional<Integration> in(Beads beads, String epic) {
    return Registry.named(beads, Registry.Kind.INTEGRATION, epic).flatMap(Integration::of);
  }

  /** That of the nearest unfinished epic above the bead. */
  public static Optional<Integration> above(Beads beads, Bead bead) {
    return beads.lineOf(bead).stream()
        .skip(1)
        .filter(epic -> !epic.isClosed())
        .flatMap(epic -> in(beads, epic.id()).stream())
        .findFirst();
  }

  public boolean hasOpenEpicIn(Beads beads) {
    return beads.find(epic).filter(bead -> !bead.isClosed()).isPresent();
  }

  /** The name under which the environment of whoever made it is kept. */
  public String sponsorKey() {
    return "integration " + epic;
  }

  public Integration put(Transaction transaction, String town) {
    Registry.putNamed(transaction, town, Registry.Kind.INTEGRATION, epic, this);
    transaction.describe("integrate " + epic + " on " + branch);
    return this;
  }

  public void remove(Transaction transaction) {
    transaction.remove(Registry.idOf(transaction.beads(), Registry.Kind.INTEGRATION, epic));
    transaction.describe("end the integration of " + epic);
  }

  /** Marks the beads that the transaction has brought under an integration branch. */
  public static void markAdditions(Beads before, Transaction transaction) {
    for (String id : List.copyOf(transaction.changedIds())) {
      transaction
          .beads()
          .find(id)
          .filter(bead -> !before.find(id).map(Bead::parents).equals(Optional.of(bead.parents())))
          .filter(bead -> above(transaction.beads(), bead).isPresent())
          .stream()
          .flatMap(
              bead -> Stream.concat(Stream.of(bead), transaction.beads().descendants(id).stream()))
          .toList()
          .forEach(bead -> transaction.put(bead.with(ADDED_BY, transaction.actor())));
    }
  }
}

package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Registry;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The headquarters has no code, so its beads move to the rig that does them, each with its children
 * and its id.
 */
public record Adoption(Town town, List<String> ids) {
  static Adoption of(Town town, List<Town.Held> named) {
    Beads beads = town.headquarters().rig().ledger().read();
    List<Bead> family =
        named.stream()
            .filter(held -> !held.supervisor().rig().hasCode())
            .flatMap(
                held ->
                    Stream.concat(
                        Stream.of(held.bead()), beads.descendants(held.bead().id()).stream()))
            .distinct()
            .toList();
    Set<String> ids = family.stream().map(Bead::id).collect(Collectors.toSet());
    family.stream()
        .filter(bead -> !ids.containsAll(bead.parents()))
        .findFirst()
        .ifPresent(
            bead -> {
              throw new Refusal(
                  "%s would move to a rig without its parent %s. Sling that, or detach it with `bd update %1$s --parent \"\"`."
                      .formatted(bead.id(), bead.parents().get(0)));
            });
    return new Adoption(town, family.stream().map(Bead::id).toList());
  }

  /** Copies them as they are now: a fetch may have taken a while since they were named. */
  void copyInto(Transaction transaction) {
    Beads beads = town.headquarters().rig().ledger().glance();
    ids.stream()
        .filter(id -> transaction.beads().find(id).isEmpty())
        .flatMap(id -> beads.find(id).stream())
        .forEach(transaction::store);
  }

  void removeOriginals(String actor) {
    if (!ids.isEmpty()) {
      town.headquarters()
          .rig()
          .change(
              actor,
              transaction -> {
                ids.stream()
                    .filter(id -> transaction.beads().find(id).isPresent())
                    .forEach(transaction::remove);
                transaction.describe("hand " + ids.get(0) + " to its rig");
              });
    }
  }

  /** Ends a move that a crash cut short between the two ledgers. */
  public static void finish(Town town, String actor) {
    if (town.headquarters().rig().hasCode()) {
      return;
    }
    List<Beads> rigs = town.rigs().stream().map(rig -> rig.rig().lastBoard().beads()).toList();
    List<String> copied =
        town.headquarters()
            .rig()
            .board()
            .beads()
            .unsettled()
            .filter(
                bead ->
                    !Registry.holds(bead)
                        && rigs.stream()
                            .anyMatch(
                                beads ->
                                    beads.find(bead.id()).filter(bead::isVersionOf).isPresent()))
            .map(Bead::id)
            .toList();
    new Adoption(town, copied).removeOriginals(actor);
  }
}

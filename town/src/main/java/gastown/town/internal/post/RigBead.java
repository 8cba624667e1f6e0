package gastown.town.internal.post;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import java.util.List;

/**
 * A rig's bead in the town's ledger, whose labels are settings. Being a record of the town, it is
 * closed to agents.
 */
public record RigBead(String name) {
  public String id() {
    return "gt-rig-" + name;
  }

  public boolean isIn(Beads beads) {
    return beads.find(id()).filter(Registry::holds).isPresent();
  }

  public List<String> labelsIn(Beads beads) {
    return isIn(beads) ? beads.get(id()).labels() : List.of();
  }

  /**
   * One that somebody else has made under its id loses its labels, as an agent may have chosen
   * them.
   */
  public void putIfAbsent(Transaction transaction, String town) {
    if (!isIn(transaction.beads())) {
      Bead bead =
          Bead.create(id(), "The rig " + name, transaction.actor(), transaction.now())
              .with("issue_type", "rig")
              .with("ephemeral", true);
      transaction.put(Registry.marked(bead, town, Registry.Kind.RIG, this));
      transaction.describe("add the rig " + name);
    }
  }
}

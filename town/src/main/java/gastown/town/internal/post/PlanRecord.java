package gastown.town.internal.post;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import java.util.Optional;

/**
 * A planner's world as the ledger holds it. Only the planner reads its {@code content}.
 *
 * @param executing whether steps are being taken in it
 */
public record PlanRecord(String name, boolean executing, JsonNode content) {
  public PlanRecord {
    requireNonNull(name);
    requireNonNull(content);
  }

  static Optional<PlanRecord> of(Bead bead) {
    return Registry.valueOf(bead, Registry.Kind.PLAN, PlanRecord.class);
  }

  public static Optional<PlanRecord> in(Beads beads, String name) {
    return Registry.named(beads, Registry.Kind.PLAN, name).flatMap(PlanRecord::of);
  }

  /** Names the environment in which its steps run. */
  public static String sponsorKey(String name) {
    return "@plan " + name;
  }

  public void put(Transaction transaction, String town) {
    Registry.putNamed(transaction, town, Registry.Kind.PLAN, name, this);
  }

  public static void remove(Transaction transaction, String name) {
    transaction.remove(Registry.idOf(transaction.beads(), Registry.Kind.PLAN, name));
  }
}

package gastown.roles.internal.patrol;

import gastown.beads.internal.Beads;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Stage;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Has a rig's queued beads started, within the limits that it shares with the other rigs. */
final class Dispatcher {
  private final Town town;
  private final Hands hands;
  private final Holds holds;
  private volatile Slots slots;
  private volatile boolean hasQueue = true;
  private Beads lastSeen = Beads.EMPTY;

  Dispatcher(Town town, Hands hands, Holds holds, Scene first) {
    this.town = town;
    this.hands = hands;
    this.holds = holds;
    this.slots = Mayor.slotsInUse(first, new Placing(first, Map.of(), List.of()));
  }

  /** Whether it started beads, or has some that start when another rig frees a slot. */
  boolean pass(Scene scene, int townCap) {
    Slots before = slots;
    List<Supervisor> others = town.besides(hands.rig());
    hasQueue = scene.board().jobs().stream().anyMatch(job -> job.stage() instanceof Stage.Queued);
    List<Mayor.Assignment> assignments = List.of();
    Placing placing;
    synchronized (town.dispatching()) {
      List<Slots> shares = others.stream().map(other -> other.dispatcher().slots).toList();
      placing = new Placing(scene, before.berthOfBead(), shares);
      if (hasQueue) {
        Mayor.Decision decision =
            Mayor.decide(scene, new Slots.Neighbours(shares, townCap), placing);
        slots = decision.slots();
        assignments = decision.assignments();
      } else {
        slots = Mayor.slotsInUse(scene, placing);
      }
    }
    placing.homeless().forEach(job -> hands.move(job.id(), new Move.Park(job.work().run())));
    // Another rig's bead may wait for one of ours, or for a slot; and the headquarters follows
    // convoys.
    if (!scene.board().beads().equals(lastSeen) || !slots.equals(before)) {
      lastSeen = scene.board().beads();
      others.stream()
          .filter(other -> other.dispatcher().hasQueue || !other.rig().hasCode())
          .forEach(Supervisor::wake);
    }
    hands.dispatch(assignments, holds);
    return !assignments.isEmpty() || !slots.wanted().isEmpty();
  }

  /** The machine on which the bead's polecat is to start, once a pass has chosen one. */
  Optional<String> berthOf(String bead) {
    return Optional.ofNullable(slots.berthOfBead().get(bead));
  }

  /** A rig whose patrols cannot run must not keep the other rigs from their slots. */
  void yieldSlots() {
    if (!slots.equals(Slots.NONE)) {
      slots = Slots.NONE;
      town.besides(hands.rig()).forEach(Supervisor::wake);
    }
  }
}

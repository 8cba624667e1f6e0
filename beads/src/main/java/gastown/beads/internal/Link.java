package gastown.beads.internal;

import java.util.List;

/** An edge as seen from one of its ends, with the bead at the other. */
public record Link(Bead other, Edge edge) {
  /** To what the bead depends on, as far as that is in this ledger or its town. */
  public static List<Link> down(Beads beads, Bead bead) {
    return bead.edges().stream()
        .flatMap(
            edge ->
                beads.findAnywhere(edge.target()).map(target -> new Link(target, edge)).stream())
        .toList();
  }

  /** To what depends on the bead, the oldest first. */
  public static List<Link> up(Beads beads, Bead bead) {
    return beads.dependents(bead.id()).stream()
        .flatMap(other -> other.edgesTo(bead.id()).stream().map(edge -> new Link(other, edge)))
        .toList();
  }
}

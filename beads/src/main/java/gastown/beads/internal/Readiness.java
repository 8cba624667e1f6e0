package gastown.beads.internal;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Beads' rules for what is blocked and what is ready. */
public final class Readiness {
  private final Beads beads;
  // Without this, asking about every bead of a long line of parents would walk the line each time.
  private final Map<String, List<String>> known = new HashMap<>();
  private final Map<Edge, List<String>> awaitedChildren = new HashMap<>();

  Readiness(Beads beads) {
    this.beads = beads;
  }

  /** Whether the bead is open, not blocked and not put off, whatever its type. */
  public static boolean isReady(Beads beads, Bead bead, Instant now) {
    return bead.status().equals(Status.OPEN)
        && !bead.flag("pinned")
        && !isDeferred(beads, bead, now)
        && blockers(beads, bead).isEmpty();
  }

  public static boolean isDeferred(Beads beads, Bead bead, Instant now) {
    for (Edge edge : bead.edges()) {
      if (edge.isToParent()
          && beads.find(edge.target()).filter(parent -> isPutOff(parent, now)).isPresent()) {
        return true;
      }
    }
    return isPutOff(bead, now);
  }

  private static boolean isPutOff(Bead bead, Instant now) {
    return bead.time("defer_until").filter(now::isBefore).isPresent();
  }

  /** What the bead waits for: its own blockers, or else those of the nearest blocked ancestor. */
  public static List<String> blockers(Beads beads, Bead bead) {
    return new Readiness(beads).blockers(bead);
  }

  List<String> blockers(Bead bead) {
    if (bead.edges().isEmpty()) {
      return List.of();
    }
    Map<String, String> reachedFrom = new HashMap<>(Map.of(bead.id(), bead.id()));
    Deque<Bead> line = new ArrayDeque<>(List.of(bead));
    while (!line.isEmpty()) {
      Bead next = line.remove();
      List<String> found = next.isSettled() ? List.of() : known.get(next.id());
      if (found == null) {
        found = directBlockers(next);
        next.parents().stream()
            .filter(id -> reachedFrom.putIfAbsent(id, next.id()) == null)
            .flatMap(id -> beads.find(id).stream())
            .forEach(line::add);
      }
      if (!found.isEmpty()) {
        for (String id = next.id();
            id != null;
            id = id.equals(bead.id()) ? null : reachedFrom.get(id)) {
          known.put(id, found);
        }
        return found;
      }
    }
    reachedFrom.keySet().forEach(id -> known.put(id, List.of()));
    return List.of();
  }

  /** The targets of the edges that hold the bead back; its parents only if no other does. */
  List<String> blockedBy(Bead bead) {
    List<String> direct =
        bead.edges().stream()
            .filter(edge -> !awaited(bead, edge).isEmpty())
            .map(Edge::target)
            .distinct()
            .toList();
    return !direct.isEmpty()
        ? direct
        : bead.parents().stream()
            .filter(id -> beads.find(id).filter(parent -> !blockers(parent).isEmpty()).isPresent())
            .toList();
  }

  List<String> directBlockers(Bead bead) {
    List<List<String>> groups =
        bead.edges().stream()
            .map(edge -> awaited(bead, edge))
            .filter(ids -> !ids.isEmpty())
            .toList();
    // One group is shared, not copied: many beads may wait for the same many children.
    return groups.size() == 1 ? groups.get(0) : groups.stream().flatMap(List::stream).toList();
  }

  private List<String> awaited(Bead bead, Edge edge) {
    // A formula's step waits for its spawner too, which may not have made its children yet.
    boolean direct =
        edge.blocks() || (edge.type().equals(Edge.WAITS_FOR) && !bead.text(Bead.FORMULA).isEmpty());
    if (direct && beads.isUnsettled(edge.target())) {
      return List.of(edge.target());
    }
    return edge.type().equals(Edge.WAITS_FOR)
        ? awaitedChildren.computeIfAbsent(edge, this::findAwaitedChildren)
        : List.of();
  }

  private List<String> findAwaitedChildren(Edge edge) {
    Beads home =
        beads.find(edge.target()).isPresent() ? beads : beads.ledgerOf(edge.target()).orElse(beads);
    List<Bead> children = home.children(edge.target());
    return edge.isSatisfiedByAnyChild() && children.stream().anyMatch(Bead::isClosed)
        ? List.of()
        : children.stream().filter(child -> !child.isSettled()).map(Bead::id).toList();
  }
}

package gastown.beads.internal;

import gastown.text.internal.Refusal;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Adds edges, refusing those that could never be satisfied. */
public final class Dependencies {
  private static final int MAX_CYCLES = 100;

  private Dependencies() {}

  /** The id that an edge should point at; targets outside the town are taken as typed. */
  public static String target(Beads beads, String typed) {
    Optional<Beads> other =
        beads.find(typed).isPresent() ? Optional.empty() : beads.ledgerOf(typed);
    if (other.isPresent()) {
      return Ids.forWriting(other.get(), typed).id();
    }
    boolean elsewhere =
        typed.startsWith("external:")
            || (typed.contains("-")
                && Ids.isWellFormed(typed)
                && !typed.startsWith(beads.prefix() + "-"));
    return elsewhere
        ? Ids.exact(beads, typed).map(Bead::id).orElse(typed)
        : Ids.forWriting(beads, typed).id();
  }

  /** Makes {@code from} depend on {@code to}. Repeating an edge changes nothing. */
  public static void add(Transaction transaction, String from, String to, String type) {
    if (!Edge.TYPES.contains(type)) {
      throw new Refusal(
          "invalid dependency type '%s'. Use one of: %s."
              .formatted(type, String.join(", ", Edge.TYPES)));
    }
    Beads beads = transaction.beads();
    Bead bead = beads.get(from);
    List<String> existing = bead.edgesTo(to).stream().map(Edge::type).toList();
    if (existing.contains(type)) {
      return;
    }
    if (!existing.isEmpty()) {
      throw new Refusal(
          "%s already depends on %s with type '%s', and a pair can have only one type."
              .formatted(from, to, existing.get(0)));
    }
    if (from.equals(to)) {
      throw new Refusal(from + " cannot depend on itself.");
    }
    if (type.equals(Edge.PARENT_CHILD)
        && beads.find(to).isEmpty()
        && beads.findAnywhere(to).isPresent()) {
      throw new Refusal(
          "%s and %s are in different rigs, and a child is in its parent's. Group them with `gt convoy create`."
              .formatted(from, to));
    }
    if (type.equals(Edge.BLOCKS)) {
      beads.findAnywhere(to).ifPresent(target -> requireMayBlock(target, bead));
    }
    transaction.put(bead.withEdges(List.of(to), type, transaction.actor(), transaction.now()));
    requireNoCycle(transaction.beads(), from, to, new Edge(to, type, ""));
  }

  /** Removes every edge from one bead to the other. Removing none is no error. */
  public static void remove(Transaction transaction, String from, String to) {
    transaction.put(transaction.beads().get(from).withoutEdges(edge -> edge.target().equals(to)));
  }

  /** Cycles of blocking edges and cycles of parents, each with its first id repeated at the end. */
  public static List<List<String>> cycles(Beads beads, Collection<String> starts) {
    return Stream.<Predicate<Edge>>of(Edge::blocks, Edge::isToParent)
        .flatMap(kind -> Cycles.several(starts, id -> beads.targets(id, kind), MAX_CYCLES).stream())
        .toList();
  }

  private static void requireMayBlock(Bead blocker, Bead blocked) {
    if (blocked.id().startsWith(blocker.id() + ".")) {
      throw new Refusal(
          "%s is a child of %s, so it cannot also wait for it."
              .formatted(blocked.id(), blocker.id()));
    }
    if (blocker.isEpic() != blocked.isEpic()) {
      throw new Refusal(
          "an epic can block, and be blocked by, only another epic (%s, %s). To put a bead in an epic, use --type parent-child."
              .formatted(blocked.id(), blocker.id()));
    }
  }

  private static void requireNoCycle(Beads beads, String from, String to, Edge added) {
    if (!added.blocks() && !added.isToParent()) {
      return;
    }
    Predicate<Edge> sameKind = added.blocks() ? Edge::blocks : Edge::isToParent;
    Cycles.find(List.of(from), id -> id.equals(from) ? List.of(to) : beads.targets(id, sameKind))
        .ifPresent(
            cycle -> {
              throw new Refusal(
                  "this would make a dependency cycle: "
                      + Cycles.describe(cycle)
                      + ". Leave one of those edges out.");
            });
  }
}

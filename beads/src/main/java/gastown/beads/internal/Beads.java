package gastown.beads.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;
import org.pcollections.TreePMap;
import org.pcollections.TreePSet;

/** Every bead of a ledger at one moment. Immutable; a changed copy shares nearly all its memory. */
public final class Beads {
  public static final Beads EMPTY =
      new Beads(
          TreePMap.empty(),
          HashTreePMap.empty(),
          Backlinks.NONE,
          TreePSet.empty(Bead.BY_PRIORITY),
          TreePSet.empty(Bead.BY_PRIORITY),
          id -> Optional.empty());

  private final TreePMap<String, String> config;
  private final PMap<String, Bead> byId;
  private final Backlinks links;
  private final TreePSet<Bead> unsettled;
  private final TreePSet<Bead> candidates;
  private final Function<String, Optional<Beads>> abroad;

  private Beads(
      TreePMap<String, String> config,
      PMap<String, Bead> byId,
      Backlinks links,
      TreePSet<Bead> unsettled,
      TreePSet<Bead> candidates,
      Function<String, Optional<Beads>> abroad) {
    this.abroad = abroad;
    this.config = config;
    this.byId = byId;
    this.links = links;
    this.unsettled = unsettled;
    this.candidates = candidates;
  }

  /** What new ids start with, before the hyphen. */
  public String prefix() {
    return config.getOrDefault(Config.PREFIX, "");
  }

  /** See {@link Config}. In the order of the keys. */
  public Map<String, String> config() {
    return config;
  }

  public Optional<Bead> find(String id) {
    return Optional.ofNullable(byId.get(id));
  }

  /**
   * These beads, and every changed copy, with a way to find the other ledger that an id belongs to.
   */
  public Beads seeing(Function<String, Optional<Beads>> ledgerOfId) {
    return new Beads(config, byId, links, unsettled, candidates, ledgerOfId);
  }

  /** The other ledger of the town that the id belongs to, as it is now. */
  Optional<Beads> ledgerOf(String id) {
    return abroad.apply(id);
  }

  /** The bead, from this ledger or from another of its town. */
  public Optional<Bead> findAnywhere(String id) {
    Bead own = byId.get(id);
    return own != null ? Optional.of(own) : ledgerOf(id).flatMap(other -> other.find(id));
  }

  public Bead get(String id) {
    return find(id).orElseThrow(() -> Ids.notFound(id));
  }

  public Collection<Bead> all() {
    return byId.values();
  }

  public Set<String> ids() {
    return byId.keySet();
  }

  /** The beads that are neither closed nor pinned, in {@link Bead#BY_PRIORITY} order. */
  public Stream<Bead> unsettled() {
    return unsettled.stream();
  }

  /** Of those, the open ones with no blocker of their own: all that can be ready. */
  Stream<Bead> candidates() {
    return candidates.stream();
  }

  boolean isUnsettled(String id) {
    return findAnywhere(id).filter(bead -> !bead.isSettled()).isPresent();
  }

  /** What the bead's edges of one kind point at. */
  public List<String> targets(String id, Predicate<Edge> kind) {
    Bead bead = findAnywhere(id).orElse(null);
    return bead == null ? List.of() : bead.edges().stream().filter(kind).map(Edge::target).toList();
  }

  Set<String> dependentIds(String id) {
    return links.dependentsOf(id);
  }

  /** The beads with an edge of any type to this id, oldest first. */
  public List<Bead> dependents(String id) {
    Set<String> ids = dependentIds(id);
    return ids.isEmpty()
        ? List.of()
        : ids.stream().map(this::get).sorted(Bead.OLDEST_FIRST).toList();
  }

  public List<Bead> children(String id) {
    return dependents(id).stream()
        .filter(bead -> bead.edgesTo(id).stream().anyMatch(Edge::isToParent))
        .toList();
  }

  public List<Bead> descendants(String id) {
    List<Bead> family = reachable(List.of(get(id)), bead -> children(bead.id()));
    return family.subList(1, family.size());
  }

  /** The bead, and then those above it, the nearest first. */
  public List<Bead> lineOf(Bead bead) {
    return reachable(
        List.of(bead), child -> child.parents().stream().flatMap(id -> find(id).stream()).toList());
  }

  /** The starts, and then all that can be reached from them, the nearest first. */
  public static List<Bead> reachable(List<Bead> starts, Function<Bead, List<Bead>> neighbours) {
    Set<String> seen = new HashSet<>();
    List<Bead> found =
        new ArrayList<>(starts.stream().filter(bead -> seen.add(bead.id())).toList());
    for (int i = 0; i < found.size(); i++) {
      neighbours.apply(found.get(i)).stream()
          .filter(bead -> seen.add(bead.id()))
          .forEach(found::add);
    }
    return found;
  }

  int lastChild(String parent) {
    return links.lastChildren().getOrDefault(parent, 0);
  }

  public Beads withPrefix(String prefix) {
    return withConfig(config.plus(Config.PREFIX, prefix));
  }

  public Beads withConfig(Map<String, String> entries) {
    return new Beads(TreePMap.from(entries), byId, links, unsettled, candidates, abroad);
  }

  /** An empty value removes the key. */
  Beads withConfig(String key, String value) {
    return new Beads(
        value.isEmpty() ? config.minus(key) : config.plus(key, value),
        byId,
        links,
        unsettled,
        candidates,
        abroad);
  }

  public Beads with(Bead bead) {
    return replaced(bead.id(), bead);
  }

  public Beads without(String id) {
    return replaced(id, null);
  }

  private Beads replaced(String id, @Nullable Bead bead) {
    Bead old = byId.get(id);
    PMap<String, Bead> all = bead == null ? byId.minus(id) : byId.plus(id, bead);
    TreePSet<Bead> open = old == null ? unsettled : unsettled.minus(old);
    TreePSet<Bead> free = old == null ? candidates : candidates.minus(old);
    boolean blocks = bead != null && !bead.isSettled();
    if (bead != null && blocks) {
      open = open.plus(bead);
      free = isCandidate(all, bead) ? free.plus(bead) : free;
    }
    Backlinks linked =
        links.after(
            id, old == null ? List.of() : old.edges(), bead == null ? List.of() : bead.edges());
    if (blocks != isUnsettled(byId, id)) {
      for (String dependentId : linked.dependentsOf(id)) {
        Bead dependent = requireNonNull(all.get(dependentId));
        free = isCandidate(all, dependent) ? free.plus(dependent) : free.minus(dependent);
      }
    }
    return new Beads(config, all, linked, open, free, abroad);
  }

  private static boolean isCandidate(Map<String, Bead> all, Bead bead) {
    for (Edge edge : bead.edges()) {
      if (edge.blocks() && isUnsettled(all, edge.target())) {
        return false;
      }
    }
    return bead.status().equals(Status.OPEN) && !bead.flag("pinned");
  }

  private static boolean isUnsettled(Map<String, Bead> all, String id) {
    Bead bead = all.get(id);
    return bead != null && !bead.isSettled();
  }
}

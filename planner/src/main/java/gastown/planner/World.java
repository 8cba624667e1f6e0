package gastown.planner;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The facts that hold at one moment. All others are false. */
public record World(Set<Atom> facts) {
  public World {
    facts = Collections.unmodifiableSet(new LinkedHashSet<>(facts));
  }

  /** Those of the facts that are false here. */
  public List<Atom> lacking(Collection<Atom> wanted) {
    return wanted.stream().filter(fact -> !facts.contains(fact)).toList();
  }

  /** This world with the {@code removed} facts false, and then the {@code added} ones true. */
  public World changed(Collection<Atom> removed, Collection<Atom> added) {
    Set<Atom> next = new LinkedHashSet<>(facts);
    removed.forEach(next::remove);
    next.addAll(added);
    return new World(next);
  }

  /**
   * The world after a transition that has been {@linkplain Transition#groundedBy grounded}. Its
   * preconditions are not checked.
   */
  public World after(Transition ground) {
    return changed(ground.removes(), ground.adds());
  }
}

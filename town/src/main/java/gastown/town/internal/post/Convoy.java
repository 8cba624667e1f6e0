package gastown.town.internal.post;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Status;
import gastown.beads.internal.Transaction;
import gastown.town.internal.terms.Terms;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Beads of any rig that belong together. It is open until all of them are closed. */
public record Convoy(Bead bead, Manifest manifest) {
  public static final String CANCELLED = "Cancelled";

  /**
   * What a bead has no field for.
   *
   * @param tracked the beads' ids; a swarm has its epic's tasks instead
   * @param listeners the addresses that are told when it has landed
   * @param merge how its beads land: mr, direct or local
   * @param terms those of the first sling of one of its beads, with which the rest are slung in
   *     turn
   * @param byAgent whether an agent chose any of its beads
   */
  public record Manifest(
      List<String> tracked,
      @Nullable String owner,
      List<String> listeners,
      String merge,
      @Nullable Terms terms,
      @Nullable Swarm swarm,
      boolean byAgent) {
    public Manifest {
      tracked = tracked.stream().distinct().toList();
      listeners = listeners.stream().distinct().toList();
      requireNonNull(merge);
    }

    public static Manifest of(List<String> tracked) {
      return new Manifest(tracked, null, List.of(), "mr", null, null, false);
    }

    public Manifest trackingAlso(List<String> more, boolean addedByAgent) {
      return new Manifest(
          Stream.concat(tracked.stream(), more.stream()).toList(),
          owner,
          listeners,
          merge,
          terms,
          swarm,
          byAgent || addedByAgent);
    }

    public Manifest under(Terms launched) {
      return new Manifest(tracked, owner, listeners, merge, launched, swarm, byAgent);
    }
  }

  /**
   * Makes a convoy that of an epic and its integration branch. As many polecats run as it names
   * workers.
   */
  public record Swarm(String rig, String epic, String branch, String base, List<String> workers) {
    public Swarm {
      requireNonNull(epic);
      workers = List.copyOf(workers);
    }
  }

  public static Optional<Convoy> of(Bead bead) {
    return Registry.valueOf(bead, Registry.Kind.CONVOY, Manifest.class)
        .map(manifest -> new Convoy(bead, manifest));
  }

  public static Convoy create(
      Transaction transaction, String town, String title, Manifest manifest) {
    Beads beads = transaction.beads();
    String id = Ids.fresh(beads, beads.prefix() + "-cv");
    transaction.describe("create convoy " + id);
    return put(
        transaction,
        town,
        Bead.create(id, title, transaction.actor(), transaction.exactTime())
            .with("ephemeral", true)
            .with("issue_type", IssueType.CONVOY),
        manifest);
  }

  public String id() {
    return bead.id();
  }

  public Optional<Swarm> swarm() {
    return Optional.ofNullable(manifest.swarm());
  }

  /** Changes the convoy as it is now, and opens it if it was closed. */
  public Convoy change(Transaction transaction, String town, UnaryOperator<Manifest> edit) {
    Convoy now = of(transaction.beads().get(id())).orElse(this);
    transaction.describe("change convoy " + id());
    return put(
        transaction,
        town,
        now.bead.withStatus(Status.OPEN, transaction.now()),
        edit.apply(now.manifest));
  }

  public Convoy close(Transaction transaction, String reason) {
    Convoy now = of(transaction.beads().get(id())).orElse(this);
    transaction.describe("close convoy " + id());
    return now.bead.isClosed()
        ? now
        : new Convoy(transaction.put(now.bead.closed(reason, transaction.now())), now.manifest);
  }

  private static Convoy put(Transaction transaction, String town, Bead bead, Manifest manifest) {
    return new Convoy(
        transaction.put(Registry.marked(bead, town, Registry.Kind.CONVOY, manifest)), manifest);
  }
}

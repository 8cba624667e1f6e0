package gastown.town.internal.work;

import gastown.beads.internal.Beads;
import gastown.town.internal.post.Registry;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Predicate;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;
import org.pcollections.TreePSet;

/** The ledger at one moment, with this town's unfinished jobs picked out. */
public final class Board {
  private static final int LANDINGS_KEPT = 500;
  private static final Comparator<Job> LATEST_FIRST =
      Comparator.<Job, String>comparing(job -> job.bead().text("closed_at"))
          .thenComparing(Job::id)
          .reversed();
  public static final Board EMPTY =
      new Board(
          Beads.EMPTY,
          Registry.EMPTY,
          HashTreePMap.empty(),
          TreePSet.empty(Job.IN_TURN),
          TreePSet.empty(LATEST_FIRST));

  private final Beads beads;
  private final Registry registry;
  private final PMap<String, Job> byId;
  private final TreePSet<Job> inTurn;
  private final TreePSet<Job> landings;

  private Board(
      Beads beads,
      Registry registry,
      PMap<String, Job> byId,
      TreePSet<Job> inTurn,
      TreePSet<Job> landings) {
    this.beads = beads;
    this.registry = registry;
    this.byId = byId;
    this.inTurn = inTurn;
    this.landings = landings;
  }

  /** The board after a change to the ledger, at a cost that follows the size of the change. */
  public Board after(Beads changed, Collection<String> changedIds, String town) {
    PMap<String, Job> ids = byId;
    TreePSet<Job> order = inTurn;
    TreePSet<Job> landed = landings;
    for (String id : changedIds) {
      Job old = ids.get(id);
      if (old != null) {
        ids = ids.minus(id);
        order = order.minus(old);
      } else {
        landed = jobIn(beads, id, town).map(landed::minus).orElse(landed);
      }
      Job job = jobIn(changed, id, town).orElse(null);
      if (job != null && !job.work().finished()) {
        ids = ids.plus(id, job);
        order = order.plus(job);
      }
      if (job != null && job.stage() instanceof Stage.Landed && job.bead().isClosed()) {
        landed = landed.plus(job);
        landed = landed.size() > LANDINGS_KEPT ? landed.minusLast() : landed;
      }
    }
    return new Board(changed, registry.after(changed, changedIds, town), ids, order, landed);
  }

  private static Optional<Job> jobIn(Beads beads, String id, String town) {
    return beads
        .find(id)
        .flatMap(
            bead ->
                Work.of(bead)
                    .filter(work -> work.town().equals(town))
                    .map(work -> new Job(bead, work)));
  }

  /** The latest landings, the newest first. */
  public Collection<Job> landings() {
    return landings;
  }

  /** The same back to a time. Most often that is all of them, which the oldest tells. */
  public Collection<Job> landingsSince(Instant time) {
    Predicate<Job> isLater = job -> job.bead().time("closed_at").filter(time::isBefore).isPresent();
    return landings.isEmpty() || isLater.test(landings.last())
        ? landings
        : landings.stream().takeWhile(isLater).toList();
  }

  /** The work that has lately landed from a branch. */
  public Optional<Work> lastOn(String branch) {
    return landings.stream()
        .map(Job::work)
        .filter(work -> work.seat() != null && work.occupiedSeat().branch().equals(branch))
        .findFirst();
  }

  public Beads beads() {
    return beads;
  }

  /** In {@link Job#IN_TURN} order. */
  public Collection<Job> jobs() {
    return inTurn;
  }

  public Optional<Job> job(String id) {
    return Optional.ofNullable(byId.get(id));
  }

  public Registry registry() {
    return registry;
  }

  /** The job that has a named agent's worktree now. */
  public Optional<Job> jobOf(String member) {
    return inTurn.stream()
        .filter(job -> job.work().underWay() && job.work().member().equals(Optional.of(member)))
        .min(Comparator.comparing(job -> job.stage() instanceof Stage.Queued));
  }
}

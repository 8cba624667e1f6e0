package gastown.cluster.internal.coordinator;

import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Shuttle;
import gastown.git.internal.Git;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.town.internal.Rig;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Seat;
import gastown.town.internal.worktrees.Handin;
import gastown.town.internal.worktrees.TargetBranch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The code of one rig's remote sessions. Each has refs of its own on the rig's remote, so a worker
 * that comes back late overwrites nothing.
 */
final class Parcels {
  private static final String ON_REMOTE = "refs/gastown/work/";
  private static final String COPIES = "refs/gastown/lent/";
  private static final String WORK = "work";
  private static final int DELETIONS_AT_ONCE = 200;

  private final Supervisor supervisor;
  private final Rig rig;
  private final Set<String> packing = ConcurrentHashMap.newKeySet();
  private final Set<String> taken = ConcurrentHashMap.newKeySet();

  private final Set<String> unfetched = ConcurrentHashMap.newKeySet();
  private volatile Optional<String> origin = Optional.empty();

  Parcels(Supervisor supervisor) {
    this.supervisor = supervisor;
    this.rig = supervisor.rig();
  }

  private Git git() {
    return supervisor.sponsors().anyGit();
  }

  /** A repository that has no remote stands in for one, for workers that can reach its folder. */
  private Optional<String> origin() {
    if (origin.isEmpty()) {
      origin = git().config("remote.origin.url");
    }
    return origin;
  }

  private Shuttle shuttle() {
    return new Shuttle(
        git(),
        origin().isPresent() ? "origin" : rig.layout().gitFolder().toString(),
        rig.layout().gitFolder());
  }

  /** Makes sure that the remote has what the session starts from, and then has it granted. */
  void pack(Job job, String start, String stint, Consumer<Assignment.Code> grant) {
    String refs = ON_REMOTE + rig.id() + "/" + Seat.slug(job.id()) + "/" + stint + "/";
    TargetBranch target = rig.target(job.work().order().target());
    String tip = target.tip();
    Optional<String> published = target.origin().map(any -> tip);
    Map<String, String> missing =
        new HashMap<>(Map.of(refs + "start", start, refs + "target", tip));
    missing
        .values()
        .removeIf(
            commit -> published.filter(known -> rig.history().contains(known, commit)).isPresent());
    List<String> refspecs = new ArrayList<>(missing.keySet());
    published.ifPresent(any -> refspecs.add("refs/heads/" + target.name()));
    String url = origin().map(this::portable).orElse(rig.layout().gitFolder().toString());
    packing.add(refs);
    try {
      if (!missing.isEmpty()) {
        shuttle().push(missing);
      }
      Seat seat = job.work().occupiedSeat();
      grant.accept(
          new Assignment.Code(
              rig.id(),
              url,
              refspecs,
              seat.branch(),
              start,
              !start.equals(seat.base()),
              target.ref(),
              tip,
              refs + WORK));
    } finally {
      packing.remove(refs);
    }
  }

  /** Each worker has its own credentials, and its own working directory. */
  private String portable(String url) {
    return url.contains(":")
        ? Secrets.withoutLogins(url)
        : rig.layout().root().resolve(url).normalize().toString();
  }

  /** Puts the session's branch at a commit that its worker has pushed. */
  Handin.Commit take(Lease lease, String commit) {
    if (!commit.matches("[0-9a-f]{40}")) {
      throw new Refusal("the worker has named no commit.");
    }
    if (!rig.history().has(commit, commit)) {
      fetch(lease);
    }
    if (!rig.history().has(commit, commit)) {
      throw new Refusal("the commit " + commit + " has not reached the rig's remote. Try again.");
    }
    adopt(lease, commit);
    String target =
        rig.board()
            .job(lease.presence().mailbox().bead())
            .map(job -> rig.target(job.work().order().target()).tip())
            .orElse(commit);
    return new Handin.Commit(
        commit,
        rig.history().delta(commit, target).filter(delta -> !delta.paths().isEmpty()).isPresent());
  }

  /**
   * Lets the next session go on from this one's last checkpoint, unless the work has been handed
   * in.
   */
  void takeLast(Lease lease) {
    boolean goesOn =
        rig.board()
            .job(lease.presence().mailbox().bead())
            .filter(
                job ->
                    job.work().handedIn().isEmpty()
                        && lease.deed().seat().equals(job.work().seat()))
            .isPresent();
    if (goesOn && lease.ending().filter(ending -> ending.failure() != null).isEmpty()) {
      fetch(lease);
      rig.history()
          .at(copyOf(lease.deed().refs()) + WORK)
          .ifPresent(
              commit -> {
                rig.seating().adopt(git(), lease.deed().seat(), commit);
                taken.add(commit);
              });
    }
  }

  private void adopt(Lease lease, String commit) {
    synchronized (lease.branch()) {
      if (lease.isLost()) {
        throw new Refusal(
            "this session's lease has run out. Its work is saved under refs/gastown/rescue.");
      }
      rig.seating().adopt(git(), lease.deed().seat(), commit);
      taken.add(commit);
    }
  }

  private void fetch(Lease lease) {
    fetch(lease.deed().refs());
  }

  /** Those who ask while a fetch runs share the next one. */
  private void fetch(String refs) {
    unfetched.add(refs);
    synchronized (unfetched) {
      if (unfetched.contains(refs)) {
        List<String> all = List.copyOf(unfetched);
        all.forEach(unfetched::remove);
        try {
          shuttle()
              .fetchDurably(all.stream().map(own -> "+" + own + "*:" + copyOf(own) + "*").toList());
        } catch (RuntimeException e) {
          // Each of the others is to meet the failure for itself.
          unfetched.addAll(all);
          throw e;
        }
      }
    }
  }

  private static String copyOf(String refs) {
    return COPIES + refs.substring(ON_REMOTE.length());
  }

  /**
   * Takes the refs of sessions that are over off the remote, after saving the work that only they
   * hold.
   */
  void sweep(Supplier<Stream<String>> leased) {
    String own = ON_REMOTE + rig.id() + "/";
    fetch(own);
    // In this order, as a session's refs are packed first and then leased.
    Set<String> inUse = new HashSet<>(packing);
    leased.get().forEach(inUse::add);
    Map<String, String> over = new HashMap<>();
    git()
        .run("for-each-ref", "--format=%(objectname) %(refname)", copyOf(own))
        .lines()
        .map(line -> line.split(" ", 2))
        .forEach(field -> over.put(ON_REMOTE + field[1].substring(COPIES.length()), field[0]));
    over.keySet().removeIf(ref -> inUse.contains(ref.substring(0, ref.lastIndexOf('/') + 1)));
    over.forEach(
        (ref, commit) -> {
          if (ref.matches(".*/(work|aside)")
              && !taken.contains(commit)
              && !rig.history().isOnBranch(any -> true, commit)) {
            rig.worktrees().save(git(), ref.substring(own.length()).split("/", -1)[0], commit);
          }
        });
    while (!over.isEmpty()) {
      Map<String, String> some =
          over.entrySet().stream()
              .limit(DELETIONS_AT_ONCE)
              .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
      shuttle().delete(some);
      git()
          .feed(
              some.keySet().stream()
                  .map(ref -> "delete " + copyOf(ref) + "\n")
                  .collect(Collectors.joining()),
              "update-ref",
              "--stdin");
      taken.removeAll(Set.copyOf(some.values()));
      over.keySet().removeAll(some.keySet());
    }
  }
}

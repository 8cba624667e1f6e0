package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.Berth;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Shift;
import gastown.sessions.internal.Session;
import gastown.town.internal.post.Member;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The ledger and the world as one pass saw them.
 *
 * @param sessions those that are a {@link Shift}
 * @param others the sessions of named agents and errands
 * @param errands the worktrees of the errands that somebody waits for
 * @param worktrees the polecats' and reviewers' worktrees on disk
 * @param vacant those of them that are cleared for another bead
 * @param unavailable the beads and worktrees that are being acted on, or wait for a retry
 * @param finishing the sessions that have said their last word, and may still end by themselves
 * @param stuck the beads and worktrees whose next step keeps failing, with the reason
 * @param pause why the town is paused
 */
public record Scene(
    Board board,
    List<Session> sessions,
    List<Presence> others,
    Set<String> errands,
    Set<String> worktrees,
    Set<String> vacant,
    Set<String> unavailable,
    Set<String> finishing,
    Map<String, String> stuck,
    Optional<String> pause,
    Policy policy,
    Gauges gauges,
    Instant now) {

  /** A worktree's key in {@link #unavailable} and {@link #stuck}; a bead's is its id. */
  static String worktreeKey(String name) {
    return "worktree " + name;
  }

  /** The worktrees that some unfinished job or other agent needs. */
  Set<String> claimedWorktrees() {
    Set<String> claimed = new HashSet<>(errands);
    others.forEach(presence -> claimed.add(presence.worktree()));
    for (Job job : board.jobs()) {
      Seat seat = job.work().seat();
      if (seat != null && !(job.stage() instanceof Stage.Reviewed)) {
        claimed.add(seat.polecat());
        claimed.add(seat.reviewWorktree());
      }
    }
    return claimed;
  }

  /**
   * The names that no new polecat may get. Work that waits on its branch may come back to its own.
   */
  Set<String> reservedNames() {
    Set<String> reserved = claimedWorktrees();
    reserved.addAll(policy.discarded());
    board.jobs().stream()
        .flatMap(job -> Stream.ofNullable(job.work().seat()))
        .forEach(seat -> reserved.add(seat.polecat()));
    sessions.forEach(session -> reserved.add(Shift.of(session).worktree()));
    return reserved;
  }

  /** The polecats' worktrees that are worth keeping for beads to come, the cleared ones first. */
  List<String> spareWorktrees() {
    long coming =
        board.jobs().stream()
            .filter(job -> job.stage() instanceof Stage.Queued && job.work().seat() == null)
            .limit(policy.usualPolecats())
            .count();
    Set<String> reserved = reservedNames();
    return worktrees.stream()
        .filter(name -> Seat.isPolecatName(name) && !reserved.contains(name))
        .sorted(
            Comparator.<String, Boolean>comparing(name -> !vacant.contains(name))
                .thenComparing(name -> name))
        .limit(Math.max(coming, policy.idleWorktrees()))
        .toList();
  }

  /** Whether the agent that the job needs now is at it. */
  boolean hasRunning(Job job) {
    if (job.stage() instanceof Stage.Working && job.work().member().isPresent()) {
      return others.stream()
          .anyMatch(presence -> presence.isLive() && presence.member().equals(job.work().member()));
    }
    return Shift.wantedBy(job)
        .filter(
            shift ->
                sessions.stream()
                    .anyMatch(
                        session ->
                            session.running()
                                && session.label("bead").equals(job.id())
                                && Shift.of(session).equals(shift)))
        .isPresent();
  }

  boolean isWanted(Shift shift) {
    return board
        .job(shift.bead())
        .filter(job -> !job.bead().isClosed())
        .flatMap(Shift::wantedBy)
        .equals(Optional.of(shift));
  }

  /** The worker on which the bead's polecat runs, if it does on one. */
  public Optional<String> workerOf(String bead) {
    return policy.berths().stream().allMatch(Berth::isOnly)
        ? Optional.empty()
        : sessions.stream()
            .filter(session -> session.running() && session.label("bead").equals(bead))
            .flatMap(session -> new Presence(session).worker().stream())
            .findFirst();
  }

  public Stream<Presence> everyone() {
    return Stream.concat(sessions.stream().map(Presence::new), others.stream());
  }

  public Optional<Presence> presenceOf(Member member) {
    return others.stream()
        .filter(presence -> presence.isLive() && presence.isTermOf(member))
        .findFirst();
  }

  /** Why the agent cannot be started, if that keeps failing. */
  public Optional<String> troubleOf(Member member) {
    return Optional.ofNullable(stuck.get(Crew.key(member.name())));
  }
}

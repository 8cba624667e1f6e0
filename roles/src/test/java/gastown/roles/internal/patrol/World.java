package gastown.roles.internal.patrol;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.beads.internal.Bead;
import gastown.roles.internal.launch.Berth;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.sessions.internal.Session;
import gastown.town.internal.terms.Budget;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A town without processes or git, in which the patrols' real decisions are carried out late, in
 * any order, or not at all. Each promise is checked where it could be broken.
 */
final class World {
  private static final int MAX_ATTEMPTS = 3;
  private static final Policy POLICY =
      new Policy(
          3,
          3,
          MAX_ATTEMPTS,
          0,
          Duration.ofMinutes(15),
          Budget.NONE,
          true,
          Set.of(),
          Set.of(),
          List.of(Berth.only(3)));

  final Random random;
  final Map<String, Session> sessions = new TreeMap<>();
  final List<String> target = new ArrayList<>();
  final Set<String> approved = new HashSet<>();
  Board board = Board.EMPTY;
  Instant now = Instant.EPOCH;
  boolean paused;

  /** For each worktree, the branch whose unsaved work it holds; empty if it is vacant. */
  private final Map<String, String> worktrees = new TreeMap<>();

  private final Map<String, Runnable> pending = new TreeMap<>();
  private final Set<String> silent = new HashSet<>();

  World(long seed) {
    random = new Random(seed);
  }

  void put(Bead bead) {
    board =
        board.after(board.beads().with(bead.with("updated_at", now)), List.of(bead.id()), "town");
  }

  void move(String id, Move asked) {
    Bead bead = board.beads().get(id);
    Work before = Work.of(bead).orElseThrow();
    // As Rig.betweenLandings does.
    Move move =
        before
            .submitted()
            .filter(target::contains)
            .<Move>map(commit -> new Move.Land(commit, "0".repeat(40)))
            .orElse(asked);
    if (!move.applyTo(before).equals(before)) {
      put(move.applyTo(before).onto(bead, "rig", now));
    }
  }

  <T> Optional<T> any(Collection<T> things) {
    return things.stream().skip(things.isEmpty() ? 0 : random.nextInt(things.size())).findFirst();
  }

  Scene scene() {
    Set<String> vacant =
        worktrees.keySet().stream()
            .filter(name -> worktrees.get(name).isEmpty())
            .collect(Collectors.toSet());
    Map<String, Duration> silence =
        silent.stream()
            .collect(
                Collectors.toMap(
                    id -> id, id -> Duration.between(Instant.EPOCH, now).plusHours(1)));
    return new Scene(
        board,
        List.copyOf(sessions.values()),
        List.of(),
        Set.of(),
        Set.copyOf(worktrees.keySet()),
        vacant,
        Set.copyOf(pending.keySet()),
        Set.of(),
        Map.of(),
        Optional.of("stopped").filter(any -> paused),
        POLICY,
        new Gauges(silence, Map.of()),
        now);
  }

  /** As in the daemon, steps wait their turn, and the dispatch follows at once. */
  void patrol() {
    Scene scene = scene();
    Witness.decide(scene).forEach(step -> pending.putIfAbsent(step.key(), () -> take(step)));
    for (Mayor.Assignment start :
        Mayor.decide(scene, Slots.Neighbours.NONE, new Placing(scene, Map.of(), List.of()))
            .assignments()) {
      Seat seat = start.job().work().seat();
      move(
          start.job().id(),
          new Move.Dispatch(
              seat == null
                  ? new Seat(start.polecat(), "branch " + random.nextLong(), "base")
                  : seat));
    }
  }

  boolean takeAStep() {
    Optional<String> key = any(pending.keySet());
    key.map(pending::remove).ifPresent(Runnable::run);
    return key.isPresent();
  }

  void killDaemon() {
    pending.clear();
  }

  private void take(Step step) {
    if (step instanceof Step.Start start) {
      start(start.shift());
    } else if (step instanceof Step.Judge judge) {
      move(step.key(), failure(judge.job()));
    } else if (step instanceof Step.Abandon abandon) {
      move(step.key(), failure(abandon.job()));
    } else if (step instanceof Step.Prod prod) {
      label(prod.presence().id());
    } else if (step instanceof Step.Apply apply) {
      move(apply.key(), apply.move());
    } else if (step instanceof Step.Dismiss dismiss) {
      sessions.computeIfPresent(
          dismiss.presence().id(),
          (id, session) -> session.running() ? with(session, null, true) : null);
    } else {
      retire((Step.Retire) step);
    }
  }

  private void label(String id) {
    sessions.computeIfPresent(
        id,
        (any, session) -> {
          Map<String, String> labels = new HashMap<>(session.labels());
          labels.put(Presence.PRODDED, now.toString());
          return new Session(id, labels, 1, session.exitCode(), session.stopped(), null, 0, null);
        });
  }

  private static Move failure(Job job) {
    return job.stage() instanceof Stage.InReview review
        ? new Move.ReviewerSilent(review, MAX_ATTEMPTS)
        : new Move.AgentFailed(job.work().run(), "failed", MAX_ATTEMPTS);
  }

  private void start(Shift shift) {
    if (paused
        || !board.job(shift.bead()).flatMap(Shift::wantedBy).equals(Optional.of(shift))
        || sessions.containsKey(shift.path())) {
      return;
    }
    assertThat(running())
        .as("no bead or worktree has two live agents")
        .noneMatch(
            other ->
                other.worktree().equals(shift.worktree())
                    || (other.bead().equals(shift.bead())
                        && other.role() == shift.role()
                        && other.role() == Role.POLECAT));
    String holder = worktrees.getOrDefault(shift.worktree(), "");
    String branch = board.job(shift.bead()).orElseThrow().work().occupiedSeat().branch();
    assertThat(holder.equals(branch) || !isNeededBy(holder, shift.worktree()))
        .as("no bead's worktree is given to another")
        .isTrue();
    worktrees.put(shift.worktree(), branch);
    sessions.put(
        shift.path(), new Session(shift.path(), shift.labels(), 1, null, false, null, 0, null));
  }

  private void retire(Step.Retire step) {
    assertThat(running())
        .as("no worktree is cleared under an agent")
        .noneMatch(shift -> shift.worktree().equals(step.worktree()));
    assertThat(isNeededBy(worktrees.getOrDefault(step.worktree(), ""), step.worktree()))
        .as("no unfinished bead loses its worktree")
        .isFalse();
    worktrees.compute(step.worktree(), (name, holder) -> step.keep() ? "" : null);
  }

  private boolean isNeededBy(String branch, String worktree) {
    return board.jobs().stream()
        .anyMatch(job -> new Seat(worktree, branch, "base").equals(job.work().seat()));
  }

  private List<Shift> running() {
    return sessions.values().stream().filter(Session::running).map(Shift::of).toList();
  }

  /** One agent does what agents do. Unless it is to {@code behave}, that may be to fail. */
  boolean anAgentActs(boolean behave) {
    Optional<Session> chosen =
        any(
            sessions.values().stream()
                .filter(
                    session ->
                        session.running() && (session.stopped() || !silent.contains(session.id())))
                .toList());
    chosen.ifPresent(
        session -> {
          Shift shift = Shift.of(session);
          int luck = session.stopped() ? 0 : behave ? 9 : random.nextInt(10);
          if (luck == 1) {
            silent.add(session.id());
            return;
          }
          if (luck > 1) {
            move(shift.bead(), lastWord(shift, luck < 4));
          }
          // After its last word it may linger, and say another.
          if (luck != 5) {
            sessions.put(session.id(), with(session, 1, session.stopped()));
            silent.remove(session.id());
          }
        });
    return chosen.isPresent();
  }

  private Move lastWord(Shift shift, boolean badly) {
    if (shift.role() == Role.POLECAT) {
      return new Move.Submit(
          shift.run(), shift.bead() + " " + random.nextInt() + (badly ? " broken" : ""));
    }
    if (badly) {
      return new Move.SendBack(shift.commit(), Setback.Kind.REVIEW, "no", MAX_ATTEMPTS);
    }
    approved.add(shift.commit());
    return new Move.Approve(shift.commit(), "witness");
  }

  private static Session with(Session session, Integer exitCode, boolean stopped) {
    return new Session(session.id(), session.labels(), 1, exitCode, stopped, null, 0, null);
  }

  Set<String> worktrees() {
    return worktrees.keySet();
  }
}

package gastown.roles.internal.patrol;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.roles.internal.launch.Berth;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Shift;
import gastown.sessions.internal.Session;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Work;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the mayor and the witness decide, given what they see. */
class PatrolDecisionsTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
  private static final Order ORDER = new Order("sling", "coder", null, "main", 2);
  private static final Move DISPATCH = new Move.Dispatch(new Seat("polecat-01", "branch", "base"));

  private final List<Session> sessions = new ArrayList<>();
  private final Set<String> worktrees = new HashSet<>();
  private final Set<String> finishing = new HashSet<>();
  private final Set<String> unavailable = new HashSet<>();
  private List<Berth> berths = List.of(Berth.only(Setting.MAX_COUNT));
  private Beads beads = Beads.EMPTY;
  private Optional<String> pause = Optional.empty();

  private Job sling(String id, int priority, Move... moves) {
    Work work = Work.slung("town", ORDER, Optional.empty());
    for (Move move : moves) {
      work = move.applyTo(work);
    }
    beads =
        beads.with(
            work.onto(Bead.create(id, id, "tester", NOW).with("priority", priority), "rig", NOW));
    return new Job(beads.get(id), work);
  }

  private Session session(Job job, Integer exitCode, boolean stopped) {
    sessions.clear();
    sessions.add(
        new Session(
            job.id(),
            Shift.wantedBy(job).orElseThrow().labels(),
            1,
            exitCode,
            stopped,
            null,
            0,
            null));
    return sessions.get(0);
  }

  private Scene scene() {
    Board board = Board.EMPTY.after(beads, beads.all().stream().map(Bead::id).toList(), "town");
    return new Scene(
        board,
        sessions,
        List.of(),
        Set.of(),
        worktrees,
        Set.of(),
        unavailable,
        finishing,
        Map.of(),
        pause,
        Policy.of(Settings.DEFAULTS, Set.of(), Set.of(), berths),
        Gauges.NONE,
        NOW);
  }

  private Stream<String> started() {
    return Mayor.decide(scene(), Slots.Neighbours.NONE, new Placing(scene(), Map.of(), List.of()))
        .assignments()
        .stream()
        .map(start -> start.job().id() + " " + start.polecat());
  }

  @Test
  void theMayorStartsWhatWasSentBackAndThenByPriorityUpToTheLimit() {
    sling("low", 3);
    sling("high", 0);
    sling("retry", 4, DISPATCH, new Move.AgentFailed(1, "died", 3));
    worktrees.add("polecat-02");

    assertThat(started()).containsExactly("retry polecat-01", "high polecat-02");
    pause = Optional.of("stopped");
    assertThat(started()).isEmpty();
  }

  @Test
  void aBeadWhoseWorkerHasGoneMovesOnlyOnceItsStartIsOver() {
    Job job = sling("task", 2, DISPATCH);
    Map<String, String> before = Map.of("task", "gone");
    berths = List.of(new Berth("other", 1, Set.of(), Map.of()));

    unavailable.add("task");
    assertThat(new Placing(scene(), before, List.of()).berthOfBead()).isEqualTo(before);
    unavailable.clear();
    assertThat(new Placing(scene(), before, List.of()).berthOfBead())
        .isEqualTo(Map.of("task", "other"));
    berths = List.of();
    assertThat(new Placing(scene(), before, List.of()).homeless()).containsExactly(job);
  }

  @Test
  void aPolecatThatHasSubmittedKeepsItsSlotAndMayFinishBeforeItIsDismissed() {
    Session session = session(sling("done", 2, DISPATCH), null, false);
    sling("done", 2, DISPATCH, new Move.Submit(1, "commit"));
    sling("next", 2);
    sling("waiting", 2);

    assertThat(started()).containsExactly("next polecat-02");
    assertThat(Witness.decide(scene())).containsExactly(new Step.Dismiss(new Presence(session)));
    finishing.add(session.id());
    assertThat(Witness.decide(scene())).isEmpty();
  }

  @Test
  void theWitnessStartsWhatIsMissingAndJudgesOnlyAnAgentThatEndedByItself() {
    Job job = sling("task", 2, DISPATCH);
    assertThat(Witness.decide(scene()))
        .containsExactly(new Step.Start(job, Shift.wantedBy(job).orElseThrow()));

    session(job, null, false);
    assertThat(Witness.decide(scene())).isEmpty();
    Session died = session(job, 1, false);
    assertThat(Witness.decide(scene())).containsExactly(new Step.Judge(job, died));
    Session stopped = session(job, 143, true);
    assertThat(Witness.decide(scene())).containsExactly(new Step.Dismiss(new Presence(stopped)));
  }

  @Test
  void anEscalatedBeadKeepsItsWorktree() {
    sling("escalated", 2, DISPATCH, new Move.AgentFailed(1, "died", 1));
    worktrees.addAll(Set.of("polecat-01", "polecat-02"));

    assertThat(Witness.decide(scene())).containsExactly(new Step.Retire("polecat-02", false));
  }
}

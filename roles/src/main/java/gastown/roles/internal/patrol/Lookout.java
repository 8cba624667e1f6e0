package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.Launcher;
import gastown.roles.internal.launch.Presence;
import gastown.sessions.internal.Session;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Board;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes the {@link Scene} for each pass. */
final class Lookout {
  private static final Duration TIME_TO_FINISH = Duration.ofSeconds(10);

  private final Rig rig;
  private final Town town;
  private final Launcher launcher;
  private final Errands errands;
  private final Meters meters;
  private final Map<String, Instant> finishBy = new ConcurrentHashMap<>();
  private final Set<String> discarded = ConcurrentHashMap.newKeySet();
  private final Instant takenOver = Instant.now();
  private Settings lastReadable = Settings.DEFAULTS;

  Lookout(Launcher launcher, Errands errands, Town town) {
    this.town = town;
    this.rig = launcher.rig();
    this.launcher = launcher;
    this.errands = errands;
    this.meters =
        new Meters(launcher, () -> town.besides(rig).stream().map(Supervisor::launcher).toList());
  }

  /**
   * The order matters. What is {@code unavailable} was noted first, so that a step which ends while
   * we look is not taken again; the ledger comes before the disk, so that a new worktree is never
   * seen unclaimed.
   */
  Scene look(Set<String> unavailable, Map<String, String> stuck) {
    Instant now = Instant.now();
    Optional<String> pause = rig.pause();
    Board board = rig.board();
    List<Presence> present = launcher.present();
    List<Session> sessions =
        present.stream().filter(Presence::isShift).map(Presence::session).toList();
    // The daemon before this one may have heard a session's last word.
    Set<String> finishing =
        sessions.stream()
            .map(Session::id)
            .filter(id -> now.isBefore(finishBy.getOrDefault(id, takenOver.plus(TIME_TO_FINISH))))
            .collect(Collectors.toSet());
    finishBy.values().removeIf(now::isAfter);
    Set<String> worktrees = rig.worktrees().names();
    Policy policy =
        Policy.of(settings(), rig.dutiesOff(), Set.copyOf(discarded), town.workers().berths(rig));
    return new Scene(
        board,
        sessions,
        present.stream().filter(presence -> !presence.isShift()).toList(),
        errands.names(),
        worktrees,
        rig.seating().vacant(),
        unavailable,
        finishing,
        stuck,
        pause,
        policy,
        meters.read(board, present, policy, now),
        now);
  }

  /**
   * Agents must be stopped and filed away even while the settings are broken. Starting one fails
   * then.
   */
  synchronized Settings settings() {
    try {
      lastReadable = rig.settings().forShowing();
    } catch (Refusal | UncheckedIOException e) {
      // Whatever needs them as they are says what is wrong.
    }
    return lastReadable;
  }

  Stream<Instant> deadlines() {
    return Stream.concat(finishBy.values().stream(), Stream.of(takenOver.plus(TIME_TO_FINISH)));
  }

  void letFinish(Session session) {
    finishBy.put(session.id(), Instant.now().plus(TIME_TO_FINISH));
  }

  void noteFinished(Session session) {
    finishBy.remove(session.id());
  }

  /** The worktrees that are not to be kept for another bead. */
  Set<String> discarded() {
    return discarded;
  }
}

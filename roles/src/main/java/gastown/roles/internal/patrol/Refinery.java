package gastown.roles.internal.patrol;

import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Gives each target branch that has changes waiting a {@link Lane}, as far as lanes are free. */
final class Refinery {
  private final Hands hands;
  private final Rig rig;
  private final Holds holds;
  private final Signal changes;
  private final Map<String, Lane> lanes = new ConcurrentHashMap<>();
  private final Map<String, String> targetInWorktree = new ConcurrentHashMap<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final BooleanSupplier closed;
  private boolean mayHaveLeftovers = true;
  private Instant nextFetch = Instant.EPOCH;

  Refinery(Hands hands, Holds holds, Signal changes, BooleanSupplier closed) {
    this.hands = hands;
    this.rig = hands.rig();
    this.holds = holds;
    this.changes = changes;
    this.closed = closed;
  }

  /** Gives the time after which a lane that rests is to go on. */
  Optional<Duration> pass() {
    clearLeftovers();
    Board board = rig.board();
    lookAtRemote(board);
    board.jobs().stream()
        .filter(job -> job.stage() instanceof Stage.Reviewed)
        .forEach(rig::closeIfLanded);
    List<Job> queue = MergeQueue.inTurn(board);
    lanes
        .keySet()
        .removeIf(
            target ->
                !targetInWorktree.containsValue(target)
                    && board.jobs().stream()
                        .noneMatch(job -> job.work().order().target().equals(target)));
    if (queue.isEmpty() || !isOn()) {
      return Optional.empty();
    }
    List<Duration> rests = new ArrayList<>();
    int limit = rig.settings().current().count(Setting.MAX_CONCURRENT);
    for (String target :
        queue.stream().map(job -> job.work().order().target()).distinct().toList()) {
      Lane lane =
          lanes.computeIfAbsent(
              target,
              name ->
                  new Lane(hands, holds, rig.target(name), new Checks(hands, changes), this::isOn));
      Optional<Duration> rest = lane.rest();
      rest.ifPresent(rests::add);
      if (rest.isEmpty()
          && targetInWorktree.size() < limit
          && !targetInWorktree.containsValue(target)
          && !lane.waiting().isEmpty()) {
        String worktree =
            IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> number == 1 ? "refinery" : "refinery-" + number)
                .filter(name -> !targetInWorktree.containsKey(name))
                .findFirst()
                .orElseThrow();
        targetInWorktree.put(worktree, target);
        threads.execute(() -> run(lane, worktree));
      }
    }
    return rests.stream().min(Comparator.naturalOrder());
  }

  /**
   * Keeps new work starting from what colleagues have pushed. An idle rig asks its remote nothing.
   */
  private void lookAtRemote(Board board) {
    if (rig.origin().isPresent()
        && rig.pause().isEmpty()
        && Instant.now().isAfter(nextFetch)
        && board.jobs().stream().anyMatch(job -> !(job.stage() instanceof Stage.Escalated))) {
      boolean first = nextFetch.equals(Instant.EPOCH);
      nextFetch = Instant.now().plus(rig.settings().current().time(Setting.POLL_INTERVAL));
      if (!first) {
        threads.execute(this::fetch);
      }
    } else if (board.jobs().isEmpty()) {
      // A sling fetches by itself.
      nextFetch = Instant.EPOCH;
    }
  }

  private void fetch() {
    try {
      Git git = hands.sponsors().anyGit();
      rig.origin().orElseThrow().fetch(git, Duration.ofMinutes(1));
      rig.followOrigin(git);
      changes.raise();
    } catch (Refusal | GitException e) {
      // The landing that needs the remote says what is wrong with it.
    }
  }

  private void run(Lane lane, String worktree) {
    try {
      lane.takeOneStep(worktree);
    } finally {
      targetInWorktree.remove(worktree);
      changes.raise();
    }
  }

  private boolean isOn() {
    return !closed.getAsBoolean()
        && rig.pause().isEmpty()
        && !rig.dutiesOff().contains(Duty.REFINERY)
        && rig.settings().current().flag(Setting.QUEUE_ENABLED);
  }

  /** A check that an earlier daemon started would still be running in our worktree. */
  private void clearLeftovers() {
    if (mayHaveLeftovers) {
      new Checks(hands, changes).clear(presence -> true);
      mayHaveLeftovers = false;
    }
  }

  /** The changes that wait for a red target, each with the reason. */
  Map<String, String> spared() {
    Map<String, String> reasons = new HashMap<>();
    lanes.values().forEach(lane -> reasons.putAll(lane.spared()));
    return reasons;
  }

  /** For a person who may have mended the environment. */
  void forgetRedTargets() {
    lanes.values().forEach(Lane::forgetRedTarget);
  }
}

package gastown.roles.internal.patrol;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Status;
import gastown.formulas.internal.molecules.Gates;
import gastown.roles.internal.launch.Shift;
import gastown.sessions.internal.Session;
import gastown.text.internal.Printable;
import gastown.town.internal.Duty;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Trouble;
import gastown.town.internal.work.Work;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Whether work will move by itself, and why it waits where it does not.
 *
 * @param dispatching whether the pass started beads that its scene does not show yet
 * @param trouble why the patrols themselves keep failing
 */
public record Outlook(Scene scene, boolean dispatching, Optional<String> trouble) {
  Outlook troubledBy(Optional<String> reason) {
    return new Outlook(scene, dispatching, reason);
  }

  /** What keeps the whole town still. */
  public Optional<String> standstill() {
    return trouble.or(scene::pause);
  }

  /** Whether any of these beads will move, or still has something of its own to be cleared away. */
  public boolean anyMoves(Collection<String> ids) {
    if (trouble.isPresent()) {
      return false;
    }
    if (scene.pause().isPresent()) {
      return !isStill();
    }
    return anyAdvances(ids) || anyUntidy(Set.copyOf(ids));
  }

  private boolean anyAdvances(Collection<String> ids) {
    // With a slot to spare, a bead that could start would have been started.
    boolean slotWillFree =
        dispatching
            || scene.sessions().stream().anyMatch(this::willEnd)
            || scene.board().jobs().stream().anyMatch(this::isActive);
    Set<String> seen = new HashSet<>(ids);
    Deque<String> pending = new ArrayDeque<>(ids);
    while (!pending.isEmpty()) {
      String id = pending.remove();
      Optional<Bead> gate =
          scene
              .board()
              .beads()
              .find(id)
              .filter(
                  bead ->
                      Gates.isOne(bead)
                          && !bead.isClosed()
                          && !scene.policy().off().contains(Duty.DEACON));
      if (gate.filter(Outlook::opensByItself).isPresent()) {
        return true;
      }
      gate.flatMap(Gates::awaitedBead).filter(seen::add).ifPresent(pending::add);
      Job job = scene.board().job(id).orElse(null);
      if (job == null || isStuck(job)) {
        continue;
      }
      if (advances(job, slotWillFree)) {
        return true;
      }
      if (job.stage() instanceof Stage.Queued) {
        job.waitsFor(scene.board().beads()).stream().filter(seen::add).forEach(pending::add);
      }
    }
    return false;
  }

  private static boolean opensByItself(Bead gate) {
    return Gates.due(gate).isPresent()
        || (Gates.isOnGitHub(gate) && Trouble.lasting(gate).isEmpty());
  }

  private boolean advances(Job job, boolean slotWillFree) {
    return Limits.overBudget(scene, job, 0).isPresent()
        || isActive(job)
        || (job.stage() instanceof Stage.Queued
            && Mayor.canStart(scene, job)
            && (slotWillFree || willGetItsTurn(job)));
  }

  private static String stateOf(Bead blocker) {
    if (Gates.isOne(blocker)) {
      return Gates.due(blocker)
          .map(time -> "a timer, until " + time.truncatedTo(ChronoUnit.SECONDS))
          .or(() -> Trouble.of(blocker).map(Trouble::text))
          .orElse(
              blocker.title()
                  + (Gates.isOnGitHub(blocker)
                      ? ", on GitHub"
                      : "; `bd gate resolve " + blocker.id() + "` opens it"));
    }
    return Work.of(blocker)
        .filter(work -> !work.finished())
        .map(work -> work.stage().label())
        .orElse("not slung");
  }

  private boolean willEnd(Session session) {
    Shift shift = Shift.of(session);
    return session.running()
        || (!scene.isWanted(shift) && !scene.stuck().containsKey(shift.bead()));
  }

  private boolean willGetItsTurn(Job job) {
    return Routing.boundTo(job).isPresent()
        || scene.unavailable().contains(job.id())
        || Limits.delay(scene, job).isPresent();
  }

  private boolean isActive(Job job) {
    boolean inHand =
        job.stage() instanceof Stage.Working
            || job.work().submitted().or(job.work()::proposed).isPresent();
    return (inHand || job.bead().isClosed()) && !isStuck(job);
  }

  private Optional<String> obstacle(Job job) {
    return Routing.obstacle(scene, job).or(() -> Limits.obstacle(scene, job));
  }

  private boolean isStuck(Job job) {
    return scene.stuck().containsKey(job.id())
        || (!job.bead().isClosed() && obstacle(job).isPresent());
  }

  private boolean anyUntidy(Set<String> ids) {
    if (scene.sessions().stream()
        .map(session -> Shift.of(session).bead())
        .anyMatch(
            id ->
                ids.contains(id)
                    && !scene.stuck().containsKey(id)
                    && scene
                        .board()
                        .job(id)
                        .filter(job -> obstacle(job).isPresent())
                        .filter(any -> scene.policy().off().contains(Duty.WITNESS))
                        .isEmpty())) {
      return true;
    }
    return Witness.tidying(scene).stream()
            .map(Step::key)
            .anyMatch(key -> !scene.stuck().containsKey(key))
        || scene.unavailable().stream()
            .anyMatch(
                key -> key.startsWith(Scene.worktreeKey("")) && !scene.stuck().containsKey(key));
  }

  /** Why an unfinished job is not moving, and what would move it; nothing if it is. */
  public Optional<String> whyWaiting(Job job) {
    if (job.work().proposed().isPresent()) {
      return obstacle(job)
          .or(() -> Trouble.of(job.bead()).map(Trouble::text))
          .or(() -> Optional.of(PullRequest.of(job.bead()).text()));
    }
    if (job.stage() instanceof Stage.Reviewed) {
      return Optional.of(
          "it waits for you on the branch %s. Merge that, or run `gt mq retry %s`."
              .formatted(job.work().occupiedSeat().branch(), job.id()));
    }
    if (job.stage() instanceof Stage.Escalated escalated) {
      return Optional.of(
          escalated.reason().replaceFirst("[.\\s]*$", ". ")
              + missionOf(job)
                  .map(id -> "Try again with `gt mission resume " + id + "`.")
                  .orElse(remedy(job, escalated).formatted(job.id())));
    }

    Optional<String> held =
        Optional.ofNullable(scene.stuck().get(job.id()))
            .or(() -> obstacle(job))
            .or(() -> blockedAgent(job))
            .or(() -> Limits.delay(scene, job));
    if (held.isPresent() || !(job.stage() instanceof Stage.Queued) || Mayor.canStart(scene, job)) {
      return held;
    }
    Beads beads = scene.board().beads();
    List<String> blockers = job.waitsFor(beads);
    if (!blockers.isEmpty()) {
      return Optional.of(
          "waits for "
              + blockers.stream()
                  .limit(10)
                  .map(
                      id ->
                          id
                              + " ("
                              + beads.findAnywhere(id).map(Outlook::stateOf).orElse("not slung")
                              + ")")
                  .collect(Collectors.joining(", ")));
    }
    return Optional.of(
        job.bead().status().equals(Status.OPEN)
            ? "it is deferred or pinned; see `bd show " + job.id() + "`"
            : "its status is %s. To let it start, run `bd update %s --status open`."
                .formatted(job.bead().status(), job.id()));
  }

  private Optional<String> missionOf(Job job) {
    return scene.board().registry().missions().stream()
        .map(Bead::id)
        .filter(job.bead().parents()::contains)
        .findFirst();
  }

  private static String remedy(Job job, Stage.Escalated escalated) {
    if (escalated.unreviewed() != null && !escalated.onPurpose()) {
      return "Decide with `gt mq approve|reject %s`.";
    }
    if (job.work().isByHand() && escalated.unreviewed() == null) {
      return job.bead().isEpic()
          ? "Mend its branch, or sling a task of the epic that does, and run `gt mq integration land %s`."
          : "Commit a fix and run `gt mq submit --issue %s`.";
    }
    return escalated.onPurpose() || job.work().member().isPresent()
        ? "Go on with `gt resume %s`."
        : "Try again with `gt sling %s`.";
  }

  private Optional<String> blockedAgent(Job job) {
    if (job.stage() instanceof Stage.Queued) {
      return Optional.empty();
    }
    return scene
        .everyone()
        .filter(presence -> presence.dialog().isPresent())
        .filter(
            presence ->
                presence.mailbox().bead().equals(job.id())
                    || (presence.member().isPresent()
                        && presence.member().equals(job.work().member())))
        .map(
            presence ->
                "blocked by a dialog. Answer it with `gt attach %s`: %s"
                    .formatted(
                        presence.name(), Printable.line(presence.dialog().orElseThrow(), 300)))
        .findFirst();
  }

  /** Whether no session runs, and no step that could start one. */
  public boolean isStill() {
    return scene.sessions().stream()
            .allMatch(
                session ->
                    !session.running() && scene.stuck().containsKey(Shift.of(session).bead()))
        && scene.others().stream().noneMatch(presence -> presence.session().running())
        && scene.unavailable().stream()
            .allMatch(key -> scene.stuck().containsKey(key) || key.startsWith(Alarms.key("")));
  }

  /** Whether the daemon has anything to stay for. */
  public boolean hasWork() {
    return !scene.sessions().isEmpty()
        || !scene.others().isEmpty()
        || (scene.pause().isEmpty()
            && scene.board().jobs().stream().anyMatch(job -> job.work().underWay()));
  }
}

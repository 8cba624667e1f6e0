package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.sessions.internal.Session;
import gastown.town.internal.Duty;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Decides how to bring sessions and worktrees in line with the ledger. */
final class Witness {
  private Witness() {}

  /** At most one step for each key. */
  static List<Step> decide(Scene scene) {
    Map<String, Step> steps = new LinkedHashMap<>();
    Consumer<Step> want = step -> steps.putIfAbsent(step.key(), step);
    Set<String> occupied = new HashSet<>();
    int reviewers = 0;
    for (Session session : scene.sessions()) {
      Shift shift = Shift.of(session);
      if (shift.role() != Role.REFINERY) {
        occupied.add(shift.worktree());
        reviewers += shift.role() == Role.WITNESS && session.running() ? 1 : 0;
        forSession(scene, session, shift).ifPresent(want);
      }
    }
    for (Job job : scene.board().jobs()) {
      forJob(scene, job).ifPresent(want);
      // Until the last session in a worktree has been filed away, no other starts there.
      Optional<Shift> missing =
          Shift.wantedBy(job)
              .filter(shift -> mayStart(scene, shift) && !occupied.contains(shift.worktree()));
      if (missing.isPresent()
          && (missing.get().role() == Role.POLECAT
              || reviewers++ < job.work().order().parallel())) {
        want.accept(new Step.Start(job, missing.get()));
      }
    }
    tidying(scene).forEach(want);
    steps.keySet().removeAll(scene.unavailable());
    return List.copyOf(steps.values());
  }

  private static boolean mayStart(Scene scene, Shift shift) {
    return scene.pause().isEmpty()
        && !isDown(scene, shift)
        && Limits.cooldown(scene, shift.agent()).isEmpty()
        && (shift.role() == Role.POLECAT || !scene.policy().off().contains(Duty.WITNESS))
        && !scene.unavailable().contains(Scene.worktreeKey(shift.worktree()));
  }

  private static boolean isDown(Scene scene, Shift shift) {
    return shift.role() == Role.POLECAT && scene.policy().off().contains(Duty.POLECATS);
  }

  private static Optional<Step> forJob(Scene scene, Job job) {
    if (job.bead().isClosed()) {
      return Optional.of(new Step.Apply(job.id(), new Move.Cancel()));
    }
    return Limits.overBudget(scene, job, 0)
        .map(reason -> new Step.Apply(job.id(), new Move.Halt(job.work().run(), reason, false)));
  }

  /** A worktree that nothing needs is kept, cleared, for as long as a bead may come for it. */
  static List<Step> tidying(Scene scene) {
    Set<String> needed = scene.claimedWorktrees();
    scene.sessions().forEach(session -> needed.add(Shift.of(session).worktree()));
    List<String> spare = scene.spareWorktrees();
    return scene.worktrees().stream()
        .filter(
            name ->
                !needed.contains(name) && !(spare.contains(name) && scene.vacant().contains(name)))
        .sorted()
        .<Step>map(name -> new Step.Retire(name, spare.contains(name)))
        .toList();
  }

  private static Optional<Step> forSession(Scene scene, Session session, Shift shift) {
    Optional<Job> job =
        scene.board().job(shift.bead()).filter(any -> scene.isWanted(shift) && !session.stopped());
    Presence presence = new Presence(session);
    if (session.running()) {
      boolean stays =
          scene.pause().isEmpty()
              && !isDown(scene, shift)
              && (job.isPresent() || scene.finishing().contains(session.id()));
      return stays || session.stopped()
          ? job.flatMap(found -> Vitals.check(scene, found, presence))
          : Optional.of(new Step.Dismiss(presence));
    }
    // One that we stopped has not failed: it is started again when the town resumes.
    return job.isEmpty()
        ? Optional.of(new Step.Dismiss(presence))
        : job.filter(any -> !scene.policy().off().contains(Duty.WITNESS))
            .map(found -> new Step.Judge(found, session));
  }
}

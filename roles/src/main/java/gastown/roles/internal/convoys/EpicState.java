package gastown.roles.internal.convoys;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.roles.internal.patrol.Supervisor;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Integration;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import gastown.town.internal.worktrees.TargetBranch;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where an epic's integration branch stands.
 *
 * @param aheadOfBase its commits that the base lacks, as of the last fetch
 * @param pendingMrs the beads that are in review or wait to be merged into it
 * @param lostMrs the beads that landed on it, and that it no longer has
 * @param landing the stage of its own landing, once that has begun
 */
public record EpicState(
    String epic,
    String branch,
    String baseBranch,
    String created,
    @Nullable String commit,
    int aheadOfBase,
    List<String> mergedMrs,
    List<String> pendingMrs,
    List<String> lostMrs,
    List<String> openChildren,
    int childrenTotal,
    int childrenClosed,
    boolean readyToLand,
    boolean autoLandEnabled,
    @Nullable String landing) {
  public static EpicState of(Supervisor supervisor, Integration integration) {
    Rig rig = supervisor.rig();
    Board board = rig.board();
    List<Bead> tasks =
        board.beads().descendants(integration.epic()).stream().filter(Job::isTask).toList();
    List<String> open = unfinished(board.beads(), integration.epic());
    TargetBranch branch = rig.target(integration.branch());
    Map<Boolean, List<String>> landed =
        landedOn(branch, board.beads().descendants(integration.epic()));
    List<String> lost = landed.getOrDefault(false, List.of());
    List<String> pending =
        board.jobs().stream()
            .filter(
                job ->
                    job.work().order().target().equals(integration.branch())
                        && job.work().submitted().isPresent())
            .map(Job::id)
            .toList();
    Optional<String> tip = rig.target(integration.branch()).find();
    int ahead =
        tip.flatMap(
                commit ->
                    rig.target(integration.base())
                        .find()
                        .map(
                            base ->
                                Integer.valueOf(
                                    supervisor
                                        .sponsors()
                                        .anyGit()
                                        .run("rev-list", "--count", base + ".." + commit))))
            .orElse(0);
    Bead epic = board.beads().get(integration.epic());
    return new EpicState(
        epic.id(),
        integration.branch(),
        integration.base(),
        integration.createdAt(),
        tip.orElse(null),
        ahead,
        landed.getOrDefault(true, List.of()),
        pending,
        lost,
        open,
        tasks.size(),
        (int) tasks.stream().filter(Bead::isClosed).count(),
        !epic.isClosed()
            && ahead > 0
            && !tasks.isEmpty()
            && open.isEmpty()
            && pending.isEmpty()
            && lost.isEmpty(),
        rig.settings().forShowing().flag(Setting.INTEGRATION_AUTO_LAND),
        Work.of(epic).map(work -> work.stage().label()).orElse(null));
  }

  /** The ids of those that landed on the branch, by whether it still has them. */
  private static Map<Boolean, List<String>> landedOn(TargetBranch branch, List<Bead> parts) {
    return parts.stream()
        .flatMap(
            part ->
                Work.of(part)
                    .filter(work -> part.isClosed() && work.order().target().equals(branch.name()))
                    .map(work -> new Job(part, work))
                    .stream())
        .filter(job -> job.stage() instanceof Stage.Landed)
        .collect(
            Collectors.partitioningBy(
                job -> isOn(branch, job), Collectors.mapping(Job::id, Collectors.toList())));
  }

  private static boolean isOn(TargetBranch branch, Job job) {
    return job.stage() instanceof Stage.Landed landed
        && (branch.has(landed.merge())
            || branch.landingOf(landed.commit(), job.work().occupiedSeat().base()).isPresent());
  }

  /** An epic inside it that has a branch of its own holds its tasks' work until it has landed. */
  private static List<String> unfinished(Beads beads, String epic) {
    return beads.descendants(epic).stream()
        .filter(
            part ->
                !part.isClosed()
                    && (Job.isTask(part) || Integration.in(beads, part.id()).isPresent()))
        .map(Bead::id)
        .toList();
  }
}

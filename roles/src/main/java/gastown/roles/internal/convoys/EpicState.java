package gastown.roles.internal.convoys;

import gastown.beads.internal.Bead;
import gastown.roles.internal.patrol.Supervisor;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Integration;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where an epic's integration branch stands.
 *
 * @param aheadOfBase its commits that the base lacks, as of the last fetch
 * @param pendingMrs the beads that are in review or wait to be merged into it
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
    List<String> open = tasks.stream().filter(task -> !task.isClosed()).map(Bead::id).toList();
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
        tasks.stream()
            .filter(
                task ->
                    Work.of(task)
                        .filter(
                            work ->
                                work.stage() instanceof Stage.Landed
                                    && work.order().target().equals(integration.branch()))
                        .isPresent())
            .map(Bead::id)
            .toList(),
        pending,
        open,
        tasks.size(),
        tasks.size() - open.size(),
        !epic.isClosed() && ahead > 0 && !tasks.isEmpty() && open.isEmpty() && pending.isEmpty(),
        rig.settings().forShowing().flag(Setting.INTEGRATION_AUTO_LAND),
        Work.of(epic).map(work -> work.stage().label()).orElse(null));
  }
}

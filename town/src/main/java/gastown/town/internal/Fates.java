package gastown.town.internal;

import gastown.git.internal.History;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import gastown.town.internal.worktrees.Seating;
import java.util.Optional;

/** Decides what becomes of a branch that no worktree needs any more. */
final class Fates {
  private Fates() {}

  static Seating.Fate of(Rig rig, String branch, String commit) {
    Board now = rig.board();
    History history = rig.history();
    boolean inUse =
        now.jobs().stream()
            .anyMatch(
                job ->
                    job.work().seat() != null && job.work().occupiedSeat().branch().equals(branch));
    if (inUse
        || history.headBranch().equals(Optional.of(branch))
        || now.lastOn(branch).filter(work -> work.order().noMerge()).isPresent()) {
      return Seating.Fate.KEEP;
    }
    Optional<Work> landed =
        now.lastOn(branch)
            .filter(
                work ->
                    work.stage() instanceof Stage.Landed stage && stage.commit().equals(commit));
    if (!rig.settings().forShowing().flag(Setting.DELETE_MERGED)
        && (landed.isPresent()
            || history.isOnBranch(
                other -> !other.equals(branch) && !other.startsWith("polecat/"), commit))) {
      return Seating.Fate.KEEP;
    }
    return landed
            .filter(
                work ->
                    work.stage() instanceof Stage.Landed stage
                        && rig.target(work.order().target()).has(stage.merge()))
            .isPresent()
        ? Seating.Fate.DELETE
        : Seating.Fate.SAVE_AND_DELETE;
  }
}

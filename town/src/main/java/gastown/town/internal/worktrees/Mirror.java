package gastown.town.internal.worktrees;

import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Keeps a rig's local copy of its default branch, and the checkout for reading, at the remote's
 * tip, unless somebody has committed there.
 */
public record Mirror(TargetBranch branch, Path checkout) {
  // Where they were last put, which tells a person's commits from ones that the remote has dropped.
  public static final String FOLLOWED = "refs/gastown/followed";

  public void follow(Git git) {
    History history = branch.history();
    Optional<String> last = history.at(FOLLOWED);
    branch
        .find()
        .ifPresent(
            tip -> {
              Predicate<String> stale =
                  commit ->
                      !commit.equals(tip)
                          && (last.equals(Optional.of(commit)) || history.contains(tip, commit));
              // Neither overwrites a changed file, nor moves a branch that a crew member has
              // checked out.
              if (GitFolder.at(checkout).flatMap(history::head).filter(stale).isPresent()) {
                git.attempt("checkout", "--quiet", "--no-overwrite-ignore", "--detach", tip);
              }
              if (history.tip(branch.name()).filter(stale).isPresent()) {
                git.attempt("branch", "--quiet", "--no-track", "--force", "--", branch.name(), tip);
              }
              if (!last.equals(Optional.of(tip))) {
                git.attempt("update-ref", FOLLOWED, tip);
              }
            });
  }
}

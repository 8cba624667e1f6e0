package gastown.town.internal.worktrees;

import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import gastown.git.internal.Identity;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;

/**
 * All that a worktree holds, as one commit: its own, with its uncommitted files on top.
 *
 * @param content the same for two checkpoints between which nothing has changed
 * @param complete false if git could not take some file
 * @param midway whether a merge, a rebase or the like is under way, which no commit can hold
 */
public record Checkpoint(String commit, String content, boolean complete, boolean midway) {
  static final String SUBJECT = "Save uncommitted work";
  private static final Identity SAVER = new Identity("gastown", "gastown@localhost");

  /** Leaves the worktree and its index as they are, so an agent may be at work there. */
  public static Checkpoint of(Git inside, History history, Path worktree) {
    GitFolder checkout =
        GitFolder.at(worktree)
            .orElseThrow(() -> new GitException(worktree + " is no longer a worktree"));
    Path index = indexOf(checkout);
    try {
      Files.deleteIfExists(Path.of(index + ".lock"));
      Files.copy(
          checkout.own().resolve("index"),
          index,
          StandardCopyOption.REPLACE_EXISTING,
          StandardCopyOption.COPY_ATTRIBUTES);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Git scratch = inside.withIndex(index);
    boolean complete =
        scratch.attempt("-c", "core.fsync=all", "add", "--all", "--ignore-errors").ok();
    Optional<String> head = history.head(checkout);
    String tree = scratch.run("-c", "core.fsync=all", "write-tree");
    String commit =
        head.filter(id -> tree.equals(inside.run("rev-parse", id + "^{tree}")))
            .orElseGet(
                () -> history.commit(tree, head.stream().toList(), SAVER, SAVER.name(), SUBJECT));
    return new Checkpoint(
        commit,
        head.orElse("") + " " + tree,
        complete,
        checkout.operationUnderWay().isPresent() || checkout.branchBeingRewritten().isPresent());
  }

  /**
   * Where another worktree can take the work up. What is midway starts again from the branch's tip.
   */
  public String toGoOnFrom(Optional<String> tip) {
    return tip.filter(any -> midway).orElse(commit);
  }

  /** The index in which the last checkpoint was put together. */
  static Path indexOf(GitFolder checkout) {
    return checkout.own().resolve("rescue-index");
  }

  /** In a worktree that is at a checkpoint, makes what was uncommitted so again. */
  public static void reopen(Git inside) {
    if (inside
        .run("log", "-1", "--no-show-signature", "--format=%an %s")
        .equals(SAVER.name() + " " + SUBJECT)) {
      inside.run("reset", "--quiet", "HEAD^");
    }
  }
}

package gastown.town.internal.worktrees;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.git.internal.Git;
import gastown.git.internal.History;
import gastown.git.internal.Identity;
import gastown.town.internal.work.Seat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorktreesTest {
  @TempDir Path top;
  private Git git;
  private History history;
  private Worktrees worktrees;
  private Seating seating;
  private Seat seat;
  private Path worktree;

  @BeforeEach
  void seatAPolecat() {
    git =
        new Git(top, System.getenv())
            .with(new Identity("Tester", "t@example.invalid").variables("Tester"));
    git.run("init", "--quiet");
    git.run("commit", "--allow-empty", "--message", "Start");
    history = new History(top.resolve(".git"));
    worktrees = new Worktrees(Sites.allIn(top.resolve("town/worktrees")), history);
    seat = Seat.of("polecat-01", "x-1", git.run("rev-parse", "HEAD"), Instant.EPOCH);
    seating = new Seating(top, worktrees, history);
    worktree = take();
  }

  @AfterEach
  void close() {
    history.close();
  }

  private void commit(String file) throws IOException {
    Files.writeString(worktree.resolve(file), file);
    git.in(worktree).run("add", file);
    git.in(worktree).run("commit", "--message", file);
  }

  private Stream<String> rescuedFiles() {
    return git.run("log", "--glob=refs/gastown/rescue", "--name-only", "--format=").lines();
  }

  @Test
  void retiringSavesTheBranchADetachedHeadAndLooseFiles() throws IOException {
    commit("on-branch");
    git.in(worktree).run("checkout", "--detach", "HEAD~");
    commit("detached");
    Files.writeString(worktree.resolve("loose"), "");

    retire();

    assertThat(rescuedFiles()).contains("on-branch", "detached", "loose");
    assertThat(worktrees.names()).isEmpty();
  }

  @Test
  void aRepositoryInsideIsKeptAsAFolder() throws IOException {
    git.in(worktree).run("init", "--quiet", "inner");
    Files.writeString(worktree.resolve("inner/draft"), "");

    retire();

    assertThat(top.resolve("town/rescued")).isDirectoryRecursivelyContaining("glob:**/inner/draft");
  }

  @Test
  void aCommitInASubmoduleIsKept() throws IOException {
    git.in(worktree)
        .run("-c", "protocol.file.allow=always", "submodule", "add", top.toString(), "sub");
    git.in(worktree.resolve("sub")).run("commit", "--allow-empty", "--message", "Only here");

    retire();

    try (Stream<Path> kept = Files.list(top.resolve("town/rescued"))) {
      Path modules =
          kept.filter(path -> path.toString().endsWith(".modules")).findFirst().orElseThrow();
      assertThat(git.run("--git-dir", modules + "/sub", "--work-tree", ".", "log", "--format=%s"))
          .contains("Only here");
    }
  }

  @Test
  void theNextDaemonFindsABranchThatHasLostItsWorktree() throws IOException {
    commit("work");
    git.run("worktree", "remove", worktree.toString());

    Worktrees next = new Worktrees(Sites.allIn(top.resolve("town/worktrees")), history);
    assertThat(next.names()).containsExactly(seat.polecat());
    new Seating(top, next, history)
        .retire(git, seat.polecat(), (branch, commit) -> Seating.Fate.SAVE_AND_DELETE);

    assertThat(next.names()).isEmpty();
    assertThat(history.branches("polecat/")).isEmpty();
    assertThat(rescuedFiles()).contains("work");
  }

  @Test
  void aWorktreeThatWasHalfMadeIsMadeAgain() throws IOException {
    commit("work");
    Files.delete(top.resolve(".git/worktrees/polecat-01/index"));

    assertThat(git.in(take()).run("ls-files")).isEqualTo("work");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../x", "--force", "a..b", "x.lock", "a b@{c}", "日本", "."})
  void anyIdMakesAValidBranch(String id) {
    assertThat(
            git.attempt(
                    "check-ref-format",
                    "--branch",
                    Seat.of("polecat-01", id, "", Instant.EPOCH).branch())
                .ok())
        .isTrue();
    assertThat(top.resolve(Seat.slug(id)).normalize().getParent()).isEqualTo(top);
  }

  private Path take() {
    return seating.take(
        git,
        "x-1",
        seat,
        new Furnishing(List.of(), false),
        (branch, commit) -> Seating.Fate.SAVE_AND_DELETE);
  }

  private void retire() {
    seating.retire(git, seat.polecat(), (branch, commit) -> Seating.Fate.SAVE_AND_DELETE);
  }

  @Test
  void aRemovalThatWasKilledBeforeItReachedGitsRecordsIsFinished() throws IOException {
    git.in(worktree).run("checkout", "--quiet", "--detach");
    git.run("branch", "-D", seat.branch());
    Files.move(worktree, top.resolve("gone"));
    assertThat(worktrees.names()).containsExactly(seat.polecat());

    retire();

    assertThat(git.run("worktree", "list")).hasLineCount(1);
  }
}

package gastown.git.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A fetch beside a worktree whose HEAD is still git's placeholder. */
class CutWorktreeTest {
  @TempDir Path top;

  private Git clone;
  private String start;
  private String latest;

  @BeforeEach
  void cloneAndFallBehind() {
    Git outside = new Git(top, Map.of("PATH", System.getenv("PATH"), "HOME", top.toString()));
    outside.run("config", "--global", "user.name", "Tester");
    outside.run("config", "--global", "user.email", "tester@example.invalid");
    outside.run("init", "-q", "-b", "main", "remote");
    Git remote = outside.in(top.resolve("remote"));
    start = commit(remote);
    outside.run("clone", "-q", "--bare", "remote", "clone.git");
    clone = outside.in(top.resolve("clone.git"));
    latest = commit(remote);
  }

  private static String commit(Git git) {
    git.run("commit", "-q", "--allow-empty", "-m", "Work");
    return git.run("rev-parse", "HEAD");
  }

  private Path halfMade(String name) throws IOException {
    clone.run("worktree", "add", "-q", "--detach", "../" + name, start);
    return Files.writeString(
        top.resolve("clone.git/worktrees/" + name + "/HEAD"), "0".repeat(40) + "\n");
  }

  private String fetch() {
    clone.run("fetch", "-q", "origin", "main:fetched");
    return clone.run("rev-parse", "fetched");
  }

  @Test
  void worktreesWhoseGitWasKilledHoldUpNoFetch() throws IOException {
    Path[] heads = {halfMade("one"), halfMade("two")};
    for (Path head : heads) {
      Files.setLastModifiedTime(head, FileTime.from(Instant.now().minus(Duration.ofHours(1))));
    }

    assertThat(fetch()).isEqualTo(latest);
  }

  @Test
  void aWorktreeThatIsFinishedMeanwhileKeepsItsHead() throws IOException {
    Path head = halfMade("busy");
    // The add ends between the fetch's failure and the look at its cause.
    Files.writeString(head, start + "\n");

    assertThat(
            CutWorktree.mendNamedIn(
                "fatal: bad object worktrees/busy/HEAD", top.resolve("clone.git")))
        .as("the fetch is worth repeating")
        .isTrue();
    assertThat(head).hasContent(start);
  }
}

package gastown.cluster.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.git.internal.Git;
import gastown.text.internal.Digests;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShuttleTest {
  @TempDir Path top;

  private static String commit(Git git, String message) {
    git.run("add", "--all");
    git.run(
        "-c",
        "user.name=T",
        "-c",
        "user.email=t@example.invalid",
        "commit",
        "-q",
        "--allow-empty",
        "-m",
        message);
    return git.run("rev-parse", "HEAD");
  }

  @Test
  void aPushCarriesOnlyNewWorkAfterTheRemoteHasMovedOn() throws IOException {
    Git outside = new Git(top, Map.of("PATH", System.getenv("PATH")));
    outside.run("init", "-q", "remote");
    Git remote = outside.in(top.resolve("remote"));
    Files.writeString(top.resolve("remote/large"), Digests.randomHex(100_000));
    commit(remote, "History");
    outside.run("clone", "-q", "remote", "worker");
    commit(remote, "Landed since");
    remote.run("config", "receive.maxInputSize", "10000");
    Git worker = outside.in(top.resolve("worker"));
    String work = commit(worker, "Work");

    new Shuttle(worker, "origin", top.resolve("worker/.git"))
        .push(Map.of("refs/gastown/work/a", work));

    assertThat(remote.run("rev-parse", "refs/gastown/work/a")).isEqualTo(work);
  }
}

package gastown.cluster.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.git.internal.Git;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class YardTest {
  private static final Map<String, String> ENVIRONMENT = Map.of("PATH", System.getenv("PATH"));

  @TempDir Path top;

  /** No ref leads to them, as none does to a session's start. */
  private static void addLooseObjects(Git git, int count) {
    String blobs =
        IntStream.range(0, count)
            .mapToObj("blob\ndata 4\n%04d\n"::formatted)
            .collect(Collectors.joining());
    assertThat(git.feed(blobs, "-c", "fastimport.unpackLimit=9999", "fast-import", "--quiet").ok())
        .isTrue();
  }

  @Test
  void looseObjectsArePackedOnceThereAreManyAndNoneIsDropped() {
    Yard yard = new Yard(top, ENVIRONMENT, top);
    Git git = new Git(top.resolve("repo.git"), ENVIRONMENT);

    addLooseObjects(git, 100);
    yard.packIfDue();
    assertThat(git.run("count-objects", "-v").lines()).contains("count: 100", "in-pack: 0");

    addLooseObjects(git, 3000);
    yard.packIfDue();
    assertThat(git.run("count-objects", "-v").lines()).contains("count: 0", "in-pack: 3000");
  }
}

package gastown.gt.internal.work;

import static java.util.Objects.requireNonNull;

import gastown.git.internal.Git;
import gastown.git.internal.Identity;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A copy of {@code examples/demo}, as a new git repository in a temporary folder. */
final class SampleRepository {
  static final String BACKLOG = "backlog.yaml";
  static final String TEST_COMMAND = "sh test.sh";

  private static final List<String> FILES =
      List.of("README.md", "test.sh", "lib/upper.sh", "tests/upper.sh", BACKLOG);

  private SampleRepository() {}

  static Path create(Path temporaryFolder, Map<String, String> environment) {
    try {
      Path root =
          Files.createTempDirectory(temporaryFolder, "gastown-demo-")
              .toRealPath()
              .resolve("textkit");
      for (String name : FILES) {
        try (InputStream content =
            requireNonNull(SampleRepository.class.getResourceAsStream("/examples/demo/" + name))) {
          Files.createDirectories(root.resolve(name).getParent());
          Files.copy(content, root.resolve(name));
        }
      }
      Git git = new Git(root, environment);
      git.requireSupportedVersion();
      git.run("init", "--quiet", "--initial-branch=main", "--object-format=sha1");
      git.run("add", "--all", "--force");
      Identity identity = Identity.of(git, environment);
      git.with(identity.variables(identity.name()))
          .run("commit", "--quiet", "--no-gpg-sign", "--message", "Start textkit");
      return root;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package gastown.client.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/** Puts the {@code gt} and {@code bd} that agents call into the home, pointing at this build. */
public final class AgentCommandShims {
  private AgentCommandShims() {}

  public static void install(Home home, Build build) throws IOException {
    Files.createDirectories(home.bin());
    for (String program : List.of("gt", "bd")) {
      String script =
          """
          #!/bin/sh
          [ "${GT_CLIENT:-}" = java ] && exec %3$s %1$s %4$s "$@"
          exec %2$s %1$s %4$s "$@"
          """
              .formatted(
                  quoted(build.folder()),
                  quoted(build.client()),
                  quoted(build.javaClient()),
                  program);
      // Moved into place, because an agent may run it at any moment.
      Path draft = Files.writeString(home.bin().resolve("." + program), script);
      Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rwx------"));
      Files.move(draft, home.bin().resolve(program), StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static String quoted(Path path) {
    return "'" + path.toString().replace("'", "'\\''") + "'";
  }
}

package gastown.daemon.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;

/** A command that has been started. */
final class Running {
  private final List<String> command;
  private final Path out;
  private final Path err;
  private final Process process;

  Running(ProcessBuilder builder, Path scratch) {
    command = builder.command();
    out = Place.unchecked(() -> Files.createTempFile(scratch, "out", ""));
    err = Place.unchecked(() -> Files.createTempFile(scratch, "err", ""));
    process =
        Place.unchecked(builder.redirectOutput(out.toFile()).redirectError(err.toFile())::start);
  }

  ProcessHandle process() {
    return process.toHandle();
  }

  void awaitOutput(String text) {
    Awaitility.await().untilAsserted(() -> assertThat(read(out) + read(err)).contains(text));
  }

  Ran await() {
    boolean ended =
        Place.unchecked(() -> process.waitFor(Sandbox.PATIENCE.toSeconds(), TimeUnit.SECONDS));
    assertThat(ended)
        .as(() -> command + " has ended; it printed " + read(out) + read(err))
        .isTrue();
    return new Ran(command, process.exitValue(), read(out), read(err));
  }

  private static String read(Path file) {
    return new String(Place.unchecked(() -> Files.readAllBytes(file)), UTF_8);
  }
}

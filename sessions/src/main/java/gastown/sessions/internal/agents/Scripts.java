package gastown.sessions.internal.agents;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The few pieces of shell that starting and probing agents needs. No user's text is spliced in. */
public final class Scripts {
  public static final int SETUP_FAILED = 96;

  private static final Duration PROBE_PATIENCE = Duration.ofSeconds(30);

  private Scripts() {}

  static List<String> sh(String script) {
    return List.of("/bin/sh", "-c", script);
  }

  /** A script that has the command as its arguments. */
  static List<String> running(String script, List<String> command) {
    List<String> words = new ArrayList<>(sh(script));
    words.add("agent");
    words.addAll(command);
    return words;
  }

  /** The command after the user's setup command, which has run if the note exists. */
  public static List<String> afterSetup(String setup, Path note, List<String> command) {
    String script =
        """
   [ -e "$2" ] || { /bin/sh -c "$1" </dev/null && : >"$2"; } || exit %d
   shift 2; exec "$@\""""
            .formatted(SETUP_FAILED);
    return setup.isEmpty()
        ? command
        : running(
            script, Stream.concat(Stream.of(setup, note.toString()), command.stream()).toList());
  }

  /** The command inside the user's own, which may be empty. */
  public static List<String> wrapped(String wrapper, List<String> command) {
    return wrapper.isEmpty() ? command : running(wrapper + " \"$@\"", command);
  }

  static boolean isInstalled(String program, Path directory, Map<String, String> environment) {
    String check = "case $1 in */*) test -x \"$1\" ;; *) command -v \"$1\" ;; esac";
    return probe(check, directory, environment, program).orElse(0) == 0;
  }

  /** Runs a quick check and gives its exit code, or nothing if it did not finish. */
  public static OptionalInt probe(
      String script, Path directory, Map<String, String> environment, String... arguments) {
    List<String> command = new ArrayList<>(sh(script));
    command.add("probe");
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    builder.environment().clear();
    builder.environment().putAll(environment);
    try {
      Process process = builder.start();
      if (process.waitFor(PROBE_PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        return OptionalInt.of(process.exitValue());
      }
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return OptionalInt.empty();
  }

  /** What a script that has ended has printed, up to a megabyte. */
  public record Answer(int exitCode, String output) {}

  /** As {@link #probe}, for a script whose output matters. Nothing if it does not end in time. */
  public static Optional<Answer> ask(
      String script, Path directory, Map<String, String> environment, String... arguments) {
    try {
      Path output = Files.createTempFile("gastown-answer", "");
      try {
        OptionalInt code =
            probe(
                "exec >\"$1\"; shift\n" + script,
                directory,
                environment,
                Stream.concat(Stream.of(output.toString()), Stream.of(arguments))
                    .toArray(String[]::new));
        return code.isEmpty()
            ? Optional.empty()
            : Optional.of(new Answer(code.getAsInt(), startOf(output)));
      } finally {
        Files.delete(output);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String startOf(Path file) throws IOException {
    try (InputStream printed = Files.newInputStream(file)) {
      return new String(printed.readNBytes(1 << 20), UTF_8).strip();
    }
  }
}

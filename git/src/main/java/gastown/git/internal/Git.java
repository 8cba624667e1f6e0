package gastown.git.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The git executable, in one directory and with one environment. It never prompts, runs no hook and
 * starts no background maintenance.
 */
public final class Git {
  /**
   * What {@code git rev-parse --local-env-vars} lists: these would aim git at another repository.
   */
  public static final Set<String> REPOSITORY_VARIABLES =
      Set.of(
          "GIT_ALTERNATE_OBJECT_DIRECTORIES",
          "GIT_CONFIG",
          "GIT_CONFIG_PARAMETERS",
          "GIT_CONFIG_COUNT",
          "GIT_OBJECT_DIRECTORY",
          "GIT_DIR",
          "GIT_WORK_TREE",
          "GIT_IMPLICIT_WORK_TREE",
          "GIT_GRAFT_FILE",
          "GIT_INDEX_FILE",
          "GIT_NO_REPLACE_OBJECTS",
          "GIT_REPLACE_REF_BASE",
          "GIT_PREFIX",
          "GIT_INTERNAL_SUPER_PREFIX",
          "GIT_SHALLOW_FILE",
          "GIT_COMMON_DIR");

  private static final List<String> QUIET =
      List.of(
          "-c",
          "core.hooksPath=/dev/null",
          "-c",
          "gc.auto=0",
          "-c",
          "maintenance.auto=false",
          "-c",
          "core.quotePath=false",
          "-c",
          "core.fsmonitor=false");
  private static final Duration DEADLINE = Duration.ofMinutes(15);
  // Git names one obstacle at a time, and worktrees are often added several in a row.
  private static final int MAX_RETRIES = 5;
  private static final Pattern VERSION = Pattern.compile("(\\d+)\\.(\\d+)");

  private static final ExecutorService READERS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "git-output");
            thread.setDaemon(true);
            return thread;
          });

  public record Result(int exitCode, String out, String err) {
    public boolean ok() {
      return exitCode == 0;
    }

    /** A signal's number is added to 128; git's own failures are 1, 128, 129 and 255. */
    public boolean killed() {
      return exitCode > 129 && exitCode < 193;
    }
  }

  private final Path directory;
  private final Map<String, String> environment;
  private final Map<String, String> overrides;
  private final Duration deadline;

  public Git(Path directory, Map<String, String> environment) {
    this(directory, environment, Map.of(), DEADLINE);
  }

  private Git(
      Path directory,
      Map<String, String> environment,
      Map<String, String> overrides,
      Duration deadline) {
    this.deadline = deadline;
    this.directory = directory;
    this.environment = environment;
    this.overrides = overrides;
  }

  /** Git for commands that need no checkout. */
  public static Git inRepository(Path gitFolder, Map<String, String> environment) {
    return new Git(gitFolder, environment, Map.of("GIT_DIR", gitFolder.toString()), DEADLINE);
  }

  public Git in(Path other) {
    return new Git(other, environment, overrides, deadline);
  }

  /** Git that is ended after this long, for a remote that may never answer. */
  public Git within(Duration patience) {
    return new Git(directory, environment, overrides, patience);
  }

  /** The environment that it was given, which may hold secrets that its messages repeat. */
  public Map<String, String> environment() {
    return environment;
  }

  /** Git with another index file, which leaves the checkout's own alone. */
  public Git withIndex(Path index) {
    return with(Map.of("GIT_INDEX_FILE", index.toString()));
  }

  public Git with(Map<String, String> variables) {
    Map<String, String> merged = new HashMap<>(overrides);
    merged.putAll(variables);
    return new Git(directory, environment, merged, deadline);
  }

  /** Runs git and returns its output without the final line end; throws if it fails. */
  public String run(String... arguments) {
    Result result = attempt(arguments);
    if (!result.ok()) {
      throw new GitException(
          "git failed in %s: %s".formatted(directory, (result.err() + result.out()).strip()));
    }
    return result.out().stripTrailing();
  }

  public Optional<String> config(String key) {
    return Optional.of(attempt("config", "--get", key).out().strip())
        .filter(value -> !value.isEmpty());
  }

  /** Older versions cannot merge without a worktree. */
  public void requireSupportedVersion() {
    String version = run("version");
    Matcher numbers = VERSION.matcher(version);
    if (numbers.find()
        && Integer.parseInt(numbers.group(1)) * 1000 + Integer.parseInt(numbers.group(2)) < 2038) {
      throw new GitException(
          "This needs git 2.38 or later, but found " + version + ". Upgrade git.");
    }
  }

  /** A git that was killed has given no answer, so that throws too. */
  public Result attempt(String... arguments) {
    Result result = feed("", arguments);
    for (int retries = 0; retries < MAX_RETRIES && clearsTheWay(result); retries++) {
      result = feed("", arguments);
    }
    if (result.killed()) {
      throw new GitException("git was killed in " + directory);
    }
    return result;
  }

  private boolean clearsTheWay(Result result) {
    return !result.ok()
        && (StaleLocks.clearNamedIn(result.err())
            || CutWorktree.mendNamedIn(result.err(), directory));
  }

  /** Runs git with this standard input. */
  public Result feed(String input, String... arguments) {
    try {
      Process process = builder(arguments).start();
      Future<byte[]> out = READERS.submit(() -> drain(process.getInputStream()));
      Future<byte[]> err = READERS.submit(() -> drain(process.getErrorStream()));
      send(input, process.getOutputStream());
      if (!process.waitFor(deadline.toSeconds(), TimeUnit.SECONDS)) {
        process.descendants().forEach(ProcessHandle::destroy);
        process.destroy();
        throw new GitException(
            "git did not finish within " + deadline.toSeconds() + " seconds in " + directory);
      }
      return new Result(process.exitValue(), text(out), text(err));
    } catch (IOException | ExecutionException | TimeoutException e) {
      throw new GitException("git could not run in " + directory + ": " + e.getMessage(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new GitException("git was interrupted in " + directory, e);
    }
  }

  private static void send(String input, OutputStream stream) {
    try (stream) {
      stream.write(input.getBytes(UTF_8));
    } catch (IOException e) {
      // Git has ended early, and its exit code tells why.
    }
  }

  private static byte[] drain(InputStream stream) throws IOException {
    try (stream) {
      return stream.readAllBytes();
    }
  }

  private static String text(Future<byte[]> bytes)
      throws InterruptedException, ExecutionException, TimeoutException {
    return new String(bytes.get(DEADLINE.toSeconds(), TimeUnit.SECONDS), UTF_8);
  }

  private ProcessBuilder builder(String... arguments) {
    Path git =
        Executables.find("git", environment)
            .orElseThrow(() -> new GitException("git is not on PATH. Install git 2.38 or later."));
    List<String> command = new ArrayList<>(List.of(git.toString()));
    command.addAll(QUIET);
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
    Map<String, String> variables = builder.environment();
    variables.clear();
    variables.putAll(environment);
    variables.keySet().removeAll(REPOSITORY_VARIABLES);
    variables.putAll(overrides);
    variables.putAll(
        Map.of(
            "GIT_TERMINAL_PROMPT",
            "0",
            "GIT_ASKPASS",
            "",
            "GIT_OPTIONAL_LOCKS",
            "0",
            "LC_ALL",
            "C"));
    // A worktree that has lost its .git file must fail, not fall through to the user's checkout.
    if (directory.getParent() != null) {
      variables.put("GIT_CEILING_DIRECTORIES", directory.getParent().toString());
    }
    return builder;
  }
}

package gastown.git.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Clears the lock files that a killed git has left. */
public final class StaleLocks {
  private static final Pattern IN_THE_WAY =
      Pattern.compile("Unable to create '([^\\n]+\\.lock)': File exists");
  // Other programs than git take these locks too, but only for a moment.
  private static final Duration MIN_AGE = Duration.ofSeconds(1);
  // A process's start is known to about a second.
  private static final Duration SLACK = Duration.ofSeconds(1);

  private StaleLocks() {}

  /** The index of the user's own checkout is theirs to unlock. */
  static boolean clearNamedIn(String error) {
    Matcher lock = IN_THE_WAY.matcher(error);
    return lock.find()
        && !lock.group(1).endsWith(".git/index.lock")
        && clear(Path.of(lock.group(1)).normalize());
  }

  /** A lock is stale if no git that could have taken it still runs. False if it is still there. */
  public static boolean clear(Path lock) {
    long taken = lock.toFile().lastModified();
    return !Files.exists(lock)
        || (Instant.ofEpochMilli(taken).plus(MIN_AGE).isBefore(Instant.now())
            && !isGitRunningSince(lock)
            && lock.toFile().lastModified() == taken
            && lock.toFile().delete());
  }

  /** Whether a git runs in the file's repository that did so when the file was written. */
  public static boolean isGitRunningSince(Path file) {
    Instant written = Instant.ofEpochMilli(file.toFile().lastModified()).plus(SLACK);
    Optional<Path> repository =
        Stream.iterate(file, Objects::nonNull, Path::getParent)
            .filter(folder -> folder.endsWith(".git") || folder.endsWith(".repo.git"))
            .findFirst();
    return ProcessHandle.allProcesses()
        .anyMatch(process -> isGitSince(process, written) && mayWorkIn(process, repository));
  }

  private static boolean isGitSince(ProcessHandle process, Instant time) {
    ProcessHandle.Info info = process.info();
    return info.command().filter(program -> program.matches(".*/git(-[^/]*)?")).isPresent()
        && info.startInstant().filter(time::isBefore).isEmpty();
  }

  private static boolean mayWorkIn(ProcessHandle process, Optional<Path> repository) {
    try {
      Path directory =
          Files.readSymbolicLink(Path.of("/proc", Long.toString(process.pid()), "cwd"));
      return repository.isEmpty()
          || directory.startsWith(repository.get())
          || GitFolder.around(directory).map(GitFolder::common).equals(repository);
    } catch (IOException | UncheckedIOException | GitException e) {
      return process.isAlive();
    }
  }
}

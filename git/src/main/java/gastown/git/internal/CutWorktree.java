package gastown.git.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/**
 * Other gits stumble over a worktree's records while it is being added, and for good if the git
 * that adds it is killed.
 */
final class CutWorktree {
  private static final Pattern UNREADABLE =
      Pattern.compile("fatal: failed to read ([^\\n]*worktrees/[^/\\n]+/commondir): ");
  private static final Pattern HEADLESS =
      Pattern.compile("fatal: bad object (worktrees/[^/\\n]+/HEAD)");
  private static final Duration TIME_TO_SET_HEAD = Duration.ofSeconds(5);
  private static final Duration POLL = Duration.ofMillis(10);

  private CutWorktree() {}

  /** Whether the git that failed with this error is worth running again. */
  static boolean mendNamedIn(String error, Path directory) {
    Optional<Path> pointer = named(UNREADABLE, error).map(directory::resolve);
    Optional<Path> head =
        named(HEADLESS, error)
            .flatMap(file -> GitFolder.around(directory).map(own -> own.common().resolve(file)));
    try {
      if (pointer.isPresent()) {
        mendPointer(pointer.get());
      }
      if (head.isPresent()) {
        mendHead(head.get());
      }
    } catch (NoSuchFileException e) {
      // The worktree has been removed since.
    } catch (IOException e) {
      return false;
    }
    return pointer.isPresent() || head.isPresent();
  }

  private static Optional<String> named(Pattern pattern, String error) {
    return pattern.matcher(error).results().findFirst().map(found -> found.group(1));
  }

  /** Writes what that git was about to, so it does no harm if that is still running. */
  private static void mendPointer(Path file) throws IOException {
    if (Files.size(file) == 0) {
      Files.writeString(file, "../..\n", StandardOpenOption.WRITE);
    }
  }

  /**
   * Git starts with a HEAD of zeros, which fails every fetch. If it does not get to set the real
   * one, a branch without commits takes that place.
   */
  private static void mendHead(Path file) throws IOException {
    Instant written = Files.getLastModifiedTime(file).toInstant();
    Instant now = Instant.now();
    Instant deadline = (written.isAfter(now) ? now : written).plus(TIME_TO_SET_HEAD);
    while (isPlaceholder(file) && Instant.now().isBefore(deadline)) {
      LockSupport.parkNanos(POLL.toNanos());
    }
    if (isPlaceholder(file)) {
      Files.writeString(
          file, "ref: refs/heads/gastown-none\n", StandardOpenOption.TRUNCATE_EXISTING);
    }
  }

  private static boolean isPlaceholder(Path head) throws IOException {
    return Files.readString(head).strip().matches("0+");
  }
}

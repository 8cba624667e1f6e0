package gastown.git.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A git that is killed while it adds a worktree can leave an empty file, over which every later git
 * stumbles.
 */
final class CutWorktree {
  private static final Pattern UNREADABLE =
      Pattern.compile("fatal: failed to read ([^\\n]*worktrees/[^/\\n]+/commondir): ");

  private CutWorktree() {}

  /** Writes what that git was about to, so it does no harm if that is still running. */
  static boolean mendNamedIn(String error, Path directory) {
    Matcher named = UNREADABLE.matcher(error);
    try {
      if (!named.find() || Files.size(directory.resolve(named.group(1))) > 0) {
        return false;
      }
      Files.writeString(directory.resolve(named.group(1)), "../..\n", StandardOpenOption.WRITE);
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}

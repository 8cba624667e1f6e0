package gastown.roles.internal.patrol;

import gastown.text.internal.Refusal;
import gastown.town.internal.Layout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.StandardOpenOption;

/** The right to supervise a rig. Two daemons would each start the other's beads again. */
record Claim(FileChannel lock) {
  static Claim on(Layout layout) {
    try {
      FileChannel channel =
          FileChannel.open(
              layout.supervisorLock(), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() == null) {
        channel.close();
        throw new Refusal(
            layout.top()
                + " is run by a daemon with another GT_HOME. Use that one, or stop it with `gt daemon stop`.");
      }
      return new Claim(channel);
    } catch (OverlappingFileLockException e) {
      throw new Refusal(
          layout.folder()
              + " is open under another path, through a link. Move it into place instead.");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void release() {
    try {
      lock.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

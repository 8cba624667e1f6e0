package gastown.text.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.UUID;

/**
 * Replaces a file so that a reader, or a crash, sees the old text or the new and nothing between.
 */
public final class AtomicFile {
  private AtomicFile() {}

  public static void write(Path file, String text) {
    replace(file, text);
  }

  /** For a file that nobody but its owner may ever read. */
  public static void writePrivate(Path file, String text) {
    replace(
        file,
        text,
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
  }

  private static void replace(Path file, String text, FileAttribute<?>... attributes) {
    Path draft = file.resolveSibling("." + file.getFileName() + "." + UUID.randomUUID());
    try {
      Files.createDirectories(file.getParent());
      Files.writeString(Files.createFile(draft, attributes), text, StandardOpenOption.DSYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      draft.toFile().delete();
      throw new UncheckedIOException(e);
    }
  }

  /** Whether it was absent. */
  public static boolean writeIfAbsent(Path file, String text) {
    boolean absent = !Files.exists(file);
    if (absent) {
      write(file, text);
    }
    return absent;
  }
}

package gastown.text.internal;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A file that people edit and that is needed often, so it is read again only once it has changed.
 */
public final class WatchedFile {
  // A second change within one tick of the file system's clock may leave the same stamp.
  private static final long SETTLED_MILLIS = 2000;

  private record Stamp(FileTime modified, long size, @Nullable Object inode) {}

  private record Seen(Stamp stamp, boolean settled, TextFile text) {}

  private final Path path;
  private final File file;
  private volatile @Nullable Seen seen;

  public WatchedFile(Path path) {
    this.path = path;
    this.file = path.toFile();
  }

  public Path path() {
    return path;
  }

  /** Nothing if there is no such file. */
  public Optional<TextFile> read() {
    if (!file.exists()) {
      return Optional.empty();
    }
    Stamp stamp = stamp();
    Seen last = seen;
    if (last == null || !last.settled() || !last.stamp().equals(stamp)) {
      boolean settled = stamp.modified().toMillis() + SETTLED_MILLIS < System.currentTimeMillis();
      last = new Seen(stamp, settled, TextFile.read(path));
      seen = last;
    }
    return Optional.of(last.text());
  }

  /**
   * Gives what the parser makes of the file as it is now, and runs that again only after a change.
   */
  public <T> Supplier<Optional<T>> parsedBy(Function<TextFile, T> parser) {
    AtomicReference<Map.Entry<TextFile, T>> last = new AtomicReference<>();
    return () ->
        read()
            .map(
                text ->
                    requireNonNull(
                            last.updateAndGet(
                                known ->
                                    known != null && known.getKey().equals(text)
                                        ? known
                                        : Map.entry(text, parser.apply(text))))
                        .getValue());
  }

  private Stamp stamp() {
    try {
      BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
      return new Stamp(now.lastModifiedTime(), now.size(), now.fileKey());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

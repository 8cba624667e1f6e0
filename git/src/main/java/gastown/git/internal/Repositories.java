package gastown.git.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileBasedConfig;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.util.FS;
import org.eclipse.jgit.util.SystemReader;

/** Opens repositories with JGit, cut off from the machine's own git settings. */
public final class Repositories {
  private Repositories() {}

  /**
   * Call once, before any repository is opened. JGit would otherwise start git to find the system's
   * settings, and read the user's.
   */
  public static void keepSettingsIn(Path folder) {
    SystemReader.setInstance(
        new SystemReader.Delegate(SystemReader.getInstance()) {
          @Override
          public FileBasedConfig openJGitConfig(Config parent, FS fs) {
            return new FileBasedConfig(parent, folder.resolve("jgit.config").toFile(), fs);
          }

          @Override
          public FileBasedConfig openSystemConfig(Config parent, FS fs) {
            return new FileBasedConfig(parent, folder.resolve("jgit.system").toFile(), fs);
          }

          @Override
          public FileBasedConfig openUserConfig(Config parent, FS fs) {
            return new CoarseClock(parent, folder.resolve("jgit.user").toFile(), fs);
          }
        });
  }

  /**
   * Says that every file system keeps times as coarsely as FAT, so JGit reads a young file again
   * instead of trusting its time. Untold, it spends a second of a core on finding out.
   */
  private static final class CoarseClock extends FileBasedConfig {
    CoarseClock(Config parent, File file, FS fs) {
      super(parent, file, fs);
    }

    @Override
    public long getTimeUnit(
        String section, String store, String name, long otherwise, TimeUnit unit) {
      return section.equals("filesystem")
          ? unit.convert(Duration.ofSeconds(2))
          : super.getTimeUnit(section, store, name, otherwise, unit);
    }
  }

  public static Repository open(Path commonFolder) {
    Repository repository;
    try {
      repository =
          new FileRepositoryBuilder().setGitDir(commonFolder.toFile()).setMustExist(true).build();
    } catch (IOException | IllegalArgumentException e) {
      throw new GitException(
          "Cannot open the repository " + commonFolder + ": " + e.getMessage(), e);
    }
    // JGit opens these without complaint and then writes objects that git rejects.
    String format = repository.getConfig().getString("extensions", null, "objectformat");
    if (format != null && !format.equalsIgnoreCase("sha1")) {
      repository.close();
      throw new GitException(
          commonFolder
              + " is a SHA-256 repository, which is not supported. Use one made with"
              + " `git init --object-format=sha1`.");
    }
    return repository;
  }

  /** What a ref points at. Most are a plain file, which is read in a fraction of JGit's time. */
  public static Optional<ObjectId> tip(Repository repository, String ref) throws IOException {
    try (InputStream file = new FileInputStream(new File(repository.getDirectory(), ref))) {
      byte[] bytes = new byte[64];
      String text = new String(bytes, 0, Math.max(0, file.read(bytes)), UTF_8).strip();
      if (ObjectId.isId(text)) {
        return Optional.of(ObjectId.fromString(text));
      }
    } catch (FileNotFoundException e) {
      // It is packed, or there is none.
    }
    return Optional.ofNullable(repository.exactRef(ref)).map(Ref::getObjectId);
  }

  public static void createBare(Path folder) {
    try (Repository repository =
        new FileRepositoryBuilder().setGitDir(folder.toFile()).setBare().build()) {
      repository.create(true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package gastown.beads.internal.ledger;

import static java.util.Objects.requireNonNullElse;

import gastown.git.internal.Git;
import gastown.git.internal.Repack;
import gastown.text.internal.Printable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.zip.Deflater;
import org.eclipse.jgit.internal.storage.file.ObjectDirectory;
import org.eclipse.jgit.internal.storage.file.PackInserter;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.util.FileUtils;

/** The ledger's part in the repository's packs. */
final class Packs {
  private static final String KEEP_NOTE = "gastown is moving its ledger to these objects\n";
  private static final int NEW_PACKS_BEFORE_REPACK = 12;

  private final Path gitFolder;
  private final Path folder;
  private int packsAfterRepack;

  Packs(Path gitFolder) {
    this.gitFolder = gitFolder;
    this.folder = gitFolder.resolve("objects/pack");
  }

  /** Whether a {@code git gc} is at work, which may delete any new loose object. */
  boolean gcIsRunning() {
    File marker = gitFolder.resolve("gc.pid").toFile();
    try {
      String pid = marker.exists() ? Files.readString(marker.toPath()).split(" ", -1)[0] : "";
      return pid.matches("\\d{1,9}") && ProcessHandle.of(Long.parseLong(pid)).isPresent();
    } catch (IOException e) {
      return false; // It has just ended.
    }
  }

  /**
   * Writes a durable pack that no gc removes until {@link #release}. The caller holds the journal's
   * lock.
   */
  void writeKept(List<GitObject> objects) throws IOException {
    // Made out of git's sight, because the pack must not appear before its .keep file.
    Path incoming = gitFolder.resolve("gastown/incoming");
    Files.createDirectories(incoming.resolve("pack"));
    try (Repository scratch =
            new FileRepositoryBuilder()
                .setGitDir(gitFolder.toFile())
                .setObjectDirectory(incoming.toFile())
                .build();
        PackInserter inserter = ((ObjectDirectory) scratch.getObjectDatabase()).newPackInserter()) {
      inserter.checkExisting(false);
      inserter.setCompressionLevel(Deflater.BEST_SPEED);
      for (GitObject object : objects) {
        inserter.insert(object.type(), object.content());
      }
      inserter.flush();
      for (Path index : filesIn(incoming.resolve("pack"), ".idx")) {
        install(incoming.resolve("pack"), index.getFileName().toString().replace(".idx", ""));
      }
    } finally {
      FileUtils.delete(incoming.toFile(), FileUtils.RECURSIVE | FileUtils.IGNORE_ERRORS);
    }
  }

  private void install(Path from, String name) throws IOException {
    Files.writeString(Files.createDirectories(folder).resolve(name + ".keep"), KEEP_NOTE);
    for (String ending : List.of(".pack", ".idx")) {
      Path file = from.resolve(name + ending);
      Journal.force(file);
      Files.move(file, folder.resolve(name + ending), StandardCopyOption.ATOMIC_MOVE);
    }
    Journal.force(folder);
  }

  /** Lets git treat the packs of {@link #writeKept} as any other. */
  void release() {
    for (Path keep : filesIn(folder, ".keep")) {
      try {

        if (Files.readString(keep).equals(KEEP_NOTE)) {
          Files.delete(keep);
        }
      } catch (IOException e) {
        // A pack that stays kept costs only space.
      }
    }
  }

  /** Puts loose objects into a durable pack, where each tree is stored as a difference. */
  void pack(Collection<ObjectId> ids) throws IOException {
    String list = ids.stream().map(id -> id.name() + "\n").collect(Collectors.joining());
    require(
        git()
            .feed(
                list,
                "-c",
                "core.fsync=all",
                "pack-objects",
                "--quiet",
                "--threads=1",
                "--delta-base-offset",
                folder.resolve("pack").toString()));
    Journal.force(folder);
  }

  /** Joins small packs once there are many. This never drops an object, reachable or not. */
  void repackIfDue() throws IOException {
    int packs = filesIn(folder, ".pack").size();
    packsAfterRepack = Math.min(packs, packsAfterRepack);
    // In a partial clone, git would mix the packs that it must keep apart.
    if (packs >= packsAfterRepack + NEW_PACKS_BEFORE_REPACK
        && !gcIsRunning()
        && filesIn(folder, ".promisor").isEmpty()) {
      packsAfterRepack = packs;
      require(git().attempt(Repack.arguments()));
      packsAfterRepack = filesIn(folder, ".pack").size();
    }
  }

  private Git git() {
    return Git.inRepository(gitFolder, System.getenv());
  }

  private static void require(Git.Result result) throws IOException {
    if (!result.ok()) {
      throw new IOException(Printable.line(result.err(), 300));
    }
  }

  private static List<Path> filesIn(Path place, String ending) {
    return Arrays.stream(requireNonNullElse(place.toFile().list(), new String[0]))
        .filter(name -> name.endsWith(ending))
        .map(place::resolve)
        .toList();
  }
}

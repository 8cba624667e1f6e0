package gastown.town.internal.rigs;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.ledger.Routes;
import gastown.git.internal.Git;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.TextFile;
import gastown.town.internal.Layout;
import gastown.town.internal.worktrees.Origin;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The folders of one rig. */
public record RigFolder(Layout layout) {
  private Path placeNote() {
    return layout.gitFolder().resolve("gastown/place");
  }

  private Path ledgerLink() {
    return layout.workspace().beadsFolder().resolve("ledger.git");
  }

  /** What is missing of the parts that hold nobody's work. */
  public List<Path> missingParts() {
    return Stream.of(ledgerLink(), layout.root()).filter(part -> !Files.exists(part)).toList();
  }

  /** Makes the folders and checkouts that it lacks. */
  public void furnish(Map<String, String> environment, String branch) {
    try {
      for (String folder : List.of("witness", "crew", "polecats")) {
        Files.createDirectories(layout.folder().resolve(folder));
      }
      AtomicFile.writeIfAbsent(ledgerLink().resolveSibling(".gitignore"), "*\n");
      if (!Files.exists(ledgerLink(), LinkOption.NOFOLLOW_LINKS)) {
        Files.createSymbolicLink(ledgerLink(), Path.of("..", Routes.RIG_REPOSITORY));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    for (Path checkout : List.of(layout.root(), layout.sites().path("refinery"))) {
      if (!Files.exists(checkout)) {
        Git.inRepository(layout.gitFolder(), environment)
            .run(
                "worktree",
                "add",
                "--quiet",
                "--force",
                "--force",
                "--detach",
                checkout.toString(),
                Origin.REFS + branch);
      }
    }
  }

  /**
   * Git keeps worktrees' places as absolute paths. If the folder has been moved or copied, this
   * corrects them, and gives where it was. {@code git worktree repair} would, in a copy, take over
   * the original's.
   */
  public Optional<Path> relink() {
    Optional<Path> before =
        Optional.of(placeNote())
            .filter(Files::exists)
            .map(note -> Path.of(TextFile.read(note).text()));
    if (before.equals(Optional.of(layout.folder()))) {
      return Optional.empty();
    }
    for (File record :
        requireNonNullElse(
            layout.gitFolder().resolve("worktrees").toFile().listFiles(), new File[0])) {
      before.ifPresent(old -> relink(record.toPath(), old));
    }
    AtomicFile.write(placeNote(), layout.folder().toString());
    return before;
  }

  private void relink(Path record, Path old) {
    Path note = record.resolve("gitdir");
    Optional.of(note)
        .filter(Files::exists)
        .map(file -> Path.of(TextFile.read(file).text().strip()))
        .filter(pointer -> pointer.startsWith(old))
        .map(pointer -> layout.folder().resolve(old.relativize(pointer)))
        .ifPresent(
            pointer -> {
              if (Files.isRegularFile(pointer)) {
                AtomicFile.write(pointer, "gitdir: " + record + "\n");
              }
              AtomicFile.write(note, pointer + "\n");
            });
  }

  /** Takes the folder out of the town's way, whole, and gives its new place. */
  public Path setAside() {
    try {
      Path removed =
          Files.createDirectories(Layout.ofHeadquarters(layout.top()).runtime().resolve("removed"));
      String stamp =
          Instant.now().truncatedTo(ChronoUnit.MILLIS).toString().replaceAll("[-:.Z]", "");
      Files.move(layout.folder(), removed.resolve(layout.name() + "-" + stamp));
      Layout moved = Layout.ofRig(removed, layout.name() + "-" + stamp);
      if (Files.isDirectory(moved.gitFolder())) {
        var unused = new RigFolder(moved).relink();
      }
      return moved.folder();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

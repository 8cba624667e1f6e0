package gastown.town.internal.plugins;

import static java.util.Objects.requireNonNullElse;

import gastown.git.internal.Git;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.Layout;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The plugins of one rig, or of a town. In a user's own checkout git may bring one, and that runs
 * only once a person has confirmed it.
 */
public record PluginFolder(Layout layout) {
  /** A plugin, or why the one in that folder cannot run. */
  public record Found(Path folder, Optional<PluginFile> plugin, String problem) {}

  /** By their folders' names. */
  public List<Found> scan() {
    return Stream.of(requireNonNullElse(layout.plugins().toFile().list(), new String[0]))
        .sorted()
        .map(layout.plugins()::resolve)
        .filter(folder -> folder.resolve(PluginFile.FILE).toFile().isFile())
        .map(PluginFolder::read)
        .toList();
  }

  private static Found read(Path folder) {
    try {
      return new Found(
          folder,
          Optional.of(PluginFile.read(folder, TextFile.read(folder.resolve(PluginFile.FILE)))),
          "");
    } catch (Refusal | UncheckedIOException e) {
      return new Found(folder, Optional.empty(), Failures.describe(e));
    }
  }

  private Path confirmation() {
    return layout.gitFolder().resolve("gastown/confirmed-plugins");
  }

  /**
   * Git's ids of the tracked files, which change with any of them. Also those of a link or a
   * submodule on the way there.
   */
  private String tracked() {
    return layout.kind() != Layout.Kind.CHECKOUT
        ? ""
        : new Git(layout.root(), System.getenv())
            .run("ls-files", "--stage", "--", ":(icase).gastown")
            .lines()
            .filter(line -> line.matches("(?i)[^\t]*\t\"?\\.gastown(/plugins(/.*)?)?"))
            .collect(Collectors.joining("\n"));
  }

  public void requireTrusted() {
    String tracked = tracked();
    if (!tracked.isEmpty()
        && !(Files.exists(confirmation())
            && TextFile.read(confirmation()).text().equals(tracked))) {
      throw new Refusal(
          layout.plugins()
              + " came through git, and has commands that would run as you. Read it, then run `gt config confirm`.");
    }
  }

  public void confirm() {
    Optional.of(tracked())
        .filter(files -> !files.isEmpty())
        .ifPresent(files -> AtomicFile.write(confirmation(), files));
  }
}

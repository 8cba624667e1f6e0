package gastown.town.internal.worktrees;

import static java.util.Objects.requireNonNullElse;

import gastown.town.internal.post.Member;
import gastown.town.internal.work.Seat;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where each worktree goes. In a town's rig, polecats, crew and the refinery have the places that
 * Gas Town documents; all else is in {@code folder}.
 */
public record Sites(Path folder, Optional<Path> rig) {
  private static final String CHECKOUT = "rig";

  public static Sites allIn(Path folder) {
    return new Sites(folder, Optional.empty());
  }

  public Path path(String name) {
    return rig.flatMap(top -> documented(name).map(place -> top.resolve(place).resolve(CHECKOUT)))
        .orElse(folder.resolve(name));
  }

  private static Optional<String> documented(String name) {
    if (name.startsWith(Member.WORKTREE_PREFIX) && !name.endsWith("-review")) {
      return Optional.of("crew/" + name.substring(Member.WORKTREE_PREFIX.length()));
    }
    return Seat.isPolecatName(name)
        ? Optional.of("polecats/" + name)
        : Optional.of(name).filter("refinery"::equals);
  }

  /** The reverse of {@link #path}. */
  public static String nameOf(Path worktree) {
    Path above = worktree.getParent();
    if (above == null || !worktree.endsWith(CHECKOUT)) {
      return String.valueOf(worktree.getFileName());
    }
    return (above.resolveSibling("").endsWith("crew") ? Member.WORKTREE_PREFIX : "")
        + above.getFileName();
  }

  /** The names of the worktrees that come and go, as far as they have a folder. */
  Set<String> onDisk() {
    Stream<String> polecats =
        rig.stream()
            .flatMap(top -> list(top.resolve("polecats")))
            .filter(name -> path(name).toFile().exists());
    return Stream.concat(list(folder), polecats).collect(Collectors.toSet());
  }

  /** Removes the folder around a worktree that has gone, unless something else is in it. */
  void tidy(String name) {
    if (path(name).endsWith(CHECKOUT)) {
      path(name).toFile().getParentFile().delete();
    }
  }

  Path setAside() {
    return folder.resolveSibling("rescued");
  }

  private static Stream<String> list(Path place) {
    return Stream.of(requireNonNullElse(place.toFile().list(), new String[0]));
  }
}

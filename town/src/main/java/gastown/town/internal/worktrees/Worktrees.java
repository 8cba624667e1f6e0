package gastown.town.internal.worktrees;

import static java.util.Objects.requireNonNullElse;

import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import gastown.town.internal.work.Seat;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The town's worktrees. Every method can be repeated after a crash, and none discards work without
 * saving it through {@link Rescue} first.
 */
public final class Worktrees {

  private final Sites sites;
  private final History history;
  private final Rescue rescue;

  // Git fails when it meets another worktree's half-made or half-removed records.
  private final Object records = new Object();
  // A retirement that was cut short leaves a branch without a worktree.
  private final Set<String> withBranches = ConcurrentHashMap.newKeySet();

  public Worktrees(Sites sites, History history) {
    this.sites = sites;
    this.history = history;
    this.rescue = new Rescue(history);
    history
        .branches("polecat/")
        .keySet()
        .forEach(branch -> withBranches.add(branch.split("/", -1)[1]));
  }

  /** For a polecat that has a branch here, and its worktree on another machine. */
  void noteBranchOf(String name) {
    withBranches.add(name);
  }

  public Path path(String name) {
    return sites.path(name);
  }

  /** The polecats' and reviewers' worktrees of which anything is left. */
  public Set<String> names() {
    Set<String> folders = sites.onDisk();
    return Stream.of(
            folders.stream(), withBranches.stream(), recordsOutside(folders).keySet().stream())
        .flatMap(names -> names)
        .filter(Seat::isWorktreeName)
        .collect(Collectors.toUnmodifiableSet());
  }

  /**
   * Git's records of worktrees of ours that have no folder, as a removal that was killed leaves
   * them.
   */
  private Map<String, Path> recordsOutside(Set<String> folders) {
    Map<String, Path> found = new HashMap<>();
    for (File record :
        requireNonNullElse(
            history.gitFolder().resolve("worktrees").toFile().listFiles(), new File[0])) {
      if (!folders.contains(record.getName())) {
        contentOf(record.toPath().resolve("gitdir"))
            .map(Path::of)
            .map(Path::getParent)
            .filter(place -> path(Sites.nameOf(place)).equals(place) && !Files.exists(place))
            .ifPresent(place -> found.put(Sites.nameOf(place), record.toPath()));
      }
    }
    return found;
  }

  private static Optional<String> contentOf(Path file) {
    try {
      return Optional.of(Files.readString(file).strip());
    } catch (IOException e) {
      return Optional.empty(); // Git is making or removing it just now.
    }
  }

  /** Saves what is in the seat's worktree, and starts it afresh from the commit. */
  public void startOver(Git git, Seat seat, String commit) {
    Git inside = git.in(path(seat.polecat()));
    rescue.saveCheckout(inside, path(seat.polecat()));
    inside.run("reset", "--quiet", "--hard", commit);
    inside.run("clean", "-fdq");
  }

  /**
   * A checkout of the commit, for an agent that only reads. What one left there anyway is saved.
   */
  public Path forReader(Git git, String name, String commit) {
    Path path = path(name);
    if (isUsable(git, path)) {
      rescue.saveCheckout(git.in(path), path);
    }
    return detachedAt(git, path, commit);
  }

  static void clearIndexLock(Path worktree, Duration minAge) {
    GitFolder.at(worktree)
        .map(checkout -> checkout.own().resolve("index.lock").toFile())
        .filter(lock -> lock.lastModified() <= System.currentTimeMillis() - minAge.toMillis())
        .ifPresent(File::delete);
  }

  Path detachedAt(Git git, Path path, String commit) {
    if (isUsable(git, path)) {
      clearIndexLock(path, Duration.ofMinutes(1));
      git.in(path).run("checkout", "--quiet", "--force", "--detach", commit);
      git.in(path).run("clean", "-ffdq");
    } else {
      add(git, "--detach", path.toString(), commit);
    }
    return path;
  }

  /**
   * Removes a worktree after saving what is not among the commits taken care of, and deletes
   * branches.
   */
  void retire(Git git, String name, Collection<String> takenCareOf, Map<String, String> unwanted) {
    Path path = path(name);
    withBranches.add(name);
    if (isUsable(git, path)) {
      rescue.saveHead(git.in(path), path, takenCareOf);
      // Git refuses if anything is uncommitted, or if another repository is inside.
      if (!remove(git, path.toString()).ok()) {
        removeUnclean(git, path);
      }
    }
    Path record = recordsOutside(sites.onDisk()).get(name);
    if (record != null) {
      contentOf(record.resolve("HEAD"))
          .filter(head -> head.matches("[0-9a-f]{40}") && !head.matches("0+"))
          .ifPresent(head -> rescue.saveCommit(git, name, head));
      removeByForce(git, path);
    }
    sites.tidy(name);
    deleteBranches(git, unwanted);
    withBranches.remove(name);
  }

  /** Not with JGit: a kill would leave its lock on packed-refs behind, in the user's way. */
  void deleteBranches(Git git, Map<String, String> commitOfBranch) {
    synchronized (records) {
      commitOfBranch.forEach(
          (branch, commit) -> git.run("update-ref", "-d", "refs/heads/" + branch, commit));
    }
  }

  /** Saves the commit and deletes its branch, unless a worktree is on that. */
  public void dropBranch(Git git, String branch, String commit) {
    rescue.saveCommit(git, branch, commit);
    synchronized (records) {
      git.attempt("branch", "--quiet", "-D", "--", branch);
    }
  }

  /** Keeps a commit that has left its branch. */
  public void save(Git git, String bead, String commit) {
    rescue.saveCommit(git, bead, commit);
  }

  /** The same even if another branch has it just now. */
  public void keep(Git git, String bead, String commit) {
    Rescue.keep(git, bead, commit);
  }

  public List<Rescued> rescued(Git git) {
    return Rescued.all(git, sites.setAside());
  }

  private void removeUnclean(Git git, Path path) {
    if (!rescue.saveCheckout(git.in(path), path)) {
      setAside(path);
    }
    removeByForce(git, path);
  }

  private void removeByForce(Git git, Path path) {
    Git.Result removal = remove(git, "--force", "--force", path.toString());
    if (!removal.ok()) {
      throw new GitException("cannot remove " + path + ": " + removal.err().strip());
    }
  }

  /** Whether a whole worktree is there. Anything else in its place is cleared away. */
  boolean isUsable(Git git, Path path) {
    if (!Files.exists(path)) {
      return false;
    }
    Optional<GitFolder> checkout = mended(git, path);
    // Git writes the index last, so an add that was killed leaves none.
    if (checkout.filter(found -> Files.exists(found.own().resolve("index"))).isPresent()) {
      return true;
    }
    setAside(path);
    remove(git, "--force", "--force", path.toString());
    return false;
  }

  /**
   * The worktree's records, linked again if its {@code .git} is gone or points at where the
   * repository was before it was moved.
   */
  public static Optional<GitFolder> mended(Git git, Path path) {
    return GitFolder.at(path)
        .or(
            () -> {
              git.attempt("worktree", "repair", path.toString());
              return GitFolder.at(path);
            });
  }

  /** For what git cannot save: the whole folder is kept beside the worktrees. */
  private void setAside(Path path) {
    try {
      Path aside = Files.createDirectories(sites.setAside());
      // Git keeps a submodule's commits among the worktree's records, and deletes them with those.
      Optional<Path> modules =
          GitFolder.at(path)
              .filter(found -> !found.own().startsWith(path) && !found.own().equals(found.common()))
              .map(found -> found.own().resolve("modules"))
              .filter(Files::exists);
      Path kept = Files.move(path, aside.resolve(Sites.nameOf(path) + "-" + Rescue.stamp()));
      if (modules.isPresent()) {
        Files.move(modules.get(), Path.of(kept + ".modules"));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void add(Git git, String... arguments) {
    synchronized (records) {
      // Forced, because a folder that was deleted by hand is still on git's list.
      // Whole, because checks need more than the part that the user has checked out.
      git.run(
          concat(
              List.of(
                  "-c",
                  "core.sparseCheckout=false",
                  "worktree",
                  "add",
                  "--quiet",
                  "--force",
                  "--force"),
              arguments));
    }
  }

  private Git.Result remove(Git git, String... arguments) {
    synchronized (records) {
      return git.attempt(
          concat(
              List.of("-c", "status.showUntrackedFiles=normal", "worktree", "remove"), arguments));
    }
  }

  private static String[] concat(List<String> first, String... rest) {
    return Stream.concat(first.stream(), Stream.of(rest)).toArray(String[]::new);
  }
}

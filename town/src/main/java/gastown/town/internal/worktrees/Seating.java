package gastown.town.internal.worktrees;

import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Seat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * Moves worktrees from one bead to the next. Ignored files stay, so that dependency caches are
 * warm; anything else is saved first. A note among the worktree's git records says whose it is.
 */
public final class Seating {

  private static final String SET_UP = "gastown-set-up";

  private final Path root;
  private final Worktrees worktrees;
  private final History history;
  private final Rescue rescue;
  private final Set<String> vacant = ConcurrentHashMap.newKeySet();
  private final Map<String, String> branchesElsewhere = new ConcurrentHashMap<>();

  /** What becomes of a branch that its worktree is done with. */
  public enum Fate {
    KEEP,
    /** Its work has landed in another form. */
    DELETE,
    SAVE_AND_DELETE
  }

  public Seating(Path root, Worktrees worktrees, History history) {
    this.root = root;
    this.worktrees = worktrees;
    this.history = history;
    this.rescue = new Rescue(history);
  }

  /** The worktrees that are clean, on no branch, and ready for another bead. */
  public Set<String> vacant() {
    return Set.copyOf(vacant);
  }

  /** The seat's worktree as its last agent left it, or else cleared for it. */
  public Path take(
      Git git,
      String bead,
      Seat seat,
      Furnishing furnishing,
      BiFunction<String, String, Fate> fate) {
    String name = seat.polecat();
    Path path = worktrees.path(name);
    Git inside = git.in(path);
    boolean known = vacant.remove(name);
    boolean usable = worktrees.isUsable(git, path);
    // No agent runs in a polecat's now, so a lock is what a killed one left.
    if (usable && seat.member().isEmpty()) {
      Worktrees.clearIndexLock(path, Duration.ZERO);
    }
    // The agent may have left the branch since, and then its files are still its work.
    if (usable && branchOf(path).equals(Optional.of(seat.branch()))) {
      return path;
    }
    if (usable
        && !known
        && !clear(
            git,
            name,
            (branch, commit) ->
                branch.equals(seat.branch()) ? Fate.KEEP : fate.apply(branch, commit))) {
      throw new Refusal(
          path
              + " holds another repository with work of its own. Move that away, and the work goes on.");
    }
    boolean exists = history.tip(seat.branch()).isPresent();
    if (usable) {
      inside.run(
          exists
              ? new String[] {"checkout", "--quiet", seat.branch(), "--"}
              : new String[] {
                "checkout", "--quiet", "--no-track", "-b", seat.branch(), seat.base()
              });
      // What the last bead's rules ignored and these do not would be committed as this one's work.
      inside.run("clean", "-fdq");
    } else if (exists) {
      worktrees.add(git, path.toString(), seat.branch());
    } else {
      worktrees.add(git, "--no-track", "-b", seat.branch(), path.toString(), seat.base());
    }
    if (exists) {
      Checkpoint.reopen(inside);
    }
    furnishing.apply(inside, root, path);
    note(path, SET_UP).toFile().delete();
    AtomicFile.write(note(path, Rescue.SEAT_NOTE), seat.branch() + "\n" + bead);
    return path;
  }

  /** Gives up the seat's worktree, and gives the commit from which another machine goes on. */
  public String lend(Git git, Seat seat, BiFunction<String, String, Fate> fate) {
    Path path = worktrees.path(seat.polecat());
    Optional<String> left =
        Optional.of(path)
            .filter(
                any ->
                    worktrees.isUsable(git, path)
                        && branchOf(path).equals(Optional.of(seat.branch())))
            .map(
                any ->
                    Checkpoint.of(git.in(path), history, path)
                        .toGoOnFrom(history.tip(seat.branch())));
    retire(git, seat.polecat(), fate);
    Optional<String> commit = left.or(() -> history.tip(seat.branch()));
    commit.ifPresent(found -> adopt(git, seat, found));
    return commit.orElse(seat.base());
  }

  /** Puts the branch of a seat that has no worktree here at what another machine has made. */
  public void adopt(Git git, Seat seat, String commit) {
    if (!history.tip(seat.branch()).equals(Optional.of(commit))) {
      git.run("-c", "core.fsync=all", "update-ref", "refs/heads/" + seat.branch(), commit);
    }
    branchesElsewhere.put(seat.polecat(), seat.branch());
    worktrees.noteBranchOf(seat.polecat());
  }

  /** A named agent's worktree as it left it, or a new one at the commit. */
  public Path lasting(Git git, String name, String commit, Furnishing furnishing) {
    Path path = worktrees.path(name);
    if (!worktrees.isUsable(git, path)) {
      worktrees.add(git, "--detach", path.toString(), commit);
      furnishing.apply(git.in(path), root, path);
    }
    return path;
  }

  /**
   * A crew member's worktree as it was left, or a new one on the branch, which follows the target.
   */
  public Path onOwnBranch(
      Git git, String name, String branch, TargetBranch target, Furnishing furnishing) {
    Path path = worktrees.path(name);
    if (!worktrees.isUsable(git, path)) {
      if (history.tip(branch).isEmpty()) {
        git.run("branch", "--quiet", "--track", "--", branch, target.ref());
      }
      worktrees.add(git, path.toString(), branch);
      furnishing.apply(git.in(path), root, path);
    }
    return path;
  }

  /** Throws if taking the seat would put aside files that a person may be working on. */
  public void requireUndisturbed(Git git, Seat seat) {
    Path path = worktrees.path(seat.polecat());
    if (GitFolder.at(path).isPresent()
        && !branchOf(path).equals(Optional.of(seat.branch()))
        && !git.in(path).run("status", "--porcelain", "--untracked-files=normal").isEmpty()) {
      throw new Refusal(
          path + " has uncommitted changes. Commit or remove them, and the work starts there.");
    }
  }

  /** Holds nobody's work. Ignored files stay from one use to the next, as a build cache. */
  public Path forChecks(Git git, String name, String commit, Furnishing furnishing) {
    Path path = worktrees.detachedAt(git, worktrees.path(name), commit);
    furnishing.apply(git.in(path), root, path);
    return path;
  }

  /** The file whose presence says that the setup command has run for the worktree's bead. */
  public static Path setUpNote(Path worktree) {
    return GitFolder.at(worktree).map(GitFolder::own).orElse(worktree).resolve(SET_UP);
  }

  /** Keeps the worktree for another bead, if it can be cleared. */
  public void vacate(Git git, String name, BiFunction<String, String, Fate> fate) {
    Path path = worktrees.path(name);
    if (worktrees.isUsable(git, path) && clear(git, name, fate)) {
      vacant.add(name);
    } else {
      retire(git, name, fate);
    }
  }

  public void retire(Git git, String name, BiFunction<String, String, Fate> fate) {
    vacant.remove(name);
    revealHidden(git, name);
    Map<String, String> branches = branchesOf(name);
    worktrees.retire(git, name, branches.values(), save(git, name, branches, fate));
    branchesElsewhere.remove(name);
  }

  /** Throws if the worktree's work could not be saved now. Changes nothing. */
  public void requireSavable(Git git, String name) {
    GitFolder.at(worktrees.path(name)).ifPresent(checkout -> rescue.rehearse(git, checkout));
  }

  private boolean clear(Git git, String name, BiFunction<String, String, Fate> fate) {
    Path path = worktrees.path(name);
    Git inside = git.in(path);
    GitFolder checkout = GitFolder.at(path).orElseThrow();
    revealHidden(git, name);
    Map<String, String> branches = branchesOf(name);
    Map<String, String> unwanted = save(git, name, branches, fate);
    Optional<String> head = history.head(checkout);
    boolean plain =
        checkout.operationUnderWay().isEmpty()
            && checkout.branchBeingRewritten().isEmpty()
            && !history.mayHoldRepository(checkout)
            && inside.run("status", "--porcelain", "--untracked-files=normal").isEmpty();
    if (head.isEmpty() || (!plain && !rescue.saveCheckout(inside, path))) {
      return false;
    }
    rescue.saveHead(inside, path, branches.values());
    if (checkout.branch().isPresent()) {
      inside.run("update-ref", "--no-deref", "HEAD", head.get());
    }
    if (!plain) {
      Stream.of("rebase", "am", "cherry-pick")
          .forEach(operation -> inside.attempt(operation, "--quit"));
      inside.attempt("bisect", "reset", "HEAD");
      inside.run("reset", "--quiet", "--hard");
      inside.run("clean", "-fdq");
    }
    worktrees.deleteBranches(git, unwanted);
    note(path, Rescue.SEAT_NOTE).toFile().delete();
    return true;
  }

  /**
   * Changes that an agent had git overlook would not be saved, and neither would the next bead's.
   */
  private void revealHidden(Git git, String name) {
    Optional<GitFolder> checkout =
        GitFolder.at(worktrees.path(name))
            .filter(found -> Files.exists(found.own().resolve("index")));
    if (checkout.filter(history::mayHideChanges).isPresent()) {
      Git inside = git.in(worktrees.path(name));
      if (Files.exists(checkout.orElseThrow().own().resolve("info/sparse-checkout"))) {
        inside.run("sparse-checkout", "disable");
      }
      String files = inside.run("ls-files", "-z");
      Stream.of("--no-assume-unchanged", "--no-skip-worktree")
          .forEach(flag -> inside.feed(files, "update-index", flag, "-z", "--stdin"));
    }
  }

  /** Gives the branches that are to go. */
  private Map<String, String> save(
      Git git, String name, Map<String, String> branches, BiFunction<String, String, Fate> fate) {
    Map<String, String> unwanted = new HashMap<>();
    branches.forEach(
        (branch, commit) -> {
          Fate decided = fate.apply(branch, commit);
          if (decided == Fate.SAVE_AND_DELETE) {
            Path path = worktrees.path(name);
            rescue.saveCommit(
                git,
                branchOf(path).equals(Optional.of(branch)) ? Rescue.origin(path) : branch,
                branch,
                commit);
          }
          if (decided != Fate.KEEP) {
            unwanted.put(branch, commit);
          }
        });
    return unwanted;
  }

  private Map<String, String> branchesOf(String name) {
    Map<String, String> branches = new HashMap<>(history.branches(Seat.branchPrefix(name)));
    branchOf(worktrees.path(name))
        .or(() -> Optional.ofNullable(branchesElsewhere.get(name)))
        .ifPresent(own -> history.tip(own).ifPresent(commit -> branches.put(own, commit)));
    return branches;
  }

  private static Optional<String> branchOf(Path worktree) {
    return Rescue.seatNote(worktree).findFirst();
  }

  private static Path note(Path worktree, String name) {
    return GitFolder.at(worktree).orElseThrow().own().resolve(name);
  }
}

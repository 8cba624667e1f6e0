package gastown.town.internal.worktrees;

import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.work.Seat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Stream;

/** Saves work that no lasting branch holds under {@code refs/gastown/rescue/}. */
final class Rescue {
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd-HHmmss-SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

  static final String SEAT_NOTE = "gastown-seat";

  private final History history;

  Rescue(History history) {
    this.history = history;
  }

  static String stamp() {
    return STAMP.format(Instant.now());
  }

  /** {@code origin} is the branch, bead or worktree that the commit was found in. */
  void saveCommit(Git git, String origin, String commit) {
    saveCommit(git, origin, origin, commit);
  }

  /** The branch {@code leaving} is about to go, and so does not count as holding it. */
  void saveCommit(Git git, String origin, String leaving, String commit) {
    if (!history.isOnBranch(
            branch -> !branch.startsWith("polecat/") && !branch.equals(leaving), commit)
        && !history.isBelow(Origin.REFS, commit)) {
      keep(git, origin, commit);
    }
  }

  static void keep(Git git, String origin, String commit) {
    git.run("-c", "core.fsync=all", "update-ref", refFor(origin, commit), commit);
  }

  /** The branch and then the bead that the worktree was last made ready for. */
  static Stream<String> seatNote(Path worktree) {
    return GitFolder.at(worktree)
        .map(checkout -> checkout.own().resolve(SEAT_NOTE))
        .filter(Files::exists)
        .stream()
        .flatMap(note -> TextFile.read(note).text().lines());
  }

  private static String refFor(String origin, String commit) {
    return Rescued.REFS
        + Seat.slug(origin.replaceAll(".*/|@.*", ""))
        + "/"
        + commit.substring(0, 12);
  }

  /** Has git get as far as it can with saving the checkout's commit without doing it. */
  void rehearse(Git git, GitFolder checkout) {
    history
        .head(checkout)
        .ifPresent(
            head -> {
              Git.Result result =
                  git.feed(
                      "start\nupdate "
                          + refFor(origin(checkout.top()), head)
                          + " "
                          + head
                          + "\nprepare\nabort\n",
                      "update-ref",
                      "--stdin");
              if (!result.ok()) {
                throw new Refusal(
                    "the work in %s cannot be saved, so it stays as it is: %s"
                        .formatted(checkout.top(), Printable.line(result.err(), 300)));
              }
            });
  }

  /** A polecat may have left its branch. */
  void saveHead(Git inside, Path worktree, Collection<String> alreadySaved) {
    history
        .head(checkout(worktree))
        .filter(head -> !alreadySaved.contains(head))
        .ifPresent(head -> saveCommit(inside, origin(worktree), head));
  }

  /**
   * Saves the commits and the uncommitted files of a worktree, and leaves it as it is. False if it
   * has another repository inside with work of its own, which git cannot take.
   */
  boolean saveCheckout(Git inside, Path worktree) {
    Checkpoint saved = Checkpoint.of(inside, history, worktree);
    saveCommit(inside, origin(worktree), seatNote(worktree).findFirst().orElse(""), saved.commit());
    Git scratch = inside.withIndex(Checkpoint.indexOf(checkout(worktree)));
    return saved.complete()
        && Arrays.stream(scratch.run("ls-files", "--stage", "-z").split("\0", -1))
            .filter(entry -> entry.startsWith("160000"))
            .map(entry -> worktree.resolve(entry.substring(entry.indexOf('\t') + 1)))
            .allMatch(
                inner ->
                    !Files.exists(inner.resolve(".git")) || holdsNothingOfItsOwn(inside.in(inner)));
  }

  private static boolean holdsNothingOfItsOwn(Git inner) {
    return Stream.of(
                inner.attempt("status", "--porcelain"),
                inner.attempt("rev-list", "-1", "--all", "--not", "--remotes", "--tags"))
            .allMatch(result -> result.ok() && result.out().isEmpty())
        && !inner.attempt("remote").out().isEmpty();
  }

  static String origin(Path worktree) {
    return seatNote(worktree)
        .skip(1)
        .findFirst()
        .or(checkout(worktree)::branch)
        .orElse(Sites.nameOf(worktree));
  }

  private static GitFolder checkout(Path worktree) {
    return GitFolder.at(worktree).orElseThrow();
  }
}

package gastown.town.internal.worktrees;

import gastown.beads.internal.ledger.Ledger;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import gastown.text.internal.Digests;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Moves the branch that work lands on: a remote's, or a local one with care for a person who has it
 * checked out.
 */
public record TargetBranch(
    String name, GitFolder repository, History history, Optional<Origin> origin) {
  /** Names, in a squashed landing's message, the commit that it stands for. */
  public static final String SQUASHED = "Squashed-commit: ";

  private static final Pattern FAILED_AFTER_WRITING =
      Pattern.compile("update_ref failed for ref '(HEAD|refs/)|(?i:unable to (write|create file))");

  /** A landing that a dead daemon began has turned out to be complete. */
  public void noteLanded() {
    landingNote().toFile().delete();
  }

  private Path landingNote() {
    return repository.common().resolve("gastown/landing-" + Digests.sha256(name).substring(0, 12));
  }

  /** The commit that has brought a change, made since the base, into this branch, if one has. */
  public Optional<String> landingOf(String commit, String base) {
    return find()
        .flatMap(
            tip ->
                history.has(tip, commit)
                    ? Optional.of(history.firstContaining(tip, commit))
                    : history.findMessage(tip, base, "\n" + SQUASHED + commit));
  }

  /** Its full name, which is that of our copy if it is a remote's. */
  public String ref() {
    return (origin.isPresent() ? Origin.REFS : "refs/heads/") + name;
  }

  /** What to call it in a git command. */
  public String revision() {
    return origin.isPresent() ? "origin/" + name : name;
  }

  /** Its commit; for a remote's branch, as of the last fetch. */
  public Optional<String> find() {
    return history.at(ref());
  }

  /** Whether it is there, and contains the commit. */
  public boolean has(String commit) {
    return find().filter(tip -> history.has(tip, commit)).isPresent();
  }

  /** Its tip, if it has gone on from the commit. */
  public Optional<String> tipBeyond(String commit) {
    return find().filter(tip -> history.isBeyond(tip, commit));
  }

  /** False if there is such a branch already. */
  public boolean create(Git git, String commit) {
    if (origin.isPresent()) {
      return origin.get().push(git, name, "", commit);
    }
    if (find().isPresent()) {
      return false;
    }
    git.run("-c", "core.fsync=all", "update-ref", ref(), commit, "");
    return true;
  }

  /** False if it has moved on from the commit, or a person has it checked out. */
  public boolean delete(Git git, String commit) {
    return origin.isPresent()
        ? origin.get().push(git, name, commit, "")
        : checkout(git).isEmpty() && git.attempt("update-ref", "-d", ref(), commit).ok();
  }

  public String tip() {
    if (name.isEmpty() || name.equals(Ledger.BRANCH) || name.startsWith("polecat/")) {
      throw new Refusal(
          "work cannot land on '"
              + name
              + "'. Name a branch with --onto, or `gt config set default_branch NAME`.");
    }
    return find()
        .orElseThrow(
            () ->
                new Refusal(
                    origin.isPresent()
                        ? "the remote has no branch '%s' to land on. Push it, or name one that `git branch -r` lists."
                            .formatted(name)
                        : "there is no local branch '%s' to land on. Create it, or name one that `git branch` lists."
                            .formatted(name)));
  }

  /**
   * Moves the branch forward from one commit to another. False if it is no longer at the first;
   * throws if that would disturb a checkout.
   */
  public boolean advance(Git git, String from, String to) {
    return origin.isPresent()
        ? origin.get().push(git, name, from, to)
        : advanceLocally(git, from, to);
  }

  private boolean advanceLocally(Git git, String from, String to) {
    Optional<GitFolder> checkout = checkout(git);
    Optional<String> operation = checkout.flatMap(GitFolder::operationUnderWay);
    if (operation.isPresent()) {
      throw new Refusal(
          "a %s of %s is under way in %s. Finish or abort it, and the landing goes on."
              .formatted(operation.get(), name, checkout.get().top()));
    }
    Optional<CutLanding> cut =
        checkout.map(found -> new CutLanding(git.in(found.top()), history, found, landingNote()));
    cut.ifPresent(last -> last.undo(tip()));
    if (!tip().equals(from)) {
      return false;
    }
    cut.ifPresent(next -> next.begin(from, to));
    Git.Result result =
        checkout.isPresent()
            ? git.in(checkout.get().top())
                .attempt(
                    "-c",
                    "core.fsync=all",
                    "merge",
                    "--quiet",
                    "--ff-only",
                    "--no-squash",
                    "--no-autostash",
                    "--no-overwrite-ignore",
                    "--no-verify-signatures",
                    to)
            : git.attempt(
                "-c",
                "core.fsync=all",
                "update-ref",
                "-m",
                "gastown: land",
                "refs/heads/" + name,
                to,
                from);
    String now = tip();
    if (FAILED_AFTER_WRITING.matcher(result.err()).find()) {
      cut.ifPresent(failed -> failed.undoNow(now));
    }
    cut.ifPresent(CutLanding::end);
    if (now.equals(from)) {
      throw new Refusal(
          explain(result.err(), checkout.map(GitFolder::top).orElse(repository.top())));
    }
    return now.equals(to) || history.contains(now, to);
  }

  private String explain(String error, Path checkout) {
    List<String> files =
        error.lines().filter(line -> line.startsWith("\t")).map(String::strip).limit(10).toList();
    return files.isEmpty()
        ? "git cannot move " + name + ": " + Printable.line(error, 400)
        : "landing would overwrite your uncommitted changes to %s in %s. Commit, stash or move them, and it goes on."
            .formatted(String.join(", ", files), checkout);
  }

  /** The checkout that is on this branch, or that will return to it after a rebase. */
  private Optional<GitFolder> checkout(Git git) {
    Optional<GitFolder> main =
        GitFolder.at(repository.mainTop())
            .filter(found -> found.own().equals(found.common()) && !found.bare());
    if (main.isPresent() && history.headBranch().equals(Optional.of(name))) {
      return main;
    }
    Optional<GitFolder> listed = Optional.empty();
    for (String line : git.run("worktree", "list", "--porcelain", "-z").split("\0", -1)) {
      if (line.startsWith("worktree ")) {
        listed = GitFolder.at(Path.of(line.substring("worktree ".length())));
      }
      boolean rewrites =
          line.equals("detached")
              && listed.flatMap(GitFolder::branchBeingRewritten).equals(Optional.of(name));
      if (listed.isPresent() && (rewrites || line.equals("branch refs/heads/" + name))) {
        return listed;
      }
    }
    return Optional.empty();
  }
}

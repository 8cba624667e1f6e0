package gastown.town.internal.worktrees;

import gastown.git.internal.Git;
import gastown.git.internal.History;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The remote on which a rig's work lands. Git reaches it with the credentials of whoever's
 * environment it has.
 */
public final class Origin {
  public static final String REFS = "refs/remotes/origin/";
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final History history;
  // A fetch that overlaps a push could put the branch back where it was before.
  private final ReentrantLock turn = new ReentrantLock();

  public Origin(History history) {
    this.history = history;
  }

  public void fetch(Git git) {
    fetch(git, PATIENCE);
  }

  public void fetch(Git git, Duration patience) {
    Git.Result result =
        inTurn(
            patience,
            () ->
                git.within(patience)
                    .attempt(
                        "-c",
                        "core.fsync=all",
                        "fetch",
                        "--quiet",
                        "--prune",
                        "--no-prune-tags",
                        "--no-write-fetch-head",
                        "--no-recurse-submodules",
                        "origin",
                        "+refs/heads/*:" + REFS + "*"));
    if (!result.ok()) {
      throw failure(
          git,
          "cannot fetch from",
          result,
          "Check the address, and that `git fetch` works there without a prompt.");
    }
  }

  /**
   * Moves the branch, provided that it is at {@code from}. An empty commit stands for no branch.
   * False if somebody else has moved it; throws if the remote refuses for another reason.
   */
  boolean push(Git git, String branch, String from, String to) {
    String ref = "refs/heads/" + branch;
    return inTurn(
        PATIENCE,
        () -> {
          Git patient = git.within(PATIENCE);
          Git.Result upload = uploadLargeFiles(patient, to);
          Git.Result result =
              !upload.ok()
                  ? upload
                  : patient.attempt(
                      "-c",
                      "remote.origin.mirror=false",
                      "push",
                      "--quiet",
                      "--no-follow-tags",
                      "--no-signed",
                      "--recurse-submodules=no",
                      "--force-with-lease=" + ref + ":" + from,
                      "origin",
                      to + ":" + ref);
          if (!result.ok() || !tip(branch).equals(to)) {
            fetch(git);
          }
          if (!result.ok() && tip(branch).equals(from)) {
            throw failure(
                git,
                "the push of " + branch + " was refused by",
                result,
                "Let your git credentials push to that branch; it is tried again.");
          }
          // A push whose answer was lost may have arrived all the same.
          return result.ok()
              || tip(branch).equals(to)
              || (!to.isEmpty() && !tip(branch).isEmpty() && history.contains(tip(branch), to));
        });
  }

  /** Refuses if a push would be, for want of credentials. It changes nothing. */
  public void requirePushable(Git git, String commit) {
    Git.Result result =
        git.within(Duration.ofMinutes(1))
            .attempt(
                "-c",
                "remote.origin.mirror=false",
                "push",
                "--quiet",
                "--dry-run",
                "--force",
                "origin",
                commit + ":refs/heads/gt/probe");
    if (!result.ok()) {
      throw failure(
          git, "cannot push to", result, "Check that `git push` works there without a prompt.");
    }
  }

  /** Git LFS would do this in a hook, and we run none. */
  private Git.Result uploadLargeFiles(Git git, String commit) {
    return commit.isEmpty() || !Files.isDirectory(history.gitFolder().resolve("lfs/objects"))
        ? new Git.Result(0, "", "")
        : git.attempt("lfs", "push", "origin", commit);
  }

  private String tip(String branch) {
    return history.at(REFS + branch).orElse("");
  }

  private <T> T inTurn(Duration patience, Supplier<T> exchange) {
    try {
      if (!turn.tryLock(patience.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new Refusal("the remote has not answered an earlier request yet. Check the network.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("nothing interrupts the daemon's threads", e);
    }
    try {
      return exchange.get();
    } finally {
      turn.unlock();
    }
  }

  private static Refusal failure(Git git, String what, Git.Result result, String remedy) {
    String cause =
        result
            .err()
            .lines()
            .filter(line -> !line.startsWith("hint:"))
            .collect(Collectors.joining(" "));
    String text =
        "%s %s: %s".formatted(what, git.config("remote.origin.url").orElse("the remote"), cause);
    return new Refusal(
        Printable.line(Secrets.withoutLogins(Secrets.redact(text, git.environment())), 700)
                .replaceFirst("\\.?$", ". ")
            + remedy);
  }
}

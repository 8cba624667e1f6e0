package gastown.town.internal.worktrees;

import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import gastown.git.internal.StaleLocks;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A landing in the user's checkout that was cut short. Git writes files, then the index, then the
 * branch; killed in between, it leaves changes that would pass for the user's and block every
 * landing.
 */
record CutLanding(Git inside, History history, GitFolder checkout, Path note) {
  private record Span(String from, String to) {}

  void begin(String from, String to) {
    AtomicFile.write(note(), from + " " + to);
  }

  void end() {
    note().toFile().delete();
  }

  /** Takes back what such a landing had written, and nothing that differs from that. */
  void undo(String tip) {
    Optional<Span> cut = missingFrom(tip);
    if (cut.isPresent()
        && (!StaleLocks.clear(checkout.own().resolve("index.lock"))
            || StaleLocks.isGitRunningSince(note))) {
      throw new Refusal(
          "another git is at work in "
              + checkout.top()
              + ". The landing goes on when it has finished.");
    }
    cut.ifPresent(span -> undo(span, tip));
    end();
  }

  /** For a git that is known to have ended. */
  void undoNow(String tip) {
    missingFrom(tip).ifPresent(span -> undo(span, tip));
    end();
  }

  /** That the branch has moved does not tell, as somebody else may have moved it. */
  private Optional<Span> missingFrom(String tip) {
    return Optional.of(note)
        .filter(Files::exists)
        .map(file -> TextFile.read(file).text().split(" ", -1))
        .map(commits -> new Span(commits[0], commits[1]))
        .filter(span -> !history.has(tip, span.to));
  }

  private void undo(Span span, String tip) {
    String[] changes =
        inside
            .attempt("diff-tree", "-r", "-z", "--no-renames", span.from, span.to)
            .out()
            .split("\0", -1);
    for (int i = 0; i + 1 < changes.length; i += 2) {
      undo(changes[i].split(" ", -1), changes[i + 1], tip);
    }
  }

  private String blobAt(String place) {
    return inside.attempt("rev-parse", "--quiet", "--verify", place).out().strip();
  }

  /** {@code change} holds the old and the new mode, the old and the new blob, and a letter. */
  private void undo(String[] change, String path, String tip) {
    File file = checkout.top().resolve(path).toFile();
    Predicate<String> isOneOfThem = blob -> blob.equals(change[2]) || blob.equals(change[3]);
    String staged = blobAt(":0:" + path);
    boolean ours =
        blobAt(tip + ":" + path).equals(change[4].equals("A") ? "" : change[2])
            && (staged.isEmpty() || isOneOfThem.test(staged))
            && (file.length() == 0
                || isOneOfThem.test(inside.attempt("hash-object", "--", path).out().strip()));
    if (ours && change[4].equals("A")) {
      inside.run("update-index", "--force-remove", "--", path);
      file.delete();
    } else if (ours) {
      inside.run("--literal-pathspecs", "checkout", "--quiet", tip, "--", path);
    }
  }
}

package gastown.town.internal.worktrees;

import static java.util.Objects.requireNonNullElse;

import gastown.git.internal.Git;
import gastown.git.internal.History;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Seat;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Work that was saved before a clean-up.
 *
 * @param ref absent for a whole folder that was set aside, which {@code path} then names
 */
public record Rescued(
    String id,
    @Nullable String ref,
    @Nullable String commit,
    @Nullable String path,
    String savedAt,
    String subject) {
  static final String REFS = "refs/gastown/rescue/";

  /** The newest first. */
  public static List<Rescued> all(Git git, Path setAside) {
    Stream<Rescued> commits =
        git.run(
                "for-each-ref",
                "--format=%(refname)%00%(objectname)%00%(committerdate:unix)%00%(subject)",
                REFS)
            .lines()
            .map(line -> line.split("\0", 4))
            .map(
                field ->
                    new Rescued(
                        field[0].substring(REFS.length()),
                        field[0],
                        field[1],
                        null,
                        Instant.ofEpochSecond(Long.parseLong(field[2])).toString(),
                        field[3]));
    Stream<Rescued> folders =
        Stream.ofNullable(setAside.toFile().listFiles())
            .flatMap(Arrays::stream)
            .filter(folder -> !folder.getName().endsWith(".modules"))
            .map(
                folder ->
                    new Rescued(
                        folder.getName(),
                        null,
                        null,
                        folder.toString(),
                        Instant.ofEpochSecond(folder.lastModified() / 1000).toString(),
                        "A whole worktree"));
    return Stream.concat(commits, folders)
        .sorted(Comparator.comparing(Rescued::savedAt).reversed())
        .toList();
  }

  /**
   * By its id, the start of its commit, or the bead or worktree that it came from, for the latest
   * of those.
   */
  public static Rescued find(List<Rescued> all, String typed) {
    return search(all, typed).orElseThrow(() -> notFound(typed));
  }

  public static Refusal notFound(String typed) {
    return new Refusal("nothing was saved as '" + typed + "'. `gt rescue list` shows what was.");
  }

  public static Optional<Rescued> search(List<Rescued> all, String typed) {
    return all.stream()
        .filter(
            saved ->
                typed.equals(saved.id)
                    || typed.equals(saved.ref)
                    || saved.id.startsWith(Seat.slug(typed) + "/")
                    || (typed.length() >= 4
                        && requireNonNullElse(saved.commit, "").startsWith(typed)))
        // Uncommitted files are saved on top of the commits, in the same second or later.
        .max(
            Comparator.comparing(Rescued::savedAt)
                .thenComparing(saved -> saved.subject.equals(Checkpoint.SUBJECT)));
  }

  public String savedCommit() {
    if (commit == null) {
      throw new Refusal(
          id + " is a folder that git could not hold. Its files are in " + path + ".");
    }
    return commit;
  }

  /** Makes a branch of it, which touches no checkout. Safe to repeat. */
  public void restoreAs(Git git, History history, String branch) {
    if (!history.tip(branch).equals(Optional.of(savedCommit()))) {
      Git.Result result = git.attempt("branch", "--no-track", "--", branch, savedCommit());
      if (!result.ok()) {
        throw new Refusal(
            Printable.line(result.err(), 300) + ". Choose another name with --branch.");
      }
    }
  }
}

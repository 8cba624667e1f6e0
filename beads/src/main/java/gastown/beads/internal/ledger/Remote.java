package gastown.beads.internal.ledger;

import static java.util.Objects.requireNonNull;

import gastown.git.internal.Git;
import gastown.git.internal.Repositories;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;

/** The {@code gt-ledger} branch of one of the repository's remotes. */
record Remote(String name, Repository repository, Map<String, String> environment) {
  private static final Pattern LOST_RACE =
      Pattern.compile("\\[rejected]|cannot lock ref|failed to (update|lock)|incorrect old value");

  /** The named one; or the branch's own, or "origin", or the only one. */
  static Optional<Remote> choose(
      Repository repository, Optional<String> typed, Map<String, String> environment) {
    Set<String> names = repository.getRemoteNames();
    Optional<String> chosen =
        typed
            .or(
                () ->
                    Optional.ofNullable(
                        repository.getConfig().getString("branch", Ledger.BRANCH, "remote")))
            .or(
                () ->
                    names.stream()
                        .filter(name -> name.equals("origin") || names.size() == 1)
                        .findFirst());
    if (chosen.isPresent() ? !names.contains(chosen.get()) : !names.isEmpty()) {
      throw new Refusal(
          "%s. Name one with --remote: %s."
              .formatted(
                  chosen
                      .map(name -> "there is no remote '" + name + "'")
                      .orElse("no remote is called origin"),
                  names.isEmpty() ? "first `git remote add` it" : String.join(", ", names)));
    }
    return chosen.map(name -> new Remote(name, repository, environment));
  }

  /** Its commit as of the last fetch. */
  Optional<ObjectId> lastSeen() {
    try {
      return Repositories.tip(repository, trackingRef());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Whether a plain {@code git fetch} brings the whole ledger, as it does unless the clone is
   * narrow.
   */
  boolean isFetchedByGit() {
    return !isPartial()
        && Stream.of(repository.getConfig().getStringList("remote", name, "fetch"))
            .anyMatch(spec -> spec.contains("refs/heads/*"));
  }

  private boolean isPartial() {
    return repository.getConfig().getBoolean("remote", name, "promisor", false);
  }

  /** Nothing if the remote has no ledger. */
  Optional<ObjectId> fetch() {
    List<String> command =
        new ArrayList<>(
            List.of(
                "-c",
                "core.fsync=all",
                "fetch",
                "--quiet",
                "--no-tags",
                "--no-write-fetch-head",
                "--no-recurse-submodules",
                "--no-prune",
                "--refmap="));
    if (isPartial()) {
      // Git would take the commits that it has without their files for complete.
      Collections.addAll(command, "--no-filter", "--refetch");
    }
    Collections.addAll(command, "--", name, "+" + Line.SHARED.ref() + ":" + trackingRef());
    Git.Result result = git().attempt(command.toArray(String[]::new));
    if (result.err().contains("couldn't find remote ref")) {
      return Optional.empty();
    }
    // Only the user's own fetch can have been in the way, and a push finds out if it was behind.
    if (!result.ok() && !LOST_RACE.matcher(result.err()).find()) {
      throw failure("fetch from", result);
    }
    return lastSeen();
  }

  /** False if the remote has moved on since the fetch. Never forced. */
  boolean push(ObjectId commit) {
    Git.Result result =
        git()
            .attempt(
                "-c",
                "remote." + name + ".mirror=false",
                "push",
                "--porcelain",
                "--no-follow-tags",
                "--no-signed",
                "--recurse-submodules=no",
                "--",
                name,
                commit.name() + ":" + Line.SHARED.ref());
    if (!result.ok() && !LOST_RACE.matcher(result.out() + result.err()).find()) {
      throw failure("push to", result);
    }
    return result.ok();
  }

  private String trackingRef() {
    return Constants.R_REMOTES + name + "/" + Ledger.BRANCH;
  }

  private Git git() {
    // From the checkout, which a remote's path may be relative to.
    Path folder = repository.getDirectory().toPath();
    return new Git(
            folder.endsWith(".git") ? requireNonNull(folder.getParent()) : folder, environment)
        .with(Map.of("GIT_DIR", folder.toString()));
  }

  private Refusal failure(String verb, Git.Result result) {
    String cause = Secrets.withoutLogins(Secrets.redact(result.err() + result.out(), environment));
    return new Refusal(
        "cannot %s %s: %s. Your beads are safe in this clone. Check that `git fetch` and `git push` work without a prompt, then run `bd sync` again."
            .formatted(verb, name, Printable.line(cause, 600).replaceFirst("\\.$", "")));
  }
}

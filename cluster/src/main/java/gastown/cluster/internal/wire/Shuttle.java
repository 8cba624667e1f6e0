package gastown.cluster.internal.wire;

import gastown.git.internal.Git;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Carries commits to and from the remote that a coordinator and its workers share. */
public record Shuttle(Git git, String remote, Path gitFolder) {
  /** For what the remote keeps. */
  public void fetch(List<String> refspecs) {
    fetch(List.of(), refspecs);
  }

  /** For what is then taken off the remote. Syncing each object takes longer than fetching it. */
  public void fetchDurably(List<String> refspecs) {
    fetch(List.of("-c", "core.fsync=all"), refspecs);
  }

  private void fetch(List<String> settings, List<String> refspecs) {
    List<String> command = new ArrayList<>(settings);
    command.addAll(
        List.of(
            "fetch",
            "--quiet",
            "--prune",
            "--no-tags",
            "--no-write-fetch-head",
            "--no-recurse-submodules",
            "--refmap="));
    run("fetch from", command, refspecs);
  }

  /** Sets each ref to its commit. */
  public void push(Map<String, String> commitOfRef) {
    // Git LFS would do this in a hook, and we run none.
    if (Files.isDirectory(gitFolder.resolve("lfs/objects"))) {
      run("push large files to", List.of("lfs", "push"), List.copyOf(commitOfRef.values()));
    }
    push(
        true,
        List.of("--force"),
        commitOfRef.entrySet().stream().map(ref -> ref.getValue() + ":" + ref.getKey()).toList());
  }

  /**
   * Once the remote's branches have moved on, only negotiation tells git what the remote has
   * already. Without it, each push would carry the whole history.
   */
  private void push(boolean negotiate, List<String> options, List<String> refspecs) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "-c",
                "remote.origin.mirror=false",
                "-c",
                "push.negotiate=" + negotiate,
                "push",
                "--quiet",
                "--no-follow-tags",
                "--no-signed",
                "--recurse-submodules=no"));
    command.addAll(options);
    run("push to", command, refspecs);
  }

  /** Throws if one of them has moved on from its commit, and then leaves that one. */
  public void delete(Map<String, String> commitOfRef) {
    push(
        false,
        commitOfRef.entrySet().stream()
            .map(ref -> "--force-with-lease=" + ref.getKey() + ":" + ref.getValue())
            .toList(),
        commitOfRef.keySet().stream().map(":"::concat).toList());
  }

  private void run(String what, List<String> command, List<String> last) {
    Git.Result result =
        git.within(Duration.ofMinutes(10))
            .attempt(
                Stream.of(command, List.of(remote), last)
                    .flatMap(List::stream)
                    .toArray(String[]::new));
    if (!result.ok()) {
      throw new Refusal(
          "cannot %s the rig's remote: %s. Check that git reaches it without a prompt."
              .formatted(
                  what,
                  Printable.line(
                      Secrets.withoutLogins(
                          Secrets.redact(result.err().strip(), git.environment())),
                      400)));
    }
  }
}

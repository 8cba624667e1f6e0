package gastown.roles.internal;

import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Discarding;
import gastown.roles.internal.patrol.Scene;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A polecat's worktree, with the job and the session that it has, if any. */
public record Polecat(
    Supervisor supervisor, String name, Optional<Job> job, Optional<Presence> session) {

  /** {@code unpushedCommits} counts those that no branch but its own has. */
  public record GitState(
      boolean clean, List<String> uncommittedFiles, int unpushedCommits, int stashCount) {}

  public static List<Polecat> all(Supervisor supervisor) {
    Scene scene = supervisor.freshOutlook().scene();
    Map<String, Job> jobs = new HashMap<>();
    scene.board().jobs().stream()
        .filter(job -> job.work().seat() != null && !(job.stage() instanceof Stage.Reviewed))
        .forEach(job -> jobs.put(job.work().occupiedSeat().polecat(), job));
    return Stream.concat(jobs.keySet().stream(), scene.worktrees().stream())
        .filter(Seat::isPolecatName)
        .distinct()
        .sorted()
        .map(
            name ->
                new Polecat(
                    supervisor,
                    name,
                    Optional.ofNullable(jobs.get(name)),
                    scene
                        .everyone()
                        .filter(found -> found.isLive() && found.worktree().equals(name))
                        .findFirst()))
        .toList();
  }

  public static Polecat named(Supervisor supervisor, String typed) {
    String name =
        typed.replaceFirst("(?i)^" + Pattern.quote(supervisor.rig().name()) + "/(polecats/)?", "");
    return all(supervisor).stream()
        .filter(
            found ->
                found.name.equals(name)
                    || found.job.filter(job -> job.id().equals(typed)).isPresent())
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal("there is no polecat '" + typed + "'. `gt polecat list` shows them."));
  }

  public Path worktree() {
    return supervisor.rig().worktrees().path(name);
  }

  public String state() {
    if (session.filter(found -> found.worker().isEmpty()).isPresent()
        && !Files.exists(worktree())) {
      return "zombie";
    }
    if (job.isEmpty() || job.get().work().submitted().isPresent()) {
      return job.isEmpty() ? "idle" : "done";
    }
    if (job.get().stage() instanceof Stage.Escalated
        || session.flatMap(Presence::dialog).isPresent()) {
      return "stuck";
    }
    return session.isPresent() || isStarting(job.get()) ? "working" : "stalled";
  }

  private boolean isStarting(Job own) {
    return own.stage() instanceof Stage.Working && supervisor.outlook().anyMoves(List.of(own.id()));
  }

  public GitState gitState() {
    Optional<GitFolder> checkout = GitFolder.at(worktree());
    if (checkout.isEmpty()) {
      int left =
          job.map(found -> found.work().occupiedSeat().branch())
              .filter(branch -> supervisor.rig().history().tip(branch).isPresent())
              .map(
                  branch ->
                      unmerged(supervisor.sponsors().anyGit(), "refs/heads/" + branch, branch))
              .orElse(0);
      return new GitState(left == 0, List.of(), left, 0);
    }
    Git git = supervisor.sponsors().anyGit().in(worktree());
    List<String> files =
        git.run("status", "--porcelain", "--untracked-files=all")
            .lines()
            .map(line -> line.substring(3))
            .toList();
    String own =
        job.map(found -> found.work().occupiedSeat().branch())
            .or(checkout.get()::branch)
            .orElse("HEAD");
    int commits = unmerged(git, "HEAD", own);
    // All worktrees share the stash, and only its messages tell them apart.
    int stashes =
        (int)
            git.run("stash", "list").lines().filter(line -> line.contains(" " + own + ":")).count();
    return new GitState(files.isEmpty() && commits == 0 && stashes == 0, files, commits, stashes);
  }

  static int unmerged(Git git, String tip, String ownBranch) {
    return Integer.parseInt(
        git.run(
            "rev-list",
            "--count",
            tip,
            "--not",
            "--exclude=" + ownBranch,
            "--exclude=polecat/*",
            "--branches",
            "--remotes"));
  }

  /** Takes their beads back and removes their worktrees, once their work has been saved. */
  public static void remove(Supervisor supervisor, Caller caller, List<Polecat> polecats) {
    Rig rig = supervisor.rig();
    Set<String> names = polecats.stream().map(Polecat::name).collect(Collectors.toSet());
    Discarding.of(
        supervisor,
        names,
        () -> {
          List<String> beads =
              polecats.stream().flatMap(polecat -> polecat.job.stream()).map(Job::id).toList();
          rig.betweenLandings(
              () ->
                  rig.ledger()
                      .write(
                          caller.mailbox().address(),
                          transaction ->
                              beads.stream()
                                  .filter(id -> rig.move(transaction, id, new Move.Cancel()))
                                  .toList()));
          polecats.stream()
              .flatMap(polecat -> polecat.session.stream())
              .forEach(presence -> supervisor.launcher().host().stop(presence.id()));
        });
  }

  public void requireSavable() {
    supervisor.rig().seating().requireSavable(supervisor.sponsors().anyGit(), name);
  }
}

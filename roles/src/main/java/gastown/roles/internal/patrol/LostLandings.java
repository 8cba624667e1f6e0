package gastown.roles.internal.patrol;

import gastown.git.internal.Git;
import gastown.git.internal.History;
import gastown.text.internal.Printable;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Integration;
import gastown.town.internal.post.Severity;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Notices landed work that a person has since taken off its branch. */
final class LostLandings {
  private static final Duration REMEMBERED = Duration.ofDays(14);

  private static final String GONE = "";

  private final Hands hands;
  private final Map<String, String> lastTips = new HashMap<>();

  LostLandings(Hands hands) {
    this.hands = hands;
  }

  /** Costs a look at each target's tip, unless one has moved other than forwards. */
  void look(Board board, Instant now) {
    History history = hands.rig().history();
    Map<String, List<Job>> byTarget = recent(board, now);
    // A branch that was deleted after its epic had landed is no loss.
    board.registry().integrations().stream()
        .filter(
            epic ->
                byTarget.containsKey(epic.branch())
                    && hands.rig().target(epic.branch()).find().isEmpty()
                    && epic.hasOpenEpicIn(board.beads()))
        .map(Integration::branch)
        .filter(branch -> !GONE.equals(lastTips.get(branch)))
        .forEach(
            branch -> {
              report(branch, byTarget.getOrDefault(branch, List.of()));
              lastTips.put(branch, GONE);
            });
    byTarget.forEach(
        (target, landings) ->
            hands
                .rig()
                .target(target)
                .find()
                .ifPresent(
                    tip -> {
                      String newest = merge(landings.get(0));
                      String seen = tip + " " + newest;
                      String before = lastTips.get(target);
                      if (!seen.equals(before)
                          && (before == null
                              || before.equals(GONE)
                              || !history.has(tip, newest)
                              || !history.has(tip, before.split(" ", -1)[0]))) {
                        report(target, landings.stream().filter(job -> isLost(job, tip)).toList());
                      }
                      lastTips.put(target, seen);
                    }));
  }

  private static Map<String, List<Job>> recent(Board board, Instant now) {
    return board.landingsSince(now.minus(REMEMBERED)).stream()
        .collect(Collectors.groupingBy(job -> job.work().order().target()));
  }

  private boolean isLost(Job job, String tip) {
    Rig rig = hands.rig();
    String commit = ((Stage.Landed) job.stage()).commit();
    if (rig.history().has(tip, merge(job))
        || rig.target(job.work().order().target())
            .landingOf(commit, job.work().occupiedSeat().base())
            .isPresent()) {
      return false;
    }
    // After a rebase its changes are there as other commits.
    Git.Result copies = hands.sponsors().anyGit().attempt("cherry", tip, commit, merge(job) + "^");
    return !copies.ok() || copies.out().lines().anyMatch(line -> line.startsWith("+"));
  }

  private void report(String target, List<Job> lost) {
    Rig rig = hands.rig();
    if (lost.isEmpty()) {
      return;
    }
    lost.stream()
        .filter(job -> rig.history().has(merge(job), merge(job)))
        .forEach(job -> rig.worktrees().keep(hands.sponsors().anyGit(), job.id(), merge(job)));
    String ids = lost.stream().map(Job::id).collect(Collectors.joining(", "));
    hands.raise(
        new Escalation.Alarm(
            Printable.line(target, 40)
                + " no longer has the landed work of "
                + Printable.line(ids, 70),
            "It was reset, rewritten or deleted. These beads are closed, but not on it: "
                + ids
                + ". `gt rescue restore ID` brings one back, and `bd reopen ID` lets it be done again.",
            Severity.HIGH,
            "refinery",
            lost.get(0).id(),
            Alarms.ONCE + "lost " + merge(lost.get(0))));
  }

  private static String merge(Job job) {
    return ((Stage.Landed) job.stage()).merge();
  }
}

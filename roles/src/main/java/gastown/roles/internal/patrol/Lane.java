package gastown.roles.internal.patrol;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Transaction;
import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Sponsor;
import gastown.text.internal.Printable;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Severity;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.worktrees.Sites;
import gastown.town.internal.worktrees.TargetBranch;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lands the changes for one target. Each step builds the chain of what waits now, and tests, lands
 * or sends back as {@link Bisection} says. The target moves only to a commit that passed, and only
 * then are beads closed.
 *
 * <p>Nothing is stored between steps. After a crash, a change that is already on the target is
 * closed, and any other starts over.
 */
final class Lane {
  static final String RED_BY_ITSELF = " fails its checks by itself";
  private static final String TARGET_LOG = "@target";

  /** A change that fails on this tip, which fails without it too. */
  private record Spared(String tip, String commit, String reason) {}

  private final Hands hands;
  private final Rig rig;
  private final Holds holds;
  private final TargetBranch target;
  private final Checks checks;
  private final BooleanSupplier switchedOn;
  private final Chain chain;
  private final Map<String, Bisection.Score> scores = new ConcurrentHashMap<>();
  private final Map<String, Checks.Failure> failures = new HashMap<>();
  private final Map<String, Spared> spared = new ConcurrentHashMap<>();
  private final Set<String> alone = new HashSet<>();
  private final Gathering gathering = new Gathering();
  private Map<Setting, String> scoredWith = Map.of();

  Lane(Hands hands, Holds holds, TargetBranch target, Checks checks, BooleanSupplier switchedOn) {
    this.hands = hands;
    this.rig = hands.rig();
    this.holds = holds;
    this.target = target;
    this.checks = checks;
    this.switchedOn = switchedOn;
    this.chain = new Chain(rig);
  }

  List<Job> waiting() {
    Set<String> held = new HashSet<>(holds.waiting(Instant.now()));
    held.addAll(spared().keySet());
    return MergeQueue.inTurn(rig.board()).stream()
        .filter(job -> isOurs(job) && !held.contains(job.id()))
        .toList();
  }

  /** How long to wait for other changes to join, if any are on their way. */
  Optional<Duration> rest() {
    return gathering
        .rest(Instant.now())
        .filter(
            any ->
                target.origin().isPresent()
                    && rig.board().jobs().stream()
                        .anyMatch(job -> job.stage() instanceof Stage.Working && isOurs(job)));
  }

  Map<String, String> spared() {
    spared
        .entrySet()
        .removeIf(
            entry ->
                !target.find().equals(Optional.of(entry.getValue().tip()))
                    || !rig.board()
                        .job(entry.getKey())
                        .flatMap(job -> job.work().submitted())
                        .equals(Optional.of(entry.getValue().commit())));
    return spared.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().reason()));
  }

  void forgetRedTarget() {
    if (!spared.isEmpty()) {
      scores.values().removeIf(score -> !score.passed());
      spared.clear();
    }
  }

  void takeOneStep(String worktree) {
    gathering.noteStep(Instant.now());
    List<Job> waiting = waiting();
    List<String> affected = new ArrayList<>(waiting.stream().map(Job::id).toList());
    try {
      Settings settings = rig.settings().current();
      if (!waiting.isEmpty()) {
        target.origin().ifPresent(origin -> origin.fetch(gitOf(waiting.get(0))));
      }
      String tip = target.tip();
      forgetWhatIsStale(settings, tip);
      // On a red target only a change that mends it can pass, and bisecting would not find that.
      int size =
          score(tip).isRed(settings.count(Setting.FLAKY_RETRIES))
              ? 1
              : settings.count(Setting.BATCH_SIZE);
      List<Job> batch = MergeQueue.batch(waiting, alone, size);
      affected.retainAll(batch.stream().map(Job::id).toList());
      if (!batch.isEmpty()) {
        step(batch, tip, settings, worktree);
      }
    } catch (RuntimeException e) {
      // The fault may be one change's, or that of a merge which the user's gc has pruned.
      affected.forEach(id -> holds.fail(id, e));
      alone.addAll(affected);
      if (e instanceof GitException) {
        chain.forget();
      }
    }
  }

  private boolean isOurs(Job job) {
    return rig.target(job.work().order().target()).equals(target);
  }

  private Git gitOf(Job job) {
    return hands.sponsors().of(job.work().order().sling()).git(rig.layout().root(), actor());
  }

  private void forgetWhatIsStale(Settings settings, String tip) {
    Board board = rig.board();
    if (!settings.checks().equals(scoredWith)) {
      scoredWith = settings.checks();
      scores.clear();
    }
    Set<String> kept = chain.keepFrom(tip, id -> board.job(id).isPresent());
    scores.keySet().retainAll(kept);
    failures.keySet().retainAll(kept);
    alone.removeIf(id -> board.job(id).flatMap(job -> job.work().submitted()).isEmpty());
  }

  private void step(List<Job> batch, String tip, Settings settings, String worktree) {
    Sponsor sponsor = hands.sponsors().of(batch.get(0).work().order().sling());
    Git git = gitOf(batch.get(0));
    Function<String, Path> scratch =
        commit -> {
          checks.clear(check -> check.worktree().equals(worktree));
          return rig.seating().forChecks(git, worktree, commit, settings.furnishing());
        };
    List<Chain.Link> links =
        chain.build(
            tip,
            batch.stream().filter(job -> admits(job, tip, settings)).toList(),
            new Chain.Tools(git, sponsor, settings, scratch),
            (job, files) ->
                sendBack(
                    job,
                    Setback.Kind.CONFLICT,
                    "merge conflict with "
                        + target.name()
                        + " in "
                        + Printable.line(String.join(", ", files), 500)));
    if (links.isEmpty()) {
      return;
    }
    List<String> commits =
        Stream.concat(Stream.of(tip), links.stream().map(Chain.Link::merge)).toList();
    Bisection next =
        scoredWith.isEmpty() || batch.stream().allMatch(job -> job.work().order().untested())
            ? new Bisection(Bisection.Act.LAND, links.size())
            : Bisection.next(
                commits.stream().map(this::score).toList(), settings.count(Setting.FLAKY_RETRIES));
    List<Chain.Link> part = links.subList(0, next.place());
    String commit = commits.get(next.place());
    switch (next.act()) {
      case TEST -> {
        test(part, commit, scratch.apply(commit), sponsor, settings);
        part.forEach(link -> holds.release(link.job().id()));
        // The tip's pass may be older than a fault in the environment, which is no change's.
        if (part.size() == 1 && !score(commit).passed() && score(tip).passed()) {
          scores.remove(tip);
        }
      }
      case LAND -> land(part, tip, git);
      case BLAME ->
          sendBack(
              links.get(0).job(),
              Setback.Kind.CHECKS,
              requireNonNull(failures.get(commit)).text(" on the merged result"));
      case SPARE -> spare(links.get(0), tip);
    }
  }

  /** False if the change needs something other than a merge, which this then sees to. */
  private boolean admits(Job job, String tip, Settings settings) {
    String commit = job.work().submitted().orElseThrow();
    if (rig.closeIfLanded(job)) {
      return false;
    }
    Optional<String> later = laterCommit(job);
    if (later.isPresent()) {
      rig.move(actor(), job.id(), new Move.Submit(job.work().run(), later.get()));
      return false;
    }
    // A pull request would bring back, with its history, what a person took out.
    if (job.work().order().proposal() != null && chain.isUprooted(job, tip)) {
      sendBack(
          job,
          Setback.Kind.REVIEW,
          "%s was rewritten. Run `git rebase --onto %1$s %s`."
              .formatted(target.revision(), job.work().occupiedSeat().base()));
      return false;
    }
    Optional<String> forbidden =
        rig.history()
            .delta(commit, tip)
            .filter(any -> !job.work().isByHand())
            .flatMap(settings.fence()::breach);
    forbidden.ifPresent(reason -> sendBack(job, Setback.Kind.REVIEW, reason));
    return forbidden.isEmpty();
  }

  /**
   * What an agent has added since its verdict. A person may go on with their branch as they like,
   * but an epic's must land whole.
   */
  private Optional<String> laterCommit(Job job) {
    String commit = job.work().submitted().orElseThrow();
    String branch = job.work().occupiedSeat().branch();
    return job.bead().isEpic()
        ? rig.target(branch).tipBeyond(commit)
        : rig.history()
            .tip(branch)
            .filter(tip -> !job.work().isByHand() && rig.history().isBeyond(tip, commit));
  }

  private void test(
      List<Chain.Link> part, String commit, Path worktree, Sponsor sponsor, Settings settings) {

    Optional<Job> last = part.stream().map(Chain.Link::job).reduce((earlier, later) -> later);
    Function<Setting, Shift> shift =
        check ->
            new Shift(
                Role.REFINERY,
                last.map(Job::id).orElse(TARGET_LOG),
                last.map(job -> job.work().run()).orElse(0),
                commit,
                check.key(),
                Sites.nameOf(worktree),
                "");
    checks
        .run(shift, settings, worktree, sponsor, () -> stillWanted(part))
        .ifPresent(
            verdict -> {
              verdict.failure().ifPresent(failure -> failures.put(commit, failure));
              scores.put(
                  commit,
                  new Bisection.Score(
                      verdict.failure().isEmpty(),
                      score(commit).failures() + (verdict.failure().isEmpty() ? 0 : 1)));
            });
  }

  private void land(List<Chain.Link> part, String tip, Git git) {
    Chain.Link first = part.get(0);
    if (first.job().work().order().proposal() != null) {
      rig.move(actor(), first.job().id(), new Move.Propose(first.commit()));
      return;
    }
    rig.betweenLandings(
        () -> {
          boolean moved =
              stillWanted(part) && target.advance(git, tip, part.get(part.size() - 1).merge());
          if (moved) {
            gathering.notePush();
            rig.change(actor(), transaction -> record(transaction, part));
          }
          return moved;
        });
    rig.followOrigin(git);
  }

  private void record(Transaction transaction, List<Chain.Link> landed) {
    rig.board().registry().escalations().stream()
        .filter(open -> open.details().cause().startsWith(redCause("")))
        .forEach(open -> open.close(transaction, target.name() + " passes again"));
    landed.forEach(
        link -> rig.move(transaction, link.job().id(), new Move.Land(link.commit(), link.merge())));
    if (landed.size() > 1) {
      transaction.describe(
          "land " + landed.stream().map(link -> link.job().id()).collect(Collectors.joining(", ")));
    }
  }

  private void spare(Chain.Link link, String tip) {
    String reason =
        target.name() + RED_BY_ITSELF + ": " + requireNonNull(failures.get(tip)).text("");
    String remedy =
        ". Mend it, or sling a bead that does; `gt mq retry " + link.job().id() + "` tests again.";
    hands.raise(
        new Escalation.Alarm(
            Printable.line(target.name(), 60)
                + RED_BY_ITSELF
                + ", so changes wait and nobody is blamed",
            reason,
            Severity.HIGH,
            "refinery",
            "",
            redCause(tip)));
    spared.put(link.job().id(), new Spared(tip, link.commit(), reason + remedy));
  }

  private String redCause(String tip) {
    return Alarms.ONCE + "red " + target.name() + " " + tip;
  }

  private boolean stillWanted(List<Chain.Link> part) {
    Board board = rig.board();
    return switchedOn.getAsBoolean()
        && part.stream()
            .map(Chain.Link::job)
            .allMatch(
                job ->
                    board
                            .job(job.id())
                            .filter(
                                now ->
                                    !now.bead().isClosed()
                                        && now.stage().equals(job.stage())
                                        && isOurs(now))
                            .isPresent()
                        && laterCommit(job).isEmpty());
  }

  private Bisection.Score score(String commit) {
    return scores.getOrDefault(commit, Bisection.Score.UNTESTED);
  }

  private void sendBack(Job job, Setback.Kind kind, String reason) {
    int maxAttempts = rig.settings().current().count(Setting.MAX_ATTEMPTS);
    rig.move(
        actor(),
        job.id(),
        new Move.SendBack(job.work().submitted().orElseThrow(), kind, reason, maxAttempts));
    holds.release(job.id());
    // Whoever has it tried again wants it tested again.
    scores.values().removeIf(score -> !score.passed());
  }

  private String actor() {
    return Role.REFINERY.address(rig.name());
  }
}

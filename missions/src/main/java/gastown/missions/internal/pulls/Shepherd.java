package gastown.missions.internal.pulls;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Readiness;
import gastown.git.internal.Git;
import gastown.missions.internal.github.GitHub;
import gastown.missions.internal.github.IssueRef;
import gastown.missions.internal.github.Outage;
import gastown.missions.internal.github.Reply;
import gastown.roles.internal.launch.Role;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Proposal;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Trouble;
import gastown.town.internal.worktrees.TargetBranch;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.Stream;

/**
 * Takes one bead's pull request one step on. Each step starts from what GitHub and the remote have
 * now, so one that a crash cut short is never done twice.
 */
record Shepherd(Rig rig, Job job, Proposal terms, GitHub github, Git git) {
  private static final Duration WORKFLOW_GRACE = Duration.ofMinutes(10);
  private static final Duration USUAL_GRACE = Duration.ofMinutes(1);

  /** Whether something is about to change, so that the next look should come soon. */
  boolean step() {
    Optional<JsonNode> pull =
        known().open()
            ? Optional.of(github.get(path()))
            : job.work().proposed().flatMap(any -> adopt());
    if (pull.filter(found -> !found.path("state").asText().equals("open")).isPresent()) {
      ended(pull.get());
      return false;
    }
    Optional<String> commit = job.work().proposed().filter(any -> isWanted());
    if (commit.isEmpty() || followsItsEpic(commit.get())) {
      return false;
    }
    if (pull.filter(found -> found.at("/head/sha").asText().equals(commit.get())).isPresent()) {
      return judge(pull.get(), commit.get());
    }
    if (push(commit.get()) && pull.isEmpty()) {
      open();
    }
    return true;
  }

  /** An epic must land whole, also with a task that has reached its branch since. */
  private boolean followsItsEpic(String commit) {
    return Optional.of(job.work().occupiedSeat().branch())
        .filter(any -> job.bead().isEpic())
        .flatMap(own -> rig.target(own).tipBeyond(commit))
        .map(tip -> rig.move(actor(), job.id(), new Move.Submit(job.work().run(), tip)))
        .orElse(false);
  }

  private PullRequest known() {
    return PullRequest.of(rig.board().beads().get(job.id()));
  }

  private String path() {
    return "/pulls/" + known().number();
  }

  private TargetBranch branch() {
    return rig.target(rig.remoteName(PullRequest.branchOf(job.id())));
  }

  /** Whether the job is as it was, and nothing, such as a stopped mission, holds it. */
  private boolean isWanted() {
    Board board = rig.board();
    return rig.pause().isEmpty()
        && board
            .job(job.id())
            .filter(
                now ->
                    now.stage().equals(job.stage())
                        && !now.bead().isClosed()
                        && Readiness.blockers(board.beads(), now.bead()).isEmpty())
            .isPresent();
  }

  /** One that is open for our branch, or that we opened and never got to record. */
  private Optional<JsonNode> adopt() {
    int last = known().number();
    return github
        .list(
            "/pulls?state=all&head="
                + GitHub.encoded(terms.repository().owner() + ":" + branch().name()),
            "")
        .stream()
        .filter(found -> found.at("/head/ref").asText().equals(branch().name()))
        .filter(
            found ->
                found.path("state").asText().equals("open") || found.path("number").asInt() > last)
        .max(Comparator.comparingInt(found -> found.path("number").asInt()))
        .map(
            found -> {
              record(found);
              return github.get(path());
            });
  }

  private void record(JsonNode pull) {
    note(
        "pull request #" + pull.path("number").asInt() + " is open",
        old -> old.opened(pull.path("number").asInt(), pull.path("html_url").asText()));
  }

  /**
   * Overwrites no commit but our own. False if somebody else's are in the way, which this then sees
   * to.
   */
  private boolean push(String commit) {
    rig.remote().fetch(git);
    String tip = branch().find().orElse("");
    if (tip.equals(commit)) {
      return true;
    }
    boolean ours = tip.isEmpty() || tip.equals(known().pushed());
    if (ours || rig.history().contains(commit, tip)) {
      boolean pushed = branch().advance(git, tip, commit);
      if (pushed) {
        note("pushed " + commit.substring(0, 12), old -> old.afterPush(ours ? commit : ""));
      }
      return pushed;
    }
    if (rig.history().contains(tip, commit)) {
      // A polecat that gets it back must start from what has failed.
      String own = job.work().occupiedSeat().branch();
      if (!job.work().isByHand() && rig.history().tip(own).equals(Optional.of(commit))) {
        git.attempt("branch", "--force", "--", own, tip);
      }
      rig.move(actor(), job.id(), new Move.Submit(job.work().run(), tip));
    } else {
      sendBack(
          commit,
          Setback.Kind.PULL_REQUEST,
          "somebody has pushed to its pull request. Run `git merge %s`, keep their changes, and commit."
              .formatted(branch().revision()),
          known().told());
    }
    return false;
  }

  private void open() {
    String closes =
        Optional.of(IssueRef.FORM.matcher(job.bead().text("external_ref")))
            .filter(Matcher::matches)
            .map(
                found ->
                    "Closes "
                        + IssueRef.of(found, terms.repository()).from(terms.repository())
                        + "\n\n")
            .orElse("");
    Reply reply =
        github.write(
            "POST",
            "/pulls",
            Json.object()
                .put("title", Printable.line(job.bead().title(), 200))
                .put("head", branch().name())
                .put("base", terms.base())
                .put("body", closes + "Bead: " + job.id()));
    if (reply.status() == 422 && reply.message().contains("No commits between")) {
      rig.move(
          actor(),
          job.id(),
          new Move.Withdrawn("GitHub finds no commit in it that " + terms.base() + " lacks"));
    } else if (!(reply.status() == 422 && reply.message().contains("already exists"))) {
      record(github.require(reply, "/pulls").body());
    }
  }

  private boolean judge(JsonNode pull, String commit) {
    note("its pull request is at " + commit.substring(0, 12), old -> old.at(commit, Instant.now()));
    boolean workflows = rig.history().hasPath(commit, ".github/workflows");
    Inspection seen =
        new Inspector(github, Setting.items(rig.settings().current().text(Setting.REVIEW_BOTS)))
            .inspect(pull, known().told(), workflows);
    Inspection.Verdict verdict =
        pull.at("/base/ref").asText().equals(terms.base())
            ? seen.verdict(terms, isEarly(workflows && !seen.hasChecks()))
            : new Inspection.Wait("its base to be " + terms.base() + " again");
    if (verdict instanceof Inspection.Wait wait) {
      note("its pull request waits for " + wait.what(), old -> old.waitingFor(wait.what()));
      return seen.merging().equals("unknown");
    }
    if (verdict instanceof Inspection.SendBack back) {
      rig.remote().fetch(git);
      sendBack(
          commit,
          back.kind(),
          back.reason(),
          back.kind() == Setback.Kind.REVIEW ? seen.latest() : known().told());
      return false;
    }
    if (verdict instanceof Inspection.Update) {
      return update(commit);
    }
    String method = method();
    return rig.betweenLandings(() -> isWanted() && merge(commit, method));
  }

  /**
   * Each update is reviewed and tested, and each merge makes the others' stale, so they take turns.
   */
  private boolean update(String commit) {
    boolean busy =
        rig.board().jobs().stream()
            .filter(
                other ->
                    !other.id().equals(job.id())
                        && other.work().order().target().equals(job.work().order().target())
                        && Trouble.of(other.bead()).isEmpty())
            .anyMatch(
                other ->
                    other.work().submitted().isPresent()
                        || (other.work().proposed().isPresent()
                            && PullRequest.of(other.bead()).waiting().matches("its checks.*")));
    if (!busy) {
      github.require(
          github.write(
              "PUT", path() + "/update-branch", Json.object().put("expected_head_sha", commit)),
          path());
    }
    String what =
        busy ? "its turn to be brought up to date" : "its checks, on top of " + terms.base();
    note("its pull request waits for " + what, old -> old.waitingFor(what));
    return !busy;
  }

  /**
   * One quick check may end before the others have begun, and no checks may mean that CI is slow to
   * start.
   */
  private boolean isEarly(boolean checksAreDue) {
    Duration grace =
        checksAreDue
            ? WORKFLOW_GRACE
            : Collections.min(List.of(USUAL_GRACE, terms.interval().multipliedBy(3)));
    return Instant.ofEpochMilli(known().since()).plus(grace).isAfter(Instant.now());
  }

  private String method() {
    JsonNode repository = github.get("");
    Map<String, String> flags =
        Map.of(
            "merge",
            "allow_merge_commit",
            "squash",
            "allow_squash_merge",
            "rebase",
            "allow_rebase_merge");
    return Stream.of(rig.settings().current().text(Setting.MERGE_STRATEGY), "squash", "merge")
        .filter(method -> repository.path(requireNonNull(flags.get(method))).asBoolean(true))
        .findFirst()
        .orElse("rebase");
  }

  /** True if the head or the base has just moved, so that all must be looked at again. */
  private boolean merge(String commit, String method) {
    Reply reply =
        github.write(
            "PUT", path() + "/merge", Json.object().put("sha", commit).put("merge_method", method));
    if (reply.status() == 409
        || (reply.status() == 405 && reply.message().contains("Base branch was modified"))) {
      return true;
    }
    if (reply.status() == 405) {
      throw new Refusal(
          "GitHub does not let %s be merged: %s Merge it yourself."
              .formatted(known().url(), reply.message().replaceFirst("\\.?$", ".")));
    }
    landed(commit, github.require(reply, path() + "/merge").body().path("sha").asText());
    return false;
  }

  private void ended(JsonNode pull) {
    if (pull.path("merged").asBoolean() && pull.at("/base/ref").asText().equals(terms.base())) {
      landed(pull.at("/head/sha").asText(), pull.path("merge_commit_sha").asText());
    } else {
      finish(
          new Move.Withdrawn(
              "its pull request "
                  + known().url()
                  + " was closed without being merged into "
                  + terms.base()),
          "was closed");
    }
  }

  /** A bead closes only once we have the commit, so that what needs it starts from that. */
  private void landed(String commit, String merge) {
    rig.remote().fetch(git);
    if (!merge.matches("[0-9a-f]{40}") || !rig.target(job.work().order().target()).has(merge)) {
      throw new Outage(
          "its pull request is merged, but the remote's " + terms.base() + " does not have it yet",
          Instant.now().plusSeconds(5));
    }
    if (rig.settings().current().flag(Setting.DELETE_MERGED)
        && branch().find().equals(Optional.of(commit))) {
      try {
        var unused = branch().delete(git, commit);
      } catch (Refusal e) {
        // A branch that is left does no harm.
      }
    }
    finish(new Move.Merged(commit, merge), "was merged");
    rig.followOrigin(git);
  }

  private void finish(Move move, String how) {
    rig.change(
        actor(),
        transaction -> {
          Bead bead = transaction.beads().get(job.id());
          transaction.put(bead.with(PullRequest.FIELD, PullRequest.of(bead).closed()));
          rig.move(transaction, job.id(), move);
          transaction.describe(
              job.id() + ": pull request #" + PullRequest.of(bead).number() + " " + how);
        });
  }

  private void sendBack(String commit, Setback.Kind kind, String reason, PullRequest.Told told) {
    Move move =
        new Move.SendBack(
            commit,
            kind,
            Secrets.redact(reason, git.environment()),
            rig.settings().current().count(Setting.MAX_ATTEMPTS));
    rig.change(
        actor(),
        transaction -> {
          if (rig.move(transaction, job.id(), move)) {
            Bead bead = transaction.beads().get(job.id());
            transaction.put(bead.with(PullRequest.FIELD, PullRequest.of(bead).sentBack(told)));
            transaction.describe(
                job.id() + ": sent back: " + reason.replaceFirst("(?s)\\. .*", ""));
          }
        });
  }

  private void note(String event, UnaryOperator<PullRequest> edit) {
    if (!edit.apply(known()).equals(known())) {
      rig.change(
          actor(),
          transaction -> {
            Bead bead = transaction.beads().get(job.id());
            transaction.put(bead.with(PullRequest.FIELD, edit.apply(PullRequest.of(bead))));
            transaction.describe(job.id() + ": " + event);
          });
    }
  }

  private String actor() {
    return Role.REFINERY.address(rig.name());
  }
}

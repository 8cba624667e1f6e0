package gastown.roles.internal.patrol;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Readiness;
import gastown.roles.internal.launch.Berth;
import gastown.roles.internal.launch.Shift;
import gastown.sessions.internal.Session;
import gastown.town.internal.Duty;
import gastown.town.internal.post.Cooldown;
import gastown.town.internal.terms.Budget;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Trouble;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What keeps a job from getting an agent just now: budgets, providers, and its own failures. */
final class Limits {
  private static final Duration LONGEST_GAP = Duration.ofMinutes(10);

  private Limits() {}

  /** {@code starting} attempts have been decided on in this pass already. */
  static Optional<String> overBudget(Scene scene, Job job, int starting) {
    Budget bead = scene.gauges().usedBy(job.id());
    Budget run = scene.gauges().usedBy(job.work().order().sling());
    boolean queued = job.stage() instanceof Stage.Queued;
    // Only time stops an attempt that is under way: the money for it is spent already.
    Budget counted =
        queued
            ? bead
            : new Budget(null, null, Shift.wantedBy(job).isPresent() ? bead.millis() : null, null);
    return scene
        .policy()
        .beadBudget()
        .reachedBy(counted)
        .map(limit -> "it has used its budget of " + limit + " (budget.bead)")
        .or(
            () ->
                Optional.ofNullable(job.work().order().budget())
                    .filter(any -> queued)
                    .flatMap(
                        budget ->
                            budget.reachedBy(
                                new Budget(
                                        null,
                                        null,
                                        null,
                                        requireNonNullElse(run.attempts(), 0L) + starting)
                                    .over(run)))
                    .map(limit -> Move.Halt.RUN_OVER_BUDGET + limit));
  }

  static String agentNeeded(Job job) {
    Order order = job.work().order();
    return job.stage() instanceof Stage.InReview ? requireNonNull(order.reviewer()) : order.agent();
  }

  static Optional<Cooldown> cooldown(Scene scene, String agent) {
    return scene.board().registry().cooldowns().stream()
        .filter(found -> found.agent().equals(agent) && found.holdsAt(scene.now()))
        .findFirst();
  }

  /** An agent that has died is started again at once, and then after ever longer gaps. */
  static Instant retryAt(Job job) {
    Setback last = job.work().setback();
    return last == null || last.kind() != Setback.Kind.AGENT || job.work().attempt() <= 2
        ? Instant.EPOCH
        : job.bead().updatedAt().plus(doubled(Duration.ofSeconds(1), job.work().attempt() - 3));
  }

  /**
   * A dialog that blocks one session would most likely block the next, so each one more holds
   * longer.
   */
  static Map<String, Instant> heldByDialogs(Scene scene) {
    Map<String, List<Session.Dialog>> byAgent = new HashMap<>();
    for (Session session : scene.sessions()) {
      if (session.dialog() != null && !session.dialog().attended()) {
        byAgent
            .computeIfAbsent(Shift.of(session).agent(), any -> new ArrayList<>())
            .add(session.dialog());
      }
    }
    Map<String, Instant> until = new HashMap<>();
    byAgent.forEach(
        (agent, dialogs) ->
            until.put(
                agent,
                Instant.ofEpochMilli(
                        dialogs.stream().mapToLong(Session.Dialog::sinceMillis).max().orElseThrow())
                    .plus(doubled(Duration.ofSeconds(30), dialogs.size() - 1))));
    until.values().removeIf(scene.now()::isAfter);
    return until;
  }

  private static Duration doubled(Duration first, int times) {
    return Collections.min(List.of(LONGEST_GAP, first.multipliedBy(1L << Math.min(times, 20))));
  }

  /** Why only a person can get the job moving again, if so. */
  static Optional<String> obstacle(Scene scene, Job job) {
    Set<Duty> off = scene.policy().off();
    if (job.stage() instanceof Stage.Merging || job.work().proposed().isPresent()) {
      return off.contains(Duty.REFINERY)
          ? Optional.of(Duty.REFINERY.excuse(off))
          : Optional.of("the merge queue is off. Run `gt config set merge_queue.enabled true`.")
              .filter(any -> !scene.policy().queueEnabled())
              .or(() -> job.work().proposed().flatMap(any -> heldProposal(scene, job)));
    }
    if (!job.work().underWay() || scene.hasRunning(job)) {
      return Optional.empty();
    }
    if (job.stage() instanceof Stage.Queued
        && Routing.boundTo(job).isEmpty()
        && scene.policy().berths().equals(List.of(Berth.only(0)))) {
      return Optional.of(
          "local_slots is 0, and there are no workers without redis.url. Set one of the two.");
    }
    Duty needed = job.stage() instanceof Stage.Queued ? Duty.DISPATCH : Duty.WITNESS;
    if (off.contains(Duty.POLECATS) && !(job.stage() instanceof Stage.InReview)) {
      return Optional.of(Duty.POLECATS.excuse(off));
    }
    return off.contains(needed)
        ? Optional.of(needed.excuse(off))
        : cooldown(scene, agentNeeded(job)).filter(Cooldown::needsPerson).map(Cooldown::text);
  }

  private static Optional<String> heldProposal(Scene scene, Job job) {
    return Trouble.lasting(job.bead())
        .or(
            () ->
                Readiness.blockers(scene.board().beads(), job.bead()).stream()
                    .findFirst()
                    .map(id -> "its pull request waits for " + id + "; see `bd show " + id + "`"));
  }

  /** Why the job waits for something that will pass by itself, if so. */
  static Optional<String> delay(Scene scene, Job job) {
    if (!job.work().underWay() || job.stage() instanceof Stage.Merging || scene.hasRunning(job)) {
      return Optional.empty();
    }
    String agent = agentNeeded(job);
    boolean queued = job.stage() instanceof Stage.Queued;
    return cooldown(scene, agent)
        .map(Cooldown::text)
        .or(
            () ->
                Optional.of(
                        "another session of " + agent + " is blocked by a dialog; see `gt status`")
                    .filter(any -> queued && heldByDialogs(scene).containsKey(agent)))
        .or(
            () ->
                Optional.of("its agent has failed again, and is tried after a pause")
                    .filter(any -> queued && retryAt(job).isAfter(scene.now())))
        .or(() -> Placing.lack(scene, job));
  }

  /** The moments at which one of these ends. */
  static Stream<Instant> deadlines(Scene scene) {
    return Stream.of(
            scene.board().registry().cooldowns().stream()
                .flatMap(found -> Stream.ofNullable(found.until()))
                .map(Instant::parse),
            scene.board().registry().members().stream()
                .map(member -> Instant.parse(member.term().notBefore())),
            scene.board().jobs().stream()
                .filter(job -> job.stage() instanceof Stage.Queued)
                .map(Limits::retryAt),
            heldByDialogs(scene).values().stream(),
            scene.everyone().limit(1).map(any -> scene.now().plus(scene.policy().tick())))
        .flatMap(times -> times);
  }
}

package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.Launcher;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.logbook.Charge;
import gastown.roles.internal.logbook.Logbook;
import gastown.roles.internal.logbook.Spending;
import gastown.roles.internal.logbook.Stint;
import gastown.sessions.internal.Sessions;
import gastown.town.internal.terms.Budget;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes a pass's {@link Gauges}. */
final class Meters {
  // An idle CLI uses a per cent or two of a core; a quiet build uses more.
  private static final int BUSY_PERCENT = 5;

  private record Pulse(Instant taken, Duration processorTime, Instant lastBusy) {}

  private final Logbook logbook;
  private final Sessions host;
  private final Map<String, Pulse> pulses = new HashMap<>();

  private final Supplier<List<Launcher>> otherRigs;

  Meters(Launcher launcher, Supplier<List<Launcher>> otherRigs) {
    this.otherRigs = otherRigs;
    this.logbook = launcher.logbook();
    this.host = launcher.host();
  }

  Gauges read(Board board, List<Presence> present, Policy policy, Instant now) {
    Duration interval = policy.silenceLimit().dividedBy(4);
    Map<String, Duration> silence = new HashMap<>();
    for (Presence presence : present) {
      Duration unprinted = Duration.ofMillis(presence.session().silentMillis());
      boolean hasTask =
          presence.isShift() || presence.assignedBead().flatMap(board::job).isPresent();
      if (presence.isLive()
          && hasTask
          && presence.role() != Role.REFINERY
          && unprinted.compareTo(interval) >= 0) {
        Duration unworked =
            Duration.between(pulse(presence, now.minus(unprinted), interval, now).lastBusy(), now);
        silence.put(presence.id(), Collections.min(List.of(unprinted, unworked)));
      }
    }
    pulses.keySet().retainAll(silence.keySet());
    return new Gauges(silence, used(board, present, now));
  }

  private Pulse pulse(Presence presence, Instant lastOutput, Duration interval, Instant now) {
    Pulse last = pulses.get(presence.id());
    if (last == null || Duration.between(last.taken(), now).compareTo(interval) >= 0) {
      Duration time = host.processorTime(presence.session());
      boolean busy =
          last != null
              && time.minus(last.processorTime()).abs().toMillis() * 100
                  > Duration.between(last.taken(), now).toMillis() * BUSY_PERCENT;
      last = new Pulse(now, time, busy ? now : last == null ? lastOutput : last.lastBusy());
      pulses.put(presence.id(), last);
    }
    return last;
  }

  private Map<String, Budget> used(Board board, List<Presence> present, Instant now) {
    Set<String> running = present.stream().map(Presence::stint).collect(Collectors.toSet());
    Map<String, Budget> used = new HashMap<>();
    for (Job job : board.jobs()) {
      Order order = job.work().order();
      if (job.work().underWay() && job.work().seat() != null) {
        List<Stint> own =
            logbook.ofBead(job.id()).stream()
                .filter(stint -> stint.sling().equals(order.sling()))
                .toList();
        long millis =
            own.stream()
                .mapToLong(
                    stint ->
                        Duration.between(
                                stint.started(),
                                stint
                                    .ended()
                                    .orElseGet(
                                        () -> running.contains(stint.id()) ? now : stint.started()))
                            .toMillis())
                .sum();
        used.put(job.id(), spent(own, millis, job.work().attempt() - 1L));
      }
      if (job.work().underWay() && order.budget() != null && !used.containsKey(order.sling())) {
        used.put(order.sling(), ofSling(board, order, now));
      }
    }
    return used;
  }

  /** A sling may span rigs, and has one budget for all. */
  private Budget ofSling(Board board, Order order, Instant now) {
    List<Stint> stints = new ArrayList<>(logbook.ofSling(order.sling()));
    long attempts = attempts(board, stints, order);
    for (Launcher other : otherRigs.get()) {
      List<Stint> theirs = other.logbook().ofSling(order.sling());
      stints.addAll(theirs);
      attempts += attempts(other.rig().lastBoard(), theirs, order);
    }
    return spent(stints, Duration.between(order.slungAt(), now).toMillis(), attempts);
  }

  private static long attempts(Board board, List<Stint> stints, Order order) {
    Stream<String> beads =
        Stream.concat(
            stints.stream().map(Stint::bead),
            Stream.concat(board.jobs().stream(), board.landings().stream()).map(Job::id));
    return beads
        .distinct()
        .flatMap(
            id ->
                board
                    .job(id)
                    .map(Job::work)
                    .or(() -> board.beads().find(id).flatMap(Work::of))
                    .stream())
        .filter(work -> work.order().sling().equals(order.sling()))
        .mapToLong(work -> work.attempt() - (work.stage() instanceof Stage.Queued ? 1 : 0))
        .sum();
  }

  /** A session's use is known once it has ended. */
  private static Budget spent(List<Stint> stints, long millis, long attempts) {
    Spending spending =
        Spending.of(Charge.of(stints.stream().filter(stint -> stint.endedAt() != null)));
    return new Budget(spending.knownCostUsd(), spending.knownTokens(), millis, attempts);
  }
}

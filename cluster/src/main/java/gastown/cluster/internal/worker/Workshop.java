package gastown.cluster.internal.worker;

import gastown.cluster.internal.wire.Packet;
import gastown.git.internal.GitException;
import gastown.roles.internal.launch.Startup;
import gastown.sessions.internal.agents.Agent;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Seat;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Does what the coordinator asks of a worker. */
final class Workshop implements Uplink.Holder {
  private static final Duration TIME_TO_PUSH = Duration.ofSeconds(20);
  private static final Duration TIME_TO_ANSWER = Duration.ofSeconds(3);
  private static final Duration LOGIN_HOLDS = Duration.ofMinutes(5);

  private final Premises premises;
  private final Counter counter;
  private final Map<Long, Tenancy> tenancies = new ConcurrentHashMap<>();
  private final Map<String, Yard> yards = new ConcurrentHashMap<>();
  private final Map<Agent, Instant> checkedUntil = new ConcurrentHashMap<>();
  private final Executor threads = Executors.newCachedThreadPool();
  private final CompletableFuture<Void> dismissed = new CompletableFuture<>();
  private volatile boolean draining;
  private volatile String boot = "";
  private String trouble = "not yet";

  Workshop(Premises premises) {
    this.premises = premises;
    counter =
        new Counter(
            premises,
            id ->
                tenancies.values().stream()
                    .filter(own -> own.sessionId().equals(id))
                    .min(Comparator.comparing(Tenancy::fence)),
            this::sendAway);
  }

  Counter counter() {
    return counter;
  }

  /** Completes when the worker should {@link #leave}. */
  CompletableFuture<Void> dismissed() {
    return dismissed;
  }

  /** Before the first hello, so that the beads go on from all that was done here. */
  void recover() {
    premises.terminals().endAll();
    Stream.ofNullable(premises.home().root().resolve("rigs").toFile().list())
        .flatMap(Arrays::stream)
        .map(this::yard)
        .forEach(
            yard ->
                yard.leftBehind()
                    .forEach(
                        (slot, code) -> {
                          Stay stay = new Stay(yard, slot, code);
                          attempt(
                              "The work in " + stay.worktree() + " has not been pushed",
                              stay::checkpoint);
                          attempt(stay.worktree() + " stays as it is", stay::vacate);
                        }));
    keepUp();
  }

  /** Repeats itself once in every lease. */
  private void keepUp() {
    for (Yard yard : yards.values()) {
      attempt("Earlier work has not been pushed yet", () -> pushLate(yard));
      attempt("A clone has not been packed", yard::packIfDue);
    }
    CompletableFuture.delayedExecutor(
            boot.isEmpty() ? TIME_TO_ANSWER.toMillis() : premises.uplink().lease().toMillis(),
            TimeUnit.MILLISECONDS,
            threads)
        .execute(this::keepUp);
  }

  /** The coordinator takes an update without a lease as the sign to look for work to rescue. */
  private void pushLate(Yard yard) {
    if (yard.pushLate()) {
      premises.uplink().send(Packet.Update.unstarted(0, null));
    }
  }

  private void attempt(String failure, Runnable step) {
    try {
      step.run();
    } catch (Refusal | GitException | UncheckedIOException e) {
      premises.say().accept(failure + ": " + Failures.describe(e));
    }
  }

  private Yard yard(String rig) {
    return yards.computeIfAbsent(
        rig,
        any ->
            new Yard(
                premises.home().root().resolve("rigs").resolve(Seat.slug(rig)),
                premises.environment(),
                premises.directory()));
  }

  @Override
  public Set<Long> fences() {
    return tenancies.values().stream()
        .filter(own -> !own.released().isDone())
        .map(Tenancy::fence)
        .collect(Collectors.toSet());
  }

  @Override
  public void take(Packet packet) {
    if (packet instanceof Packet.Assign assign) {
      begin(
          new Tenancy(assign.fence(), assign.assignment(), premises),
          assign.assignment().code().rig());
    } else if (packet instanceof Packet.Stop stop) {
      tenancy(stop.fence()).ifPresent(Tenancy::stop);
    } else if (packet instanceof Packet.Release release) {
      tenancy(release.fence()).ifPresent(this::release);
    } else if (packet instanceof Packet.Ask ask) {
      tenancy(ask.fence())
          .ifPresent(own -> threads.execute(() -> premises.uplink().send(own.answer(ask))));
    } else if (packet instanceof Packet.Result result) {
      counter.take(result);
    } else if (packet instanceof Packet.Began began) {
      counter.take(began);
    } else if (packet instanceof Packet.Dismissal dismissal) {
      sendAway(dismissal.now());
    }
  }

  private Optional<Tenancy> tenancy(long fence) {
    return Optional.ofNullable(tenancies.get(fence));
  }

  private void release(Tenancy tenancy) {
    if (!tenancy.released().isDone() && !tenancy.reported().isDone()) {
      premises
          .say()
          .accept(
              "The lease on "
                  + tenancy.bead()
                  + " is over. Its work is saved, and cannot be submitted.");
    }
    tenancy.release();
  }

  private void begin(Tenancy tenancy, String rig) {
    // An earlier session of the bead has its branch, and may have its id.
    List<Tenancy> earlier =
        tenancies.values().stream().filter(other -> other.bead().equals(tenancy.bead())).toList();
    if (!dismissed.isDone() && tenancies.putIfAbsent(tenancy.fence(), tenancy) == null) {
      threads.execute(
          () -> {
            earlier.forEach(other -> other.over().join());
            tenancy.run(() -> yard(rig), this::requireAgent);
            tenancies.remove(tenancy.fence());
            leaveIfDrained();
          });
    }
  }

  private void requireAgent(Startup startup, Path worktree) {
    // Inside a wrapper it may be installed where we cannot look.
    if (startup.wrapper().isEmpty()
        && checkedUntil.getOrDefault(startup.agent(), Instant.EPOCH).isBefore(Instant.now())) {
      startup
          .agent()
          .problem(worktree, premises.environment())
          .ifPresent(
              problem -> {
                throw new Refusal(problem);
              });
      checkedUntil.put(startup.agent(), Instant.now().plus(LOGIN_HOLDS));
    }
  }

  @Override
  public void rejoined(String newBoot) {
    if (!trouble.isEmpty()) {
      premises.say().accept(boot.isEmpty() ? "Joined." : "Joined again.");
    }
    trouble = "";
    tenancies.values().forEach(Tenancy::repeat);
    counter.repeat(newBoot.equals(boot));
    boot = newBoot;
  }

  @Override
  public void cutOff(String reason, boolean forGood) {
    if (trouble.isEmpty()) {
      premises.say().accept(reason + " Trying again.");
    }
    trouble = reason;
    if (forGood) {
      tenancies.values().forEach(this::release);
    }
  }

  private void sendAway(boolean now) {
    premises.say().accept(now ? "Leaving." : "Draining: no new work is taken.");
    draining = true;
    premises.uplink().drain();
    if (now) {
      dismissed.complete(null);
    }
    leaveIfDrained();
  }

  private void leaveIfDrained() {
    if (draining && tenancies.isEmpty()) {
      dismissed.complete(null);
    }
  }

  /** Stops the agents, and pushes their work for other machines to go on with. */
  synchronized void leave() {
    dismissed.complete(null);
    premises.uplink().drain();
    tenancies.values().forEach(Tenancy::stop);
    awaitAll(Tenancy::reported, TIME_TO_PUSH);
    awaitAll(Tenancy::over, TIME_TO_ANSWER);
    premises.uplink().close();
    premises.terminals().endAll();
  }

  private void awaitAll(Function<Tenancy, CompletableFuture<Void>> stage, Duration patience) {
    CompletableFuture.allOf(
            tenancies.values().stream().map(stage).toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, patience.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }
}

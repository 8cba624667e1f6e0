package gastown.cluster.internal.coordinator;

import gastown.cluster.internal.mirror.StateMirror;
import gastown.cluster.internal.wire.Exchange;
import gastown.cluster.internal.wire.Machine;
import gastown.cluster.internal.wire.Packet;
import gastown.cluster.internal.wire.Servers;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Digests;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.Setting;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a town connected to its Redis for as long as its settings name one. It runs on a thread of
 * its own.
 */
final class Switchboard implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Switchboard.class);
  private static final Duration TICK = Duration.ofMillis(500);

  private final Town town;
  private final Roster roster;
  private final Runnable everyTick;
  private volatile Optional<String> trouble = Optional.empty();
  private volatile Optional<Access> served = Optional.empty();
  private Optional<Access> last = Optional.empty();
  private Instant lastContact = Instant.now();

  Switchboard(Town town, Roster roster, Runnable everyTick) {
    this.town = town;
    this.roster = roster;
    this.everyTick = everyTick;
  }

  Optional<String> trouble() {
    return trouble;
  }

  @Override
  public void run() {
    new Thread(
            new StateMirror(
                town,
                () -> served.map(access -> new StateMirror.Target(access.url(), access.keys())),
                this::isWanted),
            "mirror " + town.name())
        .start();
    while (isWanted()) {
      try {
        Access.of(town).ifPresent(this::serve);
      } catch (RuntimeException e) {
        fail(e);
      }
    }
  }

  private boolean isWanted() {
    return !town.headquarters().isClosed() && Access.isWanted(town);
  }

  private void serve(Access access) {
    if (last.filter(
            before ->
                !before.token().equals(access.token()) || !before.keys().equals(access.keys()))
        .isPresent()) {
      roster.lose(any -> true);
    }
    last = Optional.of(access);
    ExecutorService outbox = Executors.newSingleThreadExecutor();
    try (Exchange in = access.connect();
        Exchange out = access.connect()) {
      requireName(in, access);
      AtomicReference<RuntimeException> failure = new AtomicReference<>();
      roster.connect(write -> outbox.execute(() -> attempt(write, out, failure)), access.lease());
      CompletableFuture.runAsync(() -> {}, outbox).join();
      served = Optional.of(access);
      trouble = Optional.empty();
      listen(in, access, failure);
    } finally {
      served = Optional.empty();
      roster.disconnect();
      outbox.shutdownNow();
    }
  }

  private void requireName(Exchange exchange, Access access) {
    // By place and not by id, so that a town which is made again where it was has its name back.
    if (!exchange.claimName(
        Digests.sha256(Machine.name() + town.layout().top()).substring(0, 16))) {
      throw new Refusal(
          "another town is named %s in Redis at %s. Run `gt config set redis.town NAME`; or if that town is gone, `redis-cli DEL %s`."
              .formatted(access.keys().town(), access.url(), access.keys().key("owner")));
    }
  }

  /** Once one write has failed, no later one may overtake it. */
  private static void attempt(
      Consumer<Exchange> write, Exchange out, AtomicReference<RuntimeException> failure) {
    try {
      if (failure.get() == null) {
        write.accept(out);
      }
    } catch (RuntimeException e) {
      failure.set(e);
    }
  }

  private void listen(Exchange in, Access access, AtomicReference<RuntimeException> failure) {
    while (isWanted() && Access.of(town).equals(Optional.of(access))) {
      Instant next = Instant.now().plus(TICK);
      for (Instant now = Instant.now(); now.isBefore(next); now = Instant.now()) {
        Optional.ofNullable(failure.get())
            .ifPresent(
                e -> {
                  throw e;
                });
        in.receive(Exchange.COORDINATOR, Duration.between(now, next), roster::receive);
      }
      roster.expire(in.reclaim(access.lease()));
      lastContact = Instant.now();
      everyTick.run();
    }
  }

  private void fail(RuntimeException cause) {
    Duration away = Duration.between(lastContact, Instant.now());
    // A flush breaks the reading, and the next connection mends that.
    if (away.compareTo(TICK.multipliedBy(2)) > 0 || cause instanceof Refusal) {
      String reason =
          last.map(access -> Servers.explain(access.url(), cause)).orElse(Failures.describe(cause));
      if (!trouble.equals(Optional.of(reason))) {
        LOG.warn("{}", reason);
      }
      trouble = Optional.of(reason);
      Duration lease = town.headquarters().lastReadableSettings().time(Setting.LEASE);
      boolean givenUp = away.compareTo(lease.multipliedBy(Packet.LEASES_WITHOUT_REDIS)) > 0;
      roster.lose(one -> givenUp || one.isStopWanted());
    }
    LockSupport.parkNanos(TICK.toNanos());
  }
}

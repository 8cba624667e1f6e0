package gastown.cluster.internal.worker;

import gastown.cluster.internal.wire.Envelope;
import gastown.cluster.internal.wire.Exchange;
import gastown.cluster.internal.wire.Keyspace;
import gastown.cluster.internal.wire.Packet;
import gastown.cluster.internal.wire.Seal;
import gastown.cluster.internal.wire.Servers;
import gastown.text.internal.Digests;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.RedisUrl;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.exceptions.JedisException;

/**
 * A worker's connection: keeps it a member, renews its leases, and passes packets in their order.
 */
public final class Uplink {
  private static final Duration LONGEST_TICK = Duration.ofSeconds(2);

  /** What the worker does with the connection. Each method must return at once. */
  public interface Holder {
    Set<Long> fences();

    void take(Packet packet);

    /** It is a member again, and what it sent before may be lost. */
    void rejoined(String boot);

    /** {@code forGood} once sessions should not go on without the town. */
    void cutOff(String reason, boolean forGood);
  }

  private final RedisUrl url;
  private final Supplier<Exchange> connector;
  private final String id = Digests.randomHex(8);
  private Packet.Profile profile;
  private @Nullable Exchange out;
  private String nonce = Digests.randomHex(8);
  private long membership;
  private long sent;
  private long received;
  private volatile Duration lease = Duration.ofSeconds(30);
  private volatile boolean closed;
  private Instant lastContact = Instant.now();

  public Uplink(RedisUrl url, Keyspace keys, Seal seal, Packet.Profile profile) {
    this.url = url;
    this.connector = () -> new Exchange(url, keys, seal);
    this.profile = profile;
  }

  Duration lease() {
    return lease;
  }

  /** Refuses if Redis or the token is wrong. False if the town does not show itself in time. */
  public boolean awaitTown(Duration patience) {
    Instant deadline = Instant.now().plus(patience);
    try (Exchange exchange = connector.get()) {
      while (!exchange.findsTown()) {
        if (Instant.now().isAfter(deadline)) {
          return false;
        }
        LockSupport.parkNanos(Duration.ofMillis(200).toNanos());
      }
      return true;
    } catch (JedisException e) {
      throw new Refusal(Servers.explain(url, e));
    }
  }

  /** Returns once closed. Throws if the town will not have this worker. */
  public void run(Holder holder) {
    while (!closed) {
      try (Exchange reading = connector.get();
          Exchange writing = connector.get()) {
        use(writing);
        while (!closed) {
          tick(holder, reading, writing);
        }
      } catch (JedisException e) {
        use(null);
        if (!closed) {
          holder.cutOff(
              Servers.explain(url, e),
              lastContact
                  .plus(lease.multipliedBy(Packet.LEASES_WITHOUT_REDIS))
                  .isBefore(Instant.now()));
          LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
        }
      }
    }
  }

  private synchronized void use(@Nullable Exchange exchange) {
    out = exchange;
    startOver();
  }

  private synchronized void startOver() {
    membership = 0;
    nonce = Digests.randomHex(8);
  }

  private void tick(Holder holder, Exchange reading, Exchange writing) {
    writing.keepInbox(id, lease.multipliedBy(Packet.LEASES_WITHOUT_REDIS));
    Set<Long> fences = holder.fences();
    if (!renew(writing, fences) && writing.findsTown()) {
      sayHello(writing, fences);
    }
    lastContact = Instant.now();
    long before = membership();
    Instant next =
        lastContact.plus(
            Collections.min(List.of(lease.dividedBy(before == 0 ? 60 : 4), LONGEST_TICK)));
    for (Instant now = Instant.now();
        now.isBefore(next) && membership() == before && !closed;
        now = Instant.now()) {
      reading.receive(id, Duration.between(now, next), envelope -> receive(holder, envelope));
    }
  }

  private synchronized long membership() {
    return membership;
  }

  /** Whether it is still a member. */
  private synchronized boolean renew(Exchange writing, Set<Long> fences) {
    Set<Long> all = new HashSet<>(fences);
    if (membership != 0) {
      all.add(membership);
    }
    if (!writing.renew(id, all).contains(membership) && membership != 0) {
      startOver();
    }
    return membership != 0;
  }

  private synchronized void sayHello(Exchange writing, Set<Long> fences) {
    writing.send(
        Exchange.COORDINATOR, Envelope.of(id, 0, 0, new Packet.Hello(nonce, profile, fences)));
  }

  private void receive(Holder holder, Envelope envelope) {
    Packet packet = envelope.packet();
    if (packet instanceof Packet.Welcome welcome) {
      if (accept(envelope, welcome)) {
        holder.rejoined(welcome.boot());
      }
    } else if (isNext(envelope)) {
      holder.take(packet);
    }
  }

  private synchronized boolean accept(Envelope envelope, Packet.Welcome welcome) {
    if (membership != 0 || !welcome.nonce().equals(nonce)) {
      return false;
    }
    if (welcome.refusal() != null) {
      throw new Refusal(welcome.refusal());
    }
    membership = envelope.membership();
    lease = Duration.ofMillis(welcome.leaseMillis());
    sent = 0;
    received = 0;
    return true;
  }

  private synchronized boolean isNext(Envelope envelope) {
    if (membership == 0 || envelope.membership() != membership || envelope.serial() <= received) {
      return false;
    }
    if (envelope.serial() > ++received) {
      startOver();
    }
    return membership != 0;
  }

  /** It is lost if the worker is no member just now; see {@link Holder#rejoined}. */
  public synchronized void send(Packet packet) {
    try {
      if (out != null && membership != 0) {
        out.send(Exchange.COORDINATOR, Envelope.of(id, membership, ++sent, packet));
      }
    } catch (JedisException e) {
      startOver();
    }
  }

  /** From here on the worker takes no new work. */
  synchronized void drain() {
    profile = profile.drained();
    send(new Packet.Dismissal(false));
  }

  public synchronized void close() {
    send(new Packet.Goodbye());
    closed = true;
    try {
      Optional.ofNullable(out).ifPresent(exchange -> exchange.dropInbox(id));
    } catch (JedisException e) {
      // It expires by itself.
    }
  }
}

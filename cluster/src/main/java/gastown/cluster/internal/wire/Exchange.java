package gastown.cluster.internal.wire;

import gastown.text.internal.Refusal;
import gastown.town.internal.settings.RedisUrl;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.params.SetParams;
import redis.clients.jedis.params.XAddParams;
import redis.clients.jedis.params.XAutoClaimParams;
import redis.clients.jedis.params.XClaimParams;
import redis.clients.jedis.params.XReadGroupParams;
import redis.clients.jedis.resps.StreamEntry;

/**
 * One connection to a town's streams. Each side reads an inbox of its own through a consumer group.
 *
 * <p>A lease is an entry of a further stream, whose id is its fencing number. It is pending for the
 * worker that holds it, so XCLAIM renews it, and XAUTOCLAIM finds those that have run out.
 */
public final class Exchange implements AutoCloseable {
  /** In place of a worker's id. */
  public static final String COORDINATOR = "coordinator";

  private static final String GROUP = "gastown";
  private static final String FIELD = "sealed";
  private static final int MAX_WAITING = 20_000;
  private static final int BATCH = 200;

  /** By which a worker tells whether its token and its version are right. */
  public record Card(int protocol) {}

  private final Jedis redis;
  private final Keyspace keys;
  private final Seal seal;

  public Exchange(RedisUrl url, Keyspace keys, Seal seal) {
    this.redis = Servers.connect(url);
    this.keys = keys;
    this.seal = seal;
  }

  /** False if another town has the name. */
  public synchronized boolean claimName(String owner) {
    redis.set(keys.owner(), owner, SetParams.setParams().nx());
    return owner.equals(redis.get(keys.owner()));
  }

  /** Starts the coordinator's side afresh, with these leases and their holders. */
  public synchronized void reset(SortedMap<Long, String> leases) {
    redis.del(keys.inboxOfCoordinator(), keys.leases());
    createGroup(keys.inboxOfCoordinator());
    createGroup(keys.leases());
    leases.forEach(this::grant);
    redis.set(keys.card(), seal.close(keys.card(), new Card(Packet.PROTOCOL)));
  }

  /** False if no such town has been here. Refuses if this worker could not talk to it. */
  public synchronized boolean findsTown() {
    String text = redis.get(keys.card());
    if (text == null) {
      return false;
    }
    Card card =
        seal.open(keys.card(), text, Card.class)
            .orElseThrow(
                () ->
                    new Refusal(
                        "GT_WORKER_TOKEN is not the token of the town "
                            + keys.town()
                            + ", or it has been rotated. `gt worker token` prints it there."));
    if (card.protocol() != Packet.PROTOCOL) {
      throw new Refusal(
          "the town " + keys.town() + " runs another version of gastown. Install the same here.");
    }
    return true;
  }

  /** A worker's inbox goes by itself unless this is repeated in time. */
  public synchronized void keepInbox(String worker, Duration time) {
    if (redis.pexpire(inbox(worker), time.toMillis()) == 0) {
      createGroup(inbox(worker));
      redis.pexpire(inbox(worker), time.toMillis());
    }
  }

  public synchronized void dropInbox(String worker) {
    redis.del(inbox(worker));
  }

  private void createGroup(String stream) {
    redis.xgroupCreate(stream, GROUP, new StreamEntryID(), true);
  }

  private String inbox(String reader) {
    return reader.equals(COORDINATOR) ? keys.inboxOfCoordinator() : keys.inboxOf(reader);
  }

  /** It is lost if its reader has no inbox just now, and then that one starts afresh. */
  public synchronized void send(String reader, Envelope envelope) {
    redis.xadd(
        inbox(reader),
        XAddParams.xAddParams().noMkStream().maxLen(MAX_WAITING).approximateTrimming(),
        Map.of(FIELD, seal.close(inbox(reader), envelope)));
  }

  /**
   * Waits for envelopes, and acknowledges them once they are handled. Those that do not open are
   * dropped.
   */
  public synchronized void receive(String reader, Duration patience, Consumer<Envelope> handler) {
    String stream = inbox(reader);
    var found =
        redis.xreadGroup(
            GROUP,
            reader,
            XReadGroupParams.xReadGroupParams()
                .count(BATCH)
                .block((int) Math.max(1, patience.toMillis())),
            Map.of(stream, StreamEntryID.XREADGROUP_UNDELIVERED_ENTRY));
    if (found != null && !found.isEmpty()) {
      List<StreamEntry> entries = found.get(0).getValue();
      entries.forEach(
          entry ->
              seal.open(stream, entry.getFields().getOrDefault(FIELD, ""), Envelope.class)
                  .ifPresent(handler));
      finish(stream, entries.stream().map(StreamEntry::getID).toArray(StreamEntryID[]::new));
    }
  }

  private void finish(String stream, StreamEntryID... ids) {
    redis.xack(stream, GROUP, ids);
    redis.xdel(stream, ids);
  }

  /** Fences must come in rising order. */
  public synchronized void grant(long fence, String worker) {
    redis.xadd(keys.leases(), idOf(fence), Map.of("holder", worker));
    redis.xclaimJustId(
        keys.leases(), GROUP, worker, 0, XClaimParams.xClaimParams().force(), idOf(fence));
  }

  public synchronized void release(long fence) {
    finish(keys.leases(), idOf(fence));
  }

  /** For a worker that holds no lease any more. */
  public synchronized void forget(String worker) {
    redis.xgroupDelConsumer(keys.leases(), GROUP, worker);
  }

  /** Gives those of the leases that are still there. */
  public synchronized Set<Long> renew(String worker, Collection<Long> fences) {
    try {
      return fences.isEmpty()
          ? Set.of()
          : fencesOf(
              redis.xclaimJustId(
                  keys.leases(),
                  GROUP,
                  worker,
                  0,
                  XClaimParams.xClaimParams(),
                  fences.stream().map(Exchange::idOf).toArray(StreamEntryID[]::new)));
    } catch (JedisDataException e) {
      if (String.valueOf(e.getMessage()).startsWith("NOGROUP")) {
        return Set.of();
      }
      throw e;
    }
  }

  /** Takes over the leases that nobody has renewed for this long. */
  public synchronized Set<Long> reclaim(Duration lease) {
    Set<Long> fences = new HashSet<>();
    StreamEntryID from = new StreamEntryID();
    do {
      var page =
          redis.xautoclaimJustId(
              keys.leases(),
              GROUP,
              COORDINATOR,
              lease.toMillis(),
              from,
              XAutoClaimParams.xAutoClaimParams().count(BATCH));
      fences.addAll(fencesOf(page.getValue()));
      from = page.getKey();
    } while (from.getTime() != 0);
    return fences;
  }

  private static StreamEntryID idOf(long fence) {
    return new StreamEntryID(fence, 0);
  }

  private static Set<Long> fencesOf(List<StreamEntryID> ids) {
    return ids.stream()
        .filter(Objects::nonNull)
        .map(StreamEntryID::getTime)
        .collect(Collectors.toSet());
  }

  @Override
  public void close() {
    Servers.close(redis);
  }
}

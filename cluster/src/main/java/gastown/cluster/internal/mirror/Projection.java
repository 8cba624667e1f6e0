package gastown.cluster.internal.mirror;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.cluster.internal.wire.Keyspace;
import gastown.missions.internal.Mission;
import gastown.roles.internal.Feed;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Digests;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import redis.clients.jedis.AbstractTransaction;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.params.ScanParams;
import redis.clients.jedis.params.XAddParams;
import redis.clients.jedis.resps.ScanResult;

/**
 * What one connection has written of a town. It starts from nothing, and then writes only what
 * changes.
 */
final class Projection {
  private static final int EVENTS_KEPT = 1000;
  private static final int BATCH = 500;
  private static final String ACTIVITY = "activity";
  private static final Pattern OURS =
      Pattern.compile(
          "(agents?|inbox|urgent|stop|activity|mission|beads?|events)(:.*)?", Pattern.DOTALL);

  private final Town town;
  private final Keyspace keys;
  private final Jedis redis;
  private final Feed feed;
  private final String mark = Digests.randomHex(8);
  private final Map<String, Mission> missions = new HashMap<>();
  private final Map<String, Map<String, Value>> keysOfMission = new HashMap<>();
  private Map<String, Value> written = Map.of();

  Projection(Town town, Keyspace keys, Jedis redis) {
    this.town = town;
    this.keys = keys;
    this.redis = redis;
    this.feed = new Feed(town::all);
    redis.set(keys.key("mirror"), mark);
    String cursor = ScanParams.SCAN_POINTER_START;
    do {
      ScanResult<String> page =
          redis.scan(cursor, new ScanParams().match(keys.key("*")).count(BATCH));
      String[] old =
          page.getResult().stream()
              .filter(key -> OURS.matcher(key.substring(keys.key("").length())).matches())
              .toArray(String[]::new);
      if (old.length > 0) {
        redis.del(old);
      }
      cursor = page.getCursor();
    } while (!cursor.equals(ScanParams.SCAN_POINTER_START));
  }

  /** False once Redis has been emptied, or has gone back to an older state. */
  boolean isIntact() {
    return mark.equals(redis.get(keys.key("mirror")));
  }

  /** {@code changed} has, for each rig, the ids of the beads that differ from what was written. */
  void refresh(Map<Supervisor, Set<String>> changed) {
    Set<String> touched = new HashSet<>();
    changed.forEach((supervisor, ids) -> writeBeads(supervisor, ids, touched));
    AgentKeys agents = new AgentKeys(town, keys);
    Map<String, Value> wanted = new HashMap<>(agents.values());
    wanted.putAll(missionKeys(touched));
    inBatches(
        Stream.concat(written.keySet().stream(), wanted.keySet().stream())
            .distinct()
            .filter(key -> !Objects.equals(written.get(key), wanted.get(key))),
        (batch, key) -> {
          batch.del(key);
          Optional.ofNullable(wanted.get(key)).ifPresent(value -> value.write(batch, key));
        });
    written = wanted;
    inBatches(feed.next(EVENTS_KEPT).stream(), (batch, event) -> write(batch, event, agents));
  }

  /** Adds to {@code touched} the beads, and their parents. */
  private void writeBeads(Supervisor supervisor, Set<String> ids, Set<String> touched) {
    Beads beads = supervisor.rig().lastBoard().beads();
    inBatches(
        ids.stream(),
        (batch, id) -> {
          Optional<Bead> bead =
              beads
                  .find(id)
                  .filter(found -> !found.isBookkeeping())
                  .or(
                      () ->
                          town.find(id)
                              .map(Town.Held::bead)
                              .filter(found -> !found.isBookkeeping()));
          if (bead.isPresent()) {
            batch.set(keys.key("bead", id), bead.get().toString());
            batch.sadd(keys.key("beads"), id);
            touched.addAll(bead.get().parents());
          } else {
            batch.del(keys.key("bead", id));
            batch.srem(keys.key("beads"), id);
          }
          touched.add(id);
          missions.compute(
              id, (any, old) -> bead.flatMap(found -> Mission.of(supervisor, found)).orElse(null));
        });
  }

  private Map<String, Value> missionKeys(Set<String> touched) {
    keysOfMission.keySet().retainAll(missions.keySet());
    Map<String, Value> all = new HashMap<>();
    Set<String> active = new HashSet<>();
    missions.forEach(
        (id, mission) -> {
          MissionKeys own = new MissionKeys(mission, keys);
          Map<String, Value> values = keysOfMission.computeIfAbsent(id, any -> new HashMap<>());
          if (touched.contains(id)) {
            values.putAll(own.events());
          }
          if (touched.contains(id) || !mission.epic().isClosed()) {
            values.putAll(own.state());
          }
          if (!mission.epic().isClosed()) {
            active.add(own.id());
          }
          all.putAll(values);
        });
    all.put(keys.key("mission", "active"), new Value.Members(active));
    return all;
  }

  private void write(AbstractTransaction batch, Feed.Event event, AgentKeys agents) {
    batch.xadd(
        keys.key("events"),
        XAddParams.xAddParams().maxLen(EVENTS_KEPT).approximateTrimming(),
        Map.of(
            "time",
            event.time(),
            "rig",
            event.rig(),
            "actor",
            event.actor(),
            "summary",
            event.summary()));
    agents
        .idOf(event.actor())
        .map(id -> keys.key(ACTIVITY, id))
        .ifPresent(
            key -> {
              batch.lpush(key, event.summary());
              batch.ltrim(key, 0, 9);
              batch.expire(key, Duration.ofHours(1).toSeconds());
            });
  }

  /** A reader never sees a key half written. */
  private <T> void inBatches(Stream<T> items, BiConsumer<AbstractTransaction, T> write) {
    for (Iterator<T> rest = items.iterator(); rest.hasNext(); ) {
      try (AbstractTransaction batch = redis.multi()) {
        for (int count = 0; count < BATCH && rest.hasNext(); count++) {
          write.accept(batch, rest.next());
        }
        batch.exec();
      }
    }
  }
}

package gastown.cluster.internal.mirror;

import static java.util.Objects.requireNonNull;

import gastown.cluster.internal.wire.Keyspace;
import gastown.cluster.internal.wire.Servers;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.town.internal.settings.RedisUrl;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.Jedis;

/** Keeps Redis in step with a town. It runs on a thread of its own, and nothing waits for it. */
public final class StateMirror implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(StateMirror.class);
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration LEAST_REST = Duration.ofMillis(250);

  public record Target(RedisUrl url, Keyspace keys) {}

  private final Town town;
  private final Supplier<Optional<Target>> target;
  private final BooleanSupplier wanted;

  /** {@code target} gives nothing while the town is not connected. */
  public StateMirror(Town town, Supplier<Optional<Target>> target, BooleanSupplier wanted) {
    this.town = town;
    this.target = target;
    this.wanted = wanted;
  }

  @Override
  public void run() {
    String lastTrouble = "";
    while (wanted.getAsBoolean()) {
      Optional<Target> now = target.get();
      try {
        now.ifPresent(this::follow);
        LockSupport.parkNanos(LEAST_REST.toNanos());
      } catch (RuntimeException e) {
        String trouble = Servers.explain(now.orElseThrow().url(), e);
        if (!trouble.equals(lastTrouble)) {
          LOG.warn("The town's state is not in Redis just now: {}", trouble);
        }
        lastTrouble = trouble;
        LockSupport.parkNanos(TICK.toNanos());
      }
    }
  }

  private void follow(Target place) {
    List<Supervisor> rigs = town.all();
    Map<Supervisor, Set<String>> changed = new ConcurrentHashMap<>();
    List<Runnable> unsubscribe = new ArrayList<>();
    try (Jedis redis = Servers.connect(place.url())) {
      Projection projection = new Projection(town, place.keys(), redis);
      rigs.forEach(
          rig ->
              unsubscribe.add(
                  rig.rig()
                      .ledger()
                      .listen(
                          (beads, ids) ->
                              changed.compute(
                                  rig,
                                  (any, earlier) -> {
                                    Set<String> all = earlier == null ? new HashSet<>() : earlier;
                                    all.addAll(ids);
                                    return all;
                                  }))));
      long seen = -1;
      while (target.get().equals(Optional.of(place))
          && rigs.equals(town.all())
          && projection.isIntact()) {
        long mark = town.passes().mark();
        if (mark != seen) {
          seen = mark;
          refresh(projection, changed);
        }
        town.passes().awaitAfter(mark, TICK);
      }
    } finally {
      unsubscribe.forEach(Runnable::run);
    }
  }

  /** Rests afterwards, so that it never takes more than a fifth of a core from the town. */
  private static void refresh(Projection projection, Map<Supervisor, Set<String>> changed) {
    Instant began = Instant.now();
    Map<Supervisor, Set<String>> taken = new HashMap<>();
    changed.keySet().forEach(rig -> taken.put(rig, requireNonNull(changed.remove(rig))));
    projection.refresh(taken);
    LockSupport.parkNanos(
        Collections.max(List.of(LEAST_REST, Duration.between(began, Instant.now()).multipliedBy(4)))
            .toNanos());
  }
}

package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A town's Redis and its workers, as separate processes with separate homes. */
final class Fleet implements AutoCloseable {
  private final List<Running> workers = new ArrayList<>();
  private final Place town;
  private final RedisServer redis;

  Fleet(Place town, String lease) {
    this.town = town;
    redis = new RedisServer(town);
    town.set("redis.town", "acme");
    town.set("redis.lease", lease);
    town.set("local_slots", "0");
    town.set("redis.url", redis.url());
  }

  RedisServer redis() {
    return redis;
  }

  Place host(String name) {
    Path home = town.write("../" + name + "/.keep", "").getParent().normalize();
    return new Place(home, town.environment())
        .with("HOME", home.toString())
        .with("GT_HOME", home + "/gt")
        .with("HOST", name)
        .with("GT_WORKER_TOKEN", town.gt("worker", "token").ok().out().strip());
  }

  Running join(Place host, String... options) {
    Running worker =
        host.start(
            "gt",
            Stream.concat(
                    Stream.of(
                        "worker",
                        "join",
                        "--redis",
                        redis.url(),
                        "--town",
                        "acme",
                        "--name",
                        host.environment().get("HOST")),
                    Stream.of(options))
                .toArray(String[]::new));
    workers.add(worker);
    return worker;
  }

  void awaitWorkers(String... names) {
    await()
        .untilAsserted(
            () ->
                assertThat(town.gt("worker", "list", "--json").each("name"))
                    .containsExactly(names));
  }

  @Override
  public void close() {
    workers.forEach(worker -> Sandbox.kill(worker.process()));
    town.set("redis.url", "");
    redis.close();
  }
}

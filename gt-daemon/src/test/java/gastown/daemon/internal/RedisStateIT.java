package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import gastown.git.internal.Executables;
import gastown.text.internal.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;

/** What other tools can read of a town in Redis. */
class RedisStateIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private static final String PASSWORD = "p@ss/w0rd%Zq";

  private static Place named(String name) {
    Place town = SANDBOX.town();
    town.set("redis.town", name);
    return town;
  }

  private static void awaitBead(Jedis redis, String town, String id) {
    await().untilAsserted(() -> assertThat(redis.smembers("tt:" + town + ":beads")).contains(id));
  }

  @Test
  void showsAgentsMailBeadsAndEventsAndComesBackAfterAnyLoss() {
    Place town = named("one");
    try (RedisServer server = new RedisServer(town)) {
      town.set("redis.url", server.url());
      town.spawn("qa", Place.AWAIT_GATE, "--role", "tester", "--nickname", "Quill");
      town.gt("mail", "send", "qa", "-s", "Later").ok();
      town.gt("mail", "send", "qa", "-s", "First", "--urgent", "--type", "task").ok();
      String id = town.create("Shown");
      Runnable check =
          () -> await().ignoreExceptions().untilAsserted(() -> assertWhole(server, id));
      check.run();
      server.ask(Jedis::flushAll);
      check.run();

      server.close();
      String offline = town.create("Offline", "--command", "touch offline");
      town.land(offline).ok();
      await()
          .untilAsserted(
              () ->
                  assertThat(town.gt("status").ok().err())
                      .contains("Redis at " + server.url() + " cannot be used"));
      server.start();
      check.run();
      town.bd("delete", "--force", id).ok();
      await()
          .untilAsserted(
              () ->
                  assertThat(server.<Set<String>>ask(redis -> redis.smembers("tt:one:beads")))
                      .containsExactly(offline));

      Place twin = named("one");
      twin.set("redis.url", server.url());
      await()
          .untilAsserted(
              () ->
                  assertThat(twin.gt("worker", "list").err())
                      .contains("another town is named one"));
      twin.set("redis.town", "two");
      try (Jedis redis = server.client()) {
        awaitBead(redis, "two", twin.create("Other"));
        assertThat(redis.smembers("tt:one:beads")).containsExactly(offline);
      }
      Stream.of(town, twin).forEach(one -> one.set("redis.url", ""));
    }
  }

  private static void assertWhole(RedisServer server, String bead) {
    try (Jedis redis = server.client()) {
      String agent = redis.smembers("tt:one:agents").iterator().next();
      assertThat(redis.hgetAll("tt:one:agent:" + agent))
          .containsAllEntriesOf(
              Map.of(
                  "id",
                  UUID.fromString(agent).toString(),
                  "name",
                  "qa",
                  "nickname",
                  "Quill",
                  "role_id",
                  "tester",
                  "agent_type",
                  "worker",
                  "state",
                  "idle",
                  "spawn_mode",
                  "fresh"))
          .containsKeys(
              "cli",
              "created_at",
              "last_heartbeat",
              "last_active_at",
              "tasks_completed",
              "rounds_completed");
      assertThat(redis.lrange("tt:one:inbox:" + agent, 0, -1))
          .map(Json::parse)
          .map(
              message ->
                  message.get("priority").asText()
                      + " "
                      + message.get("type").asText()
                      + " "
                      + message.path("description").asText(message.path("summary").asText()))
          .containsExactly("urgent task First", "normal informational Later");
      assertThat(Json.parse(redis.get("tt:one:bead:" + bead)).get("title").asText())
          .isEqualTo("Shown");
      assertThat(redis.xrange("tt:one:events", "-", "+"))
          .filteredOn(event -> event.getFields().get("summary").contains("create " + bead))
          .hasSize(1);
    }
  }

  @Test
  void keepsThePasswordOutOfOutputSettingsAndLogs() {
    Place town = named("acl");
    try (RedisServer server = new RedisServer(town);
        Jedis redis = server.client()) {
      redis.aclSetUser("gt", "on", ">" + PASSWORD, "~tt:*", "+@all");
      redis.aclSetUser("default", "resetpass", ">other");
      String url = server.url().replace("//", "//gt:" + PASSWORD + "@");
      Ran wrong = town.gt("config", "set", "redis.url", url.replace("gt:", "nobody:")).ok();
      assertThat(wrong.err()).contains("WRONGPASS");
      List<Ran> ran =
          List.of(
              wrong,
              town.gt("config", "set", "redis.url", "http" + url).refused("must have the form"),
              town.gt("config", "set", "redis.url", url).ok(),
              town.gt("config", "list", "--json"),
              town.gt("config", "get", "redis.url"),
              town.gt("daemon", "logs"));
      awaitBead(redis, "acl", town.create("By password"));
      assertThat(ran).allSatisfy(one -> assertThat(one.out() + one.err()).doesNotContain("w0rd"));
      assertThat(town.sh("cat .gastown/config.yaml")).contains("gt:***@").doesNotContain("w0rd");

      town.set("redis.town", "env");
      assertThat(town.gt("config", "set", "redis.url", "$CACHE").ok().err())
          .contains("CACHE, which is not set");
      town.with("CACHE", url).gt("resume").ok();
      Sandbox.kill(town.daemon());
      awaitBead(redis, "env", town.create("By variable"));
      town.set("redis.url", "");
    }
  }

  @Test
  void speaksTlsAndChecksTheServersName() {
    Optional<Path> openssl = Executables.find("openssl", System.getenv());
    assumeTrue(
        openssl.isPresent() && RedisServer.installed().isPresent() && !RedisServer.isInDocker(),
        "needs openssl, and a redis-server with TLS");
    Place town = named("tls");
    town.sh(
        openssl.get()
            + " req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout ../key -out ../cert");
    String cert = town.directory().resolveSibling("cert").toString();
    int port = RedisServer.freePort();
    try (RedisServer server =
            new RedisServer(
                town,
                "--tls-port",
                "" + port,
                "--tls-cert-file",
                cert,
                "--tls-key-file",
                cert.replaceFirst("cert$", "key"),
                "--tls-auth-clients",
                "no");
        Jedis redis = server.client()) {
      assertThat(town.gt("config", "set", "redis.url", "rediss://127.0.0.1:" + port).err())
          .contains("certification path");
      assertThat(
              town.gt(
                      "config",
                      "set",
                      "redis.url",
                      "rediss://localhost:" + port + "?cacert=" + cert)
                  .err())
          .contains("localhost found");
      assertThat(
              town.gt(
                      "config",
                      "set",
                      "redis.url",
                      "rediss://127.0.0.1:" + port + "?cacert=" + cert)
                  .err())
          .isEmpty();
      awaitBead(redis, "tls", town.create("Secure"));
      town.set("redis.url", "");
    }
  }
}

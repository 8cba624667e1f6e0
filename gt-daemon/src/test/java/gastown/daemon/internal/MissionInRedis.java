package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.text.internal.Json;
import java.util.Comparator;
import java.util.List;
import redis.clients.jedis.Jedis;

/**
 * Checks the keys of a mission of the issues 1 and 2, of which the first has a pull request that
 * waits, and which has one note.
 */
final class MissionInRedis {
  private MissionInRedis() {}

  static void check(Place town, String bead) {
    try (RedisServer server = new RedisServer(town);
        Jedis redis = server.client()) {
      town.set("redis.town", "t");
      town.set("redis.url", server.url());
      String key =
          "tt:t:mission:"
              + await()
                  .until(() -> redis.smembers("tt:t:mission:active"), ids -> ids.size() == 1)
                  .iterator()
                  .next();
      await()
          .until(
              () ->
                  redis.exists(
                          key, key + ":work", key + ":watch", key + ":control", key + ":events")
                      == 5);

      JsonNode run = Json.parse(redis.get(key));
      assertThat(
              List.of(
                  run.get("bead").asText(),
                  run.get("state").asText(),
                  run.at("/objective_refs/0").toString()))
          .containsExactly(
              bead,
              "blocked",
              "{\"type\":\"issue\",\"owner\":\"acme\",\"repo\":\"widgets\",\"number\":1}");
      assertThat(run.get("policy").fieldNames())
          .toIterable()
          .containsExactly(
              "max_parallel_items", "reviewer_required", "auto_merge", "watch_interval_secs");
      List<JsonNode> work =
          redis.hvals(key + ":work").stream()
              .map(Json::parse)
              .sorted(Comparator.comparing(item -> item.get("source_ref").asText()))
              .toList();
      assertThat(work)
          .map(item -> item.get("status").asText())
          .containsExactly("blocked", "pending");
      assertThat(work.get(1).get("depends_on")).containsExactly(work.get(0).get("id"));
      assertThat(redis.hvals(key + ":watch"))
          .map(Json::parse)
          .allMatch(watch -> watch.get("work_item_id").equals(work.get(0).get("id")))
          .map(watch -> watch.get("kind").asText())
          .containsExactlyInAnyOrder(
              "pr_checks", "bugbot_comments", "review_comments", "mergeability");
      assertThat(redis.hvals(key + ":control"))
          .singleElement()
          .asString()
          .contains("keep it small");
      assertThat(redis.lrange(key + ":events", 0, -1))
          .allMatch(line -> line.matches("\\[\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d] .+"));
      town.set("redis.url", "");
    }
  }
}

package gastown.cluster.internal.mirror;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.text.internal.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import redis.clients.jedis.AbstractTransaction;

/** What one key should hold. */
sealed interface Value {
  /** The key has just been deleted. */
  void write(AbstractTransaction redis, String key);

  /** It expires after {@code seconds}, unless those are 0. */
  record Text(String text, long seconds) implements Value {
    static Text json(Object value) {
      return new Text(new String(Json.compact(value), UTF_8), 0);
    }

    @Override
    public void write(AbstractTransaction redis, String key) {
      redis.set(key, text);
      if (seconds > 0) {
        redis.expire(key, seconds);
      }
    }
  }

  record Hash(Map<String, String> fields) implements Value {
    @Override
    public void write(AbstractTransaction redis, String key) {
      if (!fields.isEmpty()) {
        redis.hset(key, fields);
      }
    }
  }

  record Items(List<String> items) implements Value {
    @Override
    public void write(AbstractTransaction redis, String key) {
      if (!items.isEmpty()) {
        redis.rpush(key, items.toArray(String[]::new));
      }
    }
  }

  record Members(Set<String> members) implements Value {
    @Override
    public void write(AbstractTransaction redis, String key) {
      if (!members.isEmpty()) {
        redis.sadd(key, members.toArray(String[]::new));
      }
    }
  }

  /** The layout's ids are UUIDs, and ours are not. The same name always gives the same one. */
  static String uuidOf(String name) {
    return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
  }
}

package gastown.cluster.internal.coordinator;

import gastown.cluster.internal.wire.Exchange;
import gastown.cluster.internal.wire.Keyspace;
import gastown.cluster.internal.wire.Seal;
import gastown.cluster.internal.wire.Servers;
import gastown.roles.internal.Caller;
import gastown.roles.internal.launch.Sponsors;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Digests;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.settings.RedisUrl;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** What a town's settings and private files say about its Redis. */
public record Access(RedisUrl url, Keyspace keys, String token, Duration lease) {
  /** Nothing if the town has no Redis. */
  static Optional<Access> of(Town town) {
    Supervisor headquarters = town.headquarters();
    Settings settings = headquarters.rig().settings().current();
    return Optional.of(settings.text(Setting.REDIS_URL))
        .filter(text -> !text.isEmpty())
        .map(
            text ->
                new Access(
                    urlOf(headquarters, text),
                    new Keyspace(nameOf(town)),
                    tokenOf(town),
                    settings.time(Setting.LEASE)));
  }

  static boolean isWanted(Town town) {
    return !town.headquarters().lastReadableSettings().text(Setting.REDIS_URL).isEmpty();
  }

  /** The town's name in Redis. */
  public static String nameOf(Town town) {
    String chosen = town.headquarters().lastReadableSettings().text(Setting.REDIS_TOWN);
    return chosen.isEmpty() ? town.name().replaceAll("[^\\w.-]", "_") : chosen;
  }

  private static RedisUrl urlOf(Supervisor headquarters, String text) {
    Optional<String> variable = RedisUrl.variableIn(text);
    if (variable.isPresent()) {
      String value =
          headquarters
              .sponsors()
              .of(Sponsors.CLUSTER)
              .environment()
              .getOrDefault(variable.get(), "");
      if (value.isBlank()) {
        throw new Refusal(
            "redis.url names the variable %s, which is not set. Set it, and run `gt resume`."
                .formatted(variable.get()));
      }
      return RedisUrl.parse(variable.get(), value);
    }
    RedisUrl url = RedisUrl.parse(Setting.REDIS_URL.key(), text);
    // Settings may come from somebody else, who must not have the password sent to another server.
    return !url.password().equals(RedisUrl.HIDDEN)
        ? url
        : read(file(headquarters.town(), "redis-url"))
            .map(kept -> RedisUrl.parse(Setting.REDIS_URL.key(), kept))
            .filter(kept -> kept.toString().equals(url.toString()))
            .orElseThrow(
                () ->
                    new Refusal(
                        "the password for "
                            + url
                            + " is not on this machine. Give it with `gt config set redis.url URL`."));
  }

  /**
   * Sets {@code redis.url}, with its password kept out of the settings. Gives why it cannot be used
   * now, if so.
   */
  public static Optional<String> choose(Town town, Caller caller, String typed) {

    Supervisor headquarters = town.headquarters();
    String shown = RedisUrl.shown(typed.strip());
    Path kept = file(town, "redis-url");
    if (!shown.contains(RedisUrl.HIDDEN)) {
      kept.toFile().delete();
    } else if (!typed.contains(":" + RedisUrl.HIDDEN + "@")) {
      AtomicFile.writePrivate(kept, typed.strip());
    }
    headquarters.rig().settings().set(Setting.REDIS_URL, shown);
    try {
      return RedisUrl.variableIn(shown).isEmpty()
          ? problemOf(town)
          : headquarters
              .sponsors()
              .sponsoring(
                  Sponsors.CLUSTER, caller.sponsorIn(headquarters.rig()), () -> problemOf(town));
    } catch (Refusal e) {
      return Optional.of(Failures.describe(e));
    }
  }

  private static Optional<String> problemOf(Town town) {
    return of(town).map(Access::url).flatMap(Servers::problemOf);
  }

  /** The town's secret, which is made when first needed. */
  static synchronized String tokenOf(Town town) {
    return read(file(town, "worker-token")).orElseGet(() -> rotate(town));
  }

  static synchronized String rotate(Town town) {
    String token = Digests.randomHex(32);
    AtomicFile.writePrivate(file(town, "worker-token"), token + "\n");
    return token;
  }

  /** In the git folder, from which nothing is ever committed. */
  static Path file(Town town, String name) {
    return town.layout().gitFolder().resolve("gastown").resolve(name);
  }

  private static Optional<String> read(Path file) {
    return Optional.of(file)
        .filter(Files::exists)
        .map(found -> TextFile.read(found).text().strip())
        .filter(text -> !text.isEmpty());
  }

  Exchange connect() {
    return new Exchange(url, keys, new Seal(token));
  }

  /** Never the token. */
  @Override
  public String toString() {
    return keys.town() + " at " + url;
  }
}

package gastown.cluster.internal.worker;

import gastown.client.internal.Build;
import gastown.client.internal.Home;
import gastown.client.internal.Service;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.RedisUrl;
import gastown.town.internal.settings.Setting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What {@code gt worker join} was asked for.
 *
 * @param name empty to have one made
 */
public record Joining(String town, String name, int slots, Set<String> labels, boolean json) {
  public static final String TOKEN_VARIABLE = "GT_WORKER_TOKEN";
  public static final String URL_VARIABLE = "GT_REDIS_URL";

  public Joining {
    if (slots < 1 || slots > Setting.MAX_COUNT) {
      throw new Refusal(
          "--slots must be from 1 to %d, not %d.".formatted(Setting.MAX_COUNT, slots));
    }
    Stream.concat(Stream.of(town, name.isEmpty() ? "any" : name), labels.stream())
        .filter(word -> !word.matches("\\w[\\w.=-]{0,99}"))
        .findFirst()
        .ifPresent(
            word -> {
              throw new Refusal(
                  "'"
                      + word
                      + "' cannot be a town, a worker's name or a label. Use letters, digits, '.', '-' and '_'.");
            });
  }

  /** The program that is the worker. {@code typedUrl} may name a variable, or be empty. */
  public List<String> command(
      Home home, Build build, String typedUrl, Map<String, String> environment) {
    Optional<String> variable =
        typedUrl.isBlank() ? Optional.of(URL_VARIABLE) : RedisUrl.variableIn(typedUrl);
    String url = variable.map(found -> environment.getOrDefault(found, "")).orElse(typedUrl);
    if (url.isBlank()) {
      throw new Refusal(
          "no Redis is named. Give --redis URL, or set " + variable.orElseThrow() + ".");
    }
    var unused = RedisUrl.parse(variable.orElse("--redis"), url);
    if (environment.getOrDefault(TOKEN_VARIABLE, "").isBlank()) {
      throw new Refusal(
          TOKEN_VARIABLE + " is not set. Set it to what `gt worker token` prints in the town.");
    }
    return List.of(
        "/bin/sh",
        build.folder().resolve("worker").toString(),
        build.folder().toString(),
        Service.java(),
        home.root().toString(),
        Json.tree(this).toString(),
        url);
  }
}

package gastown.missions.internal.github;

import gastown.sessions.internal.agents.Scripts;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Repository;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A daemon's ways to GitHub. All who use one token share its limits and its cache. */
public final class Accounts {
  private static final Duration LOGIN_KEPT = Duration.ofMinutes(5);

  private record Login(String token, Instant until) {}

  private final Map<String, Wire> wires = new ConcurrentHashMap<>();
  private final Map<List<Object>, Login> logins = new ConcurrentHashMap<>();

  /** {@code patience} is the longest pause that a read waits out. */
  public GitHub open(Repository repository, Map<String, String> environment, Duration patience) {
    String host = repository.host();
    Optional<String> override = variable(environment, "GITHUB_API_URL");
    String base =
        override
            .orElse(
                host.equals(Repository.GITHUB)
                    ? "https://api.github.com"
                    : "https://" + host + "/api/v3")
            .replaceFirst("/+$", "");
    if (!base.matches("https?://([A-Za-z0-9.-]+|\\[[0-9A-Fa-f:]+])(:\\d{1,5})?(/[\\w./-]*)?")) {
      throw new Refusal("GITHUB_API_URL must be an address such as https://HOST/api/v3.");
    }
    // A token for github.com goes elsewhere only if the user has said where.
    List<String> names =
        Stream.of(
                Stream.of("GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN")
                    .filter(any -> !host.equals(Repository.GITHUB)),
                Stream.of("GH_TOKEN", "GITHUB_TOKEN")
                    .filter(any -> host.equals(Repository.GITHUB) || override.isPresent()))
            .flatMap(some -> some)
            .toList();
    String token =
        names.stream()
            .flatMap(name -> variable(environment, name).stream())
            .findFirst()
            .or(() -> login(host, environment))
            .orElseThrow(
                () ->
                    new Refusal(
                        "there is no token for %s. Set %s, or run `gh auth login`."
                            .formatted(host, String.join(" or ", names))));
    if (!token.matches("[!-~]+")) {
      throw new Refusal(
          "the token for " + host + " has spaces or other characters that none has. Set it again.");
    }
    return new GitHub(
        wires.computeIfAbsent(base + " " + token, any -> new Wire(URI.create(base), token)),
        repository,
        patience);
  }

  private static Optional<String> variable(Map<String, String> environment, String name) {
    return Optional.ofNullable(environment.get(name))
        .map(String::strip)
        .filter(value -> !value.isEmpty());
  }

  private Optional<String> login(String host, Map<String, String> environment) {
    logins.values().removeIf(login -> login.until().isBefore(Instant.now()));
    List<Object> key = List.of(host, environment);
    return Optional.ofNullable(logins.get(key))
        .map(Login::token)
        .or(
            () -> {
              Optional<String> token =
                  Scripts.ask(
                          "exec gh auth token --hostname \"$1\"", Path.of("/"), environment, host)
                      .filter(answer -> answer.exitCode() == 0 && !answer.output().isEmpty())
                      .map(Scripts.Answer::output);
              token.ifPresent(
                  found -> logins.put(key, new Login(found, Instant.now().plus(LOGIN_KEPT))));
              return token;
            });
  }
}

package gastown.missions.internal.github;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Repository;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** One repository's part of the API. Paths follow {@code /repos/OWNER/NAME}. */
public final class GitHub {
  static final int PAGE = 100;

  private static final int MAX_PAGES = 50;
  private static final int TRIES = 4;

  private final Wire wire;
  private final Repository repository;
  private final Duration patience;

  /** A read waits out a rate limit that is no longer than {@code patience}. */
  GitHub(Wire wire, Repository repository, Duration patience) {
    this.wire = wire;
    this.repository = repository;
    this.patience = patience;
  }

  public Repository repository() {
    return repository;
  }

  /** Another repository of the same host. */
  public GitHub about(Repository other) {
    if (!other.host().equals(repository.host())) {
      throw new Refusal(
          "%s is not on %s, and the token goes to no other host."
              .formatted(other.host() + "/" + other.path(), repository.host()));
    }
    return new GitHub(wire, other, patience);
  }

  /** Text as one part of a path, or as a query's value. */
  public static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  private URI address(String path) {
    return wire.address("/repos/" + repository.path() + path);
  }

  private Reply read(URI address) {
    for (int tries = 1; ; tries++) {
      try {
        return wire.exchange("GET", address, Optional.empty());
      } catch (Outage e) {
        // A limit ends when it says; an outage may last for hours.
        Duration longest = Pace.LIMITED.equals(e.getMessage()) ? patience : patience.dividedBy(20);
        if (tries == TRIES || e.until().isAfter(Instant.now().plus(longest))) {
          throw e;
        }
        Wire.sleepUntil(e.until());
      }
    }
  }

  /** Nothing if it is not there, which is also what GitHub says of what a token may not see. */
  public Optional<JsonNode> find(String path) {
    return Optional.of(read(address(path)))
        .filter(reply -> !isAbsent(reply))
        .map(reply -> require(reply, path).body());
  }

  public JsonNode get(String path) {
    return require(read(address(path)), path).body();
  }

  /** Every page's items, which are below {@code field} if that is not empty. */
  public List<JsonNode> list(String path, String field) {
    return list(path, field, any -> false);
  }

  /** The same for a feature that an older server, or a free plan, may lack. */
  public List<JsonNode> listIfOffered(String path) {
    return list(
        path,
        "",
        reply ->
            isAbsent(reply)
                || (reply.status() == 403 && reply.message().matches("(?i).*upgrade.*")));
  }

  /** The same for what a narrow token may not read, and we can do without. */
  public List<JsonNode> listIfAllowed(String path, String field) {
    return list(path, field, reply -> isAbsent(reply) || reply.status() == 403);
  }

  private List<JsonNode> list(String path, String field, Predicate<Reply> meansNone) {
    List<JsonNode> items = new ArrayList<>();
    Optional<URI> next =
        Optional.of(address(path + (path.contains("?") ? "&" : "?") + "per_page=" + PAGE));
    for (int pages = 0; next.isPresent(); pages++) {
      if (pages == MAX_PAGES) {
        throw new Refusal(
            "%s%s has more than %d pages. Narrow it down."
                .formatted(repository.path(), path, MAX_PAGES));
      }
      Reply reply = read(next.get());
      if (meansNone.test(reply)) {
        break;
      }
      (field.isEmpty() ? require(reply, path).body() : require(reply, path).body().path(field))
          .forEach(items::add);
      next = reply.next().map(next.get()::resolve);
    }
    return items;
  }

  /** Sent once only: after a lost reply, the caller looks at what has happened. */
  public Reply write(String method, String path, JsonNode body) {
    return wire.exchange(method, address(path), Optional.of(body));
  }

  private static boolean isAbsent(Reply reply) {
    return reply.status() == 404 || reply.status() == 410;
  }

  public Reply require(Reply reply, String path) {
    if (!reply.ok()) {
      throw new Refusal(
          "GitHub answers %d for %s%s: %s. %s"
              .formatted(
                  reply.status(),
                  repository.path(),
                  path.replaceFirst("\\?.*", ""),
                  reply.message().replaceFirst("\\.$", ""),
                  reply.status() == 401
                      ? "Renew the token, and run `gt resume`."
                      : "Check the name, and what the token may do."));
    }
    return reply;
  }

  /** Whether the user may push, and so may tell an agent what to change. */
  public boolean isWriter(String login) {
    return !login.isEmpty()
        && find("/collaborators/" + encoded(login) + "/permission")
            .filter(found -> found.path("permission").asText().matches("admin|maintain|write"))
            .isPresent();
  }
}

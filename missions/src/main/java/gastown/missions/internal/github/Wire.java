package gastown.missions.internal.github;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/**
 * Requests to one API address with one token: one at a time, conditional, and to no other origin.
 */
final class Wire {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final int MAX_REDIRECTS = 5;
  private static final int MAX_CACHED = 5000;
  private static final Pattern NEXT = Pattern.compile("<([^>]+)>\\s*;\\s*rel=\"next\"");

  private record Cached(String tag, Reply reply) {}

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final URI base;
  private final String token;
  private final Pace pace = new Pace();
  private final Map<URI, Cached> cache = new LinkedHashMap<>(16, 0.75f, true);

  Wire(URI base, String token) {
    this.base = base;
    this.token = token;
  }

  URI address(String path) {
    return URI.create(base + path);
  }

  String withoutToken(String text) {
    return text.replace(token, "[redacted]");
  }

  /** Throws {@link Outage} if GitHub gives no answer, or may not be asked now. */
  synchronized Reply exchange(String method, URI first, Optional<JsonNode> body) {
    pace.pause(Instant.now())
        .ifPresent(
            outage -> {
              throw outage;
            });
    URI address = first;
    for (int hops = 0; hops <= MAX_REDIRECTS; hops++) {
      Optional<Cached> known =
          Optional.ofNullable(cache.get(address)).filter(any -> body.isEmpty());
      HttpResponse<String> response = send(method, own(address), body, known);
      Optional<String> moved =
          response
              .headers()
              .firstValue("location")
              .filter(any -> Set.of(301, 302, 307, 308).contains(response.statusCode()));
      if (moved.isEmpty()) {
        return read(response, known);
      }
      address = address.resolve(moved.get());
    }
    throw new Refusal(base.getHost() + " redirects without end. Check the repository's name.");
  }

  private URI own(URI address) {
    if (!base.getScheme().equals(address.getScheme())
        || !base.getRawAuthority().equalsIgnoreCase(address.getRawAuthority())) {
      throw new Refusal(
          "%s points to %s, where the token is not sent. If that is right, set GITHUB_API_URL."
              .formatted(base.getHost(), address.getHost()));
    }
    return address;
  }

  private HttpResponse<String> send(
      String method, URI address, Optional<JsonNode> body, Optional<Cached> known) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(address)
            .method(
                method,
                body.map(json -> HttpRequest.BodyPublishers.ofByteArray(Json.compact(json)))
                    .orElse(HttpRequest.BodyPublishers.noBody()))
            .timeout(TIMEOUT)
            .headers(
                "Authorization",
                "Bearer " + token,
                "Accept",
                "application/vnd.github+json",
                "User-Agent",
                "gastown",
                "X-GitHub-Api-Version",
                "2022-11-28");
    known.ifPresent(cached -> request.header("If-None-Match", cached.tag()));
    if (body.isPresent()) {
      request.header("Content-Type", "application/json");
      sleepUntil(pace.nextWrite());
    }
    try {
      // The request's own time-out ends with the headers.
      return client
          .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8))
          .orTimeout(2 * TIMEOUT.toSeconds(), TimeUnit.SECONDS)
          .join();
    } catch (CompletionException e) {
      throw pace.failed("GitHub (" + base.getHost() + ") cannot be reached", Instant.now());
    } finally {
      body.ifPresent(any -> pace.wrote(Instant.now()));
    }
  }

  private Reply read(HttpResponse<String> response, Optional<Cached> known) {
    int status = response.statusCode();
    Optional<String> next =
        response
            .headers()
            .firstValue("link")
            .flatMap(links -> NEXT.matcher(links).results().findFirst())
            .map(found -> found.group(1));
    if (status == 304 && known.isPresent()) {
      pace.succeeded();
      return new Reply(200, known.get().reply().body(), next.or(known.get().reply()::next));
    }
    Optional<JsonNode> json =
        Json.parseObject("{\"body\":" + withoutToken(response.body()) + "}")
            .map(wrapper -> wrapper.path("body"));
    Reply reply = new Reply(status, json.orElseGet(Json::object), next);
    if (status >= 500 || (status == 200 && json.isEmpty())) {
      throw pace.failed(
          "GitHub (" + base.getHost() + ") is failing, with status " + status, Instant.now());
    }
    pace.limitIn(reply, response.headers(), Instant.now())
        .ifPresent(
            outage -> {
              throw outage;
            });
    pace.succeeded();
    // A last page that is full stays the same when another comes after it.
    boolean mayHideMore =
        reply.next().isEmpty() && reply.body().isArray() && reply.body().size() >= GitHub.PAGE;
    if (status == 200 && response.request().method().equals("GET") && !mayHideMore) {
      response
          .headers()
          .firstValue("etag")
          .ifPresent(tag -> cache.put(response.uri(), new Cached(tag, reply)));
    }
    if (cache.size() > MAX_CACHED) {
      cache.remove(cache.keySet().iterator().next());
    }
    return reply;
  }

  static void sleepUntil(Instant time) {
    try {
      TimeUnit.MILLISECONDS.sleep(Duration.between(Instant.now(), time).plusMillis(1).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("nothing interrupts the daemon's threads", e);
    }
  }
}

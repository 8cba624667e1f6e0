package gastown.dashboard.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import gastown.client.internal.InnerCall;
import gastown.client.internal.Request;
import gastown.git.internal.GitException;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Digests;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One town's web server. */
public final class Dashboard {
  private static final Logger LOG = LoggerFactory.getLogger(Dashboard.class);
  private static final int MAX_BODY_BYTES = 256 * 1024;
  private static final String JSON = "application/json";
  private static final Map<String, String> TYPES =
      Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
          "Referrer-Policy",
          "same-origin",
          "X-Content-Type-Options",
          "nosniff",
          "Cache-Control",
          "no-store");

  @SuppressWarnings("ArrayRecordComponent") // Replies are sent, never compared.
  private record Reply(int status, String type, byte[] body) {
    static Reply json(int status, Object value) {
      return new Reply(status, JSON, Json.compact(value));
    }

    static Reply error(int status, String message) {
      return json(status, Map.of("error", message));
    }
  }

  private final Town town;
  private final Gate gate = new Gate(Digests.randomHex(16));
  private final Viewers viewers;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Runnable onVisit;
  private volatile Request opener;

  /** The buttons' commands are the {@code opener}'s, with other arguments. */
  Dashboard(Town town, int port, Request opener, Runnable onVisit) throws IOException {
    this.town = town;
    this.opener = opener;
    this.onVisit = onVisit;
    viewers = new Viewers(town);
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port), 0);
    server.setExecutor(threads);
    server.createContext("/", this::serve);
    server.start();
  }

  public int port() {
    return server.getAddress().getPort();
  }

  public String url() {
    return "http://127.0.0.1:" + port() + "/?token=" + gate.token();
  }

  void actAs(Request latest) {
    opener = latest;
  }

  void close() {
    server.stop(0);
    threads.shutdown();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = replyTo(exchange);
      HEADERS.forEach(exchange.getResponseHeaders()::set);
      exchange.getResponseHeaders().set("Content-Type", reply.type + "; charset=utf-8");
      boolean bodiless = exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(reply.status, bodiless ? -1 : reply.body.length);
      exchange.getResponseBody().write(bodiless ? new byte[0] : reply.body);
    }
  }

  private Reply replyTo(HttpExchange exchange) {
    try {
      Map<String, String> query = new HashMap<>();
      Arrays.stream(requireNonNullElse(exchange.getRequestURI().getRawQuery(), "").split("&", -1))
          .map(pair -> pair.split("=", 2))
          .filter(pair -> pair.length == 2)
          .forEach(pair -> query.put(pair[0], URLDecoder.decode(pair[1], UTF_8)));
      Optional<String> refusal = gate.refusalOf(exchange.getRequestHeaders(), query);
      if (refusal.isPresent()) {
        return new Reply(403, "text/plain", (refusal.get() + "\n").getBytes(UTF_8));
      }
      onVisit.run();
      return route(exchange, query);
    } catch (Refusal
        | GitException
        | IOException
        | UncheckedIOException
        | IllegalArgumentException e) {
      return Reply.error(400, Failures.describe(e));
    } catch (RuntimeException e) {
      LOG.error("The dashboard has failed", e);
      return Reply.error(500, "gastown failed unexpectedly. `gt daemon logs` has the details.");
    }
  }

  private Reply route(HttpExchange exchange, Map<String, String> query) throws IOException {
    String path = exchange.getRequestURI().getPath();
    return switch (exchange.getRequestMethod() + " " + path) {
      case "GET /" -> asset("index.html");
      case "GET /page.css", "GET /page.js", "GET /graph.js" -> asset(path.substring(1));
      case "GET /api/state" ->
          Reply.json(200, viewers.after(Long.parseLong(query.getOrDefault("after", "-1"))));
      case "GET /api/change" -> Reply.json(200, ChangeView.of(town, query.getOrDefault("id", "")));
      case "POST /api/screens" ->
          Reply.json(
              200,
              viewers.screens(
                  Arrays.stream(bodyOf(exchange, String[].class)).collect(Collectors.toSet())));
      case "POST /api/act" -> act(bodyOf(exchange, Deed.class));
      default -> Reply.error(404, "there is no such page.");
    };
  }

  private static <T> T bodyOf(HttpExchange exchange, Class<T> type) throws IOException {
    byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1);
    JsonNode json =
        body.length > MAX_BODY_BYTES ? NullNode.getInstance() : Json.parse(new String(body, UTF_8));
    if (!json.isContainerNode()) {
      throw new Refusal("the request must be JSON of at most 256 KB.");
    }
    return Json.convert(json, type);
  }

  private Reply asset(String name) throws IOException {
    try (InputStream file = requireNonNull(Dashboard.class.getResourceAsStream(name))) {
      return new Reply(
          200,
          requireNonNull(TYPES.get(name.substring(name.indexOf('.') + 1))),
          new String(file.readAllBytes(), UTF_8)
              .replace("{{token}}", gate.token())
              .getBytes(UTF_8));
    }
  }

  private Reply act(Deed deed) throws IOException {
    deed.requireCurrent(town);
    Request as = opener;
    InnerCall ran =
        InnerCall.of(
            town.services().home(),
            new Request(
                as.build(),
                "gt",
                town.layout().top().toString(),
                false,
                false,
                deed.arguments(),
                as.environment()),
            Map.of(),
            () -> {});
    return ran.code() == 0
        ? Reply.json(200, Map.of("message", ran.out().strip()))
        : Reply.error(409, ran.err().strip().replaceFirst("^Error: ", ""));
  }
}

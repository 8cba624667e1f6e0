package gastown.daemon.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import gastown.text.internal.Digests;
import gastown.text.internal.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The transport of a stand-in for GitHub, on loopback: tokens, pages, ETags, limits and outages. It
 * writes each exchange down, for the openapi profile to check.
 */
final class StandInServer implements AutoCloseable {
  static final String TOKEN = "ghp_MadeUpForTheseTests0123456789";

  record Request(String method, String path, Map<String, String> query, JsonNode body) {}

  record Answer(int status, Object body, Map<String, String> headers) {
    Answer(int status, Object body) {
      this(status, body, Map.of());
    }

    static Answer error(int status, String message) {
      return new Answer(status, Map.of("message", message));
    }
  }

  /** Each as "STATUS METHOD PATH". */
  final List<String> served = new CopyOnWriteArrayList<>();

  /** Given in turn, in place of the next requests' own answers. */
  final Deque<Answer> interruptions = new ConcurrentLinkedDeque<>();

  volatile boolean down;
  volatile int pageSize = 100;

  /** Runs when a request has taken effect, before its answer is sent. */
  volatile Consumer<Request> beforeAnswer = request -> {};

  private final HttpServer server;
  private final Function<Request, Answer> api;
  private final Path record = Path.of("target/github-exchanges", UUID.randomUUID() + ".jsonl");

  StandInServer(Function<Request, Answer> api) {
    this.api = api;
    System.setProperty("sun.net.httpserver.nodelay", "true");
    record.toFile().getParentFile().mkdirs();
    server =
        Place.unchecked(
            () ->
                HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0));
    server.createContext("/", this::serve);
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  long count(String pattern) {
    return served.stream().filter(line -> line.matches(pattern)).count();
  }

  private void serve(HttpExchange exchange) throws IOException {
    String text = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    Map<String, String> query =
        Stream.ofNullable(exchange.getRequestURI().getRawQuery())
            .flatMap(all -> Stream.of(all.split("&")))
            .map(pair -> pair.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
    Request request =
        new Request(
            exchange.getRequestMethod(),
            exchange.getRequestURI().getRawPath(),
            query,
            Json.parse(text.isEmpty() ? "null" : text));
    Answer answer =
        down
            ? Answer.error(503, "Unavailable")
            : !("Bearer " + TOKEN).equals(exchange.getRequestHeaders().getFirst("Authorization"))
                ? Answer.error(401, "Bad credentials")
                : Optional.ofNullable(interruptions.poll()).orElseGet(() -> api.apply(request));
    answer.headers().forEach(exchange.getResponseHeaders()::add);
    JsonNode body = page(exchange, request, Json.tree(answer.body()));
    String tag = "\"" + Digests.sha256(body.toString()) + "\"";
    int status =
        answer.status() == 200 && tag.equals(exchange.getRequestHeaders().getFirst("If-None-Match"))
            ? 304
            : answer.status();
    Files.writeString(
        record,
        Json.tree(Map.of("request", request, "status", answer.status(), "reply", body)) + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    served.add(status + " " + request.method() + " " + request.path());
    beforeAnswer.accept(request);
    exchange.getResponseHeaders().add("ETag", tag);
    try (exchange) {
      exchange.sendResponseHeaders(status, status == 304 ? -1 : Json.compact(body).length);
      if (status != 304) {
        exchange.getResponseBody().write(Json.compact(body));
      }
    }
  }

  private JsonNode page(HttpExchange exchange, Request request, JsonNode whole) {
    JsonNode items = whole.has("check_runs") ? whole.get("check_runs") : whole;
    if (!items.isArray()) {
      return whole;
    }
    int page = Integer.parseInt(request.query().getOrDefault("page", "1"));
    if (items.size() > page * pageSize) {
      exchange
          .getResponseHeaders()
          .add(
              "Link",
              "<%s%s&page=%d>; rel=\"next\""
                  .formatted(
                      url(),
                      exchange.getRequestURI().toString().replaceFirst("&page=\\d+", ""),
                      page + 1));
    }
    JsonNode part =
        Json.tree(items.valueStream().skip((page - 1L) * pageSize).limit(pageSize).toList());
    return whole instanceof ObjectNode wrapper ? wrapper.set("check_runs", part) : part;
  }

  @Override
  public void close() {
    server.stop(0);
  }
}

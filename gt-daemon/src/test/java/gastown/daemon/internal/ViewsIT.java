package gastown.daemon.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gastown.text.internal.Json;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The dashboard's server, the feed, and what differs on a terminal. */
class ViewsIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  /** By a bare socket, as Java's own client will not send another Host. */
  private static String ask(URI page, String request, String headers, String body)
      throws IOException {
    try (Socket socket = new Socket(page.getHost(), page.getPort())) {
      socket
          .getOutputStream()
          .write(
              "%s HTTP/1.1\r\n%s\r\nContent-Length: %d\r\nConnection: close\r\n\r\n%s"
                  .formatted(request, headers, body.length(), body)
                  .getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @Test
  void theDashboardAnswersOnlyItsOwnPageWithItsToken() throws IOException {
    Place town = SANDBOX.town();
    town.create("Private");
    URI page = URI.create(town.gt("dashboard").ok().out().strip());
    assertThat(page.getHost()).isEqualTo("127.0.0.1");
    String host = "Host: " + page.getAuthority();
    String pause = "{\"action\":\"pause\"}";
    String act = "POST /api/act?" + page.getQuery();
    assertThat(
            List.of(
                ask(page, "GET /", host, ""),
                ask(page, "GET /page.js?token=guess", host, ""),
                ask(page, "POST /api/act", host, pause),
                ask(
                    page,
                    "GET /api/state?" + page.getQuery(),
                    "Host: other.example:" + page.getPort(),
                    ""),
                ask(page, act, host + "\r\nOrigin: http://other.example", pause),
                ask(page, act, host + "\r\nOrigin: null", pause)))
        .allSatisfy(
            reply ->
                assertThat(reply)
                    .startsWith("HTTP/1.1 403")
                    .doesNotContain("Private", page.getQuery()));
    assertThat(
            Stream.of(
                "null",
                "{",
                "{\"action\":\"sling\"}",
                "{\"action\":\"approve\",\"id\":\"x\",\"commit\":\"old\"}"))
        .allSatisfy(body -> assertThat(ask(page, act, host, body)).startsWith("HTTP/1.1 400"));
    assertThat(town.gt("status", "--json").json().get("paused").asBoolean()).isFalse();

    assertThat(ask(page, "GET /api/state?" + page.getQuery(), host, ""))
        .contains("Private", "default-src 'none'");
    assertThat(ask(page, act, host + "\r\nOrigin: http://" + page.getAuthority(), pause))
        .startsWith("HTTP/1.1 200");
    assertThat(town.gt("status", "--json").json().get("paused").asBoolean()).isTrue();
    SANDBOX.town().gt("dashboard", "--port", "" + page.getPort()).refused("cannot listen on port");
    town.gt("dashboard", "--stop").ok();
    assertThatThrownBy(() -> ask(page, "GET /", host, "")).isInstanceOf(IOException.class);
  }

  @Test
  void theFeedFollowsAndStagesAreInColourOnlyOnATerminal() {
    Place town = SANDBOX.town();
    String id = town.create("Wait", "--command", Place.AWAIT_GATE + "; touch done");
    Running feed = town.start("gt", "feed", "--follow", "--json");
    feed.awaitOutput("create " + id);
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitStage(id, "working");

    AtTerminal plain = new AtTerminal(town, "gt status | cat; NO_COLOR=1 gt status; echo end");
    plain.awaitOutput("end");
    assertThat(plain.output()).contains("working").doesNotContain("\u001b");
    new AtTerminal(town, "gt status").awaitOutput("\u001b[36mworking\u001b[0m");
    AtTerminal watching = new AtTerminal(town, "gt wait");
    watching.awaitOutput("................ [0/1]");
    AtTerminal piped = new AtTerminal(town, "gt wait | cat; echo end");
    piped.awaitOutput("started by");
    town.openGate();
    watching.awaitOutput("\u001b[32mlanded\u001b[0m");

    piped.awaitOutput("end");
    assertThat(piped.output()).contains("landed").doesNotContain("\u001b");
    assertThat(town.sh("bd history " + id)).contains("{name: \"working\" -> \"merging\"");

    feed.awaitOutput("merging -> landed");
    town.gt("daemon", "stop").ok();
    assertThat(feed.await().out().lines().map(line -> Json.parse(line).path("summary").asText()))
        .doesNotHaveDuplicates()
        .contains(id + ": working -> merging");
    assertThat(town.gt("feed", "-n", "2", "--json").each("actor")).hasSize(2);
  }
}

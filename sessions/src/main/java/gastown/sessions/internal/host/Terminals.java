package gastown.sessions.internal.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.sessions.internal.Chunk;
import gastown.sessions.internal.HostProtocol;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.SessionSpec;
import gastown.sessions.internal.Typing;
import gastown.text.internal.Json;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The sessions that one process runs, and what it answers about them. */
public final class Terminals {
  private final Offspring offspring;
  private final Runnable onChange;
  private final Map<String, Terminal> terminals = new ConcurrentHashMap<>();
  private volatile Map<String, String> starting = Map.of();

  /** {@code onChange} runs when a session ends or falls quiet, and when a dialog comes or goes. */
  public Terminals(Home home, Runnable onChange) {
    this.offspring = new Offspring(home);
    this.onChange = onChange;
  }

  boolean isEmpty() {
    return terminals.isEmpty();
  }

  /** Ends the processes of every session that the home ever had. */
  public void endAll() {
    offspring.endAll();
  }

  /** The payload of the answer to a frame of the {@link HostProtocol}. */
  public byte[] answer(Frame request) throws IOException, InterruptedException {
    switch (request.type()) {
      case HostProtocol.LIST -> {
        List<String> label = request.words();
        return Json.compact(labelled(label.get(0), label.get(1)));
      }
      case HostProtocol.OUTPUT -> {
        return find(request).map(Terminal::output).orElse("").getBytes(UTF_8);
      }
      case HostProtocol.SCREEN -> {
        return find(request).map(Terminal::view).orElse("").getBytes(UTF_8);
      }
      case HostProtocol.TYPE -> {
        Typing message = Json.read(request.payload(), Typing.class);
        Terminal terminal = terminals.get(message.session());
        return (terminal == null ? Typing.Outcome.GONE : terminal.type(message))
            .name()
            .getBytes(UTF_8);
      }
      case HostProtocol.LINES, HostProtocol.PICTURE -> {
        return Json.compact(awaitOutput(request));
      }
      case HostProtocol.LABEL, HostProtocol.PRESS, HostProtocol.RESIZE -> adjust(request);
      case HostProtocol.REDACT -> {
        List<String> words = request.words();
        return Optional.ofNullable(terminals.get(words.get(0)))
            .map(terminal -> terminal.redacted(words.get(1)))
            .orElse("")
            .getBytes(UTF_8);
      }
      case HostProtocol.START -> start(Json.read(request.payload(), SessionSpec.class));
      case HostProtocol.STOP -> find(request).ifPresent(Terminal::stop);
      case HostProtocol.FORGET ->
          find(request)
              .ifPresent(
                  terminal -> terminal.whenEnded(() -> terminals.remove(request.text(), terminal)));
      default ->
          throw new IOException(
              "The session host is older than the daemon. Run `gt stop --all` and `gt daemon stop`.");
    }
    return new byte[0];
  }

  private Chunk awaitOutput(Frame request) throws InterruptedException {
    Terminal terminal = terminals.get(request.words().get(0));
    long offset = Long.parseLong(request.words().get(1));
    if (terminal == null) {
      return new Chunk(new byte[0], offset, true);
    }
    return request.type() == HostProtocol.LINES
        ? terminal.awaitLines(offset)
        : terminal.awaitPicture(offset);
  }

  private void adjust(Frame request) {
    List<String> words = request.words();
    Terminal terminal = terminals.get(words.get(0));
    if (terminal != null) {
      switch (request.type()) {
        case HostProtocol.LABEL -> terminal.label(words.get(1), words.get(2));
        case HostProtocol.PRESS -> terminal.press(Base64.getDecoder().decode(words.get(1)));
        default -> terminal.resize(Integer.parseInt(words.get(1)), Integer.parseInt(words.get(2)));
      }
    }
  }

  private Optional<Terminal> find(Frame request) {
    return Optional.ofNullable(terminals.get(request.text()));
  }

  public List<Session> labelled(String name, String value) {
    boolean coming = value.equals(starting.get(name));
    Supplier<List<Session>> look =
        () ->
            terminals.values().stream()
                .filter(terminal -> terminal.hasLabel(name, value))
                .map(Terminal::state)
                .toList();
    List<Session> found = look.get();
    if (!found.isEmpty() || !coming) {
      return found;
    }
    // A quick program may ask about itself before its start has returned.
    synchronized (this) {
      return look.get();
    }
  }

  public synchronized void start(SessionSpec spec) throws IOException {
    if (!terminals.containsKey(spec.id())) {
      starting = spec.labels();
      Terminal terminal = new Terminal(spec, offspring, onChange);
      terminals.put(spec.id(), terminal);

      terminal.watch();
    }
  }
}

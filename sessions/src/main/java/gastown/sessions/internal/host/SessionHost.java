package gastown.sessions.internal.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.client.internal.Build;
import gastown.client.internal.Connection;
import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.client.internal.Listener;
import gastown.client.internal.Service;
import gastown.sessions.internal.Chunk;
import gastown.sessions.internal.HostProtocol;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.SessionSpec;
import gastown.sessions.internal.Typing;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The process that owns agents' terminals. It knows nothing of beads: it runs what it is told to,
 * remembers how each ended, and restarts a daemon that dies while it holds anything.
 */
public final class SessionHost {
  private static final Logger LOG = LoggerFactory.getLogger(SessionHost.class);
  private static final Duration UPKEEP = Duration.ofSeconds(5);

  private final Home home;
  private final Offspring offspring;
  private final Map<String, Terminal> terminals = new ConcurrentHashMap<>();
  private volatile Map<String, String> starting = Map.of();
  private final Map<String, String> kept = new ConcurrentHashMap<>();
  private final DaemonWatch daemon;
  private volatile boolean leaving;

  private SessionHost(Home home, Build build) {
    this.home = home;
    this.offspring = new Offspring(home);
    this.daemon = new DaemonWatch(home, build);
  }

  /** Arguments: the home, and the build's folder. */
  public static void main(String[] arguments) throws IOException {
    Home home = new Home(Path.of(arguments[0]));
    Build build = new Build(Path.of(arguments[1]));
    Optional<FileLock> claim = Service.HOST.claim(home);
    if (claim.isPresent()) {
      try (FileLock own = claim.get();
          FileLock inUse = build.markInUse()) {
        new SessionHost(home, build).run();
      }
    }
  }

  private void run() throws IOException {
    // Agents of a host that was killed have lost their terminals, and are about to be replaced.
    offspring.endAll();
    home.clearTemporary();
    Listener listener = new Listener(home.socket(Service.HOST));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> leave(listener)));
    var unused =
        Executors.newSingleThreadScheduledExecutor()
            .scheduleWithFixedDelay(
                this::exitIfUnneeded, UPKEEP.toSeconds(), UPKEEP.toSeconds(), TimeUnit.SECONDS);
    listener.serve(this::serve);
  }

  private void leave(Listener listener) {
    // Silent first, so that the daemon does not take the agents' deaths for their own failures.
    leaving = true;
    listener.close();
    offspring.endAll();
  }

  private void exitIfUnneeded() {
    if (!Files.exists(home.lock(Service.HOST)) || (terminals.isEmpty() && daemon.isAway())) {
      System.exit(0);
    }
  }

  private void serve(Connection connection) {
    try {
      Frame request = connection.receive();
      if (request.type() == HostProtocol.ATTACH) {
        daemon.attend(
            connection,
            new Build(Path.of(request.text())),
            () -> !terminals.isEmpty() || !kept.isEmpty());
        exitIfUnneeded();
      } else {
        // A connection is used again, as opening one takes longer than most requests.
        for (Frame answer = answerOrError(request);
            !leaving;
            answer = answerOrError(connection.receive())) {
          connection.send(answer);
        }
      }
    } catch (IOException e) {
      LOG.debug("A caller went away", e);
    }
  }

  private Frame answerOrError(Frame request) {
    try {
      return new Frame(HostProtocol.OK, answer(request));
    } catch (IOException | InterruptedException | RuntimeException e) {
      LOG.warn("Request '{}' failed", request.type(), e);
      return Frame.ofText(HostProtocol.ERROR, Failures.describe(e));
    }
  }

  private byte[] answer(Frame request) throws IOException, InterruptedException {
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
      case HostProtocol.RECALL -> {
        return kept.getOrDefault(request.text(), "").getBytes(UTF_8);
      }
      case HostProtocol.START -> start(Json.read(request.payload(), SessionSpec.class));
      case HostProtocol.STOP -> find(request).ifPresent(Terminal::stop);
      case HostProtocol.FORGET ->
          find(request)
              .ifPresent(
                  terminal -> terminal.whenEnded(() -> terminals.remove(request.text(), terminal)));
      case HostProtocol.KEEP -> {
        List<String> pair = request.words();
        kept.compute(pair.get(0), (key, old) -> pair.get(1).isEmpty() ? null : pair.get(1));
      }
      case Frame.WAKE -> daemon.start();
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

  private List<Session> labelled(String name, String value) {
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

  private synchronized void start(SessionSpec spec) throws IOException {
    if (!terminals.containsKey(spec.id())) {
      starting = spec.labels();
      Terminal terminal = new Terminal(spec, offspring, daemon::announceChange);
      terminals.put(spec.id(), terminal);

      terminal.watch();
    }
  }
}

package gastown.sessions.internal.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.client.internal.Build;
import gastown.client.internal.Connection;
import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.client.internal.Listener;
import gastown.client.internal.Service;
import gastown.sessions.internal.HostProtocol;
import gastown.text.internal.Failures;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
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
  private final Terminals terminals;
  private final Map<String, String> kept = new ConcurrentHashMap<>();
  private final DaemonWatch daemon;
  private volatile boolean leaving;

  private SessionHost(Home home, Build build) {
    this.home = home;
    this.daemon = new DaemonWatch(home, build);
    this.terminals = new Terminals(home, daemon::announceChange);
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
    terminals.endAll();
    home.clearTemporary(Service.HOST);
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
    terminals.endAll();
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
      case HostProtocol.RECALL -> {
        return kept.getOrDefault(request.text(), "").getBytes(UTF_8);
      }
      case HostProtocol.KEEP -> {
        List<String> pair = request.words();
        kept.compute(pair.get(0), (key, old) -> pair.get(1).isEmpty() ? null : pair.get(1));
      }
      case Frame.WAKE -> daemon.start();
      default -> {
        return terminals.answer(request);
      }
    }
    return new byte[0];
  }
}

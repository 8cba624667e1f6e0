package gastown.cluster.internal.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import gastown.client.internal.AgentCommandShims;
import gastown.client.internal.Build;
import gastown.client.internal.Home;
import gastown.client.internal.JavaClient;
import gastown.client.internal.Listener;
import gastown.client.internal.Service;
import gastown.cluster.internal.wire.Keyspace;
import gastown.cluster.internal.wire.Packet;
import gastown.cluster.internal.wire.Seal;
import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.git.internal.Repositories;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Signal;
import gastown.sessions.internal.host.Terminals;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.RedisUrl;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * The process that {@code gt worker join} becomes. It owns its agents' terminals, and takes the
 * daemon's place for their commands. It decides nothing: the town's patrols do, as for any polecat.
 */
public final class Worker {
  private static final Duration TIME_TO_FIND_TOWN = Duration.ofSeconds(10);

  private Worker() {}

  /** Arguments: GT_HOME, the build's folder, the working directory, and a {@link Joining}. */
  public static void main(String[] arguments) throws IOException {
    Joining joining = Json.read(arguments[3].getBytes(UTF_8), Joining.class);
    Build build = new Build(Path.of(arguments[1]));
    int code = 0;
    try (FileLock inUse = build.markInUse()) {
      run(joining, new Home(Path.of(arguments[0])), build, Path.of(arguments[2]));
    } catch (Refusal | GitException | IOException | UncheckedIOException e) {
      if (joining.json()) {
        System.out.println(Json.object().put("error", Failures.describe(e)));
      }
      System.err.println("Error: " + Printable.text(Failures.describe(e)));
      code = 1;
    }
    System.exit(code);
  }

  private static void run(Joining joining, Home outer, Build build, Path directory)
      throws IOException {
    Map<String, String> environment = JavaClient.callerEnvironment();
    String address = requireNonNull(environment.get(Joining.URL_VARIABLE));
    RedisUrl url = RedisUrl.parse("--redis", address);
    Seal seal = new Seal(requireNonNull(environment.remove(Joining.TOKEN_VARIABLE)).strip());
    environment.values().removeIf(address::equals);
    new Git(directory, environment).requireSupportedVersion();

    LocalWorkers.Seated seat = new LocalWorkers(outer).claim(joining);
    Home home = seat.home();
    home.clearTemporary(Service.HOST);
    Stream.of("pty4j.tmpdir", "jna.tmpdir")
        .forEach(key -> System.setProperty(key, home.temporary(Service.HOST).toString()));
    Repositories.keepSettingsIn(home.root());
    AgentCommandShims.install(home, build);

    Uplink uplink =
        new Uplink(
            url,
            new Keyspace(joining.town()),
            seal,
            new Packet.Profile(
                seat.name(),
                Files.readString(home.workerIdentity()),
                joining.slots(),
                joining.labels(),
                false));
    if (!uplink.awaitTown(TIME_TO_FIND_TOWN)) {
      throw new Refusal(
          "no town named %s is at %s. `gt worker list` in the town shows its name there."
              .formatted(joining.town(), url));
    }
    Signal changes = new Signal();
    Premises premises =
        new Premises(
            home,
            directory,
            Sponsor.of(directory, environment).environment(),
            new Terminals(home, changes::raise),
            changes,
            Turns.forThisMachine(),
            uplink,
            line -> say(joining, seat.name(), line));
    premises
        .say()
        .accept(
            "Joining %s at %s as %s, with %d slots. Ctrl-C leaves."
                .formatted(joining.town(), url, seat.name(), joining.slots()));
    try (FileLock own = seat.lock()) {
      serve(premises, new Workshop(premises));
    }
  }

  private static void serve(Premises premises, Workshop workshop) throws IOException {
    workshop.recover();
    Listener listener = new Listener(premises.home().socket(Service.DAEMON));
    Executor threads = task -> new Thread(task).start();
    AtomicBoolean left = new AtomicBoolean();
    Runnable leave =
        () -> {
          synchronized (left) {
            if (!left.getAndSet(true)) {
              workshop.leave();
              listener.close();
              premises.say().accept("Left.");
            }
          }
        };
    Runtime.getRuntime().addShutdownHook(new Thread(leave));
    try {
      CompletableFuture.anyOf(
              workshop.dismissed(),
              CompletableFuture.runAsync(() -> premises.uplink().run(workshop), threads),
              CompletableFuture.runAsync(() -> listen(listener, workshop.counter()), threads))
          .join();
    } catch (CompletionException e) {
      throw (RuntimeException) requireNonNull(e.getCause());
    } finally {
      leave.run();
    }
  }

  private static void listen(Listener listener, Counter counter) {
    try {
      listener.serve(counter::serve);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void say(Joining joining, String name, String line) {
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    System.out.println(
        joining.json()
            ? Json.object()
                .put("time", now.toString())
                .put("worker", name)
                .put("message", line)
                .toString()
            : now + " " + Printable.line(line));
  }
}

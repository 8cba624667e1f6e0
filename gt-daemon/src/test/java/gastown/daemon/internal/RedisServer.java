package gastown.daemon.internal;

import static org.awaitility.Awaitility.await;

import gastown.git.internal.Executables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;
import redis.embedded.core.ExecutableProvider;

/**
 * A real Redis on loopback, which keeps nothing: in Docker if that answers, else the machine's own
 * program, else an embedded copy.
 */
final class RedisServer implements AutoCloseable {
  private final Path folder;
  private final List<String> options;
  private final int port = freePort();
  private Runnable stop;

  RedisServer(Place place, String... options) {
    this.folder = Path.of(place.environment().get("TMPDIR"));
    this.options = List.of(options);
    start();
  }

  static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Optional<Path> installed() {
    return Executables.find("redis-server", System.getenv());
  }

  static boolean isInDocker() {
    return (System.getenv("DOCKER_HOST") != null || Files.exists(Path.of("/var/run/docker.sock")))
        && DockerClientFactory.instance().isDockerAvailable();
  }

  void start() {
    stop = isInDocker() ? inContainer() : asProcess();
    await()
        .ignoreExceptionsInstanceOf(JedisException.class)
        .until(
            () -> {
              try (Jedis redis = client()) {
                return redis.ping().equals("PONG");
              }
            });
  }

  private Runnable inContainer() {
    GenericContainer<?> container =
        new GenericContainer<>("redis:7")
            .withCommand(command("redis-server").toArray(String[]::new));
    container.setPortBindings(List.of("127.0.0.1:" + port + ":6379"));
    container.start();
    return container::stop;
  }

  private Runnable asProcess() {
    List<String> command =
        command(
            installed()
                .orElseGet(
                    () ->
                        Place.unchecked(
                            () ->
                                ExecutableProvider.newJarResourceProvider(folder.toFile())
                                    .get()
                                    .toPath()))
                .toString());
    command.addAll(List.of("--bind", "127.0.0.1", "--port", Integer.toString(port)));
    Process process =
        Place.unchecked(
            new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                ::start);
    return () -> process.destroyForcibly().onExit().join();
  }

  private List<String> command(String program) {
    List<String> command = new ArrayList<>(List.of(program, "--appendonly", "no"));
    command.addAll(options);
    return command;
  }

  int port() {
    return port;
  }

  String url() {
    return "redis://127.0.0.1:" + port;
  }

  Jedis client() {
    return new Jedis("127.0.0.1", port);
  }

  <T> T ask(Function<Jedis, T> question) {
    try (Jedis redis = client()) {
      return question.apply(redis);
    }
  }

  @Override
  public void close() {
    stop.run();
  }
}

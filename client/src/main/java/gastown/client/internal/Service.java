package gastown.client.internal;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * The two background processes, and how each is started exactly once.
 *
 * <p>A starter holds the start lock until the new process listens, so racing clients queue up and
 * then just connect. The process itself holds its own lock for life, which keeps a second one out
 * even if its starter was killed.
 */
public enum Service {
  DAEMON("daemon"),
  HOST("host");

  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final long POLL_MILLIS = 10;
  private static final long MAX_LOG_BYTES = 4 * 1024 * 1024;

  private final String fileName;

  Service(String fileName) {
    this.fileName = fileName;
  }

  String fileName() {
    return fileName;
  }

  /** Connects to the service, starting it from the given build if none answers. */
  public synchronized Connection connectOrStart(Home home, Build build) throws IOException {
    Optional<Connection> running = Connection.to(home.socket(this));
    if (running.isPresent()) {
      return running.get();
    }
    home.create();
    try (FileChannel starting = openLock(home.root().resolve(fileName + ".start"))) {
      starting.lock();
      running = Connection.to(home.socket(this));
      return running.isPresent() ? running.get() : start(home, build.copyInto(home));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while starting the " + fileName, e);
    }
  }

  /**
   * Called by the service's own process: takes its lock, waiting for a predecessor that is on its
   * way out. Gives nothing if another process is serving.
   */
  public Optional<FileLock> claim(Home home) throws IOException {
    Optional<Connection> rival = Connection.to(home.socket(this));
    rival.ifPresent(Connection::close);
    return rival.isPresent() ? Optional.empty() : Optional.of(openLock(home.lock(this)).lock());
  }

  private static FileChannel openLock(Path file) throws IOException {
    return FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
  }

  private Connection start(Home home, Build build) throws IOException, InterruptedException {
    Files.createDirectories(home.temporary(this));
    Path log = home.log(this);
    if (log.toFile().length() > MAX_LOG_BYTES) {
      Files.move(log, Path.of(log + ".1"), StandardCopyOption.REPLACE_EXISTING);
    }
    ProcessBuilder builder =
        new ProcessBuilder(command(home, build))
            .directory(build.folder().toFile())
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    // The service outlives its starter, and must not carry that person's secrets around.
    builder
        .environment()
        .keySet()
        .retainAll(Set.of("PATH", "HOME", "TZ", "GT_DAEMON_IDLE_SECONDS"));
    builder.environment().put("LC_ALL", "C.UTF-8");
    Process process = builder.start();
    Instant deadline = Instant.now().plus(PATIENCE);
    boolean ended = false;
    while (!ended && Instant.now().isBefore(deadline)) {
      ended = process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS);
      Optional<Connection> connection = Connection.to(home.socket(this));
      if (connection.isPresent()) {
        return connection.get();
      }
    }
    process.destroyForcibly();
    throw new IOException("the " + fileName + " did not start. Its log may say why: " + log);
  }

  /** Runs in the build's folder, which has the JVM's options and the main class in a file. */
  private List<String> command(Home home, Build build) {
    return List.of(
        "/bin/sh",
        "detach",
        java(),
        "-Djava.io.tmpdir=" + home.temporary(this),
        "-Djna.tmpdir=" + home.temporary(this),
        "@" + fileName + ".args",
        home.root().toString(),
        build.folder().toString());
  }

  /** The program that runs this JVM. */
  public static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }
}

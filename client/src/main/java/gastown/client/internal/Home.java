package gastown.client.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;

/** The folder with one user's daemon state: locks, sockets, logs and the builds in use. */
public record Home(Path root) {
  /** The variable by which the daemon knows an agent's session. */
  public static final String TOKEN_VARIABLE = "GT_SESSION_TOKEN";

  /** Is set for a command that a polecat on another machine has called. */
  public static final String WORKER_VARIABLE = "GT_SESSION_WORKER";

  static Home of(Map<String, String> environment) {
    String chosen = environment.getOrDefault("GT_HOME", "");
    String user = environment.getOrDefault("HOME", System.getProperty("user.home"));
    return new Home(
        (chosen.isEmpty() ? Path.of(user, ".gastown") : Path.of(chosen)).toAbsolutePath());
  }

  public void create() throws IOException {
    Files.createDirectories(root);
    Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
  }

  public Path socket(Service service) {
    return root.resolve(service.fileName() + ".sock");
  }

  public Path lock(Service service) {
    return root.resolve(service.fileName() + ".lock");
  }

  public Path log(Service service) {
    return root.resolve(service.fileName() + ".log");
  }

  /** Holds {@code gt} and {@code bd} for agents. */
  public Path bin() {
    return root.resolve("bin");
  }

  /** Only the service itself may call this, at its start: one that is killed leaves files there. */
  public void clearTemporary(Service service) throws IOException {
    Build.delete(temporary(service));
    Files.createDirectories(temporary(service));
  }

  public Path temporary(Service service) {
    return root.resolve("tmp").resolve(service.fileName());
  }

  /** Has a home for each worker that has run from this one. */
  public Path workers() {
    return root.resolve("workers");
  }

  /** Only a worker's home has this file. The worker takes the daemon's place there. */
  public Path workerIdentity() {
    return root.resolve("worker-id");
  }

  Path builds() {
    return root.resolve("builds");
  }
}

package gastown.daemon.internal;

import static org.awaitility.Awaitility.await;

import gastown.git.internal.Executables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A user's machine for one test class: its own HOME and GT_HOME, and a PATH that has git and the
 * usual tools but no model CLI. Every process started from it has ended when the class has.
 */
final class Sandbox implements BeforeAllCallback, AfterAllCallback {
  static final Path CHECKOUT = Path.of(System.getProperty("gastown.checkout"));
  static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("gastown.patience", 120));

  private static final String TOOLS =
      "awk basename bash cat chmod cp cut dirname env find git grep gzip head ln ls mkdir mktemp mv nohup perl ps readlink rm sed seq setsid sh sleep sort stty tail tar touch tr uname wc yes";

  private Path root;

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    Awaitility.setDefaultTimeout(PATIENCE);
    Awaitility.setDefaultPollInterval(Duration.ofMillis(25));
    root = Files.createTempDirectory("gt-test").toRealPath();
    Path tools = Files.createDirectory(root.resolve("tools"));
    for (String tool : TOOLS.split(" ")) {
      Optional<Path> found = Executables.find(tool, System.getenv());
      if (found.isPresent()) {
        Files.createSymbolicLink(tools.resolve(tool), found.get());
      }
    }
    Files.writeString(
        root.resolve(".gitconfig"),
        "[user]\nname = Tester\nemail = tester@example.invalid\n[init]\ndefaultBranch = main\n");
  }

  /** A shell in a new, empty folder. Its {@code $NOTES} is another, for what agents record. */
  Place folder() {
    Path own = Place.unchecked(() -> Files.createTempDirectory(root, "case"));
    Place.unchecked(() -> Files.createDirectory(own.resolve("notes")));
    return new Place(
        Place.unchecked(() -> Files.createDirectory(own.resolve("app"))),
        Map.of(
            "HOME", root.toString(),
            "GT_HOME", root.resolve("gt-home").toString(),
            "TMPDIR", own.toString(),
            "NOTES", own.resolve("notes").toString(),
            "JAVA_HOME", System.getProperty("java.home"),
            "GIT_CONFIG_NOSYSTEM", "1",
            "PATH", CHECKOUT.resolve("bin") + ":" + root.resolve("tools")));
  }

  Place repository() {
    Place repository = folder();
    repository.sh("git init -q && echo first >README && git add . && git commit -qm Start");
    return repository;
  }

  /** A repository with a ledger whose ids start with "app-". */
  Place ledger() {
    Place repository = repository();
    repository.bd("init").ok();
    return repository;
  }

  Place town() {
    Place repository = repository();
    repository.gt("init").ok();
    return repository;
  }

  /** A town that `gt install` made, with a rig for each name. */
  Place townOf(String... rigs) {
    Place town = folder();
    town.gt("install").ok();
    for (String rig : rigs) {
      town.gt("rig", "add", rig, town.remote(rig)).ok();
    }
    return town;
  }

  /** The daemons or hosts, as {@code service} is "daemon" or "host", that run from this home. */
  static List<ProcessHandle> services(String service, String home) {
    return naming(home)
        .filter(process -> commandLine(process).contains("@" + service + ".args"))
        .toList();
  }

  static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  static void kill(ProcessHandle process) {
    process.destroyForcibly();
    await().until(() -> !isRunning(process));
  }

  private static Stream<ProcessHandle> naming(String path) {
    return ProcessHandle.allProcesses().filter(process -> commandLine(process).contains(path));
  }

  private static String commandLine(ProcessHandle process) {
    return process.info().commandLine().orElse("");
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroy);
    // A host takes its agents with it, and may first restart a daemon.
    await()
        .until(
            () -> {
              List<ProcessHandle> left = naming(root.toString()).toList();
              left.forEach(ProcessHandle::destroy);
              return left.isEmpty();
            });
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}

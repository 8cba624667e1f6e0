package gastown.client.internal;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.locks.LockSupport;

/**
 * The complete thin client: it starts the daemon when none answers, and carries on when the daemon
 * dies or is replaced. The C client handles the usual case alone, and hands over to this one for
 * the rest.
 */
public final class JavaClient {
  private static final int MAX_UNANSWERED = 10;

  /** The C client's way to ask for a daemon. */
  private static final String START_ONLY = "--start-daemon";

  // A dying daemon's socket accepts for a moment longer.
  private static final long PAUSE_NANOS = 20_000_000;

  private JavaClient() {}

  /** Arguments: the build's folder, the program's name, then the user's arguments. */
  public static void main(String[] arguments) {
    int code;
    try {
      code =
          run(
              new Build(Path.of(arguments[0])),
              arguments[1],
              List.of(arguments).subList(2, arguments.length));
    } catch (IOException e) {
      String cause =
          e instanceof FileSystemException
              ? "cannot use " + e.getMessage() + ". Check GT_HOME."
              : e.getMessage();
      System.err.println(arguments[1] + ": " + cause);
      code = 1;
    }
    // Not exit: that would run the hook that stands for Ctrl-C.
    Runtime.getRuntime().halt(code);
  }

  private static int run(Build build, String program, List<String> arguments) throws IOException {
    Map<String, String> environment = callerEnvironment();
    Home home = Home.of(environment);
    boolean terminal = Boolean.getBoolean("gastown.terminal");
    String directory = System.getProperty("user.dir");
    if (arguments.equals(List.of(START_ONLY))) {
      start(home, build, environment).close();
      return 0;
    }
    List<String> next = arguments;
    int unanswered = 0;
    while (unanswered < MAX_UNANSWERED) {
      Request request =
          new Request(
              build.id(),
              program,
              directory,
              terminal,
              Boolean.getBoolean("gastown.screen"),
              next,
              environment);
      Optional<Connection> running = Connection.to(home.socket(Service.DAEMON));
      Optional<String> answer =
          running.isPresent() ? Optional.empty() : answerWithoutDaemon(request);
      if (answer.isPresent()) {
        System.out.println(answer.get());
        return 0;
      }
      try (Connection connection =
          running.isPresent() ? running.get() : start(home, build, environment)) {
        Relay relay = new Relay(connection, request);
        OptionalInt code = relay.run();
        if (code.isPresent()) {
          return code.getAsInt();
        }
        next = relay.onLoss().orElseThrow(JavaClient::lost);
        unanswered = relay.wasAnswered() ? 0 : unanswered + 1;
        LockSupport.parkNanos(PAUSE_NANOS * unanswered);
      }
    }
    throw lost();
  }

  private static IOException lost() {
    return new IOException(
        "the daemon went away during this command. Check whether it took effect before you repeat it; `gt daemon logs` may say why.");
  }

  /** The launch script sets LC_ALL so that Java reads arguments as UTF-8; this undoes that. */
  public static Map<String, String> callerEnvironment() {
    Map<String, String> environment = new HashMap<>(System.getenv());
    String locale = environment.remove("GT_CALLER_LC_ALL");
    if (locale != null) {
      environment.put("LC_ALL", locale);
      environment.remove("LC_ALL", "");
    }
    return environment;
  }

  /** An agent leaves the start to the session host, so that no daemon inherits its sandbox. */
  private static Connection start(Home home, Build build, Map<String, String> environment)
      throws IOException {
    if (Files.exists(home.workerIdentity())) {
      throw new IOException(
          "this agent's worker has stopped, and its bead goes to another. You can stop now.");
    }
    if (environment.containsKey(Home.TOKEN_VARIABLE)) {
      Optional<Connection> host = Connection.to(home.socket(Service.HOST));
      if (host.isPresent()) {
        try (Connection connection = host.get()) {
          connection.send(Frame.empty(Frame.WAKE));
          connection.receive();
        }
      }
    }
    return Service.DAEMON.connectOrStart(home, build);
  }

  /** The only commands that a client knows: asking after the daemon must not start one. */
  private static Optional<String> answerWithoutDaemon(Request request) {
    List<String> words = new ArrayList<>(request.arguments());
    boolean json = words.remove("--json");
    boolean asksAfterDaemon =
        words.equals(List.of("daemon", "status")) || words.equals(List.of("daemon", "stop"));
    if (!request.program().equals("gt") || !asksAfterDaemon) {
      return Optional.empty();
    }
    return Optional.of(
        json ? "{\n  \"running\": false,\n  \"pid\": null\n}" : "The daemon is not running.");
  }
}

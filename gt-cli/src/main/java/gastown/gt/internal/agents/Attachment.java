package gastown.gt.internal.agents;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import gastown.commands.internal.Keys;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.Chunk;
import gastown.sessions.internal.Sessions;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Joins the caller's terminal to an agent's, until they detach or the agent ends for good. */
final class Attachment {
  static final String HINT = "Ctrl-] detaches, and leaves the agent running.";
  // Ctrl-], plain and as the two keyboard protocols that chat programs switch on report it.
  private static final Pattern DETACH = Pattern.compile("\\x1d|\\e\\[93;5(:1)?u|\\e\\[27;5;93~");
  // Undoes whatever the agent may have switched on in the caller's terminal.
  private static final byte[] RESTORE =
      "\u001b[<99u\u001b[>4m\u001b7\u001b[?1049l\u001b[r\u001b8\u001b[?1;1000;1002;1003;1004;1006;2004l\u001b[?25h\u001b[0m\u001b[999H\r\n"
          .getBytes(UTF_8);

  private final Sessions host;
  private final Keys terminal;
  private final CompletableFuture<Boolean> detached = new CompletableFuture<>();
  private volatile String session;
  private volatile Keys.Size size;

  private Attachment(Sessions host, Keys terminal, String session) {
    this.host = host;
    this.terminal = terminal;
    this.session = session;
    this.size = terminal.size();
  }

  static Keys takeTerminal(GtCall call, String otherwise) {
    call.caller().requirePerson("attach to an agent");
    if (call.console().json()) {
      throw new Refusal("an agent's terminal has no JSON form. " + otherwise);
    }
    return call.console()
        .takeTerminal()
        .orElseThrow(
            () -> new Refusal("this needs a terminal for its input and output. " + otherwise));
  }

  static void to(GtCall call, Addressee agent) {
    Supervisor supervisor = call.supervisor();
    Presence presence = agent.awaitSession(supervisor);
    if (!presence.readsTerminal()) {
      throw new Refusal(
          "%s runs headless. Watch it with `gt logs %1$s -f`, and talk to it with `gt nudge`; or sling with --interactive."
              .formatted(agent.name()));
    }
    call.console()
        .onLoss(
            List.of(
                "attach",
                "--",
                agent.mailbox().bead().isEmpty() ? agent.address() : agent.mailbox().bead()));
    boolean left;
    try (Keys terminal = takeTerminal(call, "Use `gt peek` and `gt nudge` instead.")) {
      // After a handoff or a restart, the next session takes its place.
      Supplier<Optional<Presence>> successor =
          () -> {
            supervisor.await(
                outlook ->
                    outlook.scene().everyone().noneMatch(found -> !found.session().running()),
                Duration.ofSeconds(5));
            return agent.isExpected(supervisor.rig().board())
                ? Optional.of(agent.awaitSession(supervisor))
                : Optional.empty();
          };
      left = run(supervisor, terminal, presence, successor);
    }
    call.console()
        .note(
            left
                ? "Detached from " + agent.name() + ", which goes on."
                : agent.name() + " has ended.");
  }

  /** True if the person detached. */
  static boolean run(
      Supervisor supervisor,
      Keys terminal,
      Presence presence,
      Supplier<Optional<Presence>> successor) {
    Attachment attachment = new Attachment(supervisor.launcher().host(), terminal, presence.id());
    attachment.inBackground("attached keys", attachment::relayKeys, true);
    attachment.inBackground("attached screen", () -> attachment.relayScreens(successor), false);
    try {
      return attachment.detached.join();
    } catch (CompletionException e) {
      throw new Refusal(Failures.describe(requireNonNullElse(e.getCause(), e)));
    } finally {
      attachment.restore();
    }
  }

  private void inBackground(String name, Runnable relay, boolean endMeansDetached) {
    var unused =
        CompletableFuture.runAsync(relay, task -> new Thread(task, name).start())
            .handle(
                (done, failure) ->
                    failure == null
                        ? detached.complete(endMeansDetached)
                        : detached.completeExceptionally(failure));
  }

  private void relayKeys() {
    for (Optional<byte[]> keys = terminal.next(this::resize);
        keys.isPresent();
        keys = terminal.next(this::resize)) {
      Matcher detach = DETACH.matcher(new String(keys.get(), ISO_8859_1));
      boolean leaves = detach.find();
      host.press(session, Arrays.copyOf(keys.get(), leaves ? detach.start() : keys.get().length));
      if (leaves) {
        return;
      }
    }
  }

  private void resize(Keys.Size wanted) {
    size = wanted;
    if (wanted.columns() > 1 && wanted.rows() > 1) {
      host.resize(session, wanted.columns(), wanted.rows());
    }
  }

  private void relayScreens(Supplier<Optional<Presence>> successor) {
    for (Optional<String> next = Optional.of(session);
        next.isPresent();
        next = detached.isDone() ? Optional.empty() : successor.get().map(Presence::id)) {
      session = next.get();
      resize(size);
      Chunk chunk = new Chunk(new byte[0], Chunk.NOW, false);
      while (!chunk.last() && !detached.isDone()) {
        chunk = host.awaitPicture(session, chunk.next());
        show(chunk.bytes());
      }
    }
  }

  private synchronized void show(byte[] bytes) {
    if (!detached.isDone()) {
      terminal.show(bytes);
    }
  }

  private synchronized void restore() {
    terminal.show(RESTORE);
  }
}

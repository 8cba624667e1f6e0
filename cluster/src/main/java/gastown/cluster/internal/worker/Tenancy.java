package gastown.cluster.internal.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.client.internal.Frame;
import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Packet;
import gastown.git.internal.GitException;
import gastown.roles.internal.launch.Ports;
import gastown.roles.internal.launch.Startup;
import gastown.roles.internal.logbook.Stint;
import gastown.sessions.internal.HostProtocol;
import gastown.sessions.internal.ProcessorTime;
import gastown.sessions.internal.Session;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One lease as its worker holds it: makes the worktree, runs the agent, and pushes what that has
 * done, every so often and at its end. Whatever becomes of the lease, the work is pushed.
 */
final class Tenancy {
  private static final Duration START_PATIENCE = Duration.ofSeconds(4);
  private static final Duration PUSH_AGAIN = Duration.ofSeconds(5);

  private final long fence;
  private final Assignment assignment;
  private final Premises premises;
  private final String id;
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private final CompletableFuture<Void> reported = new CompletableFuture<>();
  private final CompletableFuture<Void> over = new CompletableFuture<>();
  private final CompletableFuture<Stay> started = new CompletableFuture<>();
  private volatile boolean stopWanted;
  private volatile Stint stint;
  private volatile Packet.Update last;

  Tenancy(long fence, Assignment assignment, Premises premises) {
    this.fence = fence;
    this.assignment = assignment;
    this.premises = premises;
    Startup startup = assignment.startup();
    id = startup.sessionId();
    stint =
        startup
            .stint()
            .having(
                startup
                    .agent()
                    .dialect()
                    .flatMap(cli -> cli.transcriptFolder(premises.environment()))
                    .map(Path::toString)
                    .stream()
                    .toList(),
                startup.stint().usage());
    last = Packet.Update.unstarted(fence, null);
  }

  long fence() {
    return fence;
  }

  String sessionId() {
    return id;
  }

  String bead() {
    return stint.bead();
  }

  /** Completes when the coordinator has been told how the session ended. */
  CompletableFuture<Void> reported() {
    return reported;
  }

  CompletableFuture<Void> over() {
    return over;
  }

  CompletableFuture<Void> released() {
    return released;
  }

  void stop() {
    stopWanted = true;
    // At once, as its own thread may be in a push that hangs.
    if (started.isDone() && !reported.isDone()) {
      ask(HostProtocol.STOP);
    }
    premises.changes().raise();
  }

  void release() {
    released.complete(null);
    stop();
  }

  /** For a coordinator that may have missed it. */
  void repeat() {
    premises.uplink().send(last);
  }

  /**
   * Returns when the lease is over. {@code requireAgent} refuses an agent that cannot run in a
   * directory.
   */
  void run(Supplier<Yard> yards, BiConsumer<Startup, Path> requireAgent) {
    Stay stay = null;
    try {
      Yard yard = yards.get();
      stay = new Stay(yard, yard.takeSlot(), assignment.code());
      stay.furnish(bead(), assignment);
      requireAgent.accept(assignment.startup(), stay.worktree());
      work(stay);
    } catch (IOException | RuntimeException e) {
      premises.say().accept(bead() + " failed here: " + Failures.describe(e));
      String reason = Secrets.redact(Failures.describe(e), premises.environment());
      ask(HostProtocol.STOP);
      report(Packet.Update.unstarted(fence, new Packet.Ending(reason, reason, null, reason)));
    } finally {
      reported.complete(null);
      released.join();
      ask(HostProtocol.FORGET);
      leave(stay);
    }
  }

  private void leave(@Nullable Stay stay) {
    try {
      Optional.ofNullable(stay).ifPresent(Stay::vacate);
    } catch (RuntimeException e) {
      premises
          .say()
          .accept("The worktree of " + bead() + " stays as it is: " + Failures.describe(e));
    } finally {
      over.complete(null);
    }
  }

  private void work(Stay stay) throws IOException {
    if (stopWanted) {
      report(Packet.Update.unstarted(fence, new Packet.Ending("", "", null, null)));
      return;
    }
    premises
        .terminals()
        .start(
            assignment
                .startup()
                .prepare(
                    new Startup.Site(
                        premises.home(),
                        stay.worktree(),
                        stay.promptFile(),
                        premises.environment(),
                        Ports.of(stay.worktree(), premises.terminals()::labelled)),
                    text -> localised(stay, text)));
    started.complete(stay);
    premises.say().accept(bead() + " has started in " + stay.worktree());
    Session ended = watch(stay);
    Packet.Yield yield = finish(stay, ended);
    premises
        .say()
        .accept(
            bead()
                + (ended.stopped()
                    ? " was stopped"
                    : " has ended with exit code " + ended.exitCode()));
    report(
        new Packet.Update(
            fence,
            ended,
            account(stay, ended),
            new Packet.Ending(ask(HostProtocol.OUTPUT), ask(HostProtocol.SCREEN), yield, null)));
  }

  private Session watch(Stay stay) {
    Duration lease = premises.uplink().lease();
    Instant nextCheckpoint = Instant.now().plus(lease);
    Instant nextReport = Instant.now().plus(lease.dividedBy(3));
    report(new Packet.Update(fence, session(), last.account(), null));
    while (true) {
      long mark = premises.changes().mark();
      Session now = session();
      if (!now.running()) {
        return now;
      }
      if (stopWanted) {
        ask(HostProtocol.STOP);
      }
      Session before = requireNonNull(last.session());
      if (Instant.now().isAfter(nextReport)) {
        report(new Packet.Update(fence, now, account(stay, now), null));
        nextReport = Instant.now().plus(lease.dividedBy(3));
      } else if (!Objects.equals(before.dialog(), now.dialog())
          || !Objects.equals(before.restingScreen(), now.restingScreen())) {
        report(new Packet.Update(fence, now, last.account(), null));
      }
      if (Instant.now().isAfter(nextCheckpoint)) {
        var unused = attempt(stay::checkpoint);
        nextCheckpoint = Instant.now().plus(lease);
      }
      premises
          .changes()
          .awaitAfter(mark, Duration.between(Instant.now(), nextReport).plusMillis(1));
    }
  }

  /** Its labels stay here: the coordinator has its own, and one of these is the session's token. */
  private Session session() {
    Session own = premises.terminals().labelled("stint", stint.id()).get(0);
    return new Session(
        id,
        Map.of(),
        own.pid(),
        own.exitCode(),
        own.stopped(),
        own.dialog(),
        own.silentMillis(),
        own.restingScreen());
  }

  /** The session counts as running until its work is on the remote, or it is no longer wanted. */
  private Packet.@Nullable Yield finish(Stay stay, Session ended) {
    boolean saysDone = !ended.stopped() && Objects.equals(ended.exitCode(), 0);
    AtomicReference<Packet.Yield> yield = new AtomicReference<>();
    Runnable save =
        () -> {
          if (saysDone) {
            yield.set(collect(stay));
          } else {
            stay.checkpoint();
          }
        };
    while (!attempt(save) && !stopWanted && stay.hasWorktree()) {
      report(new Packet.Update(fence, last.session(), account(stay, ended), null));
      released.copy().completeOnTimeout(null, PUSH_AGAIN.toMillis(), TimeUnit.MILLISECONDS).join();
    }
    return yield.get();
  }

  private Packet.Yield collect(Stay stay) {
    return premises.handingIn().take(() -> stay.collect(assignment, premises.environment()));
  }

  private boolean attempt(Runnable save) {
    try {
      save.run();
      return true;
    } catch (Refusal | GitException | UncheckedIOException e) {
      premises
          .say()
          .accept("The work on " + bead() + " has not been pushed: " + Failures.describe(e));
      return false;
    }
  }

  private void report(Packet.Update update) {
    last = update;
    repeat();
  }

  private String ask(char type) {
    try {
      return new String(premises.terminals().answer(Frame.ofText(type, id)), UTF_8);
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("these requests read and wait for nothing", e);
    }
  }

  /** It may take long. */
  Packet.Answer answer(Packet.Ask ask) {
    try {
      Stay stay = started.get(START_PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
      return new Packet.Answer(
          ask.id(),
          ask.type() == Packet.Ask.COLLECT
              ? Json.compact(collect(stay))
              : premises.terminals().answer(new Frame(ask.type(), ask.payload())),
          null);
    } catch (TimeoutException e) {
      return new Packet.Answer(
          ask.id(), new byte[0], "its worktree is still being made. Try again in a moment");
    } catch (IOException | InterruptedException | ExecutionException | RuntimeException e) {
      return new Packet.Answer(
          ask.id(), new byte[0], Secrets.redact(Failures.describe(e), premises.environment()));
    }
  }

  /** A text from the coordinator, with this machine's paths. */
  String localised(String text) {
    return started.thenApply(stay -> localised(stay, text)).getNow(text);
  }

  private String localised(Stay stay, String text) {
    return text.replace(assignment.reportFile(), stay.reportFile().toString());
  }

  private Packet.Account account(Stay stay, Session session) {
    return new Packet.Account(
        session.running() ? ProcessorTime.ofTree(session.pid()).toMillis() : 0,
        stint.used().orElse(null),
        stay.report(premises.environment()),
        stay.problem());
  }

  /** A CLI's hooks say where its transcript is, from which its costs are read here. */
  void noteHook(JsonNode event) {
    if (event.path("agent_id").asText().isEmpty() && event.path("session_id").isTextual()) {
      stint =
          stint.talkingIn(
              event.path("session_id").asText(), event.path("transcript_path").asText(""));
    }
  }
}

package gastown.cluster.internal.coordinator;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.client.internal.Connection;
import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.client.internal.Request;
import gastown.client.internal.Service;
import gastown.cluster.internal.wire.Packet;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs remote polecats' commands, each once, as a client of this daemon that has the polecat's
 * identity.
 */
final class Calls {
  private static final int REMEMBERED = 2000;
  private static final int MAX_OUTPUT_BYTES = 8 * 1024 * 1024;

  private final Home home;
  private final BiConsumer<Lease, Packet> reply;
  private final Executor threads = Executors.newCachedThreadPool();
  private final Map<String, CompletableFuture<Packet.Result>> latest = new LinkedHashMap<>();

  Calls(Home home, BiConsumer<Lease, Packet> reply) {
    this.home = home;
    this.reply = reply;
  }

  /** A call that comes again, as its result was lost, gets the same result. */
  synchronized void take(Supervisor supervisor, Lease lease, Packet.Call call) {
    String key = lease.deed().fence() + " " + call.id();
    CompletableFuture<Packet.Result> result =
        latest.computeIfAbsent(
            key, any -> CompletableFuture.supplyAsync(() -> run(supervisor, lease, call), threads));
    var unused =
        result.thenAcceptAsync(
            done -> {
              reply.accept(lease, done);
              forgetIfLong(key, done);
            },
            threads);
    if (latest.size() > REMEMBERED) {
      latest.remove(latest.keySet().iterator().next());
    }
  }

  /** Only a listing is long, and that may as well run again. */
  private synchronized void forgetIfLong(String key, Packet.Result result) {
    if (result.out().length() > 16_000) {
      latest.remove(key);
    }
  }

  private Packet.Result run(Supervisor supervisor, Lease lease, Packet.Call call) {
    Presence agent = lease.presence();
    // Nothing of the environment comes from the worker.
    Map<String, String> environment = new HashMap<>(System.getenv());
    environment.putAll(supervisor.launcher().placeVariables(agent.mailbox(), agent.role()));
    environment.put(Home.TOKEN_VARIABLE, lease.token());
    environment.put(Home.WORKER_VARIABLE, agent.worker().orElseThrow());
    List<String> arguments =
        call.arguments().stream().map(word -> word.replace('\0', ' ')).toList();
    Request request =
        new Request(
            "",
            call.program().equals("bd") ? "bd" : "gt",
            supervisor.rig().layout().root().toString(),
            false,
            arguments,
            environment);
    try (Connection daemon =
        Connection.to(home.socket(Service.DAEMON)).orElseThrow(EOFException::new)) {
      daemon.send(request.toFrame());
      return relay(daemon, lease, call);
    } catch (IOException e) {
      // It is on its way out, and the worker calls again once the next one is there.
      return new CompletableFuture<Packet.Result>()
          .completeOnTimeout(
              Packet.Result.refused(call.id(), "the town's daemon did not answer. Try again."),
              30,
              TimeUnit.SECONDS)
          .join();
    }
  }

  private Packet.Result relay(Connection daemon, Lease lease, Packet.Call call) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String needed = null;
    while (out.size() + err.size() <= MAX_OUTPUT_BYTES) {
      Frame frame = daemon.receive();
      switch (frame.type()) {
        case Frame.STDOUT -> out.writeBytes(frame.payload());
        case Frame.STDERR -> err.writeBytes(frame.payload());
        case Frame.ON_LOSS -> reply.accept(lease, new Packet.Began(call.id()));
        case Frame.EXIT -> {
          return new Packet.Result(
              call.id(),
              Byte.toUnsignedInt(frame.payload()[0]),
              out.toString(UTF_8),
              err.toString(UTF_8),
              needed);
        }
        case Frame.READ -> {
          byte[] content = call.files().get(frame.words().get(1));
          needed = content == null ? frame.words().get(1) : needed;
          daemon.send(contentOf(content));
        }
        default -> daemon.send(Frame.empty(Frame.FAILED));
      }
    }
    return Packet.Result.refused(
        call.id(), "the output is over 8 MB, which is too much for a worker. Ask for less.");
  }

  /**
   * Commands read their files before they change anything, so one that lacks a file can be run
   * again with it.
   */
  private static Frame[] contentOf(byte @Nullable [] content) {
    if (content == null) {
      return new Frame[] {Frame.empty(Frame.FAILED)};
    }
    return content.length == 0
        ? new Frame[] {Frame.empty(Frame.DATA)}
        : new Frame[] {new Frame(Frame.DATA, content), Frame.empty(Frame.DATA)};
  }
}

package gastown.cluster.internal.coordinator;

import gastown.client.internal.Home;
import gastown.client.internal.InnerCall;
import gastown.client.internal.Request;
import gastown.cluster.internal.wire.Packet;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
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

/**
 * Runs remote polecats' commands, each once, as a client of this daemon that has the polecat's
 * identity.
 */
final class Calls {
  private static final int REMEMBERED = 2000;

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
            false,
            arguments,
            environment);
    try {
      InnerCall ran =
          InnerCall.of(
              home, request, call.files(), () -> reply.accept(lease, new Packet.Began(call.id())));
      return new Packet.Result(call.id(), ran.code(), ran.out(), ran.err(), ran.neededFile());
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
}

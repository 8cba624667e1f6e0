package gastown.cluster.internal.worker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.client.internal.Connection;
import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.client.internal.Invocation;
import gastown.client.internal.Request;
import gastown.cluster.internal.wire.Packet;
import gastown.roles.internal.launch.Presence;
import gastown.sessions.internal.Session;
import gastown.text.internal.Digests;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;

/** Answers {@code gt} and {@code bd} in a worker's home, by having the coordinator run them. */
final class Counter {
  private static final int MAX_FILE_BYTES = 8 * 1024 * 1024;

  private record Waiting(
      Packet.Call call, CompletableFuture<Packet.Result> result, AtomicBoolean began) {}

  private final Premises premises;
  private final Function<String, Optional<Tenancy>> tenancyOfSession;
  private final Consumer<Boolean> sendAway;
  private final Map<String, Waiting> waiting = new ConcurrentHashMap<>();

  /** {@code sendAway} takes whether the worker is to leave at once. */
  Counter(
      Premises premises,
      Function<String, Optional<Tenancy>> tenancyOfSession,
      Consumer<Boolean> sendAway) {
    this.premises = premises;
    this.tenancyOfSession = tenancyOfSession;
    this.sendAway = sendAway;
  }

  void serve(Connection connection) {
    try {
      Frame first = connection.receive();
      if (first.type() == LocalWorkers.DISMISS) {
        connection.send(first);
        sendAway.accept(Boolean.parseBoolean(first.text()));
      }
      Request.from(first)
          .map(request -> new Invocation(request, connection))
          .ifPresent(this::serve);
    } catch (IOException e) {
      // The caller has gone.
    }
  }

  private void serve(Invocation invocation) {
    Optional<Tenancy> tenancy =
        premises
            .terminals()
            .labelled(
                Presence.TOKEN,
                invocation.request().environment().getOrDefault(Home.TOKEN_VARIABLE, ""))
            .stream()
            .findFirst()
            .map(Session::id)
            .flatMap(tenancyOfSession);
    Packet.Result result;
    try {
      result =
          run(
              tenancy.orElseThrow(
                  () ->
                      new Refusal(
                          "this is a worker's GT_HOME, and no session of it has your token.")),
              invocation);
    } catch (Refusal e) {
      result = Packet.Result.refused("", Failures.describe(e));
    }
    invocation.out(tenancy.isPresent() ? tenancy.get().localised(result.out()) : result.out());
    invocation.err(tenancy.isPresent() ? tenancy.get().localised(result.err()) : result.err());
    invocation.exit(result.code());
  }

  private Packet.Result run(Tenancy tenancy, Invocation invocation) {
    Request request = invocation.request();
    // If this worker dies, so does the session.
    invocation.onLoss(List.of());
    List<String> arguments =
        request.arguments().stream()
            .map(word -> Secrets.redact(word, request.environment()))
            .toList();
    Map<String, byte[]> files = new HashMap<>();
    if (request.program().equals("gt")
        && (arguments.equals(List.of("signal"))
            || arguments.containsAll(List.of("prime", "--hook")))) {
      byte[] event = read(invocation, "-");
      files.put("-", event);
      Json.parseObject(new String(event, UTF_8)).ifPresent(tenancy::noteHook);
    }
    while (true) {
      Packet.Result result =
          call(
              tenancy,
              new Packet.Call(
                  Digests.randomHex(8), tenancy.fence(), request.program(), arguments, files));
      if (result.neededFile() == null) {
        return result;
      }
      files.put(result.neededFile(), read(invocation, result.neededFile()));
    }
  }

  /** The coordinator cannot blank secrets that it does not know. */
  private static byte[] read(Invocation invocation, String file) {
    try {
      byte[] bytes = invocation.read(file, MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new Refusal(
            file + " is over 8 MB, which is too much for a worker. Commit it instead.");
      }
      return Secrets.redact(new String(bytes, ISO_8859_1), invocation.request().environment())
          .getBytes(ISO_8859_1);
    } catch (IOException e) {
      throw new Refusal("cannot read " + file + ": " + Failures.describe(e) + ". Check the path.");
    }
  }

  /** Waits for as long as the coordinator is away, and the lease stands. */
  private Packet.Result call(Tenancy tenancy, Packet.Call call) {
    Waiting own = new Waiting(call, new CompletableFuture<>(), new AtomicBoolean());
    waiting.put(call.id(), own);
    premises.uplink().send(call);
    CompletableFuture.anyOf(own.result, tenancy.released()).join();
    waiting.remove(call.id());
    return own.result.getNow(
        Packet.Result.refused(
            call.id(), "this session's lease is over. Your work is saved; you can stop now."));
  }

  void take(Packet.Result result) {
    Optional.ofNullable(waiting.get(result.id())).ifPresent(own -> own.result.complete(result));
  }

  void take(Packet.Began began) {
    Optional.ofNullable(waiting.get(began.id())).ifPresent(own -> own.began.set(true));
  }

  /**
   * Unless the coordinator {@code remembers} what it has run, a call that must not run twice fails.
   */
  void repeat(boolean remembers) {
    waiting
        .values()
        .forEach(
            own -> {
              if (remembers || !own.began.get()) {
                premises.uplink().send(own.call);
              } else {
                own.result.complete(
                    Packet.Result.refused(
                        own.call.id(),
                        "the town's daemon went away during this command. Check whether it took effect before you repeat it."));
              }
            });
  }
}

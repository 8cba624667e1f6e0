package gastown.gt.internal.flows;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.flows.Awaiting;
import gastown.text.internal.Durations;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code gt mol step} commands by which an agent waits without spending tokens. */
final class AwaitCommands {
  private AwaitCommands() {}

  private static Awaiting awaiting(GtCall call) {
    return new Awaiting(call.town(), call.console().interruption());
  }

  private abstract static class Waits extends GtAction {
    @Option(
        names = "--timeout",
        paramLabel = "TIME",
        description = "How long at most. Default: 60s.")
    @Nullable String timeout;

    @Option(
        names = "--backoff-base",
        paramLabel = "TIME",
        description =
            "Instead, wait this long, and longer after each wait in which nothing happened.")
    @Nullable String base;

    @Option(names = "--backoff-mult", paramLabel = "N", description = "By this factor. Default: 2.")
    @Nullable Integer factor;

    @Option(names = "--backoff-max", paramLabel = "TIME", description = "Up to this. Default: 24h.")
    @Nullable String longest;

    @Option(
        names = "--agent-bead",
        paramLabel = "NAME",
        description = "The name under which idle waits are counted. Default: your address.")
    @Nullable String counter;

    abstract Awaiting.Result await(Awaiting awaiting, Duration patience);

    @Override
    protected final void run(GtCall call) {
      Awaiting awaiting = awaiting(call);
      String name = requireNonNullElse(counter, call.caller().mailbox().address());
      int idle = awaiting.idleCycles(name);
      Awaiting.Result result = await(awaiting, patience(idle));
      int now = result.reason().equals("timeout") ? idle + 1 : 0;
      awaiting.noteIdleCycles(name, now);
      call.report(
          ((ObjectNode) Json.tree(result)).put("idle_cycles", now),
          "The wait has ended: "
              + result.reason()
              + "."
              + result.events().stream().map(event -> "\n" + event).collect(Collectors.joining()));
    }

    private Duration patience(int idle) {
      if (base == null
          ? factor != null || longest != null
          : timeout != null || (factor != null && factor < 1)) {
        throw new Refusal(
            "give either --timeout, or --backoff-base with a --backoff-mult of at least 1 and a --backoff-max.");
      }
      if (base == null) {
        return Durations.parse("--timeout", requireNonNullElse(timeout, "60s"));
      }
      double grown =
          Durations.parse("--backoff-base", base).toMillis()
              * Math.pow(requireNonNullElse(factor, 2), idle);
      return Duration.ofMillis(
          Math.min(
              (long) grown,
              Durations.parse("--backoff-max", requireNonNullElse(longest, "24h")).toMillis()));
    }
  }

  @Command(description = "Wait until a bead of the town changes, or mail comes.")
  static final class Signal extends Waits {
    @Override
    Awaiting.Result await(Awaiting awaiting, Duration patience) {
      return awaiting.signal(patience);
    }
  }

  @Command(description = "Wait until a channel has events, and show them.")
  static final class Event extends Waits {
    @Option(names = "--channel", required = true, paramLabel = "NAME", description = "The channel.")
    String channel = "";

    @Option(names = "--cleanup", description = "Take the events away.")
    boolean take;

    @Override
    Awaiting.Result await(Awaiting awaiting, Duration patience) {
      return awaiting.event(channel, patience, take);
    }
  }

  @Command(description = "Put an event on a channel.")
  static final class Emit extends GtAction {
    @Option(names = "--channel", required = true, paramLabel = "NAME", description = "The channel.")
    String channel = "";

    @Option(
        names = "--type",
        required = true,
        paramLabel = "TYPE",
        description = "What has happened.")
    String type = "";

    @Option(names = "--payload", paramLabel = "NAME=VALUE", description = "A detail. Repeatable.")
    Map<String, String> payload = new LinkedHashMap<>();

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      payload.replaceAll((name, value) -> call.caller().reason(value));
      call.report(
          awaiting(call).emit(channel, call.caller().reason(type), payload),
          "Emitted on " + channel + ".");
    }
  }
}

package gastown.roles.internal.flows;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Beads;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Seat;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Lets an agent wait for something to happen, at no cost in tokens. */
public record Awaiting(Town town, CompletableFuture<?> interruption) {
  private static final int MAX_EVENTS = 1000;

  /** {@code reason} is signal, event or timeout. */
  public record Result(String reason, double elapsedSeconds, List<JsonNode> events) {}

  /** Until any ledger of the town changes, as it does with mail. */
  public Result signal(Duration patience) {
    Supplier<List<Beads>> ledgers =
        () -> town.all().stream().map(rig -> rig.rig().lastBoard().beads()).toList();
    List<Beads> before = ledgers.get();
    Instant began = Instant.now();
    boolean changed =
        town.headquarters().await(any -> !ledgers.get().equals(before), patience, interruption);
    return new Result(changed ? "signal" : "timeout", secondsSince(began), List.of());
  }

  /**
   * Until the channel has events. With {@code take} they are gone afterwards, and each goes to one
   * caller only.
   */
  public Result event(String channel, Duration patience, boolean take) {
    Instant began = Instant.now();
    List<JsonNode> events = new ArrayList<>();
    town.headquarters()
        .await(
            any -> {
              synchronized (Awaiting.class) {
                for (File file : files(channel)) {
                  Json.parseObject(TextFile.read(file.toPath()).text()).ifPresent(events::add);
                  var unused = take && file.delete();
                }
              }
              return !events.isEmpty();
            },
            patience,
            interruption);
    return new Result(events.isEmpty() ? "timeout" : "event", secondsSince(began), events);
  }

  public ObjectNode emit(String channel, String type, Map<String, String> payload) {
    if (files(channel).size() >= MAX_EVENTS) {
      throw new Refusal(
          "%d events wait in %s. Take them with `gt mol step await-event --channel %2$s --cleanup`."
              .formatted(MAX_EVENTS, channel));
    }
    Instant now = Instant.now();
    ObjectNode event =
        Json.object()
            .put("type", type)
            .put("channel", channel)
            .put("timestamp", now.toString())
            .set("payload", Json.tree(payload));
    AtomicFile.write(
        folder(channel)
            .resolve(Order.slingAt(now).replace(":", "") + "-" + UUID.randomUUID() + ".event"),
        Json.pretty(event));
    town.headquarters().wake();
    return event;
  }

  private Path folder(String channel) {
    if (!channel.matches("[\\w-]{1,60}")) {
      throw new Refusal(
          "a channel cannot be named '"
              + channel
              + "'. Use up to 60 letters, digits, '-' and '_'.");
    }
    return town.layout().runtime().resolve("events").resolve(channel);
  }

  private List<File> files(String channel) {
    return Stream.of(requireNonNullElse(folder(channel).toFile().listFiles(), new File[0]))
        .filter(file -> file.getName().endsWith(".event"))
        .sorted()
        .toList();
  }

  /**
   * How many waits in a row under that name have ended with nothing. It is kept for the next wait
   * only, so a lost count costs a short wait.
   */
  public int idleCycles(String name) {
    return Optional.of(counter(name))
        .filter(Files::exists)
        .map(file -> TextFile.read(file).text().strip())
        .filter(text -> text.matches("\\d{1,9}"))
        .map(Integer::valueOf)
        .orElse(0);
  }

  public void noteIdleCycles(String name, int count) {
    AtomicFile.write(counter(name), Integer.toString(count));
  }

  private Path counter(String name) {
    return town.layout().runtime().resolve("events").resolve(Seat.slug(name) + ".idle");
  }

  private static double secondsSince(Instant began) {
    return Duration.between(began, Instant.now()).toMillis() / 1000.0;
  }
}

package gastown.gt.internal.views;

import gastown.commands.internal.Console;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Feed;
import gastown.text.internal.Durations;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Show the town's latest events: every change to its ledgers.")
final class ShowFeed extends GtAction {
  private static final int MAX_EVENTS = 10_000;

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "How many of the latest. Default: 100.")
  int limit = 100;

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description = "Only those of the last 30m, 2h or the like.")
  @Nullable String since;

  @Option(
      names = {"--plain", "--no-follow"},
      description = "As by default: plain lines, and no following unless it is asked for.")
  boolean plain;

  @Option(
      names = {"-f", "--follow"},
      description = "Go on printing until Ctrl-C. With --json, one object for each line.")
  boolean follow;

  @Option(names = "--rig", paramLabel = "RIG", description = "Only this rig's.")
  @Nullable String rig;

  @Override
  protected void run(GtCall call) {
    if (limit < 0 || limit > MAX_EVENTS) {
      throw new Refusal("--limit must be from 0 to " + MAX_EVENTS + ", not " + limit + ".");
    }
    Feed feed = new Feed(() -> call.everywhere(rig));
    Instant from =
        since == null ? Instant.EPOCH : Instant.now().minus(Durations.parse("--since", since));
    List<Feed.Event> latest =
        feed.next(limit).stream()
            .filter(event -> !Instant.parse(event.time()).isBefore(from))
            .toList();
    if (!follow) {
      call.table(
          latest,
          event -> cells(call, event),
          limit == 0 || since != null ? "No event is that recent." : "Nothing has happened yet.");
      return;
    }
    Console console = call.console();
    console.reportInLines();
    console.onLoss(
        Stream.concat(
                Stream.of("feed", "-f", "--limit=0", "--json=" + console.json()),
                Stream.ofNullable(rig).map("--rig="::concat))
            .toList());
    Consumer<List<Feed.Event>> print =
        events -> {
          events.forEach(
              event -> console.report(() -> event, () -> String.join("  ", cells(call, event))));
          console.flush();
        };
    print.accept(latest);
    call.town()
        .headquarters()
        .await(
            any -> {
              print.accept(feed.next(MAX_EVENTS));
              return false;
            },
            Duration.ofDays(3650),
            console.interruption());
  }

  private static List<String> cells(GtCall call, Feed.Event event) {
    return List.of(
        Instant.parse(event.time()).truncatedTo(ChronoUnit.SECONDS).toString(),
        (call.town().isInstalled() ? event.rig() + "  " : "") + event.actor(),
        event.summary());
  }
}

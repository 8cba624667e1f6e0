package gastown.dashboard.internal;

import gastown.roles.internal.Feed;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Failures;
import gastown.text.internal.LastLines;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Gives every open page the same overview, which is made at most twice a second however many there
 * are.
 */
final class Viewers {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final Duration LEAST_GAP = Duration.ofMillis(500);
  private static final Duration COSTS_HOLD = Duration.ofSeconds(5);
  private static final int EVENTS_SHOWN = 30;
  private static final int LINES_OF_SCREEN = 60;

  record Numbered(long version, Overview overview) {}

  private final Town town;
  private final Feed feed;
  private final Deque<Feed.Event> events = new ArrayDeque<>();
  private Overview.Costs costs;
  private Instant costsRead = Instant.now();
  private Instant made = Instant.EPOCH;
  private @Nullable Numbered latest;

  Viewers(Town town) {
    this.town = town;
    feed = new Feed(town::all);
    costs = Overview.Costs.of(town);
  }

  /** Waits a while for one that is later than the page's. */
  Numbered after(long version) {
    town.passes().awaitAfter(version, PATIENCE);
    return current();
  }

  private synchronized Numbered current() {
    boolean costsDue = costsRead.plus(COSTS_HOLD).isBefore(Instant.now());
    if (latest != null && latest.version == town.passes().mark() && !costsDue) {
      return latest;
    }
    LockSupport.parkNanos(
        LEAST_GAP
            .minus(Collections.min(List.of(LEAST_GAP, Duration.between(made, Instant.now()))))
            .toNanos());
    long version = town.passes().mark();
    feed.next(EVENTS_SHOWN).forEach(events::addFirst);
    while (events.size() > EVENTS_SHOWN) {
      events.removeLast();
    }
    if (costsDue) {
      costs = Overview.Costs.of(town);
      costsRead = Instant.now();
    }
    latest = new Numbered(version, Overview.of(town, costs, List.copyOf(events)));
    made = Instant.now();
    return latest;
  }

  /** By the names that {@link AgentState} gives their sessions. */
  Map<String, String> screens(Set<String> sessions) {
    Map<String, String> screens = new HashMap<>();
    for (Supervisor supervisor : town.all()) {
      supervisor
          .outlook()
          .scene()
          .everyone()
          .filter(agent -> sessions.contains(agent.handle()))
          .forEach(agent -> screens.put(agent.handle(), screenOf(supervisor, agent)));
    }
    return screens;
  }

  private static String screenOf(Supervisor supervisor, Presence agent) {
    try {
      return String.join(
          "\n",
          LastLines.of(supervisor.transcripts().screen(agent, LINES_OF_SCREEN), LINES_OF_SCREEN));
    } catch (Refusal e) {
      return "(" + Failures.describe(e) + ")";
    }
  }
}

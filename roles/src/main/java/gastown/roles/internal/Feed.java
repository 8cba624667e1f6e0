package gastown.roles.internal;

import gastown.beads.internal.ledger.Trail;
import gastown.roles.internal.patrol.Supervisor;
import gastown.town.internal.Rig;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Follows what happens in a town. Every event is a transaction of one of its ledgers. */
public final class Feed {
  public record Event(String time, String rig, String actor, String summary) {}

  private final Supplier<List<Supervisor>> supervisors;
  private final Map<Rig, Trail> trails = new HashMap<>();

  public Feed(Supplier<List<Supervisor>> supervisors) {
    this.supervisors = supervisors;
  }

  /** At most the latest {@code limit} of the events since the last call, the oldest first. */
  public List<Event> next(int limit) {
    List<Rig> rigs = supervisors.get().stream().map(Supervisor::rig).toList();
    trails.keySet().retainAll(rigs);
    List<Event> events =
        rigs.stream()
            .flatMap(
                rig ->
                    trails.computeIfAbsent(rig, any -> new Trail(rig.ledger())).next(limit).stream()
                        .map(
                            entry ->
                                new Event(
                                    entry.time().toString(),
                                    rig.name(),
                                    entry.actor(),
                                    entry.summary())))
            .sorted(Comparator.comparing(event -> Instant.parse(event.time())))
            .toList();
    return events.subList(Math.max(0, events.size() - limit), events.size());
  }
}

package gastown.beads.internal;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The figures of {@code bd status}. */
public record Statistics(
    long totalIssues,
    long openIssues,
    long inProgressIssues,
    long closedIssues,
    long blockedIssues,
    long deferredIssues,
    long readyIssues,
    long pinnedIssues,
    long epicsEligibleForClosure,
    double averageLeadTimeHours) {
  public static Statistics of(Beads beads, Instant now) {
    List<Bead> counted = beads.all().stream().filter(bead -> !bead.isBookkeeping()).toList();
    Map<String, Long> byStatus =
        counted.stream().collect(Collectors.groupingBy(Bead::status, Collectors.counting()));
    double leadSeconds =
        counted.stream()
            .flatMap(
                bead ->
                    bead
                        .time("closed_at")
                        .map(closed -> Duration.between(bead.createdAt(), closed))
                        .stream())
            .mapToLong(Duration::toSeconds)
            .average()
            .orElse(0);
    return new Statistics(
        counted.size(),
        byStatus.getOrDefault(Status.OPEN, 0L),
        byStatus.getOrDefault(Status.IN_PROGRESS, 0L),
        byStatus.getOrDefault(Status.CLOSED, 0L),
        Queries.blocked(beads).count(),
        byStatus.getOrDefault(Status.DEFERRED, 0L),
        Queries.ready(beads, now, Set.of()).count(),
        beads.all().stream()
            .filter(bead -> bead.flag("pinned") || bead.status().equals(Status.PINNED))
            .count(),
        Queries.epics(beads).filter(Queries.EpicProgress::eligibleForClose).count(),
        Math.round(leadSeconds / 36) / 100.0);
  }
}

package gastown.beads.internal;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What {@code bd}'s listings select, before the caller's own filters. */
public final class Queries {
  private static final Duration RECENT = Duration.ofDays(2);

  private Queries() {}

  /** What {@code bd ready} leaves out unless it is asked for. */
  public enum Also {
    BOOKKEEPING,
    EPHEMERAL,
    DEFERRED
  }

  /** The ready beads by priority. Only as many are looked at as the caller takes. */
  public static Stream<Bead> ready(Beads beads, Instant now, Set<Also> also) {
    Readiness readiness = new Readiness(beads);
    return beads
        .candidates()
        .filter(
            bead ->
                (also.contains(Also.EPHEMERAL) || !bead.isEphemeral())
                    // Beads lists templates, but nobody can do or close a cooked formula's.
                    && !(bead.isTemplate() && !bead.text(Bead.FORMULA).isEmpty())
                    && (also.contains(Also.BOOKKEEPING) || IssueType.isWork(bead.type()))
                    && (also.contains(Also.DEFERRED) || !Readiness.isDeferred(beads, bead, now))
                    && readiness.blockers(bead).isEmpty());
  }

  /** The beads that waited for one of these, and are ready. */
  public static List<Bead> freedBy(Beads beads, List<Bead> closed, Instant now) {
    return closed.stream()
        .flatMap(bead -> Link.up(beads, bead).stream())
        .filter(link -> link.edge().blocks())
        .map(Link::other)
        .distinct()
        .filter(bead -> Readiness.isReady(beads, bead, now))
        .sorted(Bead.BY_PRIORITY)
        .toList();
  }

  /** A blocked bead, with its unsettled targets, or else its blocked parents. */
  public record Blocked(Bead bead, List<String> by) {}

  public static Stream<Blocked> blocked(Beads beads) {
    Readiness readiness = new Readiness(beads);
    return beads
        .unsettled()
        .map(bead -> new Blocked(bead, readiness.blockedBy(bead)))
        .filter(blocked -> !blocked.by().isEmpty());
  }

  public record EpicProgress(Bead epic, int children, int closed) {
    public boolean eligibleForClose() {
      return children > 0 && closed == children;
    }
  }

  /** The epics that are not closed. */
  public static Stream<EpicProgress> epics(Beads beads) {
    return beads.all().stream()
        .filter(bead -> bead.isEpic() && !bead.isClosed())
        .sorted(Bead.BY_PRIORITY)
        .map(
            epic -> {
              List<Bead> children = beads.children(epic.id());
              return new EpicProgress(
                  epic, children.size(), (int) children.stream().filter(Bead::isClosed).count());
            });
  }

  /** The last 48 hours by priority, then the rest from the oldest. */
  public static Comparator<Bead> hybridOrder(Instant now) {
    Instant cutoff = now.minus(RECENT);
    return Comparator.<Bead>comparingInt(
            bead -> bead.createdAt().isAfter(cutoff) ? bead.priority() : Integer.MAX_VALUE)
        .thenComparing(Bead.OLDEST_FIRST);
  }
}

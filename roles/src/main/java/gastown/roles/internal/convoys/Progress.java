package gastown.roles.internal.convoys;

import com.fasterxml.jackson.annotation.JsonIgnore;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Readiness;
import gastown.beads.internal.Status;
import gastown.roles.internal.Tracking;
import gastown.roles.internal.patrol.Town;
import gastown.town.internal.post.Convoy;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How far a convoy has come. */
public record Progress(Convoy convoy, List<Tracked> tracked) {
  /**
   * {@code status} is "deleted" for a bead that is gone, and "unknown" while a rig cannot be read.
   */
  public record Tracked(
      String id,
      String title,
      String status,
      String issueType,
      @Nullable String rig,
      @Nullable String stage,
      @Nullable Boolean blocked,
      @Nullable String assignee,
      @Nullable String worker) {
    static Tracked of(Town town, String id) {
      return town.find(id)
          .map(Tracked::of)
          .orElseGet(
              () ->
                  new Tracked(
                      id,
                      "",
                      town.troubles().isEmpty() ? "deleted" : "unknown",
                      "",
                      null,
                      null,
                      null,
                      null,
                      null));
    }

    private static Tracked of(Town.Held held) {
      Bead bead = held.bead();
      Optional<Work> work = Work.of(bead).filter(found -> bead.isClosed() || !found.finished());
      boolean blocked =
          !bead.isClosed()
              && !Readiness.blockers(held.supervisor().rig().ledger().glance(), bead).isEmpty();
      return new Tracked(
          bead.id(),
          bead.title(),
          bead.status(),
          bead.type(),
          held.supervisor().rig().name(),
          work.map(found -> found.stage().label()).orElse(null),
          blocked ? Boolean.TRUE : null,
          bead.assignee().isEmpty() ? null : bead.assignee(),
          work.filter(found -> found.stage() instanceof Stage.Working)
              .map(found -> found.occupiedSeat().polecat())
              .orElse(null));
    }

    @JsonIgnore
    public boolean isOver() {
      return status.equals(Status.CLOSED) || status.equals("deleted");
    }

    @JsonIgnore
    public boolean hasDelivered() {
      return "landed".equals(stage) || "reported".equals(stage);
    }

    /** Whether it could start, and nobody has it. */
    @JsonIgnore
    public boolean isReady() {
      return status.equals(Status.OPEN) && blocked == null && stage == null && assignee == null;
    }
  }

  public static Progress of(Town town, Convoy convoy) {
    return new Progress(
        convoy, new Tracking(town).idsOf(convoy).stream().map(id -> Tracked.of(town, id)).toList());
  }

  public long completed() {
    return tracked.stream().filter(Tracked::isOver).count();
  }

  public List<String> ready() {
    return tracked.stream().filter(Tracked::isReady).map(Tracked::id).toList();
  }

  /** Whether it has work that could start and none under way, or no beads at all. */
  public boolean isStranded() {
    return tracked.isEmpty()
        || (!ready().isEmpty()
            && tracked.stream()
                .noneMatch(
                    bead ->
                        Set.of("working", "in_review", "merging")
                            .contains(String.valueOf(bead.stage()))));
  }

  /** Never says "landed" of what a person closed or deleted. */
  public String outcome() {
    long landed = tracked.stream().filter(Tracked::hasDelivered).count();
    long open = tracked.size() - completed();
    return "%d of %d %s"
            .formatted(
                landed,
                tracked.size(),
                tracked.stream().anyMatch(bead -> "reported".equals(bead.stage()))
                    ? "landed or reported"
                    : "landed")
        + (completed() > landed ? ", " + (completed() - landed) + " closed without landing" : "")
        + (open > 0 ? ", " + open + " still open" : "");
  }
}

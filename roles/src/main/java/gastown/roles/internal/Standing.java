package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.roles.internal.patrol.Outlook;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where one bead stands, as reports show it.
 *
 * @param stage a {@link Stage}'s label; or {@code not_slung}, or {@code closed} for one that a
 *     person closed unslung
 * @param waiting why it does not move by itself
 * @param setback why it was last sent back
 */
public record Standing(
    String id,
    String title,
    String stage,
    int attempt,
    @Nullable String polecat,
    @Nullable String worker,
    @Nullable String branch,
    @Nullable String waiting,
    @Nullable String setback) {

  /** {@code outlook} is that of the bead's rig, and is needed only for unfinished work. */
  public static Standing of(Optional<Outlook> outlook, Bead bead, Optional<Work> work) {
    if (work.isEmpty() || (work.get().finished() && !bead.isClosed())) {
      return bead.isClosed()
          ? new Standing(bead.id(), bead.title(), "closed", 0, null, null, null, null, null)
          : new Standing(
              bead.id(),
              bead.title(),
              "not_slung",
              0,
              null,
              null,
              null,
              bead.isEpic()
                  ? "it lands once its tasks have"
                  : "start it with `gt sling " + bead.id() + "`",
              null);
    }
    Optional<Seat> seat = work.map(Work::seat);
    return new Standing(
        bead.id(),
        bead.title(),
        work.get().stage().label(),
        work.get().attempt(),
        seat.map(Seat::polecat).orElse(null),
        outlook
            .filter(any -> seat.isPresent())
            .flatMap(seen -> seen.scene().workerOf(bead.id()))
            .orElse(null),
        seat.map(Seat::branch).orElse(null),
        outlook
            .flatMap(seen -> seen.scene().board().job(bead.id()).flatMap(seen::whyWaiting))
            .orElse(null),
        work.map(Work::setback).map(Setback::reason).orElse(null));
  }

  /** Every unfinished job of the town, in turn. */
  public static List<Standing> all(Outlook outlook) {
    return outlook.scene().board().jobs().stream()
        .map(job -> of(Optional.of(outlook), job.bead(), Optional.of(job.work())))
        .toList();
  }

  public boolean landed() {
    return stage.equals("landed");
  }

  /** Whether it has landed, or its report is in. */
  public boolean delivered() {
    return landed() || stage.equals("reported");
  }
}

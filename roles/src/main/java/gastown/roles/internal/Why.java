package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Readiness;
import gastown.beads.internal.Status;
import gastown.roles.internal.patrol.MergeQueue;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Convoy;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;

/** What a bead waits for, and what would move it. */
public record Why(String id, String stage, String reason) {
  public static Why of(Supervisor supervisor, String typed) {
    Outlook outlook = supervisor.freshOutlook();
    Board board = outlook.scene().board();
    Bead bead = Ids.forReading(board.beads(), typed);
    Optional<Job> job = board.job(bead.id());
    String reason =
        job.map(
                found ->
                    outlook
                        .standstill()
                        .filter(any -> found.work().underWay())
                        .map(why -> "the town is not moving: " + why)
                        .or(() -> outlook.whyWaiting(found))
                        .orElseGet(() -> underWay(outlook, found)))
            .orElseGet(
                () -> lost(supervisor.rig(), bead).orElseGet(() -> notSlung(board.beads(), bead)));
    return new Why(
        bead.id(),
        job.map(found -> found.stage().label()).orElse(bead.isClosed() ? "closed" : "not_slung"),
        reason);
  }

  private static String underWay(Outlook outlook, Job job) {
    String peek = " `gt peek " + job.id() + "` looks in.";
    if (job.stage() instanceof Stage.Working) {
      return "%s is working on it, in attempt %d."
              .formatted(job.work().occupiedSeat().polecat(), job.work().attempt())
          + peek;
    }
    if (job.stage() instanceof Stage.InReview) {
      return "it waits for its reviewer's verdict. `gt mq approve %s` gives yours instead."
          .formatted(job.id());
    }
    if (job.stage() instanceof Stage.Merging) {
      List<Job> queue = MergeQueue.inTurn(outlook.scene().board());
      return "it waits for the checks, as number %d of %d in the merge queue. `gt mq list` shows that."
          .formatted(queue.indexOf(job) + 1, queue.size());
    }
    return job.work().order().assignee() == null
        ? "it waits for a free polecat. `bd update %s -p 0` puts it first.".formatted(job.id())
        : "it waits for %s to be free. `gt sling %s` gives it to a polecat instead."
            .formatted(job.work().order().assignee(), job.id());
  }

  private static Optional<String> lost(Rig rig, Bead bead) {
    return Work.of(bead)
        .filter(
            work ->
                bead.isClosed()
                    && work.town().equals(rig.id())
                    && work.stage() instanceof Stage.Landed landed
                    && rig.target(work.order().target())
                        .find()
                        .filter(tip -> !rig.history().has(tip, landed.merge()))
                        .isPresent())
        .map(
            work ->
                "it landed, but %s has been reset or rebased since. If its change is gone, `gt rescue restore %s` brings it back."
                    .formatted(work.order().target(), bead.id()));
  }

  private static String notSlung(Beads beads, Bead bead) {
    if (bead.isClosed()) {
      return "%s. `bd reopen %s` opens it again."
          .formatted(
              Printable.line(bead.text("close_reason").replaceFirst("^$", "it is closed"), 200),
              bead.id());
    }
    if (Convoy.of(bead).isPresent()) {
      return "it is a convoy. `gt convoy status " + bead.id() + "` shows its beads.";
    }
    if (Work.of(bead).filter(work -> !work.finished()).isPresent()) {
      return "another clone of this repository supervises it. Run `gt why "
          + bead.id()
          + "` there.";
    }
    if (!bead.status().equals(Status.OPEN)) {
      return "its status is %s. Run `bd update %s --status open`, and then `gt sling %2$s`."
          .formatted(bead.status(), bead.id());
    }
    List<String> blockers = Readiness.blockers(beads, bead).stream().limit(10).toList();
    return blockers.isEmpty()
        ? "nobody has been given it. `gt sling " + bead.id() + "` starts it."
        : "it is not slung, and needs %s. `gt sling %s %s` starts them all."
            .formatted(String.join(", ", blockers), String.join(" ", blockers), bead.id());
  }
}

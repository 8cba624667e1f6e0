package gastown.roles.internal.launch;

import gastown.formulas.internal.Delivery;
import gastown.git.internal.Git;
import gastown.sessions.internal.agents.Shell;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Work;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Starts the polecat or the reviewer that a bead needs. */
public record ShiftStarts(Launcher launcher, Sponsors sponsors, Prompts prompts) {
  public void start(Job job, Shift shift) {
    launcher.start(launch(job, shift, prepareWorktree(job.work(), shift)));
  }

  /** Starts a polecat on another machine. Here it has only its branch. */
  public void startOn(Workers workers, String worker, Job job, Shift shift) {
    Rig rig = launcher.rig();
    Git git = gitOf(job.work(), shift);
    String last = rig.seating().lend(git, job.work().occupiedSeat(), rig::fateOf);
    boolean afresh = startsOver(job.work(), shift);
    if (afresh) {
      rig.worktrees().save(git, job.id(), last);
    }
    String commit = afresh ? rig.target(job.work().order().target()).tip() : last;
    launcher.start(
        launch(job, shift, rig.worktrees().path(shift.worktree())),
        startup -> workers.start(worker, job, commit, startup));
  }

  private Launch launch(Job job, Shift shift, Path worktree) {
    Rig rig = launcher.rig();
    Work work = job.work();
    Order order = work.order();
    boolean reviews = shift.role() == Role.WITNESS;
    Settings.Casting casting =
        new Settings.Casting(
            rig.settings().current().agent(shift.agent()),
            Optional.ofNullable(reviews ? order.reviewerModel() : order.model()));
    Sponsor sponsor = sponsors.of(order.sling());
    Mailbox mailbox = shift.mailbox(rig.name());

    Map<String, String> variables = new HashMap<>();
    variables.put("GT_BEAD", job.id());
    variables.put("GT_TARGET", rig.target(order.target()).revision());
    variables.put("GT_ATTEMPT", Integer.toString(work.attempt()));
    if (!reviews) {
      variables.put("GT_POLECAT", shift.worktree());
      if (Delivery.of(job.bead()) != Delivery.COMMIT) {
        Path report = rig.layout().reportOf(job.bead());
        report.toFile().getParentFile().mkdirs();
        variables.put("GT_REPORT_FILE", report.toString());
      }
    }
    Map<String, String> labels = new HashMap<>(shift.labels());
    labels.put("sling", order.sling());
    boolean handedOff = prompts.hasHandoff(mailbox);
    return new Launch(
        launcher.sessionId(shift.path()),
        shift.role(),
        mailbox,
        job.id(),
        casting,
        order.interactive() && !reviews,
        sponsor,
        worktree,
        new Launch.Opening(
            handedOff ? "self" : Member.MAYOR,
            handedOff
                ? "handoff"
                : reviews ? "review" : work.setback() == null ? "assigned" : "retry",
            prompts.forShift(shift.role(), mailbox, job),
            rig.layout()
                .logs(job.id())
                .resolve(shift.run() + "-" + shift.role().label() + ".prompt.md"),
            job.bead().text("command")),
        shift.log(rig.layout()),
        Optional.empty(),
        variables,
        labels);
  }

  private Git gitOf(Work work, Shift shift) {
    return sponsors
        .of(work.order().sling())
        .git(launcher.rig().layout().root(), shift.mailbox(launcher.rig().name()).address());
  }

  /** A command cannot resolve a conflict, but it can be run again on what has landed since. */
  private boolean startsOver(Work work, Shift shift) {
    Setback setback = work.setback();
    return launcher.rig().settings().current().agent(shift.agent()) instanceof Shell
        && setback != null
        && setback.kind() == Setback.Kind.CONFLICT;
  }

  private Path prepareWorktree(Work work, Shift shift) {
    Rig rig = launcher.rig();
    Git git = gitOf(work, shift);
    if (shift.role() == Role.WITNESS) {
      return rig.worktrees().forReader(git, shift.worktree(), shift.commit());
    }
    Path worktree =
        rig.seating()
            .take(
                git,
                shift.bead(),
                work.occupiedSeat(),
                rig.settings().current().furnishing(),
                rig::fateOf);
    if (startsOver(work, shift)) {
      rig.worktrees().startOver(git, work.occupiedSeat(), rig.target(work.order().target()).tip());
    }
    return worktree;
  }
}

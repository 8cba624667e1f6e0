package gastown.roles.internal.patrol;

import gastown.beads.internal.Bead;
import gastown.formulas.internal.Delivery;
import gastown.formulas.internal.molecules.Molecule;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.roles.internal.launch.Launcher;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Sponsors;
import gastown.roles.internal.launch.Workers;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.text.internal.TextFile;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import gastown.town.internal.worktrees.Collector;
import gastown.town.internal.worktrees.Handin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Takes in a polecat's work, at {@code gt done} or when it exits. */
public final class Submissions {
  private static final int MAX_REPORT_LENGTH = 100_000;

  private final Rig rig;
  private final Sponsors sponsors;
  private final Launcher launcher;
  private final Supplier<Workers> workers;
  private final Map<String, Object> worktreeLocks = new ConcurrentHashMap<>();

  Submissions(Launcher launcher, Sponsors sponsors, Supplier<Workers> workers) {
    this.rig = launcher.rig();
    this.launcher = launcher;
    this.workers = workers;
    this.sponsors = sponsors;
  }

  /**
   * How a polecat ends.
   *
   * @param reason why there is no change, if there is none
   * @param givesUp whether the reason goes to a person even if there are changes
   * @param said whether it has said that it is done, and not merely exited
   */
  public record Farewell(
      Optional<String> reason, boolean givesUp, Optional<String> report, boolean said) {
    private boolean isRefusal() {
      return givesUp && reason.isPresent();
    }
  }

  /**
   * The polecat says that it is done. Throws if the work is not accepted, and says whether the
   * polecat can still put that right.
   */
  public Work done(Shift shift, Farewell farewell) {
    Optional<String> problem = takeIn(shift, farewell);
    if (problem.isPresent()) {
      throw new Refusal("Nothing was submitted: " + problem.get() + ", then run `gt done` again.");
    }
    Work work =
        Work.of(rig.board().beads().get(shift.bead()))
            .orElseThrow(
                () -> new Refusal(shift.bead() + " is no longer slung. You can stop now."));
    if (work.stage() instanceof Stage.Landed landed && !isStillAt(shift, landed.commit())) {
      throw new Refusal(
          shift.bead()
              + " has landed already, without what you changed since. That is saved under refs/gastown/rescue; file it with `bd create`.");
    }
    Setback setback = work.setback();
    if (setback != null && setback.run() == shift.run() && setback.kind() == Setback.Kind.AGENT) {
      throw new Refusal("This attempt has failed, and is over: " + setback.reason() + ".");
    }
    return work;
  }

  boolean hasChanges(Shift shift, Job job) {
    return fromWorker(shift).orElseGet(() -> collect(shift, job)) instanceof Handin.Commit commit
        && commit.changes();
  }

  void afterExit(Shift shift) {
    takeIn(shift, new Farewell(Optional.empty(), false, Optional.empty(), false))
        .ifPresent(problem -> fail(shift, problem));
  }

  /** Moves the bead on, or gives what keeps the worktree from being submitted. */
  private Optional<String> takeIn(Shift shift, Farewell farewell) {
    synchronized (worktreeLocks.computeIfAbsent(shift.worktree(), name -> new Object())) {
      Optional<Job> current =
          rig.board()
              .job(shift.bead())
              .filter(job -> job.work().run() == shift.run() && !job.bead().isClosed())
              .filter(
                  job ->
                      job.stage() instanceof Stage.Working || job.work().submitted().isPresent());
      if (current.isEmpty()) {
        return Optional.empty();
      }
      Job job = current.get();
      Optional<Molecule> molecule =
          Molecule.heldBy(rig.board().beads(), job.bead()).filter(any -> !farewell.isRefusal());
      if (molecule.filter(held -> !held.awaited().isEmpty()).isPresent()) {
        rig.move(actor(shift), job.id(), new Move.Park(shift.run()));
        return Optional.empty();
      }
      // A formula's last step is often to run `gt done`.
      List<Bead> open = molecule.map(Molecule::open).orElse(List.of());
      if (open.size() > (farewell.said() ? 1 : 0)) {
        return Optional.of(
            "%d steps of its molecule are open, and %s is next. Do each, and close it with `gt mol step done`"
                .formatted(open.size(), molecule.orElseThrow().ready().get(0).id()));
      }
      return deliver(
          job,
          shift,
          farewell,
          () ->
              open.forEach(
                  last ->
                      rig.change(
                          actor(shift),
                          transaction ->
                              Molecule.finish(
                                  transaction, transaction.beads().get(last.id()), "Handed in"))));
    }
  }

  /** {@code accepted} runs once nothing stands in the way. */
  private Optional<String> deliver(Job job, Shift shift, Farewell farewell, Runnable accepted) {
    Delivery kind = farewell.isRefusal() ? Delivery.COMMIT : Delivery.of(job.bead());
    Optional<Handin> remote = fromWorker(shift);
    if (kind != Delivery.REPORT) {
      Handin handin = remote.orElseGet(() -> collect(shift, job));
      if (handin instanceof Handin.Unfinished unfinished) {
        return Optional.of(unfinished.problem());
      }
      if (kind == Delivery.COMMIT || ((Handin.Commit) handin).changes()) {
        if (farewell.report().isPresent()) {
          return Optional.of("this bead delivers a commit, and takes no --report. Leave that out");
        }
        accepted.run();
        submit(job, shift, (Handin.Commit) handin, farewell.reason(), farewell.givesUp());
        return Optional.empty();
      }
    }
    Optional<String> report =
        farewell
            .report()
            .or(() -> readReport(rig.layout().reportOf(job.bead())))
            .or(farewell::reason)
            .or(
                () ->
                    Optional.of("Every step of " + job.bead().text(Molecule.ATTACHED) + " is done.")
                        .filter(
                            any ->
                                !job.bead().text(Molecule.ATTACHED).isEmpty()
                                    && kind == Delivery.EITHER));
    if (report.isEmpty()) {
      return Optional.of("there is no report. Write it to " + rig.layout().reportOf(job.bead()));
    }
    accepted.run();
    file(job, shift, report.get());
    return Optional.empty();
  }

  /** Nothing if the polecat has written none. */
  public static Optional<String> readReport(Path file) {
    try {
      return Optional.of(file)
          .filter(Files::isRegularFile)
          .map(TextFile::read)
          .map(TextFile::text)
          .filter(text -> !text.isBlank());
    } catch (Refusal e) {
      return Optional.of("Its report cannot be read as text: " + Failures.describe(e));
    }
  }

  private void file(Job job, Shift shift, String report) {
    String whole =
        Secrets.redact(report.strip(), sponsors.of(job.work().order().sling()).environment());
    Path file = rig.layout().reportOf(job.bead());
    // A convoy's later steps are told to read this file.
    AtomicFile.write(file, whole + "\n");
    String text =
        whole.length() > MAX_REPORT_LENGTH
            ? whole.substring(0, MAX_REPORT_LENGTH)
                + "\n… The rest is in "
                + rig.layout().top().relativize(file)
            : whole;
    rig.change(
        actor(shift),
        transaction -> {
          if (rig.move(transaction, job.id(), new Move.Report(shift.run()))) {
            Bead bead = transaction.beads().get(job.id());
            transaction.put(bead.with("notes", (bead.text("notes") + "\n\n" + text).strip()));
          }
        });
    noteServed(shift);
  }

  private Optional<Handin> fromWorker(Shift shift) {
    return workers.get().collect(launcher.sessionId(shift.path()));
  }

  private boolean isStillAt(Shift shift, String commit) {
    Path worktree = rig.worktrees().path(shift.worktree());
    if (launcher.present(shift.bead()).stream().anyMatch(agent -> agent.worker().isPresent())) {
      return true; // It cannot be seen from here, and what it has added is saved when its session
      // ends.
    }
    return GitFolder.at(worktree).flatMap(rig.history()::head).equals(Optional.of(commit))
        && sponsors.anyGit().in(worktree).run("status", "--porcelain").isEmpty();
  }

  private Handin collect(Shift shift, Job job) {
    Work work = job.work();
    Path worktree = rig.worktrees().path(shift.worktree());
    Git git = sponsors.of(work.order().sling()).git(worktree, actor(shift));
    return new Collector(git, rig.history(), worktree, rig.settings().current().fence())
        .collect(work.occupiedSeat(), rig.target(work.order().target()).tip(), job.commitMessage());
  }

  private void submit(
      Job job, Shift shift, Handin.Commit commit, Optional<String> reason, boolean givesUp) {
    if (reason.isPresent() && (givesUp || !commit.changes())) {
      rig.move(
          actor(shift),
          job.id(),
          new Move.Declined(shift.run(), reason.get(), commit.changes() ? commit.id() : null));
    } else if (commit.changes()) {
      Supplier<Boolean> handIn =
          () -> rig.move(actor(shift), job.id(), new Move.Submit(shift.run(), commit.id()));
      // A first commit need not wait for a landing, as none can be its own.
      var unused =
          job.stage() instanceof Stage.Working ? handIn.get() : rig.betweenLandings(handIn);
      noteServed(shift);
    } else {
      fail(shift, "the agent made no change, and gave no reason with `gt done --reason`");
    }
  }

  /** The agent has got somewhere, so its provider's refusals are no longer in a row. */
  public void noteServed(Shift shift) {
    rig.board().registry().cooldowns().stream()
        .filter(last -> last.agent().equals(shift.agent()) && !last.holdsAt(Instant.now()))
        .forEach(last -> rig.change(actor(shift), last::lift));
  }

  private void fail(Shift shift, String reason) {
    int maxAttempts = rig.settings().current().count(Setting.MAX_ATTEMPTS);
    rig.move(actor(shift), shift.bead(), new Move.AgentFailed(shift.run(), reason, maxAttempts));
  }

  private String actor(Shift shift) {
    return shift.mailbox(rig.name()).address();
  }
}

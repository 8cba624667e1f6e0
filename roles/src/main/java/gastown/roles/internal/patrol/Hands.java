package gastown.roles.internal.patrol;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Readiness;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Delivery;
import gastown.roles.internal.launch.Berth;
import gastown.roles.internal.launch.Launcher;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Prompts;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.ShiftStarts;
import gastown.roles.internal.launch.Sponsors;
import gastown.roles.internal.launch.Transcripts;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Rebuff;
import gastown.sessions.internal.agents.Scripts;
import gastown.text.internal.Durations;
import gastown.text.internal.Printable;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Cooldown;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.post.Severity;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.BranchTemplate;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Carries out what the patrols decide. */
record Hands(
    Launcher launcher,
    Sponsors sponsors,
    Transcripts transcripts,
    Prompts prompts,
    Submissions submissions,
    Town town) {
  Rig rig() {
    return launcher.rig();
  }

  /** One transaction for all. Each base is read after the ledger, so it holds the prerequisites. */
  void dispatch(List<Mayor.Assignment> assignments, Holds holds) {
    Map<String, Seat> seats = new LinkedHashMap<>();
    for (Mayor.Assignment assignment : assignments) {
      Job job = assignment.job();
      holds.attempt(
          job.id(),
          () -> {
            String base = rig().target(job.work().order().start()).tip();
            seats.put(
                job.id(),
                job.work().seat() == null
                    ? newSeat(assignment, base, seats.values())
                    : job.work().occupiedSeat());
          });
    }
    // What an earlier sling of the bead has reported must not pass for this one's report.
    assignments.stream()
        .map(Mayor.Assignment::job)
        .filter(job -> job.work().seat() == null && Delivery.of(job.bead()) != Delivery.COMMIT)
        .forEach(job -> rig().layout().reportOf(job.bead()).toFile().delete());
    if (seats.isEmpty()) {
      return;
    }
    rig()
        .change(
            Member.MAYOR,
            transaction -> {
              List<String> started = new ArrayList<>();
              seats.forEach(
                  (id, seat) -> {
                    // A person may have closed, claimed or blocked it since the pass looked.
                    boolean ready =
                        transaction
                            .beads()
                            .find(id)
                            .filter(
                                bead ->
                                    Readiness.isReady(transaction.beads(), bead, transaction.now()))
                            .isPresent();
                    if (ready && rig().move(transaction, id, new Move.Dispatch(seat))) {
                      started.add(id);
                    }
                  });
              transaction.describe("dispatch " + String.join(", ", started));
            });
  }

  private Seat newSeat(Mayor.Assignment assignment, String base, Collection<Seat> others) {
    Job job = assignment.job();
    String template = rig().settings().current().text(Setting.BRANCH_TEMPLATE);
    if (template.isEmpty()) {
      return Seat.of(assignment.polecat(), job.id(), base, Instant.now());
    }
    Set<String> taken = new HashSet<>(rig().history().branches("").keySet());
    Stream.concat(
            others.stream(),
            rig().board().jobs().stream().flatMap(other -> Stream.ofNullable(other.work().seat())))
        .map(Seat::branch)
        .forEach(taken::add);
    String user = sponsors.of(job.work().order().sling()).identity().name();
    String branch =
        new BranchTemplate(template)
            .nameFor(
                job.bead(),
                rig().board().beads().prefix(),
                assignment.polecat(),
                user,
                Instant.now(),
                name -> taken.stream().anyMatch(other -> (other + "/").startsWith(name + "/")));
    // Git cannot have both a branch and others below its name.
    return taken.stream().anyMatch(other -> branch.startsWith(other + "/"))
        ? Seat.of(assignment.polecat(), job.id(), base, Instant.now())
        : new Seat(assignment.polecat(), branch, base);
  }

  void start(Job job, Shift shift) {
    // The step may have waited its turn behind many others.
    if (rig().pause().isEmpty()
        && rig().board().job(job.id()).flatMap(Shift::wantedBy).equals(Optional.of(shift))) {
      ShiftStarts starts = new ShiftStarts(launcher, sponsors, prompts);
      Optional<String> berth =
          shift.role() == Role.POLECAT
              ? town.supervisorOf(rig()).flatMap(own -> own.dispatcher().berthOf(job.id()))
              : Optional.of(Berth.HERE);
      if (berth.equals(Optional.of(Berth.HERE))) {
        starts.start(job, shift);
      } else {
        berth.ifPresent(worker -> starts.startOn(town.workers(), worker, job, shift));
      }
    }
  }

  MemberStarts members() {
    return new MemberStarts(launcher, sponsors, prompts);
  }

  void judge(Job job, Session session) {
    Shift shift = Shift.of(session);
    Presence presence = new Presence(session);
    int exitCode = requireNonNull(session.exitCode());

    boolean setUp = !presence.setsUp() || exitCode != Scripts.SETUP_FAILED;
    boolean saysDone = exitCode == 0 && !presence.interactive();
    Optional<Rebuff> rebuff =
        !setUp || (saysDone && presence.dialect().isPresent())
            ? Optional.empty()
            : transcripts.rebuff(presence);
    // One that has made its change may only be talking about limits.
    if (rebuff.isPresent()
        && !(saysDone
            && job.stage() instanceof Stage.Working
            && submissions.hasChanges(shift, job))) {
      coolDown(presence, rebuff.get());
      return;
    }
    countAttempt(
        job,
        presence,
        setUp
            ? "the agent ended with exit code " + exitCode
            : "worktrees.setup_command failed; `gt logs " + job.id() + "` has its output");
  }

  private void countAttempt(Job job, Presence presence, String failure) {
    Shift shift = Shift.of(presence.session());
    int exitCode = requireNonNull(presence.session().exitCode());
    int maxAttempts = rig().settings().current().count(Setting.MAX_ATTEMPTS);
    if (job.stage() instanceof Stage.InReview review) {
      move(job.id(), new Move.ReviewerSilent(review, maxAttempts));
    } else if (exitCode != 0) {
      move(job.id(), new Move.AgentFailed(shift.run(), failure, maxAttempts));
    } else if (presence.interactive()) {
      move(
          job.id(),
          new Move.AgentFailed(
              shift.run(), "the agent ended without running `gt done`", maxAttempts));
    } else {
      submissions.afterExit(shift);
    }
  }

  /**
   * Every other bead would fail the same way, through no fault of its own, so this costs no
   * attempt.
   */
  void coolDown(Presence presence, Rebuff rebuff) {
    Instant now = Instant.now();
    write(
        transaction ->
            Cooldown.after(
                    Cooldown.in(transaction.beads(), presence.agent()),
                    presence.agent(),
                    rebuff,
                    now.minus(presence.age(now)),
                    now)
                .put(transaction, rig().id()));
    dismiss(presence);
  }

  void prod(Presence presence, Duration silence) {
    // A headless CLI may sit out a provider's Retry-After in silence.
    Optional<Rebuff> rebuff = transcripts.rebuff(presence);
    if (rebuff.isPresent()) {
      coolDown(presence, rebuff.get());
      return;
    }
    launcher.host().label(presence.id(), Presence.PRODDED, Instant.now().toString());
    Letter letter =
        Letter.nudge(
            new Mailbox(witness(), ""),
            "You have been silent for "
                + Durations.text(silence)
                + ". Go on with your task; gt prime says how to finish it. If you cannot, run gt escalate.",
            "");
    if (presence.readsTerminal() || presence.ear() == Agent.Ear.HOOKS) {
      write(
          transaction ->
              Message.send(
                  transaction, rig().id(), letter, presence.mailbox(), Message.Sending.PLAIN));
    }
  }

  /** The next session starts only once this one has ended. */
  void abandon(Job job, Presence presence) {
    int maxAttempts = rig().settings().current().count(Setting.MAX_ATTEMPTS);
    write(
        transaction -> {
          rig().board().registry().pendingFor(presence.mailbox()).stream()
              .filter(message -> message.isNudge() && message.sender().equals(witness()))
              .forEach(message -> message.announce(transaction));
          rig()
              .move(
                  transaction,
                  job.id(),
                  job.stage() instanceof Stage.InReview review
                      ? new Move.ReviewerSilent(review, maxAttempts)
                      : new Move.AgentFailed(
                          job.work().run(),
                          "the agent stayed silent, also after a nudge",
                          maxAttempts));
        });
    dismiss(presence);
  }

  void raise(Escalation.Alarm alarm) {
    write(transaction -> alarm.raiseOnce(transaction, rig().id()));
  }

  void dismiss(Presence presence) {
    if (presence.session().running()) {
      launcher.host().stop(presence.id());
    } else {
      transcripts.archive(presence);
    }
  }

  void move(String beadId, Move move) {
    rig().move(witness(), beadId, move);
  }

  /** Does nothing if a person has changed the agent since it was seen. */
  void change(Member seen, Member next) {
    write(
        transaction -> {
          if (Member.in(transaction.beads(), seen.name()).equals(Optional.of(seen))) {
            next.put(transaction, rig().id());
          }
        });
  }

  void write(Consumer<Transaction> edit) {
    rig().change(witness(), edit);
  }

  void retire(String worktree, boolean keep) {
    if (keep) {
      rig().seating().vacate(sponsors.anyGit(), worktree, rig()::fateOf);
    } else {
      rig().seating().retire(sponsors.anyGit(), worktree, rig()::fateOf);
    }
  }

  /** Runs the notify command, with the escalation in its environment. */
  void passOn(Escalation escalation) {
    Settings settings = rig().settings().current();
    String command = settings.text(Setting.NOTIFY_COMMAND);
    Severity severity = escalation.details().severity();
    String outcome = Escalation.NOT_SENT;
    if (settings.notifies(severity)) {
      Map<String, String> environment = new HashMap<>(sponsors.anyEnvironment());
      environment.put("GT_ESCALATION_ID", escalation.id());
      environment.put("GT_ESCALATION_SEVERITY", severity.label());
      environment.put("GT_ESCALATION_TOPIC", Printable.text(escalation.bead().title()));
      environment.put(
          "GT_ESCALATION_REASON", Printable.text(escalation.bead().text("description")));
      environment.put("GT_ESCALATION_SOURCE", Printable.text(escalation.details().source()));
      OptionalInt code = Scripts.probe(command, rig().layout().root(), environment);
      outcome =
          code.isEmpty()
              ? "timed out"
              : code.getAsInt() == 0 ? Escalation.SENT : "failed with exit code " + code.getAsInt();
    }
    String delivery = outcome;
    write(transaction -> escalation.noteDelivery(transaction, delivery));
  }

  private String witness() {
    return Role.WITNESS.address(rig().name());
  }
}

package gastown.roles.internal.agents;

import gastown.beads.internal.Transaction;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Controls;
import gastown.roles.internal.Directory;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Stage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Starting, pausing and stopping one agent. Each states an intent in the ledger, which the patrols
 * then carry out, and returns when they have.
 */
public final class Lifecycle {
  private static final Duration START_PATIENCE = Duration.ofMinutes(2);
  private static final byte[] ESCAPE = {0x1b};

  private Lifecycle() {}

  public static Member memberAt(Rig rig, String typed) {
    return new Directory(rig)
        .find(typed)
        .member()
        .orElseThrow(
            () ->
                new Refusal(
                    "'"
                        + typed
                        + "' is not a named agent. `gt agents` lists them, and `gt spawn NAME` starts one."));
  }

  static Member start(Supervisor supervisor, Caller caller, Member asked) {
    Rig rig = supervisor.rig();
    rig.pause()
        .ifPresent(
            why -> {
              throw new Refusal("The town is paused: " + why);
            });
    Settings settings = rig.settings().current();
    if (rig.hasCode()) {
      var unused = rig.target(settings.text(Setting.DEFAULT_BRANCH)).tip();
    }
    Sponsor sponsor = caller.sponsorIn(rig);
    settings
        .problemOf(settings.agent(asked.cli()), rig.layout().root(), sponsor.environment())
        .ifPresent(
            problem -> {
              throw new Refusal(problem);
            });
    Member member =
        supervisor
            .sponsors()
            .sponsoring(
                MemberStarts.subject(asked.name()),
                sponsor,
                () ->
                    rig.ledger()
                        .write(
                            caller.mailbox().address(),
                            transaction -> started(transaction, asked).put(transaction, rig.id())));
    awaitStart(supervisor, member);
    return member;
  }

  /** Of two people who start the same agent at once, the second finds it running. */
  private static Member started(Transaction transaction, Member asked) {
    Optional<Member> stored = Member.in(transaction.beads(), asked.name());
    if (stored
        .filter(now -> now.intent().needsSession() && now.term().number() >= asked.term().number())
        .isPresent()) {
      return stored.get().intending(Member.Intent.RUN);
    }
    return asked.intent().needsSession()
        ? asked
        : asked.restarted("resume", false, transaction.now());
  }

  private static void awaitStart(Supervisor supervisor, Member member) {
    supervisor.retryHeld();
    supervisor.await(
        outlook ->
            outlook.standstill().isPresent()
                || outlook.scene().presenceOf(member).isPresent()
                || outlook.scene().troubleOf(member).isPresent()
                || !outlook
                    .scene()
                    .board()
                    .registry()
                    .member(member.name())
                    .equals(Optional.of(member)),
        START_PATIENCE);
    Outlook outlook = supervisor.outlook();
    Optional<String> failure =
        outlook
            .scene()
            .troubleOf(member)
            .or(outlook::standstill)
            .or(
                () ->
                    outlook
                        .scene()
                        .board()
                        .registry()
                        .member(member.name())
                        .filter(now -> now.intent() != Member.Intent.STOPPED)
                        .map(now -> now.term().error()));
    if (failure.isPresent() && outlook.scene().presenceOf(member).isEmpty()) {
      throw new Refusal(
          "%s did not start: %s It is tried again; `gt logs %1$s` shows more, and `gt kill %1$s` gives up."
              .formatted(member.name(), failure.get().replaceFirst("\\.?$", ".")));
    }
  }

  /** A named agent stays at its prompt. A polecat has none, so it is stopped. */
  public static void interrupt(Supervisor supervisor, Caller caller, Addressee agent) {
    caller.requirePersonOrMayor("interrupt an agent");
    if (agent.member().isEmpty()) {
      kill(supervisor, caller, agent);
      return;
    }
    change(supervisor, caller, running(agent), now -> now.intending(Member.Intent.PAUSED));
    agent.liveSession(supervisor).ifPresent(presence -> endTurn(supervisor, presence));
  }

  /** Presses Esc in a CLI that is busy. */
  public static void endTurn(Supervisor supervisor, Presence presence) {
    if (presence.readsTerminal()
        && presence.activity() == Presence.Activity.WORKING
        && presence.dialog().isEmpty()) {
      supervisor.launcher().host().press(presence.id(), ESCAPE);
      if (presence.hasSpoken()) {
        // Claude Code's hooks do not tell of that.
        supervisor
            .launcher()
            .host()
            .label(presence.id(), Presence.ACTIVITY, Presence.Activity.IDLE.name());
      }
    }
  }

  public static void resume(Supervisor supervisor, Caller caller, Addressee agent) {
    caller.requirePersonOrMayor("resume an agent");
    Rig rig = supervisor.rig();
    if (agent.member().isPresent()) {
      Member member = agent.member().get();
      start(supervisor, caller, member);
      Optional<Job> held =
          rig.board().jobOf(member.name()).filter(job -> job.stage() instanceof Stage.Working);
      if (member.intent() == Member.Intent.PAUSED && held.isPresent()) {
        // Its turn was cut short, so it is told of its task again.
        agent
            .liveSession(supervisor)
            .ifPresent(
                presence ->
                    supervisor.launcher().host().label(presence.id(), Presence.BRIEFED, ""));
      }
      rig.board().jobs().stream()
          .filter(job -> job.work().member().equals(Optional.of(member.name())))
          .filter(
              job ->
                  job.stage() instanceof Stage.Escalated escalated
                      && (escalated.reason().equals(Move.Halt.AGENT_STOPPED)
                          || agent.namedBy().equals(Optional.of(job.id()))))
          .forEach(job -> resume(supervisor, caller, job));
      supervisor.wake();
    } else if (agent.role().equals(Optional.of(Role.MAYOR))) {
      Spawn.ofMayor(Optional.empty(), Optional.empty()).carryOut(supervisor, caller);
    } else {
      resume(supervisor, caller, jobOf(supervisor, agent));
      supervisor.await(
          outlook ->
              !outlook.anyMoves(List.of(agent.mailbox().bead()))
                  || agent.anySession(supervisor).isPresent(),
          Duration.ofSeconds(5));
    }
  }

  private static void resume(Supervisor supervisor, Caller caller, Job job) {
    Rig rig = supervisor.rig();
    supervisor
        .sponsors()
        .sponsoring(
            job.work().order().sling(),
            caller.sponsorIn(rig),
            () -> rig.move(caller.mailbox().address(), job.id(), new Move.Resume()));
  }

  /** The agent finishes what it has, and then ends. A polecat does that anyway. */
  public static void close(Supervisor supervisor, Caller caller, Addressee agent) {
    caller.requirePersonOrMayor("close an agent");
    var unused = agent.anySession(supervisor);
    agent
        .member()
        .filter(member -> member.intent().needsSession())
        .ifPresent(
            member ->
                change(supervisor, caller, member, now -> now.intending(Member.Intent.DRAINING)));
  }

  /** Ends the session now. Its work stays as it is, and waits for a person. */
  public static void kill(Supervisor supervisor, Caller caller, Addressee agent) {
    caller.requirePersonOrMayor("stop an agent");
    Optional<Presence> presence =
        agent
            .anySession(supervisor)
            .filter(found -> agent.role().equals(Optional.of(found.role())));
    if (agent.member().isPresent()) {
      change(supervisor, caller, agent.member().get(), now -> now.stopped(null));
    } else if (!agent.mailbox().bead().isEmpty()) {
      Job job = jobOf(supervisor, agent);
      Move halt =
          new Move.Halt(
              job.work().run(), "its agent was stopped by " + caller.mailbox().address(), true);
      boolean halted =
          agent.isExpected(supervisor.rig().board())
              && supervisor.rig().move(caller.mailbox().address(), job.id(), halt);
      if (!halted && presence.isEmpty() && !(job.stage() instanceof Stage.Escalated)) {
        throw agent.notRunning();
      }
    }
    presence.ifPresent(found -> supervisor.launcher().host().stop(found.id()));
    if (!supervisor.await(
        any ->
            agent
                .anySession(supervisor)
                .filter(found -> agent.role().equals(Optional.of(found.role())))
                .isEmpty(),
        Controls.STOP_PATIENCE)) {
      throw new Refusal(
          agent.name() + " was told to stop, but has not ended yet. `gt session list` shows it.");
    }
  }

  /** A fresh session takes over the agent's worktree and work, at no cost in attempts. */
  public static void restart(
      Supervisor supervisor,
      Caller caller,
      Addressee agent,
      Optional<String> cli,
      Optional<String> model) {
    caller.requirePersonOrMayor("restart an agent");
    if (agent.member().isPresent()) {
      Member changed =
          new Spawn(agent.name(), Optional.empty(), Optional.empty(), Optional.empty(), cli, model)
              .described(supervisor.rig(), agent.member());
      start(
          supervisor,
          caller,
          changed.restarted("restart", true, Instant.now()).intending(Member.Intent.RUN));
    } else if (agent.role().equals(Optional.of(Role.MAYOR))) {
      Spawn.ofMayor(cli, model).carryOut(supervisor, caller);
    } else {
      agent
          .liveSession(supervisor)
          .ifPresentOrElse(
              presence -> supervisor.launcher().host().stop(presence.id()),
              () -> resume(supervisor, caller, agent));
      agent.awaitSession(supervisor);
    }
  }

  /** For the deacon, which has nobody to answer to and so does not wait. */
  public static void onRequest(
      Supervisor supervisor, Addressee agent, boolean shutdown, String askedBy) {
    Rig rig = supervisor.rig();
    Presence presence = agent.liveSession(supervisor).orElseThrow(agent::notRunning);
    if (!shutdown) {
      Handoff.requireRoomForAnother(supervisor, presence);
    }
    rig.change(
        Mailbox.DEACON.address(),
        transaction -> {
          Member.in(transaction.beads(), agent.name())
              .map(
                  member ->
                      shutdown
                          ? member.stopped("it was shut down by mail")
                          : member.restarted("restart", true, transaction.exactTime()))
              .ifPresent(member -> member.put(transaction, rig.id()));
          if (shutdown && presence.isShift()) {
            rig.move(
                transaction,
                agent.mailbox().bead(),
                new Move.Halt(
                    Shift.of(presence.session()).run(),
                    "its agent was shut down by " + askedBy,
                    false));
          }
        });
    supervisor.launcher().host().stop(presence.id());
  }

  /** Gives the agent as it is when it has ended for good, or nothing if the wait ends first. */
  public static Optional<Member> awaitEnd(
      Supervisor supervisor, Member member, Duration patience, CompletableFuture<?> interruption) {
    Function<Outlook, Optional<Member>> ended =
        outlook ->
            Optional.of(
                    outlook
                        .scene()
                        .board()
                        .registry()
                        .member(member.name())
                        .orElse(member.intending(Member.Intent.STOPPED)))
                .filter(now -> !now.intent().needsSession())
                .filter(
                    now ->
                        outlook.scene().others().stream()
                            .noneMatch(found -> found.member().equals(Optional.of(now.name()))));
    supervisor.await(outlook -> ended.apply(outlook).isPresent(), patience, interruption);
    return ended.apply(supervisor.outlook());
  }

  private static Member running(Addressee agent) {
    return agent
        .member()
        .filter(member -> member.intent().needsSession())
        .orElseThrow(agent::notRunning);
  }

  private static Job jobOf(Supervisor supervisor, Addressee agent) {
    var unused = agent.anySession(supervisor);
    return supervisor.rig().board().job(agent.mailbox().bead()).orElseThrow(agent::notRunning);
  }

  private static void change(
      Supervisor supervisor, Caller caller, Member member, UnaryOperator<Member> edit) {
    Rig rig = supervisor.rig();
    rig.change(
        caller.mailbox().address(),
        transaction ->
            edit.apply(Member.in(transaction.beads(), member.name()).orElse(member))
                .put(transaction, rig.id()));
  }
}

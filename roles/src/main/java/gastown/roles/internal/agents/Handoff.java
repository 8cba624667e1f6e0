package gastown.roles.internal.agents;

import gastown.beads.internal.Priority;
import gastown.beads.internal.Transaction;
import gastown.git.internal.Git;
import gastown.roles.internal.Caller;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Prompts;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.work.Move;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Replaces an agent's session by a fresh one, which finds a note.
 *
 * @param collect whether the note also tells the state of the worktree
 */
public record Handoff(
    Optional<String> subject, Optional<String> message, boolean collect, Mode mode) {
  // An agent that hands off again and again gets nowhere, and costs money each time.
  private static final int MAX_IN_AN_HOUR = 12;

  public enum Mode {
    CYCLE,
    /** No new session starts. */
    SHUTDOWN,
    /** Only the note is left. */
    NOTE
  }

  public Letter note(Supervisor supervisor, Caller caller, Presence agent) {
    if (!agent.mailbox().key().equals(caller.mailbox().key())) {
      caller.requirePersonOrMayor("hand off another agent");
    }
    if (!agent.isShift() && agent.member().isEmpty()) {
      throw new Refusal(
          "this session has one question to answer, and no successor. Finish it instead.");
    }
    // A worker's worktree cannot be seen from here; the successor looks for itself.
    String state =
        collect && supervisor.rig().hasCode() && agent.worker().isEmpty()
            ? "\n\nThe worktree at the handoff:\n"
                + new Git(supervisor.rig().worktrees().path(agent.worktree()), caller.environment())
                    .run("status", "--short", "--branch")
            : "";
    return new Letter(
        agent.mailbox(),
        Letter.HANDOFF + caller.withoutSecrets(subject.orElse("a fresh session goes on")),
        caller.withoutSecrets(message.orElse("") + state).strip(),
        Priority.DEFAULT,
        "notification");
  }

  /** Once this returns, the note is durable; if it throws, nothing has changed. */
  public Message write(Supervisor supervisor, Caller caller, Presence agent) {
    Rig rig = supervisor.rig();
    Letter note = note(supervisor, caller, agent);
    if (mode == Mode.CYCLE) {
      // What would keep the successor from starting must not cost this session.
      var unused = rig.settings().current().agent(agent.agent());
      supervisor
          .prompts()
          .templates()
          .render(
              agent
                  .member()
                  .flatMap(rig.board().registry()::member)
                  .map(Prompts::templateOf)
                  .orElse(agent.role().label()),
              Map.of());
    }
    List<Message> earlier =
        rig.board().registry().unread(agent.mailbox()).stream().filter(Message::isHandoff).toList();
    if (mode == Mode.CYCLE && caller.session().isPresent()) {
      requireRoomForAnother(supervisor, agent);
    }
    return rig.ledger()
        .write(
            caller.mailbox().address(),
            transaction -> {
              earlier.forEach(old -> old.markRead(transaction));
              Message sent =
                  Message.send(transaction, rig.id(), note, agent.mailbox(), Message.Sending.QUIET);
              if (mode != Mode.NOTE) {
                endTerm(transaction, rig, agent, note);
              }
              transaction.describe("handoff of " + agent.mailbox().address());
              return sent;
            });
  }

  /**
   * A bead's agent needs no word in the ledger to be replaced: one that we stop is started again.
   */
  private void endTerm(Transaction transaction, Rig rig, Presence agent, Letter note) {
    agent
        .member()
        .flatMap(name -> Member.in(transaction.beads(), name))
        .map(member -> member.restarted("handoff", true, transaction.exactTime()))
        .map(member -> mode == Mode.SHUTDOWN ? member.stopped("it shut down") : member)
        .ifPresent(member -> member.put(transaction, rig.id()));
    if (agent.isShift() && mode == Mode.SHUTDOWN) {
      Shift shift = Shift.of(agent.session());
      String why =
          "its agent shut down"
              + (note.body().isEmpty() ? "" : ": " + Printable.line(note.body(), 300));
      boolean stillItsTurn =
          rig.board().job(shift.bead()).flatMap(Shift::wantedBy).equals(Optional.of(shift));
      if (stillItsTurn) {
        rig.move(transaction, shift.bead(), new Move.Halt(shift.run(), why, false));
      }
    }
  }

  static void requireRoomForAnother(Supervisor supervisor, Presence agent) {
    Instant since = Instant.now().minus(Duration.ofHours(1));
    long recent =
        supervisor.launcher().logbook().all().stream()
            .filter(
                stint ->
                    stint.started().isAfter(since)
                        && new Mailbox(stint.who().address(), stint.bead())
                            .key()
                            .equals(agent.mailbox().key()))
            .count();
    if (recent > MAX_IN_AN_HOUR) {
      throw new Refusal(
          "this agent has been replaced "
              + MAX_IN_AN_HOUR
              + " times within an hour. Go on in this session, or run `gt escalate`.");
    }
  }
}

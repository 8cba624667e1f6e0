package gastown.roles.internal.deacon;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Priority;
import gastown.beads.internal.Status;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Directory;
import gastown.roles.internal.Locator;
import gastown.roles.internal.agents.Lifecycle;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.plugins.PluginGate;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Acts on lifecycle and timer mail, and frees beads that agents claimed and left. It runs no model.
 */
public final class Deacon {
  private static final Duration HEARTBEAT = Duration.ofSeconds(30);
  private static final Logger LOG = LoggerFactory.getLogger(Deacon.class);

  private final Supervisor supervisor;
  private final Rig rig;
  private Instant nextClaimCheck = Instant.EPOCH;
  private long endsSeen = -1;

  private Deacon(Supervisor supervisor) {
    this.supervisor = supervisor;
    this.rig = supervisor.rig();
  }

  public static void serve(Supervisor supervisor) {
    supervisor.patrol(Duty.DEACON, new Deacon(supervisor)::pass);
  }

  /** Gives the time until the next pass is due. */
  private Duration pass() {
    Duration wait = HEARTBEAT;
    List<Message> unread =
        rig.dutiesOff().contains(Duty.DEACON)
            ? List.of()
            : rig.board().registry().unread(Mailbox.DEACON);
    for (Message mail : unread) {
      wait = Collections.min(List.of(wait, handle(mail).orElse(wait)));
    }
    // Only the end of a session can orphan a claim, and looking costs a pass over the open beads.
    long ends = supervisor.launcher().logbook().endsSoFar();
    if (ends != endsSeen && !rig.dutiesOff().contains(Duty.DEACON)) {
      if (Instant.now().isBefore(nextClaimCheck)) {
        return Collections.min(List.of(wait, Duration.between(Instant.now(), nextClaimCheck)));
      }
      freeOrphanedClaims();
      endsSeen = ends;
      nextClaimCheck = Instant.now().plusSeconds(2);
    }
    return wait;
  }

  /**
   * Gives the time until it is due, if it is not yet. Mail that cannot be acted on is answered, and
   * kept.
   */
  private Optional<Duration> handle(Message mail) {
    if (!mail.subject().matches("(?is)\\s*(LIFECYCLE|TIMER)\\b.*")
        && TownPlugin.inventory(supervisor.town()).plugins().stream()
            .anyMatch(plugin -> plugin.file().gate().equals(new PluginGate.Event("mail")))) {
      rig.change(Mailbox.DEACON.address(), mail::markRead);
      return Optional.empty();
    }
    try {
      Request request = Request.of(mail.subject(), mail.bead().createdAt());
      if (request instanceof Request.Timer timer) {
        return ring(mail, subject(mail, timer.agent()), timer.due());
      }
      Request.Lifecycle lifecycle = (Request.Lifecycle) request;
      Addressee agent = subject(mail, lifecycle.agent());
      // Archived first: done twice, it would end the fresh session too.
      rig.change(Mailbox.DEACON.address(), mail::archive);
      Lifecycle.onRequest(
          supervisor.town().homeOf(agent.mailbox()), agent, lifecycle.shutdown(), mail.sender());
    } catch (Refusal e) {
      LOG.info("The deacon refused {}: {}", mail.id(), Failures.describe(e));
      Letter answer =
          new Letter(
              Mailbox.DEACON,
              "Not done: " + Printable.line(mail.subject(), 100),
              Failures.describe(e),
              Priority.DEFAULT,
              "reply");
      // Quietly, so that a model cannot be drawn into answering back for ever.
      answer(mail, answer, mail.envelope().from(), Message.Sending.QUIET);
      rig.change(Mailbox.DEACON.address(), mail::markRead);
    }
    return Optional.empty();
  }

  /** An agent may ask for itself only. */
  private Addressee subject(Message mail, String typed) {
    Mailbox sender = mail.envelope().from();
    Supervisor senders = supervisor.town().homeOf(sender);
    Addressee agent = new Locator(senders).find(typed);
    boolean fromAgent = sender.address().startsWith(senders.rig().name() + "/");
    if (fromAgent && !agent.mailbox().key().equals(sender.key())) {
      throw new Refusal("only a person or the mayor can ask this for another agent.");
    }
    return agent;
  }

  private Optional<Duration> ring(Message mail, Addressee agent, Instant due) {
    if (Instant.now().isBefore(due)) {
      return Optional.of(Duration.between(Instant.now(), due));
    }
    Letter wake =
        new Letter(
            Mailbox.DEACON,
            "WAKE",
            mail.body().isEmpty() ? "Your timer has run out." : mail.body(),
            Priority.DEFAULT,
            "notification");
    answer(mail, wake, agent.mailbox(), Message.Sending.PLAIN);
    rig.change(Mailbox.DEACON.address(), mail::archive);
    return Optional.empty();
  }

  /** The box may be in another ledger than the mail, so this may be repeated after a crash. */
  private void answer(Message mail, Letter letter, Mailbox to, Message.Sending how) {
    Rig home = supervisor.town().homeOf(to).rig();
    home.change(
        Mailbox.DEACON.address(),
        transaction ->
            Message.sendOnce(transaction, home.id(), letter, to, how, mail.fingerprint()));
  }

  /**
   * Another clone's agents have the same addresses, so a claim counts as ours only if the logbook
   * has its session.
   */
  private void freeOrphanedClaims() {
    Board board = rig.board();
    List<Bead> orphans =
        board
            .beads()
            .unsettled()
            .filter(
                bead ->
                    bead.status().equals(Status.IN_PROGRESS)
                        && bead.assignee().startsWith(rig.name() + "/")
                        && Work.of(bead).isEmpty())
            .filter(bead -> isOrphaned(board, bead))
            .toList();
    if (!orphans.isEmpty()) {
      rig.change(
          Mailbox.DEACON.address(),
          transaction -> {
            orphans.stream()
                .filter(bead -> transaction.beads().find(bead.id()).equals(Optional.of(bead)))
                .forEach(
                    bead ->
                        transaction.put(
                            bead.withStatus(Status.OPEN, transaction.now())
                                .with("assignee", null)));
            transaction.describe(
                "free the orphaned claims on "
                    + orphans.stream().map(Bead::id).collect(Collectors.joining(", ")));
          });
    }
  }

  private boolean isOrphaned(Board board, Bead claimed) {
    Instant touched = claimed.updatedAt();
    return supervisor.launcher().logbook().all().stream()
        .filter(
            stint ->
                stint.who().address().equals(claimed.assignee())
                    && !stint.started().isAfter(touched))
        .reduce((earlier, later) -> later)
        .filter(stint -> stint.ended().filter(end -> !end.isBefore(touched)).isPresent())
        .filter(
            stint ->
                stint.bead().isEmpty()
                    ? new Directory(rig)
                        .agent(claimed.assignee())
                        .filter(agent -> agent.isExpected(board))
                        .isEmpty()
                    : board
                        .job(stint.bead())
                        .filter(job -> job.stage() instanceof Stage.Working)
                        .isEmpty())
        .isPresent();
  }
}

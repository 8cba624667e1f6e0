package gastown.roles.internal.talk;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Status;
import gastown.beads.internal.Transaction;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Directory;
import gastown.roles.internal.Locator;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Prompts;
import gastown.roles.internal.logbook.Stint;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import gastown.town.internal.post.Registry;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Work;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What an agent needs to know of itself: its instructions, and the work on its hook. */
public final class Primer {
  public static final String HOOKED = "hooked";

  private Primer() {}

  /** Nothing for an errand, or for an agent whose work is over. */
  public static Optional<String> instructions(Supervisor supervisor, Presence agent) {
    Board board = supervisor.rig().board();
    return agent.isShift()
        ? board
            .job(agent.mailbox().bead())
            .map(job -> supervisor.prompts().forShift(agent.role(), agent.mailbox(), job))
        : agent.member().flatMap(board.registry()::member).map(supervisor.prompts()::forMember);
  }

  public static String template(Supervisor supervisor, Presence agent) {
    return agent
        .member()
        .flatMap(supervisor.rig().board().registry()::member)
        .map(Prompts::templateOf)
        .orElse(agent.role().label());
  }

  /** How the session came to be: normal, post-handoff, crash-recovery or autonomous. */
  public static String state(Supervisor supervisor, Presence agent) {
    String topic = supervisor.launcher().logbook().find(agent.stint()).map(Stint::topic).orElse("");
    if (topic.equals("handoff") || topic.equals("crash-recovery")) {
      return topic.equals("handoff") ? "post-handoff" : topic;
    }
    return hooked(supervisor.town(), agent.mailbox()).isPresent() ? "autonomous" : "normal";
  }

  /** The bead that it was slung, or else one that was put on its hook. */
  public static Optional<Bead> hooked(Town town, Mailbox owner) {
    Rig rig = town.homeOf(owner).rig();
    Board board = rig.board();
    if (!owner.bead().isEmpty()) {
      return board.job(owner.bead()).map(Job::bead);
    }
    return new Directory(rig)
        .agent(owner.address())
        .flatMap(agent -> board.jobOf(agent.name()))
        .map(Job::bead)
        .or(
            () ->
                town.all().stream()
                    .flatMap(other -> attached(other.rig().lastBoard().beads(), owner))
                    .findFirst());
  }

  private static Stream<Bead> attached(Beads beads, Mailbox owner) {
    return beads
        .unsettled()
        .filter(bead -> bead.status().equals(HOOKED) && bead.assignee().equals(owner.address()));
  }

  /** Puts a bead on a hook without starting it, or with none clears the hook. */
  public static void attach(Supervisor here, Caller caller, Mailbox owner, Attaching wish) {
    Rig holder = wish.bead().map(new Locator(here)::ofBead).orElse(here).rig();
    List<Rig> others =
        here.town().all().stream()
            .map(Supervisor::rig)
            .filter(
                rig ->
                    !rig.equals(holder)
                        && attached(rig.lastBoard().beads(), owner).findAny().isPresent())
            .toList();
    if (wish.bead().isPresent() && !others.isEmpty() && !wish.force()) {
      throw hookTaken(attached(others.get(0).lastBoard().beads(), owner).findFirst().orElseThrow());
    }
    String actor = caller.mailbox().address();
    Consumer<Transaction> edit =
        transaction -> attach(transaction, owner, wish.bead(), wish.force());
    if (wish.dryRun()) {
      edit.accept(new Transaction(holder.board().beads(), actor, Instant.now()));
    } else {
      holder.change(actor, edit);
      others.forEach(
          rig ->
              rig.change(
                  actor, transaction -> attach(transaction, owner, Optional.empty(), false)));
    }
  }

  public record Attaching(Optional<String> bead, boolean force, boolean dryRun) {}

  private static Refusal hookTaken(Bead bead) {
    return new Refusal(
        "%s is on that hook. Take it off with `gt unsling %1$s`, or use --force."
            .formatted(bead.id()));
  }

  private static void attach(
      Transaction transaction, Mailbox owner, Optional<String> typedId, boolean force) {
    if (!owner.bead().isEmpty()) {
      throw new Refusal(
          "the agent of %s has that one bead, and no other. Finish it with `gt done`."
              .formatted(owner.bead()));
    }
    Optional<Bead> bead = typedId.map(typed -> Ids.forWriting(transaction.beads(), typed));
    List<Bead> before =
        attached(transaction.beads(), owner).filter(old -> !bead.equals(Optional.of(old))).toList();
    if (bead.isPresent() && !before.isEmpty() && !force) {
      throw hookTaken(before.get(0));
    }
    before.forEach(
        old ->
            transaction.put(old.withStatus(Status.OPEN, transaction.now()).with("assignee", null)));
    bead.ifPresent(
        found -> {
          requireFree(found, owner, force);
          transaction.put(
              found.withStatus(HOOKED, transaction.now()).with("assignee", owner.address()));
        });
    transaction.describe(
        "hook " + bead.map(Bead::id).orElse("nothing") + " for " + owner.address());
  }

  private static void requireFree(Bead bead, Mailbox owner, boolean force) {
    if (bead.isClosed()
        || (Registry.holds(bead)
            && Message.of(bead).filter(mail -> mail.mailbox().equals(owner)).isEmpty())
        || Work.of(bead).filter(work -> !work.finished()).isPresent()) {
      throw new Refusal(
          bead.id() + " is closed, slung, or no task. `bd ready` lists what can be taken.");
    }
    if (!force && !bead.assignee().isEmpty() && !bead.assignee().equals(owner.address())) {
      throw new Refusal(
          "%s is assigned to %s. Use --force to take it.".formatted(bead.id(), bead.assignee()));
    }
  }
}

package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Queries;
import gastown.beads.internal.Readiness;
import gastown.beads.internal.Status;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.molecules.Molecule;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.backlog.Intake;
import gastown.town.internal.backlog.Task;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Registry;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;

/** The ledger's part of a sling: finds the beads, and queues those that are not under way. */
final class Queueing {
  private final Rig rig;
  private final Order order;
  private final Transaction transaction;
  private final BiFunction<Beads, Bead, Order> orderOf;
  private final SlingRequest request;
  private final Map<String, Sling.Item> items = new LinkedHashMap<>();

  /** {@code orderOf} gives a bead's own form of the order. */
  Queueing(
      Rig rig,
      SlingRequest request,
      Order order,
      BiFunction<Beads, Bead, Order> orderOf,
      Transaction transaction) {
    this.request = request;
    this.orderOf = orderOf;
    this.rig = rig;
    this.order = order;
    this.transaction = transaction;
  }

  List<Sling.Item> queue() {
    Beads before = transaction.beads();
    request.ids().forEach(typed -> queueNamed(freed(Ids.forWriting(transaction.beads(), typed))));
    List<Task> tasks = request.backlog().tasks();
    List<Intake.Taken> taken = tasks.isEmpty() ? List.of() : Intake.of(tasks, transaction);
    for (int i = 0; i < taken.size(); i++) {
      Intake.Outcome outcome = taken.get(i).outcome();
      try {
        consider(
            taken.get(i).beadId(),
            outcome == Intake.Outcome.REVISED,
            outcome == Intake.Outcome.CREATED);
      } catch (Refusal e) {
        throw tasks.get(i).problem(Failures.describe(e));
      }
    }
    if (request.ready()) {
      Queries.ready(before, transaction.now(), Set.of())
          .filter(
              bead ->
                  Job.isTask(bead)
                      && bead.assignee().isEmpty()
                      && Molecule.holderOf(before, bead).isEmpty())
          .forEach(bead -> consider(bead.id(), false, false));
    }
    List<String> queued =
        items.values().stream()
            .filter(item -> item.outcome() == Sling.Outcome.QUEUED)
            .map(item -> item.bead().id())
            .toList();
    transaction.describe("sling " + String.join(", ", queued));
    return List.copyOf(items.values());
  }

  /** With {@code --force}, a bead that somebody has claimed or put off is opened first. */
  private Bead freed(Bead bead) {
    boolean taken =
        request.extras().force()
            && !bead.isClosed()
            && !bead.isGroup()
            && Work.of(bead).filter(work -> !work.finished()).isEmpty();
    return taken
        ? transaction.put(bead.withStatus(Status.OPEN, transaction.now()).with("defer_until", null))
        : bead;
  }

  private void queueNamed(Bead bead) {
    Molecule.holderOf(transaction.beads(), bead)
        .ifPresent(
            holder -> {
              throw new Refusal(
                  "%s is for the one agent that has %s. Sling that, or first run `gt mol detach %2$s`."
                      .formatted(bead.id(), holder.id()));
            });
    if (bead.isGroup() && !bead.isTemplate()) {
      List<Bead> tasks =
          transaction.beads().descendants(bead.id()).stream().filter(Job::isTask).toList();
      if (tasks.isEmpty()) {
        throw new Refusal(
            "the epic %s has no tasks. Add some with `bd create TITLE --parent %s`."
                .formatted(bead.id(), bead.id()));
      }
      tasks.forEach(task -> consider(task.id(), false, false));
      return;
    }
    if (!Job.isTask(bead) || Registry.holds(bead)) {
      throw new Refusal(
          "%s is a %s, which is not work for an agent."
              .formatted(bead.id(), bead.isTemplate() ? "template" : bead.type()));
    }
    Optional<Work> work = Work.of(bead);
    Sling.Outcome outcome = outcome(bead, work, true);
    boolean landed = work.filter(Work::delivered).isPresent();
    if (outcome == Sling.Outcome.HELD || (outcome == Sling.Outcome.CLOSED && !landed)) {
      throw new Refusal(
          work.filter(found -> found.underWay() && !found.town().equals(rig.id())).isPresent()
              ? bead.id() + " was slung in another clone of this repository, which supervises it."
              : "%s is %s. To have it worked on, first run `bd update %s --status open`."
                  .formatted(bead.id(), bead.status(), bead.id()));
    }
    consider(bead.id(), true, false);
  }

  private void consider(String id, boolean retry, boolean created) {
    if (items.containsKey(id)) {
      return;
    }
    Bead bead = transaction.beads().get(id);
    Optional<Work> work = Work.of(bead);
    Sling.Outcome outcome = outcome(bead, work, retry);
    if (outcome == Sling.Outcome.QUEUED) {
      if (order.agent().equals(new Shell().name()) && bead.text("command").isBlank()) {
        throw new Refusal(
            "'%s' has no command for the shell agent to run. Give it one, or choose another --agent."
                .formatted(Printable.line(bead.title(), 60)));
      }
      if (work.filter(Work::finished).isPresent() && PullRequest.of(bead).open()) {
        // One that has been merged since is not this work's; one that is still open is found again.
        bead = bead.with(PullRequest.FIELD, PullRequest.of(bead).closed());
      }
      Work slung = Work.slung(rig.id(), orderOf.apply(transaction.beads(), bead), work);
      bead = transaction.put(slung.onto(bead, rig.name(), transaction.now()));
      if (slung.seat() == null && work.map(Work::seat).isPresent()) {
        Molecule.heldBy(transaction.beads(), bead)
            .ifPresent(molecule -> molecule.restart(transaction));
      }
    }
    items.put(
        id, new Sling.Item(bead, outcome, created, Readiness.blockers(transaction.beads(), bead)));
  }

  private Sling.Outcome outcome(Bead bead, Optional<Work> work, boolean retry) {
    if (bead.isClosed()) {
      return Sling.Outcome.CLOSED;
    }
    if (work.filter(
            found ->
                (found.underWay() || found.stage() instanceof Stage.Reviewed)
                    && !(retry && isReassigned(found)))
        .isPresent()) {
      return work.get().town().equals(rig.id()) ? Sling.Outcome.UNDER_WAY : Sling.Outcome.HELD;
    }
    boolean onItsHook =
        order.assignee() != null
            && bead.assignee()
                .equals(Seat.address(rig.name(), Member.WORKTREE_PREFIX + order.assignee()));
    if (!bead.status().equals(Status.OPEN) && !onItsHook) {
      return Sling.Outcome.HELD;
    }
    return !retry
            && work.filter(
                    found ->
                        found.stage() instanceof Stage.Escalated escalated
                            && !escalated.reason().startsWith(Move.Halt.RUN_OVER_BUDGET))
                .isPresent()
        ? Sling.Outcome.ESCALATED
        : Sling.Outcome.QUEUED;
  }

  /** Work that has not begun, or waits for a named agent, may be given to somebody else. */
  private boolean isReassigned(Work work) {
    Optional<String> holder = work.member().or(() -> Optional.ofNullable(work.order().assignee()));
    return work.town().equals(rig.id())
        && work.stage() instanceof Stage.Queued
        && (work.seat() == null || holder.isPresent())
        && !holder.equals(Optional.ofNullable(order.assignee()));
  }
}

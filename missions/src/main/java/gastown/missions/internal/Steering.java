package gastown.missions.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Readiness;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Step;
import gastown.formulas.internal.molecules.Gates;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Unsling;
import gastown.roles.internal.launch.Sponsor;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;

/** What a person does to a mission that is under way. */
public record Steering(Mission mission, Caller caller) {
  public Steering {
    caller.requirePerson("steer a mission");
  }

  private Rig rig() {
    return mission.rig();
  }

  private void requireOpen() {
    if (mission.epic().isClosed()) {
      throw new Refusal(
          "the mission %s has ended. `gt mission start` begins another.".formatted(mission.id()));
    }
  }

  /**
   * Nothing more starts, is pushed or is merged; agents that are at work finish. A gate on its epic
   * does that.
   */
  public void stop() {
    requireOpen();
    rig()
        .betweenLandings(
            () ->
                rig()
                    .ledger()
                    .write(
                        caller.name(),
                        transaction -> {
                          Bead epic = transaction.beads().get(mission.id());
                          if (Readiness.blockers(transaction.beads(), epic).isEmpty()) {
                            Bead bare =
                                Edits.create(
                                    transaction, "Stop", Optional.empty(), Optional.empty(), false);
                            Bead gate =
                                transaction.put(
                                    Gates.checked(bare, new Step.Gate("human", "", ""))
                                        .with("title", "The mission " + epic.id() + " is stopped"));
                            transaction.put(
                                epic.withEdges(
                                    List.of(gate.id()),
                                    Edge.BLOCKS,
                                    transaction.actor(),
                                    transaction.now()));
                            transaction.describe(epic.id() + ": stopped");
                          }
                          return true;
                        }));
  }

  /** Ends it. Its agents' work is saved, and its pull requests stay open. */
  public void abandon() {
    stop();
    mission.items().stream()
        .flatMap(item -> rig().board().job(item.id()).stream())
        .forEach(job -> Unsling.of(mission.supervisor(), caller, job, false));
    rig()
        .change(
            caller.name(),
            transaction -> {
              mission
                  .items()
                  .forEach(
                      item -> Edits.close(transaction, item.id(), "Its mission was stopped", true));
              mission.again().end(transaction, Mission.FAILED);
            });
  }

  /**
   * Lifts a stop, and gives what was escalated or taken back fresh attempts, all with the caller's
   * token.
   */
  public void resume() {
    requireOpen();
    Sponsor sponsor = caller.sponsorIn(rig());
    for (Bead item : mission.items()) {
      Work.of(item)
          .filter(work -> !item.isClosed() && work.town().equals(rig().id()))
          .ifPresent(
              work ->
                  mission
                      .supervisor()
                      .sponsors()
                      .sponsoring(
                          work.order().sling(),
                          sponsor,
                          () ->
                              rig()
                                  .ledger()
                                  .write(
                                      caller.name(),
                                      transaction -> retry(transaction, item.id()))));
    }
    rig()
        .change(
            caller.name(),
            transaction -> {
              Bead epic = transaction.beads().get(mission.id());
              List<String> stops =
                  mission.stops().stream()
                      .filter(id -> transaction.beads().find(id).filter(Gates::isOne).isPresent())
                      .toList();
              stops.forEach(id -> Gates.resolve(transaction, id, "Resumed"));
              transaction.put(epic.withoutEdges(edge -> stops.contains(edge.target())));
              transaction.describe(epic.id() + ": resumed");
            });
    mission.supervisor().retryHeld();
  }

  private boolean retry(Transaction transaction, String id) {
    Bead bead = transaction.beads().get(id);
    Work work = Work.of(bead).orElseThrow();
    if (!(work.stage() instanceof Stage.Escalated || work.stage() instanceof Stage.Cancelled)
        || bead.isClosed()) {
      return false;
    }
    // A change whose pull request was closed needs a new one, and no agent.
    if (!PullRequest.of(bead).open()
        && Optional.ofNullable(work.setback())
            .filter(last -> last.kind() == Setback.Kind.PULL_REQUEST)
            .isPresent()
        && rig().move(transaction, id, new Move.Retry(caller.name()))) {
      return true;
    }
    transaction.put(
        Work.slung(rig().id(), work.order(), Optional.of(work))
            .onto(bead, rig().name(), transaction.now()));
    transaction.describe(id + ": tried again");
    return true;
  }

  /**
   * Every polecat that starts from now on reads it. Its first word may also resume or stop the
   * mission.
   */
  public void note(String typed) {
    requireOpen();
    String text = caller.reason(typed);
    rig()
        .change(
            caller.name(),
            transaction -> {
              Edits.comment(transaction, mission.id(), caller.name(), text);
              mission.items().stream()
                  .map(item -> transaction.beads().get(item.id()))
                  .filter(item -> !item.isClosed())
                  .forEach(
                      item ->
                          transaction.put(
                              item.with(
                                  "notes",
                                  (item.text("notes") + "\n\nFrom the overseer: " + text)
                                      .strip())));
              transaction.describe(mission.id() + ": note: " + Printable.line(text, 200));
            });
    if (text.matches("(?is)\\s*(resume|retry)\\b.*")) {
      resume();
    } else if (text.matches("(?is)\\s*(pause|hold)\\b.*")) {
      stop();
    }
  }
}

package gastown.roles.internal.deacon;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Priority;
import gastown.formulas.internal.molecules.Gates;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Locator;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import gastown.town.internal.work.Board;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Opens the gates whose time has come or whose bead has closed, and tells their waiters. */
public record GateKeeper(Supervisor supervisor) {
  public static void serve(Supervisor supervisor) {
    supervisor.timetable().followUp(new GateKeeper(supervisor)::pass);
  }

  private Optional<Instant> pass() {
    Rig rig = supervisor.rig();
    Board board = rig.lastBoard();
    List<Bead> gates = rig.dutiesOff().contains(Duty.DEACON) ? List.of() : board.registry().gates();
    for (Bead gate : gates) {
      if (gate.isClosed()) {
        supervisor.attempt("word of " + gate.id(), () -> tellWaiters(gate));
      } else {
        Gates.passed(board.beads(), gate, Instant.now())
            .ifPresent(
                reason ->
                    supervisor.attempt(
                        "opening of " + gate.id(),
                        () ->
                            rig.change(
                                Mailbox.DEACON.address(),
                                transaction -> Gates.resolve(transaction, gate.id(), reason))));
      }
    }
    return gates.stream()
        .filter(gate -> !gate.isClosed())
        .flatMap(gate -> Gates.due(gate).stream())
        .min(Comparator.naturalOrder());
  }

  private void tellWaiters(Bead gate) {
    Letter letter =
        new Letter(
            Mailbox.DEACON,
            "GATE OPEN: " + Printable.line(gate.id(), 100),
            gate.title() + "\n" + gate.text("close_reason"),
            Priority.DEFAULT,
            "notification");
    for (JsonNode waiter : gate.json(Gates.WAITERS)) {
      new Locator(supervisor)
          .agent(waiter.asText())
          .map(Addressee::mailbox)
          .ifPresent(
              box -> {
                Rig home = supervisor.town().homeOf(box).rig();
                home.change(
                    Mailbox.DEACON.address(),
                    transaction ->
                        Message.sendOnce(
                            transaction,
                            home.id(),
                            letter,
                            box,
                            Message.Sending.PLAIN,
                            gate.id() + " " + gate.text("closed_at")));
              });
    }
    supervisor
        .rig()
        .change(
            Mailbox.DEACON.address(),
            transaction -> {
              transaction.put(transaction.beads().get(gate.id()).with(Gates.WAITERS, List.of()));
              transaction.describe("tell the waiters of " + gate.id());
            });
  }
}

package gastown.bd.internal;

import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.molecules.Discipline;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Integration;
import gastown.town.internal.post.Registry;
import java.util.function.Function;
import java.util.stream.Stream;

/** What an agent's edit of the ledger may not do. */
final class AgentEdits {
  private AgentEdits() {}

  static <T> Function<Transaction, T> checked(Function<Transaction, T> edit, boolean remote) {
    return transaction -> {
      Beads before = transaction.beads();
      T result = edit.apply(transaction);
      for (String id : transaction.changedIds()) {
        // An agent reaches mail, escalations and other agents only through gt, which checks its
        // right to.
        if (Stream.of(before, transaction.beads())
            .flatMap(beads -> beads.find(id).stream())
            .anyMatch(Registry::holds)) {
          throw new Refusal(
              id
                  + " is one of the town's own records. Use `gt mail`, `gt escalate` or `gt convoy` on it.");
        }
        if (remote && !commandOf(before, id).equals(commandOf(transaction.beads(), id))) {
          throw new Refusal(
              "a polecat on a worker cannot set a bead's command. Describe it in the bead's text.");
        }
      }
      Discipline.require(before, transaction);
      Integration.markAdditions(before, transaction);
      return result;
    };
  }

  private static String commandOf(Beads beads, String id) {
    return beads.find(id).map(bead -> bead.text("command")).orElse("");
  }
}

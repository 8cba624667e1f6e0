package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show beads in full.")
final class ShowBeads extends BdAction {
  @Parameters(arity = "1..*", paramLabel = "ID", description = "An id, or enough of one.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = {"--include-dependents", "--include-comments"},
      description = "Always so.")
  boolean complete;

  private record Found(Beads ledger, Bead bead) {
    static Found in(Beads ledger, String typed) {
      return new Found(ledger, Ids.forReading(ledger, typed));
    }
  }

  @Override
  void run(BdCall call) {
    List<Found> found = call.forEach(ids, id -> Found.in(call.beads(), id));
    call.touched(found.get(0).bead());
    call.report(
        () -> BeadJson.array(found, one -> BeadJson.shown(one.ledger(), one.bead())),
        () -> BeadText.lines(found, one -> BeadText.details(one.ledger(), one.bead()), ""));
  }
}

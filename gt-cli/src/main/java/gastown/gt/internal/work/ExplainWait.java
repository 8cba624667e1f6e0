package gastown.gt.internal.work;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Why;
import gastown.text.internal.Printable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Say what a bead waits for, and which command would move it.")
final class ExplainWait extends GtAction {
  @Parameters(paramLabel = "ID", description = "The bead.")
  String id = "";

  @Override
  protected void run(GtCall call) {
    Why why = Why.of(call.locator().ofBead(id), id);
    call.report(
        why,
        why.id() + " is " + why.stage().replace('_', ' ') + ": " + Printable.line(why.reason()));
  }
}

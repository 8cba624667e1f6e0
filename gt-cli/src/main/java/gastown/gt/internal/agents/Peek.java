package gastown.gt.internal.agents;

import static java.util.Objects.requireNonNullElse;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.agents.Glimpse;
import gastown.roles.internal.patrol.Supervisor;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show an agent's screen, or that of the check that runs for a bead.")
final class Peek extends GtAction {
  @Parameters(index = "0", paramLabel = "AGENT", description = GtCall.AGENT)
  String agent = "";

  @Parameters(index = "1", arity = "0..1", paramLabel = "N", description = "The same as --lines.")
  @Nullable Integer count;

  @Option(
      names = {"-n", "--lines"},
      paramLabel = "N",
      description = "How many of the last lines. Default: 100.")
  int lines = 100;

  @Override
  protected GtCall focus(GtCall call) {
    return call.about(agent);
  }

  @Override
  protected void run(GtCall call) {
    Supervisor supervisor = call.supervisor();
    show(call, Glimpse.ofScreen(supervisor, call.agent(agent), requireNonNullElse(count, lines)));
  }

  static void show(GtCall call, Glimpse glimpse) {
    if (!call.console().json() && (!glimpse.running() || glimpse.text().isEmpty())) {
      String who =
          glimpse.bead() == null
              ? glimpse.address()
              : "The " + glimpse.role() + " of " + glimpse.bead();
      call.console()
          .note(who + (glimpse.running() ? " has printed nothing yet." : " is not running."));
    }
    call.report(glimpse, glimpse.text());
  }
}

package gastown.gt.internal.agents;

import gastown.commands.internal.Console;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.agents.Glimpse;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Json;
import gastown.text.internal.LastLines;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show what an agent has done, in its earlier sessions too.")
final class ShowLogs extends GtAction {
  @Parameters(paramLabel = "AGENT", description = GtCall.AGENT)
  String agent = "";

  @Option(
      names = {"-n", "--lines"},
      paramLabel = "N",
      description = "How many of the last lines. Default: all that are kept.")
  int lines = Integer.MAX_VALUE;

  @Option(
      names = {"-f", "--follow"},
      description = "Go on printing until its session ends. With --json, one object for each line.")
  boolean follow;

  @Override
  protected GtCall focus(GtCall call) {
    return call.about(agent);
  }

  @Override
  protected void run(GtCall call) {
    Supervisor supervisor = call.supervisor();
    Addressee found = call.agent(agent);
    if (!follow
        || (found.liveSession(supervisor).isEmpty() && !found.isExpected(call.rig().board()))) {
      Glimpse log = Glimpse.ofLog(supervisor, found, follow ? Integer.MAX_VALUE : lines);
      if (follow) {
        print(call.console(), log.text(), lines);
      } else {
        Peek.show(call, log);
      }
      return;
    }
    call.console()
        .onLoss(List.of("logs", "-f", "--lines=0", "--json=" + call.console().json(), "--", agent));
    Presence presence = found.awaitSession(supervisor);
    CompletableFuture<Void> interruption = call.console().interruption();
    AtomicBoolean first = new AtomicBoolean(true);
    String earlier = Glimpse.earlier(supervisor, found);
    supervisor
        .transcripts()
        .follow(
            presence,
            () -> !interruption.isDone(),
            more -> {
              if (first.getAndSet(false)) {
                print(call.console(), (earlier + "\n\n" + more).strip(), lines);
              } else {
                print(call.console(), more, Integer.MAX_VALUE);
              }
            });
  }

  private static void print(Console console, String text, int count) {
    (count == 0 ? List.<String>of() : LastLines.of(text, count))
        .forEach(
            line ->
                console.print((console.json() ? Json.object().put("line", line) : line) + "\n"));
    console.flush();
  }
}

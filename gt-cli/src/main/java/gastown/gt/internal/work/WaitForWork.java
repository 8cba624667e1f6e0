package gastown.gt.internal.work;

import gastown.gt.internal.agents.SessionCommands;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Watch;
import gastown.roles.internal.agents.Lifecycle;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Member;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Watch slung work until nothing more can move.",
      "Exits 0 only if all of it landed. Ctrl-C stops the watching, not the work."
    })
final class WaitForWork extends GtAction {
  private static final double MAX_SECONDS = 1e9;

  @Parameters(
      paramLabel = "ID",
      description =
          "Beads, epics, convoys or polecats; or one named agent, to wait until it has ended. Default: the latest sling, and every one that is unfinished.")
  List<String> ids = new ArrayList<>();

  @Option(names = "--timeout", paramLabel = "SECONDS", description = "Give up after this long.")
  @Nullable Double timeout;

  @Override
  protected void run(GtCall call) {
    if (timeout != null && !(timeout >= 0 && timeout <= MAX_SECONDS)) {
      throw new Refusal("--timeout must be a number of seconds, 0 or more.");
    }
    Supervisor supervisor = call.supervisor();
    Optional<Duration> patience =
        Optional.ofNullable(timeout).map(seconds -> Duration.ofMillis((long) (seconds * 1000)));
    List<Optional<Addressee>> agents = ids.stream().map(call.locator()::agent).toList();
    if (agents.stream()
        .flatMap(Optional::stream)
        .anyMatch(agent -> agent.mailbox().bead().isEmpty())) {
      awaitAgent(call.about(ids.get(0)), patience.orElse(Duration.ofSeconds((long) MAX_SECONDS)));
      return;
    }
    List<String> beads =
        IntStream.range(0, ids.size())
            .mapToObj(
                index ->
                    agents.get(index).map(agent -> agent.mailbox().bead()).orElse(ids.get(index)))
            .toList();
    WatchView.follow(call.console(), supervisor, Watch.resolve(supervisor, beads), patience);
  }

  private void awaitAgent(GtCall call, Duration patience) {
    if (ids.size() > 1) {
      throw new Refusal("a named agent is waited for alone. Give just its name.");
    }
    Member member = Lifecycle.memberAt(call.rig(), ids.get(0));
    CompletableFuture<Void> interruption = call.console().interruption();
    Optional<Member> ended = Lifecycle.awaitEnd(call.supervisor(), member, patience, interruption);
    if (ended.isEmpty()) {
      call.console().note(interruption.isDone() ? "Stopped waiting." : "Timed out.");
    }
    SessionCommands.showStatus(call, call.agent(member.name()));
    call.console()
        .exitWith(
            interruption.isDone()
                ? WatchView.EXIT_INTERRUPTED
                : ended.filter(found -> found.intent() != Member.Intent.ERROR).isPresent() ? 0 : 1);
  }
}

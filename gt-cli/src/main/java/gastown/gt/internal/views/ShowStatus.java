package gastown.gt.internal.views;

import static java.util.Objects.requireNonNullElse;

import gastown.commands.internal.Table;
import gastown.gt.internal.agents.SessionCommands;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.gt.internal.mail.EscalationCommands;
import gastown.gt.internal.work.WatchView;
import gastown.roles.internal.Standing;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show the town's agents and unfinished work.")
class ShowStatus extends GtAction {
  private static final int MAX_QUEUED_SHOWN = 20;
  private static final Set<String> LASTING = Set.of("crew", "mayor", "seance");

  @Option(
      names = "--fast",
      description = "Answer from the patrols' last look, without waiting for a new one.")
  boolean fast;

  @Option(
      names = {"-w", "--watch"},
      description = "Show it again and again, until Ctrl-C.")
  boolean watch;

  @Option(
      names = {"-n", "--interval"},
      paramLabel = "SECONDS",
      description = "With --watch: how often. Default: 2.")
  @Nullable Double interval;

  @Option(
      names = {"-v", "--verbose"},
      description = "List every session and every queued bead.")
  boolean verbose;

  /** Of one rig alone. */
  @Command(description = "Show one rig's agents and unfinished work.")
  static final class OfRig extends ShowStatus {
    @Parameters(arity = "0..1", paramLabel = "RIG", description = GtCall.THIS_RIG)
    @Nullable String rig;

    @Override
    List<Supervisor> shown(GtCall call) {
      return List.of(call.inRig(rig).supervisor());
    }
  }

  List<Supervisor> shown(GtCall call) {
    return call.town().all();
  }

  @Override
  protected void run(GtCall call) {
    if (interval != null && !(watch && interval >= 0.1 && interval <= 86_400)) {
      throw new Refusal("--interval goes with --watch, and takes 0.1 to 86400 seconds.");
    }
    call.console().tintStages();
    show(call);
    if (watch) {
      CompletableFuture<Boolean> interrupted = call.console().interruption().thenApply(any -> true);
      long pause = (long) (1000 * requireNonNullElse(interval, 2.0));
      call.console().flush();
      while (!call.town().headquarters().isClosed()
          && !interrupted.copy().completeOnTimeout(false, pause, TimeUnit.MILLISECONDS).join()) {
        call.console().clearScreen();
        show(call);
        call.console().flush();
      }
    }
  }

  private void show(GtCall call) {
    Function<Supervisor, Outlook> look =
        fast
            ? Supervisor::outlook
            : call.town().isInstalled() ? Supervisor::currentOutlook : Supervisor::freshOutlook;
    StatusReport report = StatusReport.of(call.town(), shown(call), look, call.console()::warn);
    call.console().report(() -> report, () -> text(call, report));
  }

  private static String rigs(StatusReport report) {
    if (report.defaultBranch() != null) {
      return report.location() + ": work lands on " + report.defaultBranch() + ".\n";
    }
    String rows =
        report.rigs().isEmpty()
            ? "It has no rig yet. Add one with `gt rig add NAME URL`."
            : Table.of(
                report.rigs().stream()
                    .map(
                        rig ->
                            List.of(
                                rig.name(),
                                rig.defaultBranch(),
                                "polecats: " + rig.polecatCount(),
                                "crew: " + rig.crewCount(),
                                "to merge: "
                                    + (rig.mq().pending()
                                        + rig.mq().inFlight()
                                        + rig.mq().blocked()),
                                rig.standstill() == null
                                        || rig.standstill().equals(report.standstill())
                                    ? ""
                                    : Printable.line(rig.standstill(), 200)))
                    .toList());
    return "The town "
        + report.name()
        + ", in "
        + report.location()
        + "\n\n"
        + rows
        + "\n\n"
        + report.problems().stream()
            .map(problem -> "Broken: " + problem + "\n")
            .collect(Collectors.joining());
  }

  private String text(GtCall call, StatusReport report) {
    StringBuilder text = new StringBuilder();
    if (!report.escalations().isEmpty()) {
      text.append("Escalations; `gt escalate show|ack|close ID`:\n")
          .append(
              Table.of(report.escalations().stream().map(EscalationCommands.Row::cells).toList()))
          .append("\n\n");
    }
    text.append(rigs(report));
    if (report.overseer().unreadMail() > 0) {
      text.append("Unread mail for you: ")
          .append(report.overseer().unreadMail())
          .append(". See `gt mail inbox`.\n");
    }
    List<List<String>> named =
        report.agents().stream()
            .filter(agent -> verbose || LASTING.contains(agent.role()))
            .map(agent -> SessionCommands.cells(call, agent))
            .toList();
    if (!named.isEmpty()) {
      text.append('\n').append(Table.of(named)).append("\n\n");
    }
    if (report.standstill() != null) {
      text.append(report.paused() ? "Paused: " : "Not moving: ")
          .append(report.standstill())
          .append('\n');
    }
    report
        .plans()
        .forEach(
            plan ->
                text.append(
                    "The plan of %s is executing. See `gt plan trace --session %1$s`.\n"
                        .formatted(plan)));
    if (report.beads().isEmpty()) {
      return text
          + (report.plans().isEmpty() ? "No work is under way. Start some with `gt sling`." : "");
    }
    Map<Boolean, List<Standing>> byQueued =
        report.beads().stream()
            .collect(Collectors.partitioningBy(bead -> bead.stage().equals("queued")));
    List<Standing> queued = byQueued.getOrDefault(true, List.of());
    Stream<Standing> others =
        byQueued.getOrDefault(false, List.of()).stream()
            .sorted(Comparator.comparing(bead -> bead.waiting() == null));
    List<List<String>> rows =
        Stream.concat(others, queued.stream().limit(verbose ? queued.size() : MAX_QUEUED_SHOWN))
            .map(ShowStatus::row)
            .toList();
    text.append(WatchView.stageCounts(report.beads())).append(".\n\n").append(Table.of(rows));
    if (!verbose && queued.size() > MAX_QUEUED_SHOWN) {
      text.append("\n… and ")
          .append(queued.size() - MAX_QUEUED_SHOWN)
          .append(" more queued; --verbose lists all.");
    }
    return text.toString();
  }

  private static List<String> row(Standing bead) {
    return List.of(
        bead.id(),
        bead.stage().replace('_', ' ')
            + (bead.attempt() > 1 ? " (attempt " + bead.attempt() + ")" : ""),
        requireNonNullElse(bead.polecat(), "")
            + (bead.worker() == null ? "" : " on " + bead.worker()),
        Printable.line(bead.title(), 60)
            + (bead.waiting() == null ? "" : " - " + Printable.line(bead.waiting(), 400)));
  }
}

package gastown.gt.internal.convoys;

import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.missions.internal.Mission;
import gastown.missions.internal.MissionReport;
import gastown.missions.internal.Steering;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt mission}, once one has started. */
final class MissionCommands {
  private MissionCommands() {}

  private static List<String> cells(MissionReport report) {
    return List.of(
        report.id(),
        report.state(),
        report.done() + "/" + report.total() + " merged",
        Printable.line(report.title(), 60));
  }

  static String text(MissionReport report, boolean work, boolean watch) {
    Stream<String> items =
        report.work().stream()
            .filter(any -> work)
            .map(
                item ->
                    "  %-8s %s  %s"
                            .formatted(item.status(), item.id(), Printable.line(item.title(), 70))
                        + Optional.ofNullable(item.waiting())
                            .or(() -> Optional.ofNullable(item.pullRequest()))
                            .map(why -> "\n           " + Printable.line(why, 300))
                            .orElse(""));
    Stream<String> watched =
        report.watch().stream()
            .filter(any -> watch)
            .map(one -> "  watching " + one.target() + ": " + Printable.line(one.state(), 300));
    return Stream.of(
            Stream.of(Table.of(List.of(cells(report)))),
            Stream.ofNullable(report.blockedReason())
                .map(why -> "Blocked: " + Printable.line(why, 400)),
            items,
            watched)
        .flatMap(lines -> lines)
        .collect(Collectors.joining("\n"));
  }

  /** About a mission that is named, or else the latest. */
  private abstract static class OfLatest extends GtAction {
    @Parameters(
        arity = "0..1",
        paramLabel = "MISSION",
        description = "Its id. Default: the latest, an unfinished one first.")
    @Nullable String id;

    @Option(
        names = {"-r", "--run"},
        paramLabel = "MISSION",
        description = "The same.")
    @Nullable String run;

    final Mission mission(GtCall call) {
      return call.text(false, id, run)
          .map(typed -> Mission.named(call.supervisor(), typed))
          .or(
              () ->
                  Stream.of(false, true)
                      .flatMap(
                          ended ->
                              Mission.all(call.town(), ended).stream()
                                  .reduce((earlier, later) -> later)
                                  .stream())
                      .findFirst())
          .orElseThrow(
              () -> new Refusal("there is no mission. `gt mission start --issue N` starts one."));
    }
  }

  @Command(description = "Show how a mission stands.")
  static final class Status extends OfLatest {
    @Option(names = "--work", description = "With each work item.")
    boolean work;

    @Option(
        names = "--watch",
        description = "With what is being watched on GitHub. To follow it, use `gt wait MISSION`.")
    boolean watch;

    @Override
    protected void run(GtCall call) {
      MissionReport report = MissionReport.of(mission(call));
      call.report(report, text(report, work, watch));
    }
  }

  @Command(description = "List what has happened in a mission, the newest first.")
  static final class Events extends OfLatest {
    @Option(
        names = {"-n", "--limit"},
        paramLabel = "N",
        description = "At most this many. Default: 100.")
    int limit = 100;

    @Override
    protected void run(GtCall call) {
      if (limit < 1) {
        throw new Refusal("--limit must be 1 or more.");
      }
      call.table(
          mission(call).events(limit),
          event -> List.of(event.time().replaceFirst("\\.\\d+", ""), event.text()),
          "");
    }
  }

  @Command(description = "List the missions that are unfinished.")
  static final class ListMissions extends GtAction {
    @Option(
        names = {"-a", "--all"},
        description = "Also those that have ended.")
    boolean all;

    @Override
    protected void run(GtCall call) {
      call.table(
          Mission.all(call.town(), all).stream().map(MissionReport::of).toList(),
          MissionCommands::cells,
          (all ? "There are none." : "None is unfinished; --all shows those that have ended.")
              + " `gt mission start --issue N` starts one.");
    }
  }

  private abstract static class Steers extends GtAction {
    @Parameters(index = "0", paramLabel = "MISSION", description = "Its id.")
    String id = "";

    abstract void steer(Steering steering);

    /** For what the mission's report does not show. */
    String confirmation() {
      return "";
    }

    @Override
    protected final void run(GtCall call) {
      Mission mission = Mission.named(call.supervisor(), id);
      steer(new Steering(mission, call.caller()));
      MissionReport report = MissionReport.of(mission);
      call.report(report, confirmation() + text(report, false, false));
    }
  }

  @Command(
      description =
          "Start, push and merge nothing more until `gt mission resume`. Agents that are at work finish.")
  static final class Stop extends Steers {
    @Option(
        names = "--force",
        description =
            "End it for good, and its agents now. Their work is saved, and open pull requests stay.")
    boolean force;

    @Override
    void steer(Steering steering) {
      if (force) {
        steering.abandon();
      } else {
        steering.stop();
      }
    }
  }

  @Command(description = "Go on after a stop, and try escalated items again.")
  static final class Resume extends Steers {
    @Override
    void steer(Steering steering) {
      steering.resume();
    }
  }

  @Command(
      description =
          "Add a note for the polecats that start from now on. One that begins with resume or retry also resumes the mission; with pause or hold, stops it.")
  static final class Note extends Steers {
    @Parameters(index = "1..*", arity = "1..*", paramLabel = "TEXT", description = "The note.")
    List<String> words = new ArrayList<>();

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void steer(Steering steering) {
      steering.note(String.join(" ", words));
    }

    @Override
    String confirmation() {
      return "Noted for the polecats that start from now on.\n\n";
    }
  }
}

package gastown.gt.internal.towns;

import static java.util.Objects.requireNonNullElse;

import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.upkeep.Power;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gt up}, {@code down}, {@code start} and {@code shutdown}. */
final class PowerCommands {
  private static final String FORCE =
      "As always: what ignores the request to end is killed after 3 seconds.";

  private PowerCommands() {}

  record Counts(int total, long started, long failed) {}

  record Started(boolean success, List<Power.Service> services, Counts summary) {}

  record Stopped(boolean dryRun, List<String> stopped, List<String> removed) {}

  private static Power power(GtCall call) {
    return new Power(call.town(), call.caller());
  }

  private static void showStarted(GtCall call, List<Power.Service> services, boolean quiet) {
    long failed = services.stream().filter(service -> !service.ok()).count();
    call.report(
        new Started(
            failed == 0, services, new Counts(services.size(), services.size() - failed, failed)),
        Table.of(
            services.stream()
                .filter(service -> !quiet || !service.ok())
                .map(
                    service ->
                        List.of(service.ok() ? "ok" : "failed", service.name(), service.detail()))
                .toList()));
    call.console().exitWith(failed == 0 ? 0 : 1);
  }

  private static List<String> addresses(List<Presence> sessions) {
    return sessions.stream().map(session -> session.mailbox().address()).sorted().toList();
  }

  @Command(
      description = {
        "Switch on every rig's patrols, and let its work go on.",
        "It starts the mayor only if `gt down` or `gt shutdown` stopped it."
      })
  static final class Up extends GtAction {
    @Option(names = "--restore", description = "Also start the crew that went down with the town.")
    boolean restore;

    @Option(
        names = {"-q", "--quiet"},
        description = "Print only what has failed.")
    boolean quiet;

    @Override
    protected void run(GtCall call) {
      showStarted(call, power(call).up(restore), quiet);
    }
  }

  @Command(description = "Bring the town up, and start the mayor.")
  static final class Start extends GtAction {
    @Option(
        names = {"-a", "--all"},
        description = "Also start every crew member's agent.")
    boolean all;

    @Option(
        names = "--agent",
        paramLabel = "NAME",
        description = "The mayor's. Default: the last one, role_agents.mayor, or default_agent.")
    @Nullable String agent;

    @Override
    protected void run(GtCall call) {
      showStarted(call, power(call).start(Optional.ofNullable(agent), all), false);
    }
  }

  @Command(
      description = {
        "Switch off the patrols and stop the mayor, until `gt up`.",
        "Polecats finish what they have, and nothing lands meanwhile."
      })
  static final class Down extends GtAction {
    @Option(
        names = {"-p", "--polecats"},
        description = "Stop the polecats too. Their worktrees stay, and no attempt is spent.")
    boolean polecats;

    @Option(
        names = {"-a", "--all"},
        description = "Stop the polecats and the crew too.")
    boolean all;

    @Option(
        names = {"-f", "--force"},
        description = FORCE)
    boolean force;

    @Option(names = "--dry-run", description = "Only say which sessions would end.")
    boolean dryRun;

    @Override
    protected void run(GtCall call) {
      Power.Reach reach = new Power.Reach(true, polecats || all, all);
      List<String> ended =
          addresses(dryRun ? power(call).affected(reach) : power(call).down(reach));
      call.report(
          new Stopped(dryRun, ended, List.of()),
          (dryRun
                  ? "Would switch off the patrols. Sessions that would end: "
                  : "The town is down until `gt up`. Sessions stopped: ")
              + (ended.isEmpty() ? "none" : String.join(", ", ended))
              + ".");
    }
  }

  @Command(
      description = {
        "Bring the town down with its polecats, and remove those that have no work.",
        "The others go on after `gt up`."
      })
  static final class Shutdown extends GtAction {
    @Option(
        names = {"-a", "--all"},
        description = "Stop the crew too.")
    boolean all;

    @Option(
        names = {"-y", "--yes", "-f", "--force"},
        description = "Do not ask first.")
    boolean agreed;

    @Option(
        names = {"-g", "--graceful"},
        description = "First ask the agents to commit, and give them time to.")
    boolean graceful;

    @Option(
        names = {"-w", "--wait"},
        paramLabel = "SECONDS",
        description = "With --graceful: how long. Default: 30.")
    @Nullable Integer seconds;

    @Option(names = "--polecats-only", description = "Leave the mayor and the patrols as they are.")
    boolean polecatsOnly;

    @Option(
        names = "--nuclear",
        description = "Remove every polecat, and open its bead again. `gt rescue` keeps its work.")
    boolean nuclear;

    @Override
    protected void run(GtCall call) {
      call.caller().requirePerson("shut the town down");
      if ((all && polecatsOnly) || (seconds != null && (!graceful || seconds < 0))) {
        throw new Refusal(
            "--all contradicts --polecats-only, and --wait takes a number of seconds for --graceful. Leave one out.");
      }
      Power.Reach reach = new Power.Reach(!polecatsOnly, true, all);
      int running = power(call).affected(reach).size();
      if (!agreed
          && running > 0
          && !call.console()
              .confirm("Stop the sessions that run (" + running + ")?")
              .orElse(true)) {
        throw new Refusal("Nothing was stopped.");
      }
      if (graceful) {
        call.console().flush("Waiting for the agents");
        power(call)
            .warn(
                reach,
                Duration.ofSeconds(requireNonNullElse(seconds, 30)),
                call.console().interruption());
      }
      Stopped report =
          new Stopped(
              false, addresses(power(call).down(reach)), power(call).removePolecats(nuclear));
      call.report(
          report,
          "Sessions stopped: %d. Polecats removed: %d. `gt up` lets the work go on."
              .formatted(report.stopped().size(), report.removed().size()));
    }
  }
}

package gastown.gt.internal.towns;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.client.internal.Service;
import gastown.gt.internal.call.Gt;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.upkeep.Autostart;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Json;
import gastown.text.internal.LastLines;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.Setting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * {@code gt daemon}. When none is running, the client answers for {@code status} and {@code stop}.
 */
final class DaemonCommands {
  private DaemonCommands() {}

  record State(boolean running, long pid, String version, String home, List<String> towns) {}

  private static void showState(GtCall call) {
    Gt gt = call.gt();
    State state =
        new State(
            true,
            ProcessHandle.current().pid(),
            gt.version(),
            gt.home().root().toString(),
            gt.towns().roots().stream().map(Path::toString).toList());
    call.report(
        state,
        "The daemon is running: pid %d, version %s, in %s."
            .formatted(state.pid(), state.version(), state.home()));
  }

  @Command(description = "Start the daemon. Any other command does that too.")
  static final class StartDaemon extends GtAction {
    @Override
    protected void run(GtCall call) {
      showState(call);
    }
  }

  @Command(description = "Say whether the daemon is running, without starting it.")
  static final class DaemonStatus extends GtAction {
    @Override
    protected void run(GtCall call) {
      showState(call);
    }
  }

  @Command(
      description = {
        "Stop the daemon.",
        "Agents go on, and the next command starts it again. To stop the work, use `gt stop --all`."
      })
  static final class StopDaemon extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.caller().requirePerson("stop the daemon");
      boolean working = call.gt().towns().haveWork();
      call.gt().stopDaemon().run();
      call.report(
          Json.object().put("running", false).putNull("pid"),
          "Stopped the daemon."
              + (working
                  ? " Agents go on, and the next command resumes the work; `gt stop --all` stops it."
                  : ""));
    }
  }

  @Command(description = "Show the end of the daemon's log.")
  static final class DaemonLogs extends GtAction {
    @Option(
        names = {"-n", "--lines"},
        paramLabel = "N",
        description = "How many of the last lines. Default: 50.")
    int count = 50;

    record Report(String file, List<String> lines) {}

    @Override
    protected void run(GtCall call) {
      Path file = call.gt().home().log(Service.DAEMON);
      try {
        List<String> lines = LastLines.of(new String(Files.readAllBytes(file), UTF_8), count);
        call.report(new Report(file.toString(), lines), String.join("\n", lines));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Command(
      description = {
        "Write a systemd or launchd unit that starts the daemon at login, so that work goes on after a reboot.",
        "It prints the command that switches the unit on."
      })
  static final class EnableSupervisor extends GtAction {
    @Option(
        names = "--format",
        paramLabel = "KIND",
        description = "systemd or launchd. Default: this system's.")
    String format = Autostart.isMac() ? "launchd" : "systemd";

    @Option(
        names = {"-n", "--dry-run"},
        description = "Print the unit, and write nothing.")
    boolean dryRun;

    @Override
    protected void run(GtCall call) {
      call.caller().requirePerson("have the daemon start at login");
      if (!format.matches("systemd|launchd")) {
        throw new Refusal("--format must be systemd or launchd, not '" + format + "'.");
      }
      Autostart unit =
          Autostart.of(format.equals("launchd"), call.gt().home(), call.console().environment());
      if (!dryRun) {
        AtomicFile.write(unit.file(), unit.text());
      }
      call.report(
          Map.of(
              "file",
              unit.file().toString(),
              "text",
              unit.text(),
              "activation",
              unit.activation(),
              "dry_run",
              dryRun),
          dryRun
              ? unit.text()
              : "Wrote " + unit.file() + ". Switch it on with:\n  " + unit.activation());
      if (call.settingsAnywhere().text(Setting.ENV_COMMAND).isEmpty()) {
        call.console()
            .noteAfterResult(
                "Your environment is never written to disk, so after a reboot work waits for your first command, unless its town has an env_command:\n  gt config set env_command '. ~/.profile; env'");
      }
    }
  }

  @Command(description = "Show the version.")
  static final class Version extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.report(Map.of("version", call.gt().version()), "gastown " + call.gt().version());
    }
  }
}

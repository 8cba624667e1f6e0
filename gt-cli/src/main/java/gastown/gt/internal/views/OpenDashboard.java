package gastown.gt.internal.views;

import gastown.dashboard.internal.Dashboard;
import gastown.git.internal.Executables;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.upkeep.Autostart;
import gastown.text.internal.Refusal;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Serve a live web page of the town, and print its address.",
      "It listens on this machine only, and runs until the daemon stops. The address is its password."
    })
final class OpenDashboard extends GtAction {
  @Option(names = "--port", paramLabel = "PORT", description = "Default: any that is free.")
  int port;

  @Option(names = "--open", description = "Also open it in your browser.")
  boolean browse;

  @Option(names = "--stop", description = "Stop serving it. The next one has a new token.")
  boolean stop;

  @Override
  protected void run(GtCall call) {
    call.caller().requirePerson("open the dashboard");
    if (stop && (browse || port != 0)) {
      throw new Refusal("--stop contradicts --open and --port. Leave them out.");
    }
    if (stop) {
      boolean ran = call.gt().dashboards().close(call.town());
      call.report(
          Map.of("stopped", ran), ran ? "Stopped the dashboard." : "No dashboard is running.");
      return;
    }
    Dashboard dashboard = call.gt().dashboards().open(call.town(), port, call.console().request());
    call.report(Map.of("url", dashboard.url(), "port", dashboard.port()), dashboard.url());
    String opener = Autostart.isMac() ? "open" : "xdg-open";
    if (browse && Executables.find(opener, call.console().environment()).isEmpty()) {
      call.console().warn(opener + " is not on PATH, so open the address yourself.");
    } else if (browse) {
      call.console().handOverTo(List.of(opener, dashboard.url()));
    }
  }
}

package gastown.gt.internal.flows;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.deacon.PluginPatrol;
import gastown.roles.internal.deacon.PluginRuns;
import gastown.roles.internal.deacon.TownPlugin;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.plugins.PluginFile;
import gastown.town.internal.plugins.PluginGate;
import gastown.town.internal.post.Cadence;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt plugin}. */
final class PluginCommands {
  private PluginCommands() {}

  record Row(
      String name,
      String description,
      String location,
      @Nullable String rigName,
      String gateType,
      String path,
      String runs,
      boolean parallel,
      @Nullable String nextRun,
      Cadence.@Nullable Run lastRun) {
    static Row of(TownPlugin plugin) {
      PluginFile file = plugin.file();
      return new Row(
          file.name(),
          file.description(),
          plugin.rig().isPresent() ? "rig" : "town",
          plugin.rig().orElse(null),
          file.gate().type(),
          file.folder().toString(),
          file.script() ? "script" : "agent",
          file.parallel(),
          plugin
              .past()
              .flatMap(file.gate()::next)
              .filter(Instant.now()::isBefore)
              .map(time -> time.truncatedTo(ChronoUnit.SECONDS).toString())
              .orElse(null),
          plugin.past().flatMap(Cadence::last).orElse(null));
    }

    List<String> cells() {
      return List.of(
          (rigName == null ? "" : rigName + "/") + name,
          gateType,
          runs,
          lastRun == null ? "never run" : lastRun.result(),
          Printable.line(description, 60));
    }
  }

  private static List<String> cells(Cadence.Run run) {
    return List.of(
        "#" + run.number(),
        run.startedAt().replaceFirst("\\.\\d+", ""),
        run.result(),
        run.detail());
  }

  @Command(description = "List the deacon's plugins.")
  static final class ListPlugins extends GtAction {
    @Override
    protected void run(GtCall call) {
      TownPlugin.Inventory inventory = TownPlugin.inventory(call.town());
      inventory.problems().forEach(call.console()::warn);
      inventory.plugins().forEach(plugin -> plugin.file().warnings().forEach(call.console()::warn));
      call.table(
          inventory.plugins().stream().map(Row::of).toList(),
          Row::cells,
          "There are no plugins. Each is a folder with a plugin.md in "
              + call.rig().layout().plugins()
              + ".");
    }
  }

  private abstract static class OfOne extends GtAction {
    @Parameters(paramLabel = "PLUGIN", description = "Its name, or RIG/NAME.")
    String name = "";

    abstract void run(GtCall call, TownPlugin plugin);

    @Override
    protected final void run(GtCall call) {
      run(call, TownPlugin.inventory(call.town()).named(name));
    }
  }

  @Command(description = "Show a plugin.")
  static final class Show extends OfOne {
    @Override
    void run(GtCall call, TownPlugin plugin) {
      Row row = Row.of(plugin);
      plugin.file().warnings().forEach(call.console()::warn);
      call.report(
          ((ObjectNode) Json.tree(row)).put("instructions", plugin.file().instructions()),
          Table.of(List.of(row.cells()))
              + "\n"
              + row.path()
              + (row.nextRun() == null ? "" : "\nNot due before " + row.nextRun())
              + "\n\n"
              + plugin.file().instructions());
    }
  }

  @Command(description = "Run a plugin now, and wait for it. Exits 1 if it fails.")
  static final class Run extends OfOne {
    @Option(names = "--force", description = "Even if its gate is shut.")
    boolean force;

    @Option(
        names = "--dry-run",
        description = "Only say whether it would run. A condition's check does run.")
    boolean dryRun;

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void run(GtCall call, TownPlugin plugin) {
      call.caller().requirePersonOrMayor("run a plugin");
      boolean open =
          force
              || plugin.file().gate() instanceof PluginGate.Manual
              || PluginPatrol.isOpen(plugin, call.caller()::environment);
      if (dryRun || !open) {
        call.report(
            Json.object().put("ran", false).put("would_run", open),
            open
                ? plugin.id() + " would run."
                : "The %s gate of %s is shut, so it does not run. --force runs it all the same."
                    .formatted(plugin.file().gate().type(), plugin.id()));
        return;
      }
      call.console().progress("Running " + plugin.id() + ".");
      call.console().flush();
      Cadence.Run run =
          new PluginRuns(call.town().headquarters())
              .runNow(call.caller(), plugin, call.console().interruption());
      call.report(((ObjectNode) Json.tree(run)).put("ran", true), Table.of(List.of(cells(run))));
      call.console().exitWith(run.result().equals(Cadence.SUCCESS) ? 0 : 1);
    }
  }

  @Command(description = "List a plugin's latest runs.")
  static final class History extends OfOne {
    @Option(
        names = "--limit",
        paramLabel = "N",
        description = "At most this many, of the 50 that are kept. Default: 10.")
    int limit = 10;

    @Override
    void run(GtCall call, TownPlugin plugin) {
      if (limit < 1) {
        throw new Refusal("--limit must be 1 or more.");
      }
      call.table(
          plugin.past().stream().flatMap(past -> past.runs().stream()).limit(limit).toList(),
          PluginCommands::cells,
          plugin.id() + " has never run.");
    }
  }
}

package gastown.gt.internal.towns;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Catalog;
import gastown.sessions.internal.agents.Preset;
import gastown.town.internal.settings.Setting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt config agent} and {@code gt config default-agent}. */
final class AgentCommands {
  private AgentCommands() {}

  record Row(
      String name,
      String command,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> args,
      String type,
      @JsonProperty("is_custom") boolean custom,
      boolean interactive) {
    static Row of(Agent agent) {
      boolean custom = !agent.equals(Catalog.BUILT_IN.agents().get(agent.name()));
      return new Row(
          agent.name(),
          agent instanceof Preset preset ? preset.program() : agent.summary(),
          agent instanceof Preset preset ? preset.arguments() : List.of(),
          custom ? "custom" : "built-in",
          custom,
          agent.interactive());
    }

    List<String> cells() {
      return List.of(
          name,
          interactive ? type + ", interactive" : type,
          command + " " + String.join(" ", args));
    }
  }

  /** Changes the town's agents, unless a rig is named. */
  abstract static class Defining extends GtAction {
    @Mixin SettingsScope scope = new SettingsScope();

    @Override
    protected GtCall focus(GtCall call) {
      return scope.of(call.atHeadquarters());
    }
  }

  private static void show(GtCall call, String name) {
    Row row = Row.of(call.settings().agent(name));
    call.report(row, Table.of(List.of(row.cells())));
  }

  @Command(description = "List the agents.")
  static final class ListAgents extends ConfigCommands.Scoped {
    @Override
    protected void run(GtCall call) {
      List<Row> rows = call.settings().agents().values().stream().map(Row::of).toList();
      call.report(rows, Table.of(rows.stream().map(Row::cells).toList()));
    }
  }

  @Command(description = "Show one agent.")
  static final class GetAgent extends ConfigCommands.Scoped {
    @Parameters(paramLabel = "NAME", description = "The agent.")
    String name = "";

    @Override
    protected void run(GtCall call) {
      show(call, name);
    }
  }

  @Command(
      description = {
        "Make any command an agent.",
        "It runs in its worktree, and finds its task in the file that GT_PROMPT_FILE names."
      })
  static final class SetAgent extends Defining {
    @Parameters(
        index = "0",
        paramLabel = "NAME",
        description = "The agent. A built-in one of that name is replaced.")
    String name = "";

    @Parameters(index = "1", paramLabel = "COMMAND", description = "A shell command, in quotes.")
    String command = "";

    @Option(
        names = "--interactive",
        description = "Only `gt done` finishes its work; exit code 0 does not.")
    boolean interactive;

    @Option(
        names = "--provider",
        paramLabel = "AGENT",
        description =
            "COMMAND stands in for this built-in agent's program, and gets its flags, prompt and hooks.")
    @Nullable String provider;

    @Override
    protected void run(GtCall call) {
      call.changeSettings(
          file -> file.setAgent(name, command, interactive, Optional.ofNullable(provider)));
      show(call, name);
    }
  }

  @Command(description = "Remove an agent of your own.")
  static final class RemoveAgent extends Defining {
    @Parameters(paramLabel = "NAME", description = "The agent.")
    String name = "";

    @Override
    protected void run(GtCall call) {
      call.changeSettings(file -> file.removeAgent(name));
      call.report(Map.of("removed", name), "Removed " + name + ".");
    }
  }

  @Command(description = "Show or set the agent that a sling uses when none is named.")
  static final class DefaultAgent extends Defining {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "The new default.")
    @Nullable String name;

    @Override
    protected void run(GtCall call) {
      if (name == null) {
        ConfigCommands.Value current =
            ConfigCommands.Value.of(call.settings(), Setting.DEFAULT_AGENT);
        call.report(current, current.value().toString());
      } else {
        ConfigCommands.set(call, Setting.DEFAULT_AGENT, name, false);
      }
    }
  }
}

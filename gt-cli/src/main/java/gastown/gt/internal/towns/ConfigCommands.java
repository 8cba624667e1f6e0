package gastown.gt.internal.towns;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.cluster.internal.coordinator.Access;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.SlingPart;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.town.internal.plugins.PluginFolder;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.settings.SettingsFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt config}, for a rig's or a town's settings. */
final class ConfigCommands {
  private ConfigCommands() {}

  record Value(String key, Object value, String source) {
    static Value of(Settings settings, Setting setting) {
      return new Value(setting.key(), settings.shown(setting), settings.source(setting));
    }
  }

  /** About the rig that the caller is in, or else the town. */
  abstract static class Scoped extends GtAction {
    @Mixin SettingsScope scope = new SettingsScope();

    @Override
    protected GtCall focus(GtCall call) {
      return scope.of(call);
    }
  }

  @Command(description = "Show every setting, and where its value comes from.")
  static final class ListSettings extends Scoped {
    @Override
    protected void run(GtCall call) {
      Settings settings = call.settings();
      List<Value> values =
          Arrays.stream(Setting.values()).map(setting -> Value.of(settings, setting)).toList();
      ObjectNode json = Json.object();
      values.forEach(one -> json.set(one.key(), Json.tree(one.value())));
      values.forEach(one -> json.withObjectProperty("sources").put(one.key(), one.source()));
      call.report(
          json,
          Table.of(
              values.stream()
                  .map(one -> List.of(one.key(), one.source(), one.value().toString()))
                  .toList()));
    }
  }

  @Command(description = "Show one setting.")
  static final class GetSetting extends Scoped {
    @Parameters(paramLabel = "KEY", description = "Such as merge_queue.test_command.")
    String key = "";

    @Override
    protected void run(GtCall call) {
      Value value = Value.of(call.settings(), Setting.named(key));
      call.report(value, value.value() + "\n");
    }
  }

  @Command(
      description =
          "Change one setting of the rig that you are in, or else of the town. It applies at once.")
  static final class SetSetting extends Scoped {
    @Parameters(index = "0", paramLabel = "KEY", description = "Such as merge_queue.test_command.")
    String key = "";

    @Parameters(
        index = "1",
        paramLabel = "VALUE",
        description = "In quotes if it has spaces; empty to leave it to the layer below.")
    String value = "";

    @Option(
        names = "--wisp",
        description = "In the rig's transient layer, which lies over all others.")
    boolean wisp;

    @Override
    protected void run(GtCall call) {
      Setting setting = Setting.named(key);
      if (setting.isTownWide() && (wisp || scope.rig != null)) {
        throw new Refusal(setting.key() + " is for the whole town. Leave out --rig and --wisp.");
      }
      set(setting.isTownWide() ? call.atHeadquarters() : call, setting, value, wisp);
    }
  }

  static void set(GtCall call, Setting setting, String value, boolean wisp) {
    if (setting.namesAgent() && !value.isBlank()) {
      var unused = call.settings().agent(value);
    } else if (setting == Setting.DEFAULT_BRANCH && !call.rig().hasCode()) {
      throw new Refusal("each rig has its own default_branch. Name one with --rig.");
    } else if (setting == Setting.DEFAULT_BRANCH
        && (!value.isBlank() || !call.town().isInstalled())) {
      SlingPart.fetch(call.rig(), call.caller().sponsorIn(call.rig()))
          .ifPresent(call.console()::warn);
      var unused = call.supervisor().rig().target(value).tip();
    }
    SettingsFile file = wisp ? call.rig().settings().wisp() : call.rig().settings();
    call.changeSettings(
        any -> {
          if (setting == Setting.REDIS_URL) {
            Access.choose(call.town(), call.caller(), value).ifPresent(call.console()::warn);
          } else {
            file.set(setting, value);
          }
        });
    warnOfMissingPaths(call, setting);

    Value stored = Value.of(call.rig().settings().forShowing(), setting);
    if (!value.isBlank() && !stored.source().equals(file.layer())) {
      call.console()
          .warn("the %s layer has a value too, and that one counts.".formatted(stored.source()));
    }
    call.report(
        stored,
        setting.key()
            + " = "
            + stored.value()
            + (!call.town().isInstalled()
                ? ""
                : call.rig().hasCode() ? " in " + call.rig().name() : " in the town"));
  }

  private static void warnOfMissingPaths(GtCall call, Setting setting) {
    call.settings().paths(setting).stream()
        .filter(
            path -> call.rig().hasCode() && !Files.exists(call.rig().layout().root().resolve(path)))
        .forEach(
            path ->
                call.console().warn("'" + path + "' does not exist. Put commas between paths."));
  }

  @Command(
      description =
          "Accept settings and plugins that came through git, and let their commands run.")
  static final class Confirm extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.changeSettings(
          file -> {
            file.confirm();
            new PluginFolder(call.rig().layout()).confirm();
          });
      Path file = call.supervisor().rig().layout().settingsFile();
      call.report(
          Map.of("confirmed", file.toString()),
          "Confirmed " + file + " and the plugins beside it, as they are now.");
    }
  }
}

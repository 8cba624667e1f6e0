package gastown.roles.internal.deacon;

import gastown.roles.internal.flows.ModelPatrol;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.Rig;
import gastown.town.internal.plugins.PluginFile;
import gastown.town.internal.plugins.PluginFolder;
import gastown.town.internal.plugins.PluginGate;
import gastown.town.internal.post.Cadence;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** A plugin in its place. {@code owner} is the rig that has it, or the headquarters. */
public record TownPlugin(Supervisor owner, PluginFile file) {
  /** The town's plugins and its rigs', in the order that they run; and why others cannot. */
  public record Inventory(List<TownPlugin> plugins, List<String> problems) {
    /** By its name, or as RIG.NAME or RIG/NAME. */
    public TownPlugin named(String typed) {
      String name = typed.toLowerCase(Locale.ROOT).replace('/', '.');
      List<TownPlugin> found =
          plugins.stream()
              .filter(plugin -> plugin.id().equals(name) || plugin.file.name().equals(name))
              .toList();
      if (found.size() != 1) {
        throw new Refusal(
            found.isEmpty()
                ? "there is no plugin '%s'.%s `gt plugin list` shows them. %s"
                    .formatted(
                        typed,
                        Suggestions.didYouMean(name, plugins.stream().map(TownPlugin::id).toList()),
                        String.join(" ", problems))
                    .strip()
                : "several rigs have that plugin. Name one: "
                    + found.stream().map(TownPlugin::id).collect(Collectors.joining(", "))
                    + ".");
      }
      return found.get(0);
    }
  }

  /** A rig's plugin takes the place of the town's of the same name. */
  public static Inventory inventory(Town town) {
    Map<String, TownPlugin> plugins = new LinkedHashMap<>();
    List<String> problems = new ArrayList<>();
    for (Supervisor owner : town.all()) {
      for (PluginFolder.Found found : new PluginFolder(owner.rig().layout()).scan()) {
        found
            .plugin()
            .map(file -> new TownPlugin(owner, file))
            .ifPresentOrElse(
                plugin -> {
                  if (!plugin.id().equals(plugin.file.name())) {
                    plugins.remove(plugin.file.name());
                  }
                  if (plugins.putIfAbsent(plugin.id(), plugin) != null) {
                    problems.add(found.folder() + " has the name of another plugin. Rename one.");
                  }
                },
                () -> problems.add(found.problem()));
      }
    }
    ModelPatrol.ROLES.stream()
        .flatMap(role -> patrol(town.headquarters(), role).stream())
        .forEach(plugin -> plugins.putIfAbsent(plugin.id(), plugin));
    return new Inventory(List.copyOf(plugins.values()), problems);
  }

  /** A patrol by a model is a plugin that the settings switch on. */
  private static Optional<TownPlugin> patrol(Supervisor headquarters, String role) {
    Setting setting = Setting.named("patrols." + role);
    Settings settings = headquarters.lastReadableSettings();
    return Optional.of(setting)
        .filter(any -> !settings.text(setting).equals("off"))
        .map(
            any ->
                new TownPlugin(
                    headquarters,
                    new PluginFile(
                        role + "-patrol",
                        "A model's round as the " + role,
                        headquarters.rig().layout().settingsFile(),
                        new PluginGate.Cooldown(settings.time(setting), false),
                        false,
                        false,
                        "Run `gt patrol new --role %s`, and do the steps of that one round. After `gt patrol report`, stop."
                            .formatted(role),
                        PluginFile.USUAL_TIMEOUT,
                        Optional.empty(),
                        false,
                        List.of())));
  }

  public Optional<String> rig() {
    return Optional.of(owner.rig()).filter(rig -> rig.origin().isPresent()).map(Rig::name);
  }

  public String id() {
    return rig().map(name -> name + ".").orElse("") + file.name();
  }

  /** What its runs are recorded under. */
  String key() {
    return PluginRuns.KEY + id();
  }

  public Optional<Cadence> past() {
    return Cadence.in(owner.town().headquarters().rig().board().beads(), key());
  }

  /** Where its script and its check run. */
  Path directory() {
    return rig().isPresent() ? owner.rig().layout().folder() : owner.rig().layout().top();
  }

  Map<String, String> variables() {
    Map<String, String> variables =
        new HashMap<>(
            Map.of(
                "GT_PLUGIN",
                file.name(),
                "GT_PLUGIN_DIR",
                file.folder().toString(),
                "GT_PLUGIN_CWD",
                directory().toString(),
                "BEADS_DIR",
                owner.rig().workspace().beadsFolder().toString()));
    rig().ifPresent(name -> variables.put("GT_RIG", name));
    return variables;
  }
}

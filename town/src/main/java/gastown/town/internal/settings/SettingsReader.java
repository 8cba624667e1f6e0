package gastown.town.internal.settings;

import gastown.sessions.internal.agents.Catalog;
import gastown.sessions.internal.agents.Custom;
import gastown.sessions.internal.agents.Definition;
import gastown.sessions.internal.agents.DefinitionReader;
import gastown.text.internal.Failures;
import gastown.text.internal.Fields;
import gastown.text.internal.JsonReader;
import gastown.text.internal.Node;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.text.internal.YamlReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads one layer of settings. A key that is not known is an error: it may be a misspelt check. */
final class SettingsReader {
  // Gas Town's files may have these, for its terminals' looks and its patrols that are models.
  private static final Pattern WITHOUT_EFFECT =
      Pattern.compile(
          "theme|namepool|operational|disabled_patrols|crew|(crew|worker)_agents|role_agents\\.(deacon|refinery|boot|dog)|merge_queue\\.require_review");

  private final TextFile file;
  private final Set<Setting> given = EnumSet.noneOf(Setting.class);
  private final Map<Setting, Object> chosen = new EnumMap<>(Setting.class);
  private final Map<String, Custom> agents = new TreeMap<>();
  private final Map<String, Definition> overlays = new TreeMap<>();
  private final List<String> warnings = new ArrayList<>();

  private Optional<List<Schedule>> schedules = Optional.empty();

  private SettingsReader(TextFile file) {
    this.file = file;
  }

  /**
   * Each layer lies over those before it, and the first over the defaults and the built-in agents.
   */
  static Settings read(List<Layer.Content> layers) {
    Map<Setting, Object> chosen = new EnumMap<>(Setting.class);
    Map<Setting, String> sources = new EnumMap<>(Setting.class);
    Map<String, String> agentFiles = new HashMap<>();
    List<String> warnings = new ArrayList<>();
    Catalog catalog = Catalog.BUILT_IN;
    List<Schedule> schedules = List.of();
    for (Layer.Content content : layers) {
      SettingsReader reader = new SettingsReader(content.file());
      reader.readAs(content.layer().form());
      chosen.putAll(reader.chosen);
      schedules = reader.schedules.orElse(schedules);
      reader.chosen.keySet().forEach(setting -> sources.put(setting, content.layer().name()));
      Stream.concat(reader.overlays.keySet().stream(), reader.agents.keySet().stream())
          .forEach(name -> agentFiles.put(name, content.file().name()));
      catalog = catalog.with(reader.overlays, content.file().name()).with(reader.agents.values());
      content.file().warning().ifPresent(warnings::add);
      warnings.addAll(reader.warnings);
    }
    return new Settings(chosen, sources, catalog, agentFiles, schedules, warnings);
  }

  private void readAs(Layer.Form form) {
    switch (form) {
      case YAML -> documents(YamlReader.read(file));
      case JSON -> documents(JsonReader.read(file));
      case AGENTS -> overlays.putAll(new DefinitionReader(file, warnings::add).readFile());
      case IDENTITY ->
          JsonReader.read(file).stream()
              .flatMap(
                  document ->
                      Stream.ofNullable(file.entries(document).get(Setting.DEFAULT_BRANCH.key())))
              .forEach(branch -> setting(Setting.DEFAULT_BRANCH.key(), branch));
      case LABELS ->
          Stream.of(file.text().split("\0", -1))
              .filter(label -> label.contains(":"))
              .forEach(this::label);
    }
  }

  private void documents(List<Node> documents) {
    documents.forEach(this::requireKnownVersion);
    documents.forEach(document -> section("", document));
  }

  /** A label need not be a setting, so only one that is nearly one is remarked on. */
  private void label(String label) {
    String[] parts = label.split(":", 2);
    try {
      Setting.find(parts[0]).ifPresent(setting -> choose(setting, parts[1]));
    } catch (Refusal e) {
      throw new Refusal(
          file.name() + ": " + Failures.describe(e) + " `bd label remove` takes a label off.");
    }
    if (Setting.find(parts[0]).isEmpty() && !Setting.didYouMean(parts[0]).isEmpty()) {
      warnings.add(
          "%s: '%s' is no setting.%s"
              .formatted(file.name(), parts[0], Setting.didYouMean(parts[0])));
    }
  }

  private void choose(Setting setting, String text) {
    if (!given.add(setting)) {
      throw new Refusal(setting.key() + " is given twice. Remove one.");
    }
    if (!text.isBlank()) {
      chosen.put(setting, setting.parse(text));
    }
  }

  private void requireKnownVersion(Node document) {
    Node version = file.entries(document).get("version");
    if (version != null && !text("version", version).equals(Integer.toString(Settings.VERSION))) {
      throw file.problem(
          version.line(),
          "this gastown reads settings of version " + Settings.VERSION + " only. Upgrade it.");
    }
  }

  private void section(String prefix, Node section) {
    file.entries(section)
        .forEach(
            (name, value) -> {
              String key = prefix + name;
              if (key.equals(Settings.AGENTS)) {
                file.entries(value).forEach(this::agent);
              } else if (key.equals(Schedule.KEY)) {
                schedules =
                    Optional.of(
                        Fields.of(file, section).tables(key).stream().map(Schedule::read).toList());
              } else if (Arrays.stream(Setting.values())
                  .anyMatch(known -> known.key().startsWith(key + "."))) {
                section(key + ".", value);
              } else if (WITHOUT_EFFECT.matcher(key).matches()) {
                warnings.add(
                    "%s:%d: '%s' has no effect here.".formatted(file.name(), value.line(), key));
              } else if (!key.equals("version") && !key.equals("type")) {
                setting(key, value);
              }
            });
  }

  private void setting(String key, Node node) {
    boolean listed =
        node instanceof Node.Sequence
            && Arrays.stream(Setting.values())
                .anyMatch(known -> known.key().equals(key) && known.takesList());
    String text =
        listed
            ? ((Node.Sequence) node)
                .items().stream().map(item -> text(key, item)).collect(Collectors.joining(", "))
            : text(key, node);
    try {
      choose(Setting.named(key), text);
    } catch (Refusal e) {
      throw file.problem(node.line(), Failures.describe(e));
    }
  }

  private void agent(String name, Node node) {
    Map<String, Node> fields =
        node instanceof Node.Scalar ? Map.of("command", node) : file.entries(node);
    if (!Set.of("command", "interactive").containsAll(fields.keySet())) {
      overlays.put(name, new DefinitionReader(file, warnings::add).read(name, node));
      return;
    }
    String command =
        text("command", fields.getOrDefault("command", new Node.Scalar(node.line(), "")));
    String interactive =
        text(
            "interactive",
            fields.getOrDefault("interactive", new Node.Scalar(node.line(), "false")));
    if (command.isBlank() || !interactive.matches("(?i)true|false")) {
      throw file.problem(
          node.line(), "agent '" + name + "' needs a `command`, and may have `interactive: true`.");
    }
    agents.put(name, new Custom(name, command, Boolean.parseBoolean(interactive)));
  }

  private String text(String key, Node node) {
    if (node instanceof Node.Scalar scalar) {
      return scalar.text();
    }
    throw file.problem(
        node.line(), key + " takes a single value here. `gt config list` shows the settings.");
  }
}

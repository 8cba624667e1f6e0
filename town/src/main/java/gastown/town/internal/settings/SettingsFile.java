package gastown.town.internal.settings;

import gastown.sessions.internal.agents.Catalog;
import gastown.sessions.internal.agents.DefinitionReader;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Editor;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.post.RigBead;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The layers of a rig's or a town's settings as they are at each use, and the one file of them that
 * it writes.
 */
public final class SettingsFile {
  static final String TOWN = "town";

  private final List<Layer> layers;
  private final Layer own;
  private final Optional<CheckoutFiles> checkout;
  private List<Layer.Content> contents = List.of();
  private Settings parsed = Settings.DEFAULTS;

  /** {@code layers} has the weakest first. */
  private SettingsFile(List<Layer> layers, Layer own, Optional<CheckoutFiles> checkout) {
    this.layers = layers;
    this.own = own;
    this.checkout = checkout;
  }

  /** {@code confirmation} must be where git never writes. */
  public static SettingsFile ofCheckout(
      Path file, Path confirmation, BooleanSupplier cameThroughGit) {
    CheckoutFiles files = new CheckoutFiles(file, confirmation, cameThroughGit);
    List<Layer> layers = files.layers();
    return new SettingsFile(layers, layers.get(1), Optional.of(files));
  }

  public static SettingsFile ofTown(Path town) {
    List<Layer> layers = layersIn(TOWN, town);
    return new SettingsFile(layers, layers.get(1), Optional.empty());
  }

  public static SettingsFile ofRig(Path town, RigBead rig, Supplier<List<String>> labels) {
    Path folder = town.resolve(rig.name());
    List<Layer> layers = new ArrayList<>(layersIn(TOWN, town));
    layers.add(Layer.ofFile("rig", Layer.Form.IDENTITY, folder.resolve("config.json")));
    layers.addAll(layersIn("rig", folder));
    Layer own = layers.get(layers.size() - 1);
    layers.add(
        new Layer(
            "rig bead",
            Layer.Form.LABELS,
            Path.of(rig.id()),
            () ->
                Optional.of(
                    new TextFile(
                        "the labels of " + rig.id(),
                        String.join("\0", labels.get()),
                        Optional.empty()))));
    layers.add(
        Layer.ofFile(
            "wisp", Layer.Form.JSON, town.resolve(".beads-wisp/config/" + rig.name() + ".json")));
    return new SettingsFile(layers, own, Optional.empty());
  }

  private static List<Layer> layersIn(String name, Path folder) {
    return List.of(
        Layer.ofFile(name, Layer.Form.AGENTS, folder.resolve("settings/agents.json")),
        Layer.ofFile(name, Layer.Form.JSON, folder.resolve("settings/config.json")));
  }

  /** The same settings, written to a rig's transient layer. */
  public SettingsFile wisp() {
    Layer top = layers.get(layers.size() - 1);
    if (top.name().equals(TOWN)) {
      throw new Refusal(
          "only the rigs of a town that `gt install` made have a wisp layer. Name one with --rig, or leave out --wisp.");
    }
    return new SettingsFile(layers, top, checkout);
  }

  /** The name of the layer that it writes. */
  public String layer() {
    return own.name();
  }

  /**
   * Writes a checkout's first file, unless there is one. One that `git clean` has taken is brought
   * back.
   */
  public synchronized boolean create(String defaultBranch) {
    Optional<String> text = checkout.flatMap(files -> files.firstText(defaultBranch));
    text.ifPresent(this::save);
    return text.isPresent();
  }

  /** The settings, for showing to a person. */
  public synchronized Settings forShowing() {
    List<Layer.Content> now = load(layer -> layer.source().get());
    if (!now.equals(contents)) {
      parsed = SettingsReader.read(now);
      contents = now;
      checkout.ifPresent(CheckoutFiles::noteRead);
    }
    return parsed;
  }

  private List<Layer.Content> load(Function<Layer, Optional<TextFile>> text) {
    List<Layer.Content> found = new ArrayList<>();
    layers.forEach(
        layer -> text.apply(layer).ifPresent(file -> found.add(new Layer.Content(layer, file))));
    return found;
  }

  /** The settings, for acting on. */
  public synchronized Settings current() {
    Settings settings = forShowing();
    checkout.ifPresent(CheckoutFiles::requireTrusted);
    return settings;
  }

  public synchronized void confirm() {
    forShowing();
    checkout.ifPresent(CheckoutFiles::confirm);
  }

  /** An empty text leaves the setting to the layers below. */
  public void set(Setting setting, String typed) {
    Object value = setting.parse(typed);
    edit(
        editor -> {
          // The reader also accepts the whole key on one line, and Gas Town's name for it.
          setting.otherKeys().forEach(key -> editor.remove(List.of(key)));
          return typed.isBlank()
              ? editor.remove(setting.path())
              : editor.set(setting.path(), value);
        });
  }

  /** With a {@code provider}, the command stands in for that built-in agent's program. */
  public void setAgent(
      String typedName, String command, boolean interactive, Optional<String> provider) {
    String name = typedName.toLowerCase(Locale.ROOT);
    if (!DefinitionReader.AGENT_NAME.matcher(name).matches() || name.equals("shell")) {
      throw new Refusal(
          "an agent cannot be named '"
              + typedName
              + "'. Use letters, digits, '.', '-' and '_', and not 'shell'.");
    }
    if (command.isBlank()) {
      throw new Refusal("the agent's command is empty. Give the shell command that starts it.");
    }
    if (interactive && provider.isPresent()) {
      throw new Refusal(
          "an agent with a --provider has both forms. Leave out --interactive, and give it to `gt sling`.");
    }
    edit(
        editor -> {
          editor
              .remove(List.of(Settings.AGENTS, name))
              .set(List.of(Settings.AGENTS, name, "command"), command);
          provider.ifPresent(base -> editor.set(List.of(Settings.AGENTS, name, "provider"), base));
          return interactive
              ? editor.set(List.of(Settings.AGENTS, name, "interactive"), true)
              : editor;
        });
  }

  public synchronized void removeAgent(String typedName) {
    Settings settings = current();
    String name = settings.agent(typedName).name();
    boolean builtIn = Catalog.BUILT_IN.agents().containsKey(name);
    String file = settings.agentFiles().get(name);
    if (!own.path().toString().equals(file)) {
      throw new Refusal(
          file == null
              ? name + " is built in, and cannot be removed."
              : name + " is defined in " + file + ". Remove it there.");
    }
    for (Setting setting : Setting.values()) {
      if (setting.namesAgent() && settings.text(setting).equalsIgnoreCase(name) && !builtIn) {
        throw new Refusal(
            "%s is the %s. First choose another with `gt config set %s NAME`."
                .formatted(
                    name,
                    setting == Setting.DEFAULT_AGENT ? "default agent" : "agent of a role",
                    setting.key()));
      }
    }
    edit(editor -> editor.remove(List.of(Settings.AGENTS, name)));
  }

  private synchronized void edit(UnaryOperator<Editor> change) {
    current();
    save(change.apply(own.editor(own.source().get().orElseGet(() -> ownFile("")))).text());
  }

  private void save(String text) {
    SettingsReader.read(
        load(layer -> layer.equals(own) ? Optional.of(ownFile(text)) : layer.source().get()));
    AtomicFile.write(own.path(), text);
    checkout.ifPresent(CheckoutFiles::noteWritten);
  }

  private TextFile ownFile(String text) {
    return new TextFile(own.path().toString(), text, Optional.empty());
  }
}

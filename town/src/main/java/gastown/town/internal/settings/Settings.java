package gastown.town.internal.settings;

import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Catalog;
import gastown.sessions.internal.agents.Custom;
import gastown.sessions.internal.agents.Preset;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Durations;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Severity;
import gastown.town.internal.terms.Budget;
import gastown.town.internal.worktrees.Fence;
import gastown.town.internal.worktrees.Furnishing;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/**
 * A town's settings at one moment.
 *
 * @param sources for each chosen setting, the layer that it comes from
 * @param agentFiles for each agent that a person has defined or changed, the last file that does
 * @param warnings what a person should know about how the files were read
 */
public record Settings(
    Map<Setting, Object> chosen,
    Map<Setting, String> sources,
    Catalog catalog,
    Map<String, String> agentFiles,
    List<Schedule> schedules,
    List<String> warnings) {
  public static final Settings DEFAULTS =
      new Settings(Map.of(), Map.of(), Catalog.BUILT_IN, Map.of(), List.of(), List.of());
  static final int VERSION = 1;
  static final String AGENTS = "agents";

  /** An agent, and the model that it is to run. */
  public record Casting(Agent agent, Optional<String> model) {}

  public Object value(Setting setting) {
    Object value = chosen.get(setting);
    return value == null ? setting.parse("") : value;
  }

  /** The value without any password. */
  public Object shown(Setting setting) {
    return setting == Setting.REDIS_URL ? RedisUrl.shown(text(setting)) : value(setting);
  }

  public String source(Setting setting) {
    return sources.getOrDefault(setting, "default");
  }

  public String text(Setting setting) {
    return value(setting).toString();
  }

  public int count(Setting setting) {
    return (Integer) value(setting);
  }

  public boolean flag(Setting setting) {
    return (Boolean) value(setting);
  }

  public Duration time(Setting setting) {
    return Durations.parse(setting.key(), text(setting));
  }

  public Budget budget(Setting setting) {
    return Budget.parse(setting.key(), text(setting));
  }

  /** The commands that a merged result must pass, in the order that they run. */
  public Map<Setting, String> checks() {
    Map<Setting, String> checks = new LinkedHashMap<>();
    Setting.CHECKS.stream()
        .filter(
            check ->
                !text(check).isEmpty()
                    && (check != Setting.TEST_COMMAND || flag(Setting.RUN_TESTS)))
        .forEach(check -> checks.put(check, text(check)));
    return checks;
  }

  public Furnishing furnishing() {
    return new Furnishing(
        Setting.items(text(Setting.WORKTREE_COPY)), flag(Setting.WORKTREE_SUBMODULES));
  }

  public Fence fence() {
    return new Fence(
        Setting.items(".gastown," + text(Setting.PROTECTED_PATHS)), furnishing().copies());
  }

  /** The paths that a setting lists. */
  public List<String> paths(Setting setting) {
    return setting.takesList() ? Setting.items(text(setting)) : List.of();
  }

  /**
   * The most polecats at once that the user has allowed the town. A sling may go past the mere
   * default.
   */
  public int townCap() {
    return chosen.containsKey(Setting.MAX_POLECATS)
        ? count(Setting.MAX_POLECATS)
        : Setting.MAX_COUNT;
  }

  /** The same for this rig. */
  public int polecatCap() {
    return Math.min(
        townCap(), count(Setting.MAX_WORKERS) > 0 ? count(Setting.MAX_WORKERS) : Setting.MAX_COUNT);
  }

  public SortedMap<String, Agent> agents() {
    return catalog.agents();
  }

  public Agent agent(String name) {
    return catalog.named(name);
  }

  /** The agent that the settings name for a role, if they do. */
  public Optional<String> agentOf(String role) {
    return Optional.of(text(Setting.named("role_agents." + role))).filter(name -> !name.isEmpty());
  }

  /** Who plays a role. A role's model goes with the role's own agent, and with no other. */
  public Casting cast(String role, Optional<String> agent, Optional<String> model) {
    Agent usual = agent(agentOf(role).orElse(text(Setting.DEFAULT_AGENT)));
    Agent cast = agent.map(this::agent).orElse(usual);
    if (model.filter(name -> name.isBlank() || name.startsWith("-")).isPresent()) {
      throw new Refusal("'" + model.get() + "' is not a model's name.");
    }
    Optional<String> chosenModel =
        model.or(
            () ->
                Optional.of(text(Setting.named("role_models." + role)))
                    .filter(
                        name -> !name.isEmpty() && cast.equals(usual) && !(cast instanceof Shell)));
    if (chosenModel.isPresent()
        && (cast instanceof Shell || (cast instanceof Preset preset && !preset.takesModel()))) {
      throw new Refusal(
          "the %s agent runs no model of your choice. Leave the %s's model out, or choose another agent."
              .formatted(cast.name(), role));
    }
    return new Casting(cast, chosenModel);
  }

  /** The model for a step's tier: the one that is set, or for Claude Code, the tier's own name. */
  public Optional<String> modelOf(String tier, Agent agent) {
    boolean chooses =
        !(agent instanceof Shell) && !(agent instanceof Preset preset && !preset.takesModel());
    return Setting.find("tier_models." + tier)
        .filter(any -> chooses)
        .map(
            setting ->
                text(setting).isEmpty()
                        && agent.dialect().filter(cli -> cli.name().equals("claude")).isPresent()
                    ? tier.toLowerCase(Locale.ROOT)
                    : text(setting))
        .filter(model -> !model.isEmpty());
  }

  public boolean notifies(Severity severity) {
    return !text(Setting.NOTIFY_COMMAND).isEmpty()
        && severity.compareTo(Severity.parse(text(Setting.NOTIFY_SEVERITY))) >= 0;
  }

  /** Why the agent cannot run. Inside a wrapper it may be installed where we cannot look. */
  public Optional<String> problemOf(Agent agent, Path directory, Map<String, String> environment) {
    String wrapper = text(Setting.AGENT_WRAPPER);
    return wrapper.isEmpty()
        ? agent.problem(directory, environment)
        : new Custom("", wrapper, false)
            .problem(directory, environment)
            .map(
                any ->
                    "agent_wrapper's program is not found or not executable: "
                        + wrapper
                        + ". Install it, or correct the setting.");
  }
}

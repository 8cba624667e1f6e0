package gastown.town.internal.settings;

import gastown.text.internal.Durations;
import gastown.text.internal.Fields;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.terms.Budget;
import gastown.town.internal.work.BranchTemplate;
import gastown.town.internal.work.Repository;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Every setting, with its default and its form. */
public enum Setting {
  DEFAULT_BRANCH("default_branch", ""),
  DEFAULT_AGENT("default_agent", "claude"),
  MAX_ATTEMPTS("max_attempts", "3", count(1)),
  MAX_POLECATS("scheduler.max_polecats", "20", count(1)),
  MAX_WORKERS("max_workers", "0", count(0)),
  LOCAL_SLOTS("local_slots", "1000", count(0)),
  REDIS_URL("redis.url", "", Setting::redisUrl),
  REDIS_TOWN("redis.town", "", Setting::word),
  LEASE("redis.lease", "30s", Setting::lease),
  ENV_COMMAND("env_command", ""),
  AGENT_WRAPPER("agent_wrapper", ""),
  POLECAT_AGENT("role_agents.polecat", ""),
  WITNESS_AGENT("role_agents.witness", ""),
  MAYOR_AGENT("role_agents.mayor", ""),
  CREW_AGENT("role_agents.crew", ""),
  POLECAT_MODEL("role_models.polecat", ""),
  WITNESS_MODEL("role_models.witness", ""),
  MAYOR_MODEL("role_models.mayor", ""),
  CREW_MODEL("role_models.crew", ""),
  HAIKU_MODEL("tier_models.haiku", ""),
  SONNET_MODEL("tier_models.sonnet", ""),
  OPUS_MODEL("tier_models.opus", ""),
  DEACON_PATROL("patrols.deacon", "off", Setting::interval),
  WITNESS_PATROL("patrols.witness", "off", Setting::interval),
  REFINERY_PATROL("patrols.refinery", "off", Setting::interval),
  NOTIFY_COMMAND("escalation.notify_command", ""),
  NOTIFY_SEVERITY(
      "escalation.notify_severity", "medium", oneOf("low", "medium", "high", "critical")),
  SILENCE_LIMIT("witness.silence_limit", "15m", Setting::time),
  BEAD_BUDGET("budget.bead", "4h", Setting::budget),
  RUN_BUDGET("budget.run", "none", Setting::budget),
  BRANCH_TEMPLATE("polecat_branch_template", "", (key, text) -> BranchTemplate.checked(text)),
  WORKTREE_SETUP("worktrees.setup_command", ""),
  WORKTREE_COPY("worktrees.copy", "", Setting::paths),
  WORKTREE_SUBMODULES("worktrees.submodules", "true", Fields::truthOf),
  IDLE_WORKTREES("worktrees.keep_idle", "0", count(0)),
  QUEUE_ENABLED("merge_queue.enabled", "true", Fields::truthOf),
  LAND("merge_queue.land", "branch", oneOf("branch", "pull_request")),
  GITHUB_REPOSITORY(
      "github.repository",
      "",
      (key, text) -> text.isEmpty() ? text : Repository.parse(text, Repository.GITHUB).text()),
  AUTO_MERGE("github.auto_merge", "false", Fields::truthOf),
  WATCH_INTERVAL("github.watch_interval", "180s", Setting::time),
  REVIEW_BOTS("github.bots", ""),
  SETUP_COMMAND("merge_queue.setup_command", ""),
  TYPECHECK_COMMAND("merge_queue.typecheck_command", ""),
  LINT_COMMAND("merge_queue.lint_command", ""),
  BUILD_COMMAND("merge_queue.build_command", ""),
  TEST_COMMAND("merge_queue.test_command", ""),
  RUN_TESTS("merge_queue.run_tests", "true", Fields::truthOf),
  TEST_TIMEOUT("merge_queue.test_timeout", "30m", Setting::time),
  FLAKY_RETRIES("merge_queue.retry_flaky_tests", "1", count(0)),
  BATCH_SIZE("merge_queue.batch_size", "50", count(1)),
  MERGE_STRATEGY("merge_queue.merge_strategy", "merge", oneOf("merge", "squash")),
  ON_CONFLICT("merge_queue.on_conflict", "assign_back", oneOf("assign_back", "auto_rebase")),
  DELETE_MERGED("merge_queue.delete_merged_branches", "true", Fields::truthOf),
  POLL_INTERVAL("merge_queue.poll_interval", "30s", Setting::time),
  MAX_CONCURRENT("merge_queue.max_concurrent", "1", count(1)),
  PROTECTED_PATHS("merge_queue.protected_paths", "", Setting::paths),
  START_FROM_INTEGRATION("merge_queue.integration_branch_polecat_enabled", "true", Fields::truthOf),
  LAND_ON_INTEGRATION("merge_queue.integration_branch_refinery_enabled", "true", Fields::truthOf),
  INTEGRATION_TEMPLATE(
      "merge_queue.integration_branch_template",
      "integration/{title}",
      BranchTemplate::checkedForEpics),
  INTEGRATION_AUTO_LAND("merge_queue.integration_branch_auto_land", "false", Fields::truthOf);

  /** The commands that a merged result must pass, in the order that they run. */
  static final List<Setting> CHECKS =
      List.of(SETUP_COMMAND, TYPECHECK_COMMAND, LINT_COMMAND, BUILD_COMMAND, TEST_COMMAND);

  public static final int MAX_COUNT = 1000;

  /** Checks a text, and gives it as a string, an integer or a truth value. */
  @SuppressWarnings("ImmutableEnumChecker") // Each is a pure function.
  private final BiFunction<String, String, Object> form;

  private final String key;
  private final String fallback;

  Setting(String key, String fallback) {
    this(key, fallback, (any, text) -> text);
  }

  Setting(String key, String fallback, BiFunction<String, String, Object> form) {
    this.key = key;
    this.fallback = fallback;
    this.form = form;
  }

  static Optional<Setting> find(String typed) {
    return Arrays.stream(values())
        .filter(
            setting ->
                setting.key.equalsIgnoreCase(typed)
                    || (setting == DEFAULT_AGENT && typed.equalsIgnoreCase("agent")))
        .findFirst();
  }

  static String didYouMean(String typed) {
    return Suggestions.didYouMean(
        typed,
        Stream.concat(Arrays.stream(values()).map(Setting::key), Stream.of(Schedule.KEY))
            .filter(key -> !key.equals(typed))
            .toList());
  }

  public static Setting named(String typed) {
    return find(typed)
        .orElseThrow(
            () ->
                new Refusal(
                    "unknown setting '%s'.%s `gt config list` shows them all."
                        .formatted(typed, didYouMean(typed))));
  }

  public String key() {
    return key;
  }

  public boolean namesAgent() {
    return this == DEFAULT_AGENT || key.startsWith("role_agents.");
  }

  /** Whether only the town's own value counts, and no rig's. */
  public boolean isTownWide() {
    return this == LOCAL_SLOTS || key.startsWith("redis.");
  }

  boolean takesList() {
    return this == WORKTREE_COPY || this == PROTECTED_PATHS || this == REVIEW_BOTS;
  }

  /** What else a file may call it at its top. */
  List<String> otherKeys() {
    return this == DEFAULT_AGENT ? List.of("agent") : path().size() > 1 ? List.of(key) : List.of();
  }

  List<String> path() {
    return List.of(key.split("\\.", -1));
  }

  /** Empty text means the default. */
  Object parse(String typed) {
    return form.apply(key, typed.isBlank() ? fallback : typed.strip());
  }

  private static BiFunction<String, String, Object> count(int least) {
    return (key, text) -> {
      int count = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
      if (count < least || count > MAX_COUNT) {
        throw new Refusal(
            "%s must be a whole number from %d to %d, not '%s'."
                .formatted(key, least, MAX_COUNT, text));
      }
      return count;
    };
  }

  private static BiFunction<String, String, Object> oneOf(String... words) {
    return (key, text) ->
        Arrays.stream(words)
            .filter(text::equalsIgnoreCase)
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal(
                        "%s must be one of %s, not '%s'."
                            .formatted(key, String.join(", ", words), text)));
  }

  private static Object time(String key, String text) {
    if (Durations.parse(key, text).toMillis() < 100) {
      throw new Refusal(key + " must be at least 100ms.");
    }
    return text;
  }

  private static Object redisUrl(String key, String text) {
    var unused = RedisUrl.shown(text);
    return text;
  }

  private static Object word(String key, String text) {
    if (!text.matches("[\\w.-]{0,100}")) {
      throw new Refusal(
          "%s may have letters, digits, '.', '-' and '_', not '%s'.".formatted(key, text));
    }
    return text;
  }

  private static Object lease(String key, String text) {
    if (Durations.parse(key, text).toSeconds() < 1) {
      throw new Refusal(key + " must be at least 1s.");
    }
    return text;
  }

  private static Object interval(String key, String text) {
    return text.matches("(?i)off|false") ? "off" : time(key, text);
  }

  private static Object budget(String key, String text) {
    var unused = Budget.parse(key, text);
    return text;
  }

  private static Object paths(String key, String text) {
    for (String path : items(text)) {
      if (path.matches("/.*|.*[*?].*")
          || Arrays.stream(path.split("/", -1)).anyMatch(part -> part.matches("\\.\\.?|\\.git"))) {
        throw new Refusal(
            "%s takes paths inside the repository, without wildcards and with commas between them, not '%s'."
                .formatted(key, path));
      }
    }
    return text;
  }

  public static List<String> items(String text) {
    return Arrays.stream(text.split("[,\n]", -1))
        .map(item -> item.strip().replaceAll("^\\./|/+$", ""))
        .filter(item -> !item.isEmpty())
        .toList();
  }
}

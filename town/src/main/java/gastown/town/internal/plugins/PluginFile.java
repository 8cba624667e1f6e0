package gastown.town.internal.plugins;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Times;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Cron;
import gastown.text.internal.Fields;
import gastown.text.internal.FrontMatter;
import gastown.text.internal.Json;
import gastown.text.internal.Node;
import gastown.text.internal.TextFile;
import gastown.town.internal.post.Cadence;
import gastown.town.internal.post.Severity;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One {@code plugins/NAME/plugin.md}.
 *
 * @param script whether {@code run.sh} runs, and not an agent with the instructions
 * @param alarm how severe a failure is, if it is to be escalated
 * @param keepsState whether it has Gas Town's older header, whose history is in {@code state.json}
 */
public record PluginFile(
    String name,
    String description,
    Path folder,
    PluginGate gate,
    boolean parallel,
    boolean script,
    String instructions,
    Duration timeout,
    Optional<Severity> alarm,
    boolean keepsState,
    List<String> warnings) {
  public static final String FILE = "plugin.md";
  public static final String SCRIPT = "run.sh";
  public static final Duration USUAL_TIMEOUT = Duration.ofMinutes(30);
  private static final Duration HEARTBEAT = Duration.ofMinutes(3);
  private static final Duration CONDITION_COOLDOWN = Duration.ofMinutes(5);
  private static final String GATE_KEYS =
      "interval duration schedule check operator threshold cooldown trigger on";

  public static PluginFile read(Path folder, TextFile file) {
    List<String> warnings = new ArrayList<>(file.warning().stream().toList());
    FrontMatter content = FrontMatter.of(file);
    Fields top =
        content
            .header()
            .knowing(
                "name description version parallel gate tracking execution " + GATE_KEYS,
                warnings::add);
    Fields execution =
        top.table("execution").knowing("type timeout notify_on_failure severity", warnings::add);
    String name = top.has("name") ? top.text("name").strip() : String.valueOf(folder.getFileName());
    if (!name.matches("\\w[\\w-]{0,59}")) {
      throw top.problem(
          "name",
          "a plugin cannot be named '" + name + "'. Use up to 60 letters, digits, '-' and '_'.");
    }
    boolean script = Files.isRegularFile(folder.resolve(SCRIPT));
    if (!execution.text("type").matches(script ? "|agent|script" : "|agent")
        || (!script && content.body().isBlank())) {
      throw execution.problem(
          "type",
          "a plugin needs instructions for an agent below its header, or a run.sh beside it. To wrap agents, use the agent_wrapper setting.");
    }
    if (top.has("tracking")) {
      warnings.add(file.name() + ": [tracking] has no effect. `gt plugin history` has every run.");
    }
    Severity severity =
        execution.has("severity")
            ? execution.checked("severity", () -> Severity.parse(execution.text("severity")))
            : Severity.MEDIUM;
    return new PluginFile(
        name.toLowerCase(Locale.ROOT),
        top.has("description")
            ? top.text("description")
            : content.body().lines().findFirst().orElse("").replaceFirst("^#+ *", ""),
        folder,
        gate(top, content.toml(), warnings::add),
        top.flag("parallel"),
        script,
        content.body(),
        execution.time("timeout").orElse(USUAL_TIMEOUT),
        Optional.of(severity).filter(any -> execution.flag("notify_on_failure")),
        !content.toml(),
        warnings);
  }

  private static PluginGate gate(Fields top, boolean toml, Consumer<String> warn) {
    boolean table = top.entries().get("gate") instanceof Node.Mapping;
    Fields gate = table ? top.table("gate").knowing("type " + GATE_KEYS, warn) : top;
    String key = table ? "type" : "gate";
    return switch (gate.text(key).strip().toLowerCase(Locale.ROOT)) {
      case "cooldown" ->
          new PluginGate.Cooldown(
              pause(
                  gate,
                  gate.has("interval") || !(toml || gate.has("duration"))
                      ? "interval"
                      : "duration"),
              !toml);
      case "cron" -> {
        String schedule = gate.required("schedule", "a cron gate");
        yield new PluginGate.OnSchedule(gate.checked("schedule", () -> new Cron(schedule)));
      }
      case "condition" -> condition(gate);
      case "event" -> event(gate, gate.has("on") ? "on" : "trigger");
      case "manual", "" -> new PluginGate.Manual();
      default ->
          throw gate.problem(
              key,
              "unknown gate '"
                  + gate.text(key)
                  + "'. Use cooldown, cron, condition, event or manual.");
    };
  }

  private static Duration pause(Fields gate, String key) {
    return gate.time(key)
        .filter(time -> time.toSeconds() >= 1)
        .orElseThrow(
            () ->
                gate.problem(
                    key, "this gate needs `" + key + "`, of at least 1s. Give one such as 24h."));
  }

  private static PluginGate condition(Fields gate) {
    String operator =
        gate.has("operator") ? gate.text("operator").strip().toLowerCase(Locale.ROOT) : "gt";
    if (!operator.matches("gt|lt|eq|ge|le")
        || !gate.text("threshold")
            .matches(
                gate.has("operator")
                    ? "-?\\d{1,30}(\\.\\d{1,30})?"
                    : "|-?\\d{1,30}(\\.\\d{1,30})?")) {
      throw gate.problem(
          "operator",
          "a condition's `operator` is gt, lt, eq, ge or le, and its `threshold` a number.");
    }
    return new PluginGate.Condition(
        gate.required("check", "a condition gate"),
        operator,
        Optional.of(gate.text("threshold")).filter(text -> !text.isEmpty()).map(BigDecimal::new),
        gate.has("cooldown") ? pause(gate, "cooldown") : CONDITION_COOLDOWN);
  }

  private static PluginGate event(Fields gate, String key) {
    String trigger = gate.text(key).strip().toLowerCase(Locale.ROOT);
    if (!trigger.matches("startup|heartbeat|mail")) {
      throw gate.problem(key, "an event gate needs `" + key + "`: startup, heartbeat or mail.");
    }
    return trigger.equals("heartbeat")
        ? new PluginGate.Cooldown(HEARTBEAT, false)
        : new PluginGate.Event(trigger);
  }

  /** Its history so far, as another Gas Town has left it. */
  public Cadence firstCadence(String key, Instant now) {
    Optional<ObjectNode> state =
        Optional.of(folder.resolve("state.json"))
            .filter(file -> keepsState && Files.exists(file))
            .flatMap(file -> Json.parseObject(TextFile.read(file).text()));
    Optional<String> last =
        state.flatMap(json -> Times.stored(json.path("lastRun").asText())).map(Instant::toString);
    return new Cadence(
        key,
        last.orElse(now.toString()),
        state.map(json -> json.path("runCount").asInt()).orElse(0),
        last.orElse(null),
        List.of());
  }

  public void noteState(Cadence past) {
    past.last()
        .filter(any -> keepsState && Files.isDirectory(folder))
        .ifPresent(
            run ->
                AtomicFile.write(
                    folder.resolve("state.json"),
                    Json.pretty(
                        Json.object()
                            .put("lastRun", run.startedAt())
                            .put("lastResult", run.result())
                            .put("runCount", past.runCount())
                            .put(
                                "nextEligible",
                                gate.next(past).map(Instant::toString).orElse(null)))));
  }
}

package gastown.roles.internal.agents;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import gastown.beads.internal.Transaction;
import gastown.roles.internal.Caller;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Digests;
import gastown.text.internal.Json;
import gastown.text.internal.JsonReader;
import gastown.text.internal.Node;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.backlog.Intake;
import gastown.town.internal.backlog.Task;
import gastown.town.internal.post.Member;
import gastown.town.internal.settings.Settings;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Has the mayor, as a model, write or order a backlog. What it hands in is checked as any backlog
 * is, at once, so that it can correct it.
 */
public record Planning(
    Supervisor supervisor,
    Caller caller,
    Optional<String> agent,
    String branch,
    Consumer<String> progress,
    Supplier<CompletableFuture<?>> interruption) {
  public static final int MAX_GOAL_LENGTH = 50_000;
  private static final int MAX_TASKS_TO_ORDER = 500;

  /** For the planning mayor: hands the plan in. */
  public static void propose(Supervisor supervisor, Caller caller, TextFile plan) {
    caller
        .presence()
        .flatMap(agent -> supervisor.errands().answerTaker(agent.worktree()))
        .orElseThrow(
            () ->
                new Refusal(
                    "nobody has asked this session for a plan. To start tasks, use `gt sling --backlog FILE`."))
        .accept(new TextFile(plan.name(), caller.withoutSecrets(plan.text()), plan.warning()));
    caller.session().ifPresent(supervisor::letFinish);
  }

  /** Gives the file in which the plan is kept. */
  public Path breakDown(String goal) {
    if (goal.isBlank() || goal.length() > MAX_GOAL_LENGTH) {
      throw new Refusal("--goal needs some text, and at most " + MAX_GOAL_LENGTH + " characters.");
    }
    Backlog plan =
        ask(
            "goal",
            Map.of("goal", goal),
            answer -> checked(withoutCommands(Backlog.read(List.of(answer)))));
    ArrayNode tasks = Json.array();
    plan.tasks().forEach(task -> tasks.add(task.toJson()));
    String text = Json.pretty(tasks);
    Path file =
        supervisor.rig().layout().plans().resolve(Digests.sha256(text).substring(0, 8) + ".json");
    AtomicFile.write(file, text);
    return file;
  }

  /** The backlog with the needs that the mayor adds, and nothing else changed. */
  public Backlog order(Backlog backlog) {
    List<Task> tasks = checked(backlog).tasks();
    if (tasks.size() > MAX_TASKS_TO_ORDER) {
      throw new Refusal(
          "--plan orders at most "
              + MAX_TASKS_TO_ORDER
              + " tasks at once. Sling the backlog in parts.");
    }
    List<String> names =
        IntStream.range(0, tasks.size())
            .mapToObj(
                index ->
                    tasks.get(index).id().isEmpty() ? Task.nameAt(index) : tasks.get(index).id())
            .toList();
    String listed =
        IntStream.range(0, tasks.size())
            .mapToObj(index -> tasks.get(index).toJson().put("id", names.get(index)).toString())
            .collect(Collectors.joining("\n"));
    return ask(
        "order", Map.of("tasks", listed), answer -> checked(withNeeds(backlog, names, answer)));
  }

  private static Backlog withNeeds(Backlog backlog, List<String> names, TextFile answer) {
    List<Task> tasks = new ArrayList<>(backlog.tasks());
    for (Node document : JsonReader.read(answer)) {
      for (Node item : document instanceof Node.Sequence list ? list.items() : List.of(document)) {
        JsonNode json = item.toJson();
        int index = names.indexOf(json.path("id").asText());
        if (index < 0 || !(json.path("needs").isArray() || json.path("needs").isMissingNode())) {
          throw answer.problem(
              item.line(), "each item needs the `id` of one of the tasks, and a list of `needs`.");
        }
        tasks.set(
            index,
            tasks
                .get(index)
                .needingAlso(json.path("needs").valueStream().map(JsonNode::asText).toList()));
      }
    }
    return new Backlog(tasks, backlog.warnings());
  }

  private static Backlog withoutCommands(Backlog plan) {
    plan.tasks().stream()
        .filter(task -> !task.command().isEmpty())
        .findFirst()
        .ifPresent(
            task -> {
              throw task.problem(
                  "a plan cannot have a `command`. Say in the description what to do.");
            });
    return plan;
  }

  private Backlog checked(Backlog backlog) {
    var unused =
        Intake.of(
            backlog.tasks(),
            new Transaction(supervisor.rig().ledger().read(), Member.MAYOR, Instant.now()));
    return backlog;
  }

  private Backlog ask(
      String template, Map<String, String> question, Function<TextFile, Backlog> accept) {
    caller.requirePerson("have the mayor plan");
    Settings.Casting casting =
        supervisor.rig().settings().current().cast("mayor", agent, Optional.empty());
    if (casting.agent() instanceof Shell) {
      throw new Refusal(
          "the shell agent cannot plan. Name another with --mayor-agent, or set role_agents.mayor.");
    }
    Map<String, String> values = new HashMap<>(question);
    values.putAll(Map.of("rig", supervisor.rig().name(), "target", branch));
    AtomicReference<Optional<Backlog>> plan = new AtomicReference<>(Optional.empty());
    Errand.Brief brief =
        new Errand.Brief(
            Role.MAYOR,
            casting,
            false,
            "plan",
            supervisor.prompts().templates().render(template, values),
            branch,
            Optional.empty(),
            answer -> plan.set(Optional.of(accept.apply(answer))));
    try (Errand errand = Errand.start(supervisor, caller, brief)) {
      progress.accept(
          "A mayor (%s) is planning, in a session of its own. `gt peek %s` looks in."
              .formatted(casting.agent().name(), errand.name()));
      Presence ended = errand.awaitEnd(interruption.get());
      return requireNonNull(plan.get())
          .orElseThrow(
              () ->
                  new Refusal(
                      "The mayor ended without a plan, so nothing was slung. Its last words:\n"
                          + errand.lastWords(ended)));
    }
  }
}

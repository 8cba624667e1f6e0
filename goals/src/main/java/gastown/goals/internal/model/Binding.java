package gastown.goals.internal.model;

import gastown.planner.Domain;
import gastown.planner.PlanStep;
import gastown.planner.Transition;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Fields;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How a transition is carried out.
 *
 * @param retries how often a step that has failed may be taken again, if there is no other way
 * @param planned false if only a sequence or a person may use it
 */
public record Binding(Means means, Duration timeout, int retries, boolean planned) {
  private static final Duration USUAL_TIMEOUT = Duration.ofHours(1);
  private static final int USUAL_RETRIES = 2;
  private static final List<String> KINDS = List.of("run", "sequence", "task", "servant");

  /** What carries it out. */
  public sealed interface Means {}

  /** {@code folder} has the file that names it. */
  public record Script(String text, String folder) implements Means {}

  /** Their arguments may be its own parameters. */
  public record Sequence(List<PlanStep> steps) implements Means {}

  /** A bead. Only the title is needed. */
  public record AgentTask(
      String title, String description, String agent, String command, String rig)
      implements Means {}

  public record Servant() implements Means {}

  /** Nothing if the table binds nothing. */
  static Optional<Binding> read(Domain domain, Transition transition, Fields table, String folder) {
    for (String key : KINDS) {
      if (table.entries().containsKey(key)
          && !key.equals("servant")
          && table.items(key).isEmpty()) {
        throw table.problem(key, "`" + key + "` is empty. Fill it in, or remove it.");
      }
    }
    List<String> kinds =
        KINDS.stream()
            .filter(key -> key.equals("servant") ? table.flag(key) : table.has(key))
            .toList();
    if (kinds.size() > 1) {
      throw table.problem(
          kinds.get(1),
          transition.name()
              + " has both `"
              + kinds.get(0)
              + "` and `"
              + kinds.get(1)
              + "`. Keep one.");
    }
    String kind = kinds.isEmpty() ? "" : kinds.get(0);
    requireFitting(table, kind);
    table.checked("params", () -> Arguments.namesOf(domain, transition.parameters()));

    // A task has had the town's attempts already.
    int retries =
        table.has("retries")
            ? Integer.parseInt(table.text("retries"))
            : kind.matches("task|sequence") ? 0 : USUAL_RETRIES;
    return kinds.stream()
        .findFirst()
        .map(
            any ->
                new Binding(
                    meansOf(kind, domain, transition, table, folder),
                    table.time("timeout").orElse(USUAL_TIMEOUT),
                    retries,
                    !table.has("planned") || table.flag("planned")));
  }

  private static void requireFitting(Fields table, String kind) {
    if (table.has("timeout")
        && (!kind.matches("run|servant")
            || table.time("timeout").filter(Duration::isZero).isPresent())) {
      throw table.problem(
          "timeout",
          "a timeout is above zero, and goes with `run` or `servant`. An agent's task has the town's budgets.");
    }
    if (!table.text("retries").matches("\\d{0,3}")
        || (kind.isEmpty() && (table.has("retries") || table.has("planned")))) {
      throw table.problem(
          "retries",
          "`retries` is a number from 0 to 999. It and `planned` go with run, sequence, task or servant.");
    }
  }

  private static Means meansOf(
      String kind, Domain domain, Transition transition, Fields table, String folder) {
    return switch (kind) {
      case "run" -> new Script(table.text(kind), folder);
      case "sequence" ->
          new Sequence(
              table.items(kind).stream()
                  .map(
                      item ->
                          Source.checked(
                              table,
                              item.line(),
                              () -> domain.step(table.textOf(kind, item), transition.parameters())))
                  .toList());
      case "task" ->
          taskOf(domain, transition, table.table(kind).only("title description agent command rig"));
      default -> new Servant();
    };
  }

  private static AgentTask taskOf(Domain domain, Transition transition, Fields task) {
    Stream.of("title", "description", "rig")
        .forEach(
            key ->
                task.checked(
                    key, () -> Arguments.checked(task.text(key), domain, transition.parameters())));
    if (task.has("command") != task.text("agent").equalsIgnoreCase(new Shell().name())) {
      throw task.problem(
          "command", "a task has a `command` if its `agent` is \"shell\", and only then.");
    }
    return new AgentTask(
        task.required("title", "a task"),
        task.text("description"),
        task.text("agent"),
        task.text("command"),
        task.text("rig"));
  }
}

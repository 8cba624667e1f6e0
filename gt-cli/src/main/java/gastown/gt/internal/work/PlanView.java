package gastown.gt.internal.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.commands.internal.Console;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.agents.Planning;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.TextFile;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.backlog.Task;
import gastown.town.internal.settings.Setting;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** {@code gt sling --goal} and {@code --plan}: has the mayor plan, and shows what it made of it. */
public record PlanView(GtCall call, SlingRequest request, Optional<String> mayor) {
  private Planning planning() {
    Sling.checkAhead(call.supervisor(), call.caller(), request);
    String branch =
        request.onto().orElse(call.rig().settings().current().text(Setting.DEFAULT_BRANCH));
    return new Planning(
        call.supervisor(),
        call.caller(),
        mayor,
        branch,
        line -> {
          call.console().progress(line);
          call.console().flush();
        },
        call.console()::interruption);
  }

  /** The plan, if it is to be slung. Otherwise this has reported where it is kept. */
  public Optional<Backlog> forGoal(String goal, boolean agreed) {
    Path file = planning().breakDown(call.caller().withoutSecrets(goal));
    Backlog plan = Backlog.read(List.of(TextFile.read(file)));
    Console console = call.console();
    for (Task task : plan.tasks()) {
      console.progress(
          "\n"
              + (task.id().isEmpty() ? "" : task.id() + ": ")
              + Printable.line(task.title())
              + after(task.needs())
              + (task.description().isEmpty()
                  ? ""
                  : "\n" + task.description().indent(4).stripTrailing()));
    }
    console.progress("");
    if (agreed || console.confirm("Sling this plan?").orElse(false)) {
      return Optional.of(plan);
    }
    ObjectNode json = Json.object().put("slung", false).put("plan", file.toString());
    plan.tasks().forEach(task -> json.withArrayProperty("tasks").add(task.toJson()));
    call.report(
        json,
        "Nothing was slung. The plan is kept; edit it if you like, and start it with:\n  gt sling --backlog "
            + file);
    console.exitWith(1);
    return Optional.empty();
  }

  Backlog ordered() {
    List<Task> before = request.backlog().tasks();
    Backlog ordered = planning().order(request.backlog());
    List<String> added =
        IntStream.range(0, before.size())
            .filter(index -> !ordered.tasks().get(index).needs().equals(before.get(index).needs()))
            .mapToObj(
                index ->
                    "  "
                        + Printable.line(before.get(index).title(), 80)
                        + after(ordered.tasks().get(index).needs()))
            .toList();
    call.console()
        .progress(
            added.isEmpty()
                ? "The mayor added no dependency."
                : "The mayor ordered these:\n" + String.join("\n", added));
    return ordered;
  }

  private static String after(List<String> needs) {
    return needs.isEmpty() ? "" : "  (after " + String.join(", ", needs) + ")";
  }
}

package gastown.gt.internal.plan;

import gastown.goals.internal.execution.Servants;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.gt.internal.call.GtCall;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code gt plan} commands for a process of the user's that carries steps out. */
final class ServantCommands {
  private ServantCommands() {}

  abstract static class Serving extends PlanAction.InSession {
    @Option(
        names = "--transition",
        paramLabel = "NAME",
        split = ",",
        description = "Take only these. Default: all that have `servant = true`.")
    List<String> transitions = new ArrayList<>();
  }

  @Command(
      description = {
        "Be a servant, until Ctrl-C: run the command here for each assignment, and report its exit code.",
        "It gets GT_PLAN_ACTION, GT_ARG_*, and all as JSON in GT_ASSIGNMENT."
      })
  static final class Connect extends Serving {
    @Parameters(
        arity = "1..*",
        paramLabel = "COMMAND",
        description = "The program and its arguments, after --.")
    List<String> command = new ArrayList<>();

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      call.caller().requirePersonOrMayor("be a servant");
      if (call.console().json()) {
        throw new Refusal(
            "the output is the command's own. Leave out --json, or use `gt plan take`.");
      }
      List<String> loop =
          new Servants(worlds, world.name()).loop(call.gt().home(), transitions, command);
      call.console().note("Serving " + world.name() + ". Ctrl-C ends it.");
      call.console().handOverTo(loop);
    }
  }

  @Command(
      description =
          "For a servant with a loop of its own: wait for an assignment, and print it as JSON.")
  static final class Take extends Serving {
    @Option(
        names = "--pid",
        paramLabel = "PID",
        required = true,
        description = "The servant's process. If that ends without a report, the step has failed.")
    long pid;

    @Option(
        names = "--stoppable",
        description =
            "Have that process's children ended if the assignment times out or is cancelled.")
    boolean stoppable;

    @Option(names = "--shell", description = "Print it as variables for a shell's `eval`.")
    boolean shell;

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      call.caller().requirePersonOrMayor("be a servant");
      new Servants(worlds, world.name())
          .take(new Execution.Taker(pid, stoppable), transitions, call.console().interruption())
          .ifPresentOrElse(
              assignment ->
                  call.report(assignment, shell ? assignment.exports() : Json.pretty(assignment)),
              () -> call.console().exitWith(1));
    }
  }

  @Command(description = "For a servant: say how an assignment has ended.")
  static final class Tell extends PlanAction.InSession {
    @Parameters(paramLabel = "ID", description = "The assignment's.")
    String id = "";

    @Option(
        names = "--failed",
        paramLabel = "REASON",
        description = "Why it has failed. Without one it has succeeded.")
    String failed = "";

    @Option(
        names = "--fact",
        paramLabel = "FACT",
        description =
            "Something else that was seen to hold, or after \"not\", not to. May be repeated.")
    List<String> facts = new ArrayList<>();

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      call.caller().requirePersonOrMayor("be a servant");
      boolean taken =
          new Servants(worlds, world.name())
              .report(
                  id,
                  new Execution.Result(
                      failed.isBlank(),
                      Printable.line(call.caller().withoutSecrets(failed), 500),
                      List.copyOf(facts)));
      call.report(
          Map.of("accepted", taken),
          taken
              ? "Reported " + id + "."
              : "Nothing waits for " + id + ": it is reported, cancelled or too late.");
    }
  }
}

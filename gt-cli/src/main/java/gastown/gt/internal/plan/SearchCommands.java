package gastown.gt.internal.plan;

import gastown.goals.internal.model.Model;
import gastown.goals.internal.model.Searches;
import gastown.goals.internal.model.Source;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.gt.internal.call.GtCall;
import gastown.planner.Atom;
import gastown.planner.Domain;
import gastown.planner.Outcome;
import gastown.planner.PlanStep;
import gastown.planner.Planner;
import gastown.planner.Problem;
import gastown.text.internal.Durations;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code gt plan} commands that find a plan, and take no step. */
final class SearchCommands {
  private static final int EXIT_LIMIT = 2;
  private static final int EXIT_INTERRUPTED = 130;

  private SearchCommands() {}

  /** {@code status} is solved, unsolvable or limit_reached. */
  record Report(
      String status,
      List<PlanStep> steps,
      List<String> unreachable,
      @Nullable String limit,
      @Nullable String error,
      @Nullable Integer states,
      double seconds) {}

  static final class SearchOptions {
    @Option(
        names = "--optimal",
        description = "Find a plan with the fewest steps. That can take far longer.")
    boolean optimal;

    @Option(
        names = "--timeout",
        paramLabel = "TIME",
        description = "Give up after this long. Default: 1m.")
    @Nullable String timeout;

    @Option(
        names = "--memory",
        paramLabel = "MB",
        description = "Give up at this much memory. Default: 256.")
    @Nullable Long memory;

    void solve(GtCall call, Model model, Problem problem) {
      Duration time = timeout == null ? Searches.USUAL_TIME : Durations.parse("--timeout", timeout);
      long megabytes =
          memory == null ? Searches.USUAL_MEGABYTES : Searches.checkedMegabytes(memory);
      Planner planner = optimal ? Planner.OPTIMAL : Planner.FAST;
      CompletableFuture<Void> interruption = call.console().interruption();
      Instant began = Instant.now();
      call.console().flush("Searching for up to " + Durations.text(time) + ". Ctrl-C stops it.");
      Outcome outcome =
          Searches.solve(
              model.bindings().isEmpty() ? planner : planner.using(model::isPlanned),
              problem,
              time,
              megabytes,
              interruption::isDone);
      report(call, outcome, Duration.between(began, Instant.now()).toMillis() / 1000.0);
    }
  }

  private static void report(GtCall call, Outcome outcome, double seconds) {
    if (outcome instanceof Outcome.Found found) {
      call.report(
          new Report("solved", found.steps(), List.of(), null, null, found.states(), seconds),
          found.steps().isEmpty()
              ? "The goal holds already."
              : IntStream.range(0, found.steps().size())
                  .mapToObj(index -> (index + 1) + ". " + found.steps().get(index))
                  .collect(Collectors.joining("\n")));
      return;
    }
    String problem = Searches.problemOf(outcome).orElseThrow();
    if (outcome instanceof Outcome.GaveUp ended) {
      boolean stopped = ended.limit() == Outcome.Limit.CANCELLED;
      call.report(
          new Report(
              "limit_reached",
              List.of(),
              List.of(),
              ended.limit().name().toLowerCase(Locale.ROOT),
              problem,
              null,
              seconds),
          "");
      call.console()
          .note(
              "Error: "
                  + problem
                  + (stopped ? "" : " Raise --timeout or --memory, or leave out --optimal."));
      call.console().exitWith(stopped ? EXIT_INTERRUPTED : EXIT_LIMIT);
    } else {
      call.report(
          new Report(
              "unsolvable",
              List.of(),
              ((Outcome.Impossible) outcome).unreachable().stream().map(Atom::toString).toList(),
              null,
              problem,
              null,
              seconds),
          "");
      call.console()
          .note("Error: " + problem + " Check the facts at the start, and the transitions.");
      call.console().exitWith(1);
    }
  }

  @Command(
      description = {
        "Find the steps that make a task's goal true. It needs no town.",
        "Exits 1 if no plan exists, and 2 if a limit is reached first."
      })
  static final class Solve extends PlanAction {
    @Parameters(index = "0", paramLabel = "DOMAIN", description = "A file of TOML or PDDL.")
    String domain = "";

    @Parameters(
        index = "1",
        paramLabel = "TASK",
        description = "A file of TOML or PDDL, with the start and the goal.")
    String task = "";

    @Mixin SearchOptions search = new SearchOptions();

    @Override
    void plan(GtCall call) {
      Model model =
          Model.read(
              List.of(source(call, domain, Source.MAX_BYTES)),
              source(call, task, Source.MAX_BYTES));
      if (model.task().goal().isEmpty()) {
        call.console().warn(task + " has no goal.");
      }
      search.solve(call, model, model.problem(model.task().start(), model.task().goal()));
    }
  }

  @Command(
      description =
          "Show the steps that would make the session's goal true, from its facts as they were last known.")
  static final class Show extends PlanAction.InSession {
    @Mixin SearchOptions search = new SearchOptions();

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      Domain domain = world.model().domain();
      search.solve(
          call,
          world.model(),
          world
              .model()
              .problem(
                  world.facts(domain), world.requireGoal().stream().map(domain::fact).toList()));
    }
  }
}

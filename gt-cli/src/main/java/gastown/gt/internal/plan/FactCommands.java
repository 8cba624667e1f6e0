package gastown.gt.internal.plan;

import gastown.goals.internal.execution.Probes;
import gastown.goals.internal.model.Arguments;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.gt.internal.call.GtCall;
import gastown.planner.Domain;
import gastown.planner.Entity;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code gt plan} commands for a world's objects, facts and goal. */
final class FactCommands {
  private FactCommands() {}

  private static void showFacts(GtCall call, PlanWorld world) {
    List<String> facts = world.situation().facts();
    call.report(
        Map.of("facts", facts), facts.isEmpty() ? "No fact holds." : String.join("\n", facts));
  }

  @Command(
      description =
          "Say what holds now. All else is false, bar the fluents that are true by default.")
  static final class Start extends PlanAction.InSession {
    @Parameters(
        arity = "1..*",
        paramLabel = "FACT",
        description = "Such as \"robot_at(room_one)\". \"not FACT\" takes a default away.")
    List<String> facts = new ArrayList<>();

    @Option(names = "--keep", description = "Change only these facts, and keep the others.")
    boolean keep;

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      call.caller().requirePersonOrMayor("change a planner's world");
      showFacts(
          call,
          worlds.changeAtRest(
              world.name(),
              "set the facts",
              now -> {
                Domain domain = now.model().domain();
                return now.with(keep ? domain.told(now.facts(domain), facts) : domain.world(facts));
              }));
    }
  }

  @Command(description = "Say what should be true; or without a fact, show that.")
  static final class Goal extends PlanAction.InSession {
    @Parameters(paramLabel = "FACT", description = "Such as \"box_at(room_two, box_a)\".")
    List<String> facts = new ArrayList<>();

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      if (!facts.isEmpty()) {
        call.caller().requirePersonOrMayor("change a planner's world");
      }
      List<String> goal =
          (facts.isEmpty()
                  ? world
                  : worlds.changeAtRest(world.name(), "set the goal", now -> now.withGoal(facts)))
              .situation()
              .goal();
      call.report(
          Map.of("goal", goal),
          goal.isEmpty() ? "There is no goal." : "Goal: " + String.join(", ", goal));
    }
  }

  @Command(description = "Show the facts that hold.")
  static final class State extends PlanAction.InSession {
    @Option(names = "--observe", description = "Run the probes first.")
    boolean observe;

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      if (observe) {
        call.caller().requirePersonOrMayor("run a planner's probes");
        Probes.Sighting seen =
            Probes.look(world, call.caller().sponsorIn(call.rig()).environment(), any -> true);
        seen.unknown()
            .forEach((fact, why) -> call.console().warn("the probe of " + fact + " " + why + "."));
        worlds.changeAtRest(
            world.name(), "observe", now -> seen.into(now, now.facts(now.model().domain())));
      }
      showFacts(call, worlds.get(world.name()));
    }
  }

  @Command(description = "Show the objects, with their types and values.")
  static final class ListObjects extends PlanAction.InSession {
    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      call.table(
          world.model().domain().objects(),
          object ->
              List.of(
                  object.name(),
                  object.type(),
                  object.values().entrySet().stream()
                      .map(value -> value.getKey() + "=" + Arguments.textOf(value.getValue()))
                      .collect(Collectors.joining(" "))),
          "There is no object. Add one with `gt plan object add NAME TYPE`.");
    }
  }

  @Command(description = "Add an object to the world.")
  static final class AddObject extends PlanAction.InSession {
    @Parameters(index = "0", paramLabel = "NAME", description = "Letters, digits and _ - . / @ +.")
    String name = "";

    @Parameters(index = "1", paramLabel = "TYPE", description = "One of the domain's.")
    String type = "";

    @Parameters(
        index = "2..*",
        paramLabel = "FIELD=VALUE",
        description = "For the fields of its type.")
    List<String> values = new ArrayList<>();

    @Override
    void run(GtCall call, Worlds worlds, PlanWorld world) {
      call.caller().requirePersonOrMayor("change a planner's world");
      Map<String, Object> fields = new HashMap<>();
      for (String value : values) {
        String[] pair = call.caller().withoutSecrets(value).split("=", 2);
        if (pair.length < 2 || fields.put(pair[0], pair[1]) != null) {
          throw new Refusal(
              "'"
                  + pair[0]
                  + "' lacks a value, or has two. Write FIELD=VALUE, once for each field.");
        }
      }
      Entity object =
          worlds
              .change(
                  world.name(),
                  "add " + name,
                  now -> now.withObjects(List.of(new Entity(name, type, fields))))
              .model()
              .domain()
              .object(name.strip());
      call.report(object, "Added the " + object.type() + " " + object.name() + ".");
    }
  }
}

package gastown.gt.internal.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import gastown.goals.internal.execution.Executions;
import gastown.goals.internal.model.Model;
import gastown.goals.internal.model.Source;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.gt.internal.call.GtCall;
import gastown.planner.Domain;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt plan session}, for a planner's named worlds. */
final class WorldCommands {
  private WorldCommands() {}

  /** {@code status} is idle, or that of its last execution. */
  record Row(
      String name,
      boolean selected,
      String domain,
      String directory,
      int objects,
      int facts,
      List<String> goal,
      String status,
      @Nullable String reason,
      int replans,
      List<String> stepsLeft) {
    static Row of(PlanWorld world) {
      Domain domain = world.model().domain();
      Optional<Execution> last = Optional.ofNullable(world.execution());
      return new Row(
          world.name(),
          world.selected(),
          domain.name(),
          world.blueprint().directory(),
          domain.objects().size(),
          world.situation().facts().size(),
          world.situation().goal(),
          last.map(found -> found.status().label()).orElse("idle"),
          last.map(Execution::reason).filter(text -> !text.isEmpty()).orElse(null),
          last.map(Execution::replans).orElse(0),
          last.stream()
              .flatMap(found -> found.slots().stream())
              .map(Execution.Slot::step)
              .toList());
    }
  }

  @Command(
      description = {
        "Make a world from a domain, and select it.",
        "The files are copied into the ledger, and the domain's commands will run in this folder."
      })
  static final class Create extends PlanAction {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "Default: the domain's.")
    @Nullable String name;

    @Option(
        names = "--domain",
        paramLabel = "FILE",
        required = true,
        description = "TOML or PDDL. A further one adds to it, or binds its transitions.")
    List<String> domain = new ArrayList<>();

    @Option(names = "--task", paramLabel = "FILE", description = "Its objects, start and goal.")
    @Nullable String task;

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void plan(GtCall call) {
      call.caller().requirePerson("make a planner's session");
      Function<String, Source> read =
          file -> {
            Source source = source(call, file, Source.MAX_BYTES);
            if (!call.caller().withoutSecrets(source.text()).equals(source.text())) {
              throw new Refusal(
                  file
                      + " has the value of a secret variable, which must not enter the ledger. Name the variable instead.");
            }
            return source;
          };
      List<Source> sources = domain.stream().map(read).toList();
      PlanWorld world =
          worlds(call)
              .create(
                  new PlanWorld.Blueprint(
                      name == null
                          ? Model.read(sources, null).domain().name()
                          : name.toLowerCase(Locale.ROOT),
                      call.rig().name(),
                      call.console().directory().toString(),
                      sources,
                      task == null ? null : read.apply(task)));
      call.report(Row.of(world), "Made and selected the session " + world.name() + ".");
    }
  }

  @Command(description = "Show the planner's sessions.")
  static final class ListWorlds extends PlanAction {
    @Override
    void plan(GtCall call) {
      call.table(
          worlds(call).all().stream().map(Row::of).toList(),
          row ->
              List.of(
                  (row.selected() ? "* " : "  ") + row.name(),
                  row.domain(),
                  row.status(),
                  Printable.line(String.join(", ", row.goal()), 100)),
          "There is no session. Make one with `gt plan session create --domain FILE`.");
    }
  }

  /** A command that takes the session's name. */
  abstract static class Named extends PlanAction {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "Default: the selected one.")
    @Nullable String name;
  }

  @Command(description = "Show a session, and its domain's fluents and transitions.")
  static final class Info extends Named {
    record Report(@JsonUnwrapped Row row, List<String> fluents, List<Described> transitions) {}

    record Described(
        String name,
        List<String> params,
        List<String> preconditions,
        List<String> adds,
        List<String> removes) {}

    private static List<String> texts(List<?> items) {
      return items.stream().map(Object::toString).toList();
    }

    @Override
    void plan(GtCall call) {
      PlanWorld world = worlds(call).get(name);
      Domain domain = world.model().domain();
      Row row = Row.of(world);
      Report report =
          new Report(
              row,
              domain.fluents().stream()
                  .map(one -> one.name() + "(" + String.join(", ", texts(one.parameters())) + ")")
                  .toList(),
              domain.transitions().stream()
                  .map(
                      one ->
                          new Described(
                              one.name(),
                              texts(one.parameters()),
                              texts(one.preconditions()),
                              texts(one.adds()),
                              texts(one.removes())))
                  .toList());
      Map<String, List<String>> lines = new LinkedHashMap<>();
      lines.put("goal", row.goal());
      lines.put("steps left", row.stepsLeft());
      lines.put("fluents", report.fluents());
      call.report(
          report,
          "%s: %s. It has the domain %s, %d objects and %d facts, and runs in %s.%s\n%s%s"
              .formatted(
                  row.name(),
                  row.status(),
                  row.domain(),
                  row.objects(),
                  row.facts(),
                  row.directory(),
                  row.reason() == null ? "" : "\n  reason: " + row.reason(),
                  lines.entrySet().stream()
                      .map(line -> line(line.getKey(), line.getValue()))
                      .collect(Collectors.joining()),
                  report.transitions().stream()
                      .map(
                          one ->
                              "\n"
                                  + one.name()
                                  + "("
                                  + String.join(", ", one.params())
                                  + ")\n"
                                  + line("needs", one.preconditions())
                                  + line("adds", one.adds())
                                  + line("removes", one.removes()))
                      .collect(Collectors.joining())));
    }

    private static String line(String title, List<String> items) {
      return items.isEmpty() ? "" : "  " + title + ": " + String.join(", ", items) + "\n";
    }
  }

  @Command(description = "Select the session that other commands mean.")
  static final class Swap extends PlanAction {
    @Parameters(paramLabel = "NAME", description = "As `gt plan session list` shows it.")
    String name = "";

    @Override
    void plan(GtCall call) {
      call.caller().requirePersonOrMayor("select a planner's session");
      Worlds worlds = worlds(call);
      worlds.select(worlds.get(name).name());
      call.report(Row.of(worlds.get(name)), "Selected " + worlds.get(name).name() + ".");
    }
  }

  @Command(description = "Cancel what a session is executing, and make it as it was created.")
  static final class Reset extends Named {
    @Override
    void plan(GtCall call) {
      Worlds worlds = worlds(call);
      String own = worlds.get(name).name();
      new Executions(worlds).cancel(call.caller(), own);
      call.report(Row.of(worlds.reset(own)), own + " is as it was created.");
    }
  }

  @Command(description = "Cancel what a session is executing, and remove it.")
  static final class Stop extends Named {
    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void plan(GtCall call) {
      Worlds worlds = worlds(call);
      String own = worlds.get(name).name();
      new Executions(worlds).cancel(call.caller(), own);
      worlds.remove(own);
      call.report(Map.of("stopped", own), "Removed the session " + own + ".");
    }
  }
}

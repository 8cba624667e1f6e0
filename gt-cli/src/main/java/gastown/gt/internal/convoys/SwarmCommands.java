package gastown.gt.internal.convoys;

import gastown.beads.internal.Bead;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.gt.internal.work.SlingReport;
import gastown.gt.internal.work.TermsOptions;
import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.convoys.Integrations;
import gastown.roles.internal.convoys.Progress;
import gastown.roles.internal.convoys.Swarms;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Convoy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt swarm}. */
final class SwarmCommands {
  private SwarmCommands() {}

  record Row(
      String id,
      String rig,
      String epic,
      String title,
      String state,
      String integrationBranch,
      String targetBranch,
      List<String> workers,
      List<Progress.Tracked> tasks,
      long completed,
      int total,
      List<String> ready) {
    static Row of(Town town, Convoy convoy) {
      Convoy.Swarm swarm = convoy.swarm().orElseThrow();
      Progress progress = Progress.of(town, convoy);
      return new Row(
          convoy.id(),
          swarm.rig(),
          swarm.epic(),
          convoy.bead().title(),
          new Swarms(town).state(convoy),
          swarm.branch(),
          swarm.base(),
          swarm.workers(),
          progress.tracked(),
          progress.completed(),
          progress.tracked().size(),
          progress.ready());
    }

    List<String> cells() {
      return List.of(
          id, epic, state, completed + "/" + total, integrationBranch, Printable.line(title, 60));
    }

    String text() {
      return Table.of(List.of(cells())) + "\n" + ConvoyCommands.beads(tasks);
    }
  }

  /** The flags of a start. */
  static final class StartOptions {
    @Mixin TermsOptions terms = new TermsOptions();

    @Option(names = "--wait", description = "Show progress until nothing more can move.")
    boolean watch;

    private SlingRequest request(String id, List<String> workers) {
      return terms.request(
          TermsOptions.Subject.of(id), Optional.of(workers.size()).filter(count -> count > 0));
    }

    /** Refuses what the start would, before a branch is made for it. */
    void rehearse(GtCall call, Bead epic) {
      var unused =
          Sling.of(
              call.supervisor(),
              call.caller(),
              request(epic.id(), List.of()),
              new Sling.Manner(Optional.empty(), false, true));
      Sling.checkAhead(call.supervisor(), call.caller(), request(epic.id(), List.of()));
    }

    void sling(GtCall call, Convoy convoy, String id) {
      if (convoy.bead().isClosed()) {
        throw new Refusal(
            "%s is %s. `gt swarm create --epic %s` makes a new one."
                .formatted(
                    convoy.id(),
                    new Swarms(call.town()).state(convoy),
                    convoy.swarm().orElseThrow().epic()));
      }
      SlingReport.show(
          call,
          Sling.of(
              call.supervisor(),
              call.caller(),
              request(id, convoy.swarm().orElseThrow().workers()),
              Sling.Manner.USUAL),
          watch);
    }
  }

  abstract static class Making extends GtAction {
    @Option(
        names = "--worker",
        paramLabel = "NAME",
        description =
            "One for each polecat that may run at once; polecats keep their numbers. Repeatable.")
    List<String> workers = new ArrayList<>();

    @Option(
        names = "--target",
        paramLabel = "BRANCH",
        description = "Where the epic lands. Default: default_branch.")
    @Nullable String base;

    @Mixin StartOptions options = new StartOptions();

    void make(GtCall call, String typed, boolean start) {
      Bead epic = new Integrations(call.supervisor()).epic(typed);
      if (start) {
        options.rehearse(call, epic);
      } else if (options.watch || options.terms.anyGiven()) {
        throw new Refusal(
            "those flags say how the work is slung. Add --start, or give them to `gt swarm start`.");
      }
      Convoy convoy =
          new Swarms(call.town())
              .create(call.supervisor(), call.caller(), epic, workers, Optional.ofNullable(base));
      IntegrationCommands.warnOfStrays(call, new Integrations(call.supervisor()).of(epic));
      Row row = Row.of(call.town(), convoy);
      if (start) {
        call.console()
            .progress(
                "The swarm %s works on %s; `gt swarm land %1$s` lands that."
                    .formatted(row.id(), row.integrationBranch()));
        options.sling(call, convoy, epic.id());
      } else {
        call.report(row, row.text() + "\n`gt swarm start " + row.id() + "` starts it.");
      }
    }
  }

  @Command(description = "Make a swarm of an epic, and start it.")
  static final class OfParent extends Making {
    @Option(names = "--parent", required = true, paramLabel = "EPIC", description = "The epic.")
    String epic = "";

    @Override
    protected void run(GtCall call) {
      make(call.aboutBead(epic), epic, true);
    }
  }

  @Command(description = "Give an epic an integration branch and a convoy.")
  static final class Create extends Making {
    @Parameters(arity = "0..1", paramLabel = "RIG", description = "Default: the epic's.")
    @Nullable String rig;

    @Option(names = "--epic", required = true, paramLabel = "ID", description = "The epic.")
    String epic = "";

    @Option(names = "--start", description = "Also start it.")
    boolean start;

    @Override
    protected void run(GtCall call) {
      make(call.aboutBead(epic, rig), epic, start);
    }
  }

  abstract static class OfOne extends GtAction {
    @Parameters(paramLabel = "SWARM", description = "Its id, or its epic's.")
    String id = "";

    abstract void run(GtCall call, Convoy convoy, Convoy.Swarm swarm);

    @Override
    protected void run(GtCall call) {
      call.town().headquarters().timetable().catchUp();
      Convoy convoy = new Swarms(call.town()).find(call.supervisor(), id);
      Convoy.Swarm swarm = convoy.swarm().orElseThrow();
      run(call.aboutBead(swarm.epic()), convoy, swarm);
    }
  }

  @Command(description = "Sling all of a swarm's tasks, and any that a person adds later.")
  static final class Start extends OfOne {
    @Mixin StartOptions options = new StartOptions();

    @Override
    void run(GtCall call, Convoy convoy, Convoy.Swarm swarm) {
      options.sling(call, convoy, swarm.epic());
    }
  }

  @Command(description = "Sling only the next task of an epic that is ready.")
  static final class Dispatch extends GtAction {
    @Parameters(paramLabel = "EPIC", description = "The epic, or its swarm.")
    String id = "";

    @Mixin StartOptions options = new StartOptions();

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      Convoy convoy = new Swarms(call.town()).find(call.supervisor(), id);
      Optional<Bead> next =
          Progress.of(call.town(), convoy).ready().stream()
              .flatMap(task -> call.town().find(task).stream())
              .map(Town.Held::bead)
              .min(Comparator.comparingInt(Bead::priority));
      next.ifPresentOrElse(
          task -> options.sling(call, convoy, task.id()),
          () ->
              call.report(
                  Map.of("queued", 0),
                  "No task is ready that has not been slung. `gt swarm status "
                      + convoy.id()
                      + "` shows them."));
    }
  }

  @Command(description = "Show a swarm's tasks.")
  static final class SwarmStatus extends OfOne {
    @Override
    void run(GtCall call, Convoy convoy, Convoy.Swarm swarm) {
      Row row = Row.of(call.town(), convoy);
      call.report(row, row.text());
    }
  }

  @Command(description = "List the swarms.")
  static final class ListSwarms extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "RIG", description = "Default: all.")
    @Nullable String rig;

    @Override
    protected void run(GtCall call) {
      Optional<String> only =
          Optional.ofNullable(rig).map(name -> call.town().rig(name).rig().name());
      call.table(
          new Swarms(call.town())
              .all().stream()
                  .map(convoy -> Row.of(call.town(), convoy))
                  .filter(row -> only.stream().allMatch(row.rig()::equals))
                  .toList(),
          Row::cells,
          "There are no swarms. `gt swarm --parent EPIC` starts one.");
    }
  }

  @Command(description = "Land a swarm's branch, as `gt mq integration land` does.")
  static final class Land extends OfOne {
    @Mixin IntegrationCommands.LandOptions options = new IntegrationCommands.LandOptions();

    @Override
    void run(GtCall call, Convoy convoy, Convoy.Swarm swarm) {
      options.land(call, new Integrations(call.supervisor()).epic(swarm.epic()));
    }
  }

  @Command(description = "Take a swarm's unfinished work back, and close it. Its branch stays.")
  static final class Cancel extends OfOne {
    @Override
    void run(GtCall call, Convoy convoy, Convoy.Swarm swarm) {
      List<String> taken = new Swarms(call.town()).cancel(call.caller(), convoy);
      call.report(
          Json.object()
              .put("id", convoy.id())
              .put("state", "cancelled")
              .set("unslung", Json.tree(taken)),
          "Cancelled %s; beads taken back: %d. What has landed stays on %s, and `gt rescue list` has the rest."
              .formatted(convoy.id(), taken.size(), swarm.branch()));
    }
  }
}

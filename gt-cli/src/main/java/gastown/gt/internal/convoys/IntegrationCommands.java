package gastown.gt.internal.convoys;

import gastown.beads.internal.Bead;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.gt.internal.work.WatchView;
import gastown.roles.internal.SlingPart;
import gastown.roles.internal.Why;
import gastown.roles.internal.convoys.EpicState;
import gastown.roles.internal.convoys.Integrations;
import gastown.text.internal.Printable;
import gastown.town.internal.post.Integration;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt mq integration}. */
final class IntegrationCommands {
  private IntegrationCommands() {}

  abstract static class OfEpic extends GtAction {
    @Parameters(paramLabel = "EPIC", description = "The epic's id.")
    String id = "";

    abstract void run(GtCall call, Integrations integrations, Bead epic);

    @Override
    protected GtCall focus(GtCall call) {
      return call.aboutBead(id);
    }

    @Override
    protected void run(GtCall call) {
      Integrations integrations = new Integrations(call.supervisor());
      run(call, integrations, integrations.epic(id));
    }
  }

  static void warnOfStrays(GtCall call, Integration integration) {
    List<String> strays = new Integrations(call.supervisor()).strays(integration);
    if (!strays.isEmpty()) {
      call.console()
          .warn(
              "these tasks were slung for another branch, and land there: %s. `gt unsling` takes one back."
                  .formatted(Printable.line(String.join(", ", strays), 300)));
    }
  }

  @Command(
      description =
          "Give an epic a branch. Tasks of it that are slung from now on start from that, and land on it.")
  static final class Create extends OfEpic {
    @Option(
        names = "--branch",
        paramLabel = "TEMPLATE",
        description =
            "With {title}, {epic}, {prefix} and {user}. Default: merge_queue.integration_branch_template.")
    @Nullable String template;

    @Option(
        names = "--base-branch",
        paramLabel = "BRANCH",
        description =
            "What it is made from, and lands on. Default: the branch of the epic above it, or default_branch.")
    @Nullable String base;

    @Override
    void run(GtCall call, Integrations integrations, Bead epic) {
      Integration made =
          integrations.create(
              call.caller(), epic, Optional.ofNullable(template), Optional.ofNullable(base));
      warnOfStrays(call, made);
      call.report(
          EpicState.of(call.supervisor(), made),
          "%s has the branch %s, made from %s.\n`gt sling %1$s` starts its tasks, and `gt mq integration land %1$s` lands them together."
              .formatted(epic.id(), made.branch(), made.base()));
    }
  }

  @Command(description = "Show what an epic's branch has, and whether it is ready to land.")
  static final class ShowState extends OfEpic {
    @Override
    void run(GtCall call, Integrations integrations, Bead epic) {
      SlingPart.fetch(call.rig(), call.caller().sponsorIn(call.rig()))
          .ifPresent(call.console()::warn);
      EpicState state = EpicState.of(call.supervisor(), integrations.of(epic));
      call.report(
          state,
          Table.of(
              List.of(
                  List.of(
                      "branch",
                      state.branch()
                          + (state.commit() == null
                              ? ", which is gone"
                              : ", commits ahead of "
                                  + state.baseBranch()
                                  + ": "
                                  + state.aheadOfBase())),
                  List.of(
                      "tasks", state.childrenClosed() + " of " + state.childrenTotal() + " closed"),
                  List.of("merged", String.join(", ", state.mergedMrs())),
                  List.of("pending", String.join(", ", state.pendingMrs())),
                  List.of(
                      "landing",
                      state.landing() != null && !state.landing().equals("cancelled")
                          ? Why.of(call.supervisor(), epic.id()).reason()
                          : state.readyToLand()
                              ? "ready: `gt mq integration land " + epic.id() + "`"
                              : state.lostMrs().isEmpty()
                                  ? "not ready"
                                  : "the branch has lost " + String.join(", ", state.lostMrs())))));
    }
  }

  /** The flags of a landing. */
  static final class LandOptions {
    @Option(
        names = {"-n", "--dry-run"},
        description = "Check that it is ready, and change nothing.")
    boolean dryRun;

    @Option(
        names = "--force",
        description = "Even with unfinished tasks, which then go to the base branch by themselves.")
    boolean force;

    @Option(names = "--skip-tests", description = "Without the checks. The ledger records that.")
    boolean skipTests;

    void land(GtCall call, Bead epic) {
      Integrations integrations = new Integrations(call.supervisor());
      if (!epic.isClosed()
          || Work.of(epic).filter(work -> work.stage() instanceof Stage.Landed).isEmpty()) {
        EpicState state =
            integrations.land(
                call.caller(), epic, new Integrations.Landing(force, skipTests, dryRun));
        String what =
            "%s onto %s; commits: %d."
                .formatted(state.branch(), state.baseBranch(), state.aheadOfBase());
        if (dryRun) {
          call.report(state, "Would land " + what);
          return;
        }
        call.console().progress("Landing " + what);
      } else {
        call.console().progress(epic.id() + " has landed already.");
      }
      WatchView.follow(call.console(), call.supervisor(), List.of(epic.id()), Optional.empty());
    }
  }

  @Command(
      description = {
        "Test an epic's branch merged with its base, land it, and close the epic.",
        "Exits 0 only if it has landed."
      })
  static final class Land extends OfEpic {
    @Mixin LandOptions options = new LandOptions();

    @Override
    void run(GtCall call, Integrations integrations, Bead epic) {
      options.land(call, epic);
    }
  }
}

package gastown.gt.internal.agents;

import static java.util.Objects.requireNonNullElse;

import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Polecat;
import gastown.roles.internal.launch.Presence;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Job;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt polecat}. */
final class PolecatCommands {
  private static final String NAME = "Such as polecat-01 or RIG/polecat-01; or its bead.";

  private PolecatCommands() {}

  record Row(
      String rig,
      String name,
      String state,
      @Nullable String issue,
      boolean sessionRunning,
      String clonePath,
      @Nullable String branch,
      @Nullable String sessionId) {
    static Row of(Polecat polecat) {
      return new Row(
          polecat.supervisor().rig().name(),
          polecat.name(),
          polecat.state(),
          polecat.job().map(Job::id).orElse(null),
          polecat.session().isPresent(),
          polecat.worktree().toString(),
          polecat.job().map(job -> job.work().occupiedSeat().branch()).orElse(null),
          polecat.session().map(Presence::stint).orElse(null));
    }

    List<String> cells(boolean withRig) {
      return List.of(
          withRig ? rig + "/" + name : name,
          state,
          requireNonNullElse(issue, ""),
          requireNonNullElse(branch, ""));
    }
  }

  @Command(description = "List the polecats that have a worktree or a bead.")
  static final class ListPolecats extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "RIG", description = GtCall.ANY_RIG)
    @Nullable String rig;

    @Option(names = "--all", description = "Of every rig.")
    boolean all;

    @Override
    protected void run(GtCall call) {
      call.table(
          (all && rig == null ? call.town().rigs() : call.rigs(rig))
              .stream().flatMap(one -> Polecat.all(one).stream()).map(Row::of).toList(),
          row -> row.cells(call.town().isInstalled()),
          "There are no polecats.");
    }
  }

  abstract static class OfOne extends GtAction {
    @Parameters(paramLabel = "POLECAT", description = NAME)
    String name = "";

    abstract void show(GtCall call, Polecat polecat);

    @Override
    protected void run(GtCall call) {
      show(call, Polecat.named(call.locator().of(name), name));
    }
  }

  @Command(description = "Show a polecat's state, bead, branch and worktree.")
  static final class PolecatStatus extends OfOne {
    @Override
    void show(GtCall call, Polecat polecat) {
      Row row = Row.of(polecat);
      call.report(
          row, Table.of(List.of(row.cells(call.town().isInstalled()))) + "\n" + row.clonePath());
    }
  }

  @Command(description = "Show what in a polecat's worktree has not landed.")
  static final class ShowGitState extends OfOne {
    @Override
    void show(GtCall call, Polecat polecat) {
      Polecat.GitState state = polecat.gitState();
      call.report(
          state,
          describe(state)
              + state.uncommittedFiles().stream()
                  .map(file -> "\n  " + file)
                  .collect(Collectors.joining()));
    }
  }

  private static String describe(Polecat.GitState state) {
    return state.clean()
        ? "clean"
        : "unmerged commits: %d, stashes: %d, uncommitted files: %d"
            .formatted(
                state.unpushedCommits(), state.stashCount(), state.uncommittedFiles().size());
  }

  @Command(description = "Say whether a polecat holds work that has not landed.")
  static final class CheckRecovery extends OfOne {
    record Report(
        String rig, String polecat, String cleanupStatus, boolean needsRecovery, String verdict) {}

    @Override
    void show(GtCall call, Polecat polecat) {
      Polecat.GitState state = polecat.gitState();
      String status =
          !state.uncommittedFiles().isEmpty()
              ? "has_uncommitted"
              : state.stashCount() > 0 ? "has_stash" : state.clean() ? "clean" : "has_unpushed";
      boolean onlyUnsubmitted =
          status.equals("has_unpushed")
              && polecat.job().flatMap(job -> job.work().submitted()).isEmpty();
      String verdict =
          state.clean() ? "SAFE_TO_NUKE" : onlyUnsubmitted ? "NEEDS_MQ_SUBMIT" : "NEEDS_RECOVERY";
      call.report(
          new Report(
              polecat.supervisor().rig().name(), polecat.name(), status, !state.clean(), verdict),
          verdict + ": " + describe(state));
    }
  }

  abstract static class Removing extends GtAction {
    @Parameters(paramLabel = "POLECAT", description = NAME)
    List<String> names = new ArrayList<>();

    @Option(
        names = "--all",
        description = "Every polecat of the rigs that are named, or of the one that you are in.")
    boolean all;

    @Option(
        names = {"-f", "--force"},
        description = "Even if it has work, as nuke always does. The work is saved all the same.")
    boolean force;

    @Option(
        names = {"-n", "--dry-run"},
        description = "Check it, and change nothing.")
    boolean dryRun;

    /** A name may be another polecat's by the second time. */
    @Override
    protected boolean repeatable() {
      return false;
    }

    void remove(GtCall call, boolean evenWithWork) {
      call.caller().requirePerson("remove a polecat");
      if (!all && names.isEmpty()) {
        throw new Refusal("name the polecats, or give --all.");
      }
      List<Polecat> polecats =
          all
              ? (names.isEmpty()
                      ? Stream.of(call.inRig(null).supervisor())
                      : names.stream().map(call.town()::rig))
                  .flatMap(rig -> Polecat.all(rig).stream())
                  .toList()
              : names.stream().map(name -> Polecat.named(call.locator().of(name), name)).toList();
      for (Polecat polecat : polecats) {
        if (!evenWithWork && (polecat.job().isPresent() || !polecat.gitState().clean())) {
          throw new Refusal(
              polecat.name()
                  + " has a bead, or work that has not landed. Add --force to save that and remove it.");
        }
        polecat.requireSavable();
      }
      if (!dryRun) {
        polecats.stream()
            .collect(Collectors.groupingBy(Polecat::supervisor))
            .forEach((rig, own) -> Polecat.remove(rig, call.caller(), own));
      }
      List<String> gone = polecats.stream().map(Polecat::name).toList();
      call.report(
          Json.object().put("dry_run", dryRun).set("removed", Json.tree(gone)),
          gone.isEmpty()
              ? "There are no polecats."
              : (dryRun ? "Would remove " : "Removed ")
                  + String.join(", ", gone)
                  + ". `gt rescue list` has whatever had not landed.");
    }
  }

  @Command(
      description =
          "Stop polecats, open their beads again, save their work, and remove their worktrees.")
  static final class Nuke extends Removing {
    @Override
    protected void run(GtCall call) {
      remove(call, true);
    }
  }

  @Command(description = "Remove the worktrees of polecats that have no work.")
  static final class Remove extends Removing {
    @Override
    protected void run(GtCall call) {
      remove(call, force);
    }
  }
}

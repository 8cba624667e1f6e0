package gastown.gt.internal.towns;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Ids;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Controls;
import gastown.roles.internal.agents.CrewMember;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Scene;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.roles.internal.upkeep.Rigs;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.TestCommands;
import gastown.town.internal.rigs.Cloning;
import gastown.town.internal.rigs.RigList;
import gastown.town.internal.settings.Setting;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt rig}. */
final class RigCommands {
  private RigCommands() {}

  /** {@code status} is operational, stopped, parked, docked or broken. */
  record Row(
      String name,
      String beadsPrefix,
      String status,
      String witness,
      String refinery,
      int polecats,
      int crew,
      String defaultBranch,
      String path,
      @Nullable String repoPath,
      @Nullable String gitUrl,
      @Nullable String problem) {
    static Row of(Supervisor supervisor) {
      Rig rig = supervisor.rig();
      Scene scene = supervisor.currentOutlook().scene();
      Function<Duty, String> state =
          duty ->
              scene.pause().isPresent() || scene.policy().off().contains(duty)
                  ? "stopped"
                  : "running";
      String branch = "";
      String problem = null;
      try {
        branch = rig.settings().forShowing().text(Setting.DEFAULT_BRANCH);
      } catch (Refusal | UncheckedIOException e) {
        problem = Failures.describe(e);
      }
      return new Row(
          rig.name(),
          scene.board().beads().prefix(),
          problem != null
              ? "broken"
              : rig.hold()
                  .map(how -> how + "ed")
                  .orElse(scene.pause().isPresent() ? "stopped" : "operational"),
          state.apply(Duty.WITNESS),
          state.apply(Duty.REFINERY),
          (int)
              scene
                  .everyone()
                  .filter(agent -> agent.isLive() && agent.role() == Role.POLECAT)
                  .count(),
          CrewMember.all(supervisor).size(),
          branch,
          (rig.origin().isPresent() ? rig.layout().folder() : rig.layout().root()).toString(),
          rig.layout().root().toString(),
          urlOf(supervisor.town(), rig.name()),
          problem);
    }

    static Row broken(Town town, String name, String problem) {
      return new Row(
          name,
          "",
          "broken",
          "stopped",
          "stopped",
          0,
          0,
          "",
          town.layout().top().resolve(name).toString(),
          null,
          urlOf(town, name),
          problem);
    }

    private static @Nullable String urlOf(Town town, String name) {
      return town.isInstalled() && !town.troubles().containsKey(Layout.HEADQUARTERS)
          ? Optional.ofNullable(town.list().read().get(name))
              .map(entry -> entry.path("push_url").asText(entry.path("git_url").asText()))
              .orElse(null)
          : null;
    }

    List<String> cells() {
      return List.of(
          name,
          beadsPrefix.isEmpty() ? "" : beadsPrefix + "-",
          status,
          defaultBranch,
          "polecats: " + polecats,
          "crew: " + crew,
          requireNonNullElse(problem, requireNonNullElse(gitUrl, path)));
    }
  }

  @Command(
      description = {
        "Clone a repository into the town. Work lands on its remote.",
        "Beads that it has, as a ledger or in .beads/issues.jsonl, are kept."
      })
  static final class Add extends GtAction {
    @Parameters(index = "0", paramLabel = "NAME", description = "Letters, digits, '-' and '_'.")
    String name = "";

    @Parameters(
        index = "1",
        arity = "0..1",
        paramLabel = "URL",
        description = "What `git clone` takes.")
    @Nullable String url;

    @Option(names = "--remote", paramLabel = "URL", description = "The same as URL.")
    @Nullable String remote;

    @Option(
        names = "--prefix",
        paramLabel = "PREFIX",
        description =
            "What its beads' ids start with. Default: that of the beads that it has, or its name.")
    @Nullable String prefix;

    @Option(
        names = "--branch",
        paramLabel = "BRANCH",
        description = "Where work lands. Default: the remote's default branch.")
    @Nullable String branch;

    @Option(
        names = "--push-url",
        paramLabel = "URL",
        description =
            "Your fork, which work then starts from and lands on. URL is kept as the remote 'upstream'.")
    @Nullable String pushUrl;

    @Option(
        names = "--adopt",
        description =
            "Take in the rig's folder that is there, such as one that `gt rig remove` set aside.")
    boolean adopt;

    @Override
    protected void run(GtCall call) {
      String checked = RigList.checkedName(name);
      List<String> urls = Stream.of(url, remote).filter(Objects::nonNull).distinct().toList();
      if (adopt
          ? Stream.of(url, remote, prefix, branch, pushUrl).anyMatch(Objects::nonNull)
          : urls.size() != 1) {
        throw new Refusal(
            adopt
                ? "--adopt takes the folder as it is. Give only its name."
                : "a rig needs one address: `gt rig add " + checked + " URL`.");
      }
      UnaryOperator<String> address =
          typed -> Cloning.checkedAddress(typed, call.caller().directory());
      Rigs rigs = new Rigs(call.town(), call.caller());
      Rigs.Added added =
          adopt
              ? rigs.adopt(checked)
              : rigs.add(
                  new Cloning.Wishes(
                      checked,
                      address.apply(urls.get(0)),
                      Optional.ofNullable(pushUrl).map(address),
                      Optional.ofNullable(prefix).map(Ids::checkedPrefix),
                      Optional.ofNullable(branch)),
                  call.console()::flush);
      added.warnings().forEach(call.console()::warn);
      added
          .supervisor()
          .rig()
          .pause()
          .ifPresent(why -> call.console().warn("the rig is not running: " + why));
      added.news().ifPresent(call.console()::progress);
      Row row = Row.of(added.supervisor());
      call.report(
          row,
          "Added the rig %s. Work lands on %s of %s, and ids start with %s-.\n\nName the command that must pass before work lands:\n  gt config set --rig %1$s merge_queue.test_command \"%s\""
              .formatted(
                  row.name(),
                  row.defaultBranch(),
                  row.gitUrl(),
                  row.beadsPrefix(),
                  TestCommands.suggest(added.supervisor().rig().layout().root())
                      .orElse("YOUR TEST COMMAND")));
    }
  }

  @Command(description = "List the rigs.")
  static final class ListRigs extends GtAction {
    @Override
    protected void run(GtCall call) {
      Town town = call.town();
      Map<String, String> troubles = town.troubles();
      Optional.ofNullable(troubles.remove(Layout.HEADQUARTERS)).ifPresent(call.console()::warn);
      call.table(
          Stream.concat(
                  town.rigs().stream().map(Row::of),
                  troubles.entrySet().stream()
                      .map(rig -> Row.broken(town, rig.getKey(), rig.getValue())))
              .toList(),
          Row::cells,
          "There are no rigs. Add one with `gt rig add NAME URL`.");
    }
  }

  @Command(
      description = {
        "Take a rig out of the town, unless it has unmerged work.",
        "Its folder is set aside with its beads, and its remote is not touched."
      })
  static final class Remove extends GtAction {
    @Parameters(paramLabel = "RIG", description = "Its name.")
    String name = "";

    @Option(
        names = {"-f", "--force"},
        description = "Even with unmerged work, which stays in the folder.")
    boolean force;

    record Report(String removed, @Nullable String keptIn, List<String> deferred) {}

    @Override
    protected void run(GtCall call) {
      Rigs.Removed removed = new Rigs(call.town(), call.caller()).remove(name, force);
      Optional<Path> kept = removed.folder();
      if (!removed.deferred().isEmpty()) {
        call.console()
            .warn(
                "these beads waited for one of its own, and are deferred until `bd undefer`: "
                    + String.join(", ", removed.deferred()));
      }
      call.report(
          new Report(name, kept.map(Path::toString).orElse(null), removed.deferred()),
          "Removed the rig "
              + name
              + "."
              + kept.map(
                      folder ->
                          " Its folder, with its beads, is now "
                              + folder
                              + "; delete that when you need it no more.")
                  .orElse(""));
    }
  }

  abstract static class Switching extends GtAction {
    @Parameters(arity = "1..*", paramLabel = "RIG", description = "Its name.")
    List<String> names = new ArrayList<>();

    abstract void act(List<Supervisor> rigs, Caller caller);

    @Override
    protected void run(GtCall call) {
      List<Supervisor> rigs = names.stream().map(call.town()::rig).toList();
      act(rigs, call.caller());
      rigs.forEach(Supervisor::freshOutlook);
      call.table(rigs.stream().map(Row::of).toList(), Row::cells, "");
    }
  }

  private static void start(Supervisor rig, Caller caller) {
    if (rig.rig().hold().isPresent()) {
      throw new Refusal(rig.rig().pause().orElse(""));
    }
    Stream.of(Duty.WITNESS, Duty.REFINERY)
        .forEach(duty -> Controls.switchDuty(rig, caller, duty, true));
    Controls.resume(rig, caller);
  }

  @Command(description = "Let a rig's work go on.")
  static final class Start extends Switching {
    @Override
    void act(List<Supervisor> rigs, Caller caller) {
      rigs.forEach(rig -> start(rig, caller));
    }
  }

  @Command(
      description = "Stop a rig's agents, until `gt rig start` or a sling. Their work is kept.")
  static final class Stop extends Switching {
    @Override
    void act(List<Supervisor> rigs, Caller caller) {
      Controls.stop(rigs, caller);
    }
  }

  @Command(description = "Stop a rig's agents, and start them again.")
  static final class Restart extends Switching {
    @Override
    void act(List<Supervisor> rigs, Caller caller) {
      Controls.stop(rigs, caller);
      rigs.forEach(rig -> start(rig, caller));
    }
  }

  @Command(description = "Stop a rig, and keep it stopped through `gt up`, `gt resume` and slings.")
  static final class Hold extends Switching {
    private final String how;

    Hold(String how) {
      this.how = how;
    }

    @Override
    void act(List<Supervisor> rigs, Caller caller) {
      Controls.hold(rigs, caller, how);
    }
  }

  @Command(description = "Let a rig that was parked or docked go on.")
  static final class Release extends Switching {
    @Override
    void act(List<Supervisor> rigs, Caller caller) {
      caller.requirePerson("let a rig go on");
      for (Supervisor rig : rigs) {
        rig.rig().hold(Optional.empty());
        start(rig, caller);
      }
    }
  }
}

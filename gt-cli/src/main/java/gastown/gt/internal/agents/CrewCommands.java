package gastown.gt.internal.agents;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Polecat;
import gastown.roles.internal.agents.CrewMember;
import gastown.roles.internal.agents.Lifecycle;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt crew}. */
final class CrewCommands {
  private static final String NAME = "NAME, or RIG/NAME.";
  private static final String AGENT = "Default: the last one, role_agents.crew, or default_agent.";

  private CrewCommands() {}

  record Row(
      String name,
      String rig,
      String branch,
      String path,
      boolean hasSession,
      boolean gitClean,
      List<String> uncommittedFiles,
      int unpushedCommits) {
    static Row of(CrewMember crew) {
      Polecat.GitState state = crew.gitState();
      return new Row(
          crew.member().name(),
          crew.supervisor().rig().name(),
          crew.branch().orElse(""),
          crew.path().toString(),
          crew.hasSession(),
          state.uncommittedFiles().isEmpty(),
          state.uncommittedFiles(),
          state.unpushedCommits());
    }

    List<String> cells() {
      return List.of(
          rig + "/" + name,
          hasSession ? "running" : "stopped",
          branch,
          (gitClean ? "clean" : "uncommitted files: " + uncommittedFiles.size())
              + (unpushedCommits > 0 ? ", unmerged commits: " + unpushedCommits : ""),
          path);
    }
  }

  private static void show(GtCall call, List<CrewMember> crew) {
    call.table(
        crew.stream().map(Row::of).toList(),
        Row::cells,
        "There is no crew. `gt crew add NAME` makes a workspace.");
  }

  abstract static class InRig extends GtAction {
    @Option(
        names = "--rig",
        paramLabel = "RIG",
        description = "Default: the one that you are in, or that has the name.")
    @Nullable String rig;

    CrewMember named(GtCall call, String typed) {
      return CrewMember.named(rig == null ? call.locator().of(typed) : call.town().rig(rig), typed);
    }

    List<CrewMember> everyone(GtCall call) {
      return call.rigs(rig).stream().flatMap(one -> CrewMember.all(one).stream()).toList();
    }

    /** Safe to repeat. */
    CrewMember added(GtCall call, String typed) {
      String[] parts = typed.split("/(crew/)?", 2);
      return CrewMember.add(
          call.inRig(parts.length > 1 ? parts[0] : rig).supervisor(),
          call.caller(),
          parts[parts.length - 1]);
    }
  }

  @Command(
      description =
          "Make a workspace that lasts: a worktree on the branch crew/NAME, which no patrol cleans up.")
  static final class Add extends InRig {
    @Parameters(arity = "1..*", paramLabel = "NAME", description = NAME)
    List<String> names = new ArrayList<>();

    @Option(names = "--branch", description = "As always: on a branch of its own.")
    boolean branch;

    @Override
    protected void run(GtCall call) {
      show(call, names.stream().map(name -> added(call, name)).toList());
    }
  }

  @Command(description = "List the crew's and the named agents' workspaces.")
  static final class ListCrew extends InRig {
    @Parameters(paramLabel = "NAME", description = "Only these.")
    List<String> names = new ArrayList<>();

    @Option(names = "--all", description = "Of every rig.")
    boolean all;

    @Override
    protected void run(GtCall call) {
      show(
          call,
          names.isEmpty()
              ? everyone(all ? call.atHeadquarters() : call)
              : names.stream().map(name -> named(call, name)).toList());
    }
  }

  @Command(
      description = {
        "Work in a crew member's terminal, starting its agent if need be.",
        Attachment.HINT
      })
  static final class At extends InRig {
    @Parameters(
        arity = "0..1",
        paramLabel = "NAME",
        description = "Default: that of the workspace that you are in.")
    @Nullable String name;

    @Option(
        names = {"-d", "--detached"},
        description = "Only start it.")
    boolean detached;

    @Option(names = "--no-tmux", description = "Only print the workspace's path.")
    boolean pathOnly;

    @Option(names = "--agent", paramLabel = "NAME", description = AGENT)
    @Nullable String agent;

    @Override
    protected void run(GtCall call) {
      CrewMember crew =
          name != null
              ? named(call, name)
              : everyone(call).stream()
                  .filter(one -> call.caller().directory().startsWith(one.path()))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new Refusal(
                              "this folder is no crew member's. Name one: `gt crew list` shows them."));
      if (pathOnly) {
        if (detached || agent != null) {
          throw new Refusal("--no-tmux starts no agent. Leave out --detached and --agent.");
        }
        call.report(Row.of(crew), crew.path().toString());
      } else if (detached) {
        crew.start(call.caller(), Optional.ofNullable(agent));
        show(call, List.of(crew));
      } else {
        Attachment.takeTerminal(call, "Use --detached to only start it, or --no-tmux for its path.")
            .close();
        crew.start(call.caller(), Optional.ofNullable(agent));
        Attachment.to(call.in(crew.supervisor()), crew.addressee());
      }
    }
  }

  abstract static class OfSome extends InRig {
    @Parameters(paramLabel = "NAME", description = NAME)
    List<String> names = new ArrayList<>();

    @Option(names = "--all", description = "All of the rig's; outside a rig, all of the town's.")
    boolean all;

    abstract void act(GtCall call, CrewMember crew);

    CrewMember one(GtCall call, String name) {
      return named(call, name);
    }

    @Override
    protected void run(GtCall call) {
      if (all != names.isEmpty()) {
        throw new Refusal("name the crew members, or give --all.");
      }
      List<CrewMember> crew =
          all ? everyone(call) : names.stream().map(name -> one(call, name)).toList();
      crew.forEach(member -> act(call, member));
      show(call, crew);
    }
  }

  @Command(description = "Start a crew member's agent, making its workspace if need be.")
  static final class Start extends OfSome {
    @Option(names = "--agent", paramLabel = "NAME", description = AGENT)
    @Nullable String agent;

    @Override
    CrewMember one(GtCall call, String name) {
      return rig == null && call.locator().agent(name).isPresent()
          ? named(call, name)
          : added(call, name);
    }

    @Override
    void act(GtCall call, CrewMember crew) {
      crew.start(call.caller(), Optional.ofNullable(agent));
    }
  }

  @Command(description = "Stop a crew member's agent. Its workspace stays as it is.")
  static final class Stop extends OfSome {
    @Override
    void act(GtCall call, CrewMember crew) {
      Lifecycle.kill(crew.supervisor(), call.caller(), crew.addressee());
    }
  }

  @Command(description = "Replace a crew member's session by a fresh one.")
  static final class Restart extends OfSome {
    @Option(names = "--agent", paramLabel = "NAME", description = AGENT)
    @Nullable String agent;

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void act(GtCall call, CrewMember crew) {
      Lifecycle.restart(
          crew.supervisor(),
          call.caller(),
          crew.addressee(),
          Optional.ofNullable(agent),
          Optional.empty());
    }
  }

  @Command(description = "Remove a workspace, unless it is in use or has work that has not landed.")
  static final class Remove extends InRig {
    @Parameters(arity = "1..*", paramLabel = "NAME", description = NAME)
    List<String> names = new ArrayList<>();

    @Option(
        names = {"-f", "--force"},
        description =
            "Stop its agent, take its beads back, and save its work for `gt rescue`. Files that git ignores go.")
    boolean force;

    @Option(
        names = "--purge",
        description = "Also archive its mail, and delete its branch once that has been saved.")
    boolean purge;

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      List<CrewMember> crew = names.stream().map(name -> named(call, name)).toList();
      crew.forEach(one -> one.requireRemovable(call.caller(), force));
      crew.forEach(one -> one.remove(call.caller(), purge));
      List<String> gone = crew.stream().map(one -> one.member().name()).toList();
      call.report(
          Map.of("removed", gone),
          "Removed "
              + String.join(", ", gone)
              + "."
              + (force ? " What had not landed is on its branch, or in `gt rescue list`." : ""));
    }
  }
}

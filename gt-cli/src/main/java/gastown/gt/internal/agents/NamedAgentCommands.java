package gastown.gt.internal.agents;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import gastown.beads.internal.Bead;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.agents.AgentState;
import gastown.roles.internal.agents.Spawn;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.patrol.Scene;
import gastown.roles.internal.patrol.Supervisor;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Member;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt spawn} and {@code gt agents}. */
final class NamedAgentCommands {
  private NamedAgentCommands() {}

  record Row(
      String id,
      String nickname,
      String roleId,
      String agentType,
      @Nullable String model,
      @Nullable String parent,
      @Nullable String parentAgentId,
      String spawnMode,
      @Nullable String currentTask,
      String createdAt,
      long tasksCompleted,
      String worktree,
      @JsonUnwrapped AgentState now) {
    static List<Row> of(Supervisor supervisor, List<Member> members) {
      Rig rig = supervisor.rig();
      Scene scene = supervisor.freshOutlook().scene();
      Map<String, String> modes = new HashMap<>();
      supervisor
          .launcher()
          .logbook()
          .all()
          .forEach(stint -> modes.put(stint.who().address(), stint.spawnMode()));
      Map<String, Long> landed =
          scene.board().beads().all().stream()
              .filter(bead -> bead.isClosed() && bead.assignee().startsWith(rig.name() + "/crew/"))
              .filter(
                  bead ->
                      Work.of(bead)
                          .filter(work -> work.stage() instanceof Stage.Landed)
                          .isPresent())
              .collect(Collectors.groupingBy(Bead::assignee, Collectors.counting()));
      return members.stream()
          .map(asked -> scene.board().registry().member(asked.name()).orElse(asked))
          .map(
              member -> {
                AgentState now = AgentState.of(rig, scene, member);
                return new Row(
                    member.id(),
                    member.nickname(),
                    member.role(),
                    member.isMayor() ? "supervisor" : "worker",
                    member.model(),
                    member.parent(),
                    Optional.ofNullable(member.parent())
                        .flatMap(scene.board().registry()::member)
                        .map(Member::id)
                        .orElse(null),
                    modes.getOrDefault(now.address(), "fresh"),
                    now.hookBead(),
                    member.createdAt(),
                    landed.getOrDefault(now.address(), 0L),
                    MemberStarts.place(rig, member).toString(),
                    now);
              })
          .toList();
    }

    List<String> cells(GtCall call) {
      List<String> cells = new ArrayList<>(SessionCommands.cells(call, now));
      cells.set(1, roleId);
      cells.add(1, nickname);
      return cells;
    }
  }

  static void showStarted(GtCall call, Member member) {
    Row row = Row.of(call.supervisor(), List.of(member)).get(0);
    call.report(
        row,
        "Started %s (%s): %s, running %s.\nTalk to it with `gt attach %1$s` or `gt nudge %1$s TEXT`."
            .formatted(member.name(), member.nickname(), member.role(), member.cli()));
  }

  @Command(
      description = {
        "Start a named agent, which stays in a terminal and a worktree of its own.",
        "One that was stopped goes on with its last conversation."
      })
  static final class SpawnAgent extends GtAction {
    @Parameters(paramLabel = "NAME", description = "Letters, digits, '-' and '_'.")
    String name = "";

    @Option(
        names = "--role",
        paramLabel = "ROLE",
        description =
            "The work that it is fit for: worker (default), reviewer, researcher, architect, tester, devops, or a word of your own.")
    @Nullable String role;

    @Option(
        names = "--nickname",
        paramLabel = "TEXT",
        description = "Default: a name from the 1920s.")
    @Nullable String nickname;

    @Option(
        names = "--parent",
        paramLabel = "AGENT",
        description =
            "The agent that it helps. It starts from a fork of that one's conversation, where the CLI can.")
    @Nullable String parent;

    @Option(
        names = {"--cli", "--agent"},
        paramLabel = "NAME",
        description = "Default: its parent's, role_agents.crew, or default_agent.")
    @Nullable String cli;

    @Option(names = "--model", paramLabel = "MODEL", description = "Default: role_models.crew.")
    @Nullable String model;

    @Option(names = "--rig", paramLabel = "RIG", description = GtCall.THIS_RIG)
    @Nullable String rig;

    @Override
    protected GtCall focus(GtCall call) {
      return name.equalsIgnoreCase(Member.MAYOR) ? call.atHeadquarters() : call.inRig(rig);
    }

    @Override
    protected void run(GtCall call) {
      Spawn spawn =
          new Spawn(
              name,
              Optional.ofNullable(role),
              call.text(false, nickname),
              Optional.ofNullable(parent),
              Optional.ofNullable(cli),
              Optional.ofNullable(model));
      showStarted(call, spawn.carryOut(call.supervisor(), call.caller()));
    }
  }

  @Command(description = "List the named agents and the mayor.")
  static final class ListNamed extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.table(
          call.town().all().stream()
              .flatMap(rig -> Row.of(rig, rig.rig().board().registry().members()).stream())
              .toList(),
          row -> row.cells(call),
          "There are no named agents. `gt spawn NAME` starts one, and `gt session list` shows polecats.");
    }
  }
}

package gastown.gt.internal.agents;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.agents.AgentState;
import gastown.roles.internal.agents.Lifecycle;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Scene;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt session} and {@code gt attach}. */
public final class SessionCommands {
  private SessionCommands() {}

  /** In a town of many rigs, a name alone may be several agents'. */
  public static List<String> cells(GtCall call, AgentState agent) {
    return List.of(
        call.town().isInstalled() && !agent.name().equals(Member.MAYOR)
            ? agent.address().split("/", -1)[0] + "/" + agent.name()
            : agent.name(),
        agent.role(),
        agent.cli(),
        agent.state(),
        Stream.of(
                agent.hookBead(),
                agent.workTitle(),
                agent.problem() == null ? null : "- " + agent.problem())
            .flatMap(Stream::ofNullable)
            .map(text -> Printable.line(text, 200))
            .collect(Collectors.joining(" ")));
  }

  @Command(description = "List the sessions that run.")
  static final class ListSessions extends GtAction {
    @Option(
        names = "--rig",
        paramLabel = "RIG",
        description = "Only this rig's, which leaves the mayor out.")
    @Nullable String rig;

    @Override
    protected void run(GtCall call) {

      List<AgentState> running =
          call.everywhere(rig).stream()
              .flatMap(one -> AgentState.all(one.rig(), one.freshOutlook().scene()).stream())
              .filter(
                  agent -> agent.running() && (rig == null || !agent.name().equals(Member.MAYOR)))
              .toList();
      call.table(running, agent -> cells(call, agent), "No session runs.");
    }
  }

  @Command(description = "Say whether an agent's session runs.")
  static final class SessionStatus extends GtAction {
    @Parameters(paramLabel = "AGENT", description = GtCall.AGENT)
    String agent = "";

    @Override
    protected GtCall focus(GtCall call) {
      return call.about(agent);
    }

    @Override
    protected void run(GtCall call) {
      showStatus(call, call.agent(agent));
    }
  }

  record Report(
      String polecat,
      String address,
      String sessionId,
      boolean running,
      String rigName,
      String state) {}

  public static void showStatus(GtCall call, Addressee agent) {
    Scene scene = call.supervisor().freshOutlook().scene();
    boolean patrol = agent.role().isEmpty() && !agent.mailbox().equals(Mailbox.OVERSEER);
    Optional<Presence> presence = patrol ? Optional.empty() : agent.liveSession(call.supervisor());
    Optional<AgentState> seen =
        scene
            .board()
            .registry()
            .member(agent.name())
            .map(member -> AgentState.of(call.rig(), scene, member))
            .or(() -> presence.map(found -> AgentState.of(scene, found)));
    String state =
        seen.map(AgentState::state)
            .orElse(
                patrol
                    ? "part of the daemon"
                    : agent.isExpected(scene.board()) ? "starting" : "stopped");
    Report report =
        new Report(
            agent.name(),
            agent.address(),
            presence.map(Presence::stint).orElse(""),
            (patrol
                    && call.rig().dutiesOff().stream()
                        .noneMatch(duty -> duty.label().equals(agent.name())))
                || presence.isPresent(),
            call.rig().name(),
            state);
    call.report(
        report,
        agent.name()
            + (state.equals("error") ? " has failed" : " is " + state)
            + seen.map(AgentState::problem).map(why -> ": " + why).orElse("."));
  }

  @Command(description = {"Work in an agent's terminal.", Attachment.HINT})
  static final class Attach extends GtAction {
    @Parameters(paramLabel = "AGENT", description = GtCall.AGENT)
    String agent = "";

    @Override
    protected GtCall focus(GtCall call) {
      return call.about(agent);
    }

    @Override
    protected void run(GtCall call) {
      Attachment.to(call, call.agent(agent));
    }
  }

  /** A command that does one thing to one agent, and then says how it stands. */
  abstract static class Control extends GtAction {
    @Parameters(paramLabel = "AGENT", description = GtCall.AGENT)
    String agent = "";

    @Override
    protected GtCall focus(GtCall call) {
      return call.about(agent);
    }

    abstract void act(Supervisor supervisor, Caller caller, Addressee found);

    @Override
    protected void run(GtCall call) {
      Addressee found = call.agent(agent);
      act(call.supervisor(), call.caller(), found);
      showStatus(call, found);
    }
  }

  @Command(
      description = {
        "End an agent's session now, with all that it started.",
        "Its work stays as it is, and `gt resume` goes on with it."
      })
  static final class Kill extends Control {
    @Option(
        names = {"-f", "--force"},
        description = "As always: what ignores the request to end is killed after 3 seconds.")
    boolean force;

    @Override
    void act(Supervisor supervisor, Caller caller, Addressee found) {
      Lifecycle.kill(supervisor, caller, found);
    }
  }

  @Command(description = "Replace an agent's session by a fresh one, at no cost in attempts.")
  static final class Restart extends Control {
    @Option(
        names = {"-f", "--force"},
        description = "As always: what ignores the request to end is killed after 3 seconds.")
    boolean force;

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void act(Supervisor supervisor, Caller caller, Addressee found) {
      Lifecycle.restart(supervisor, caller, found, Optional.empty(), Optional.empty());
    }
  }

  @Command(description = "Start an agent that was stopped, as `gt resume AGENT` does.")
  static final class Start extends Control {
    @Option(
        names = "--issue",
        paramLabel = "ID",
        description =
            "Also sling this bead: to the agent if it is a named one, and otherwise to the next free polecat.")
    @Nullable String issue;

    @Override
    protected void run(GtCall call) {
      if (issue == null) {
        super.run(call);
        return;
      }
      Optional<Member> member = call.locator().agent(agent).flatMap(Addressee::member);
      Sling sling =
          Sling.of(
              call.supervisor(),
              call.caller(),
              SlingRequest.of(Backlog.NONE, SlingRequest.Review.DEFAULT, Optional.empty())
                  .narrowedTo(List.of(issue), false)
                  .givenTo(member),
              new Sling.Manner(
                  Optional.of(call.supervisor()).filter(rig -> rig.rig().hasCode()), true, false));
      sling.warnings().forEach(call.console()::warn);
      if (member.isPresent()) {
        super.run(call);
      } else {
        showStatus(call.aboutBead(issue), call.agent(issue));
      }
    }

    @Override
    void act(Supervisor supervisor, Caller caller, Addressee found) {
      Lifecycle.resume(supervisor, caller, found);
    }
  }

  @Command(
      description = {
        "Pause an agent until `gt resume AGENT`.",
        "A named agent's turn is cut short, and it gets no work and only urgent messages. A polecat is stopped."
      })
  static final class Interrupt extends Control {
    @Override
    void act(Supervisor supervisor, Caller caller, Addressee found) {
      Lifecycle.interrupt(supervisor, caller, found);
    }

    @Override
    protected void run(GtCall call) {
      super.run(call);
      call.agent(agent)
          .liveSession(call.supervisor())
          .filter(presence -> !presence.isPreset())
          .ifPresent(
              presence ->
                  call.console()
                      .warn(
                          "it is a plain command, so what it is doing now goes on. `gt kill "
                              + presence.name()
                              + "` ends that."));
    }
  }

  @Command(description = "Have an agent finish its work, take no more, and then end.")
  static final class Close extends Control {
    @Override
    void act(Supervisor supervisor, Caller caller, Addressee found) {
      Lifecycle.close(supervisor, caller, found);
    }
  }
}

package gastown.roles.internal.agents;

import gastown.beads.internal.Bead;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Scene;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One agent, as reports show it.
 *
 * @param state starting, idle, working, blocked, paused, draining, cold, error or stopped
 * @param problem the dialog that blocks it, or why it fails
 */
public record AgentState(
    String name,
    String address,
    @Nullable String session,
    String role,
    boolean running,
    boolean hasWork,
    @Nullable String workTitle,
    @Nullable String hookBead,
    String state,
    int unreadMail,
    String cli,
    @Nullable Long pid,
    @Nullable String worker,
    @Nullable String problem) {

  /** The named agents, and every other session that runs. */
  public static List<AgentState> all(Rig rig, Scene scene) {
    return Stream.concat(
            scene.board().registry().members().stream().map(member -> of(rig, scene, member)),
            scene
                .everyone()
                .filter(presence -> presence.session().running() && presence.member().isEmpty())
                .map(presence -> of(scene, presence)))
        .sorted(Comparator.comparing(AgentState::name))
        .toList();
  }

  public static AgentState of(Scene scene, Presence presence) {
    Optional<Bead> bead = scene.board().beads().find(presence.mailbox().bead());
    return new AgentState(
        presence.name(),
        presence.mailbox().address(),
        presence.handle(),
        presence.role().label(),
        true,
        bead.isPresent(),
        bead.map(Bead::title).orElse(null),
        bead.map(Bead::id).orElse(null),
        activity(scene, presence, true),
        scene.board().registry().unread(presence.mailbox()).size(),
        presence.agent(),
        presence.worker().isPresent() ? null : Long.valueOf(presence.session().pid()),
        presence.worker().orElse(null),
        presence.dialog().orElse(null));
  }

  public static AgentState of(Rig rig, Scene scene, Member member) {
    Optional<Presence> presence = scene.presenceOf(member);
    Optional<Job> job = scene.board().jobOf(member.name());
    Mailbox mailbox = member.mailbox(rig.name());
    boolean working = job.filter(found -> found.stage() instanceof Stage.Working).isPresent();
    String state =
        member.intent() != Member.Intent.RUN
            ? member.intent().label()
            : presence
                .map(found -> activity(scene, found, working))
                .orElse(
                    scene.pause().isPresent()
                        ? "paused"
                        : scene.troubleOf(member).isPresent() ? "error" : "starting");
    return new AgentState(
        member.name(),
        mailbox.address(),
        presence.map(Presence::stint).orElse(null),
        Role.of(member).label(),
        presence.isPresent(),
        job.isPresent(),
        job.map(found -> found.bead().title()).orElse(null),
        job.map(Job::id).orElse(null),
        state,
        scene.board().registry().unread(mailbox).size(),
        member.cli(),
        presence.map(found -> found.session().pid()).orElse(null),
        null,
        presence.isPresent()
            ? presence.get().dialog().orElse(null)
            : scene
                .troubleOf(member)
                .orElse(member.intent() == Member.Intent.STOPPED ? null : member.term().error()));
  }

  /** Without hooks, an agent counts as working while it has a task. */
  private static String activity(Scene scene, Presence presence, boolean hasTask) {
    if (presence.dialog().isPresent()) {
      return "blocked";
    }
    if (presence.isStarting(scene.now())) {
      return "starting";
    }
    return switch (presence.activity()) {
      case WORKING -> "working";
      case IDLE -> "idle";
      case UNKNOWN -> hasTask ? "working" : "idle";
    };
  }
}

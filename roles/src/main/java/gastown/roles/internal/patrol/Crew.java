package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.town.internal.post.Member;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Decides how to bring named agents' sessions in line with the ledger. */
final class Crew {
  private Crew() {}

  static String key(String name) {
    return "agent " + name;
  }

  static List<Step> decide(Scene scene) {
    Map<String, Step> steps = new LinkedHashMap<>();
    Set<String> present = new HashSet<>();
    for (Presence presence : scene.others()) {
      presence.member().ifPresent(present::add);
      forSession(scene, presence).ifPresent(step -> steps.putIfAbsent(step.key(), step));
    }
    for (Job job : scene.board().jobs()) {
      Optional<String> name =
          job.work().member().filter(any -> job.stage() instanceof Stage.Working);
      Optional<Member> member = name.flatMap(scene.board().registry()::member);
      if (name.isPresent() && member.filter(found -> found.intent().needsSession()).isEmpty()) {
        steps.put(
            job.id(),
            new Step.Apply(
                job.id(),
                new Move.Halt(
                    job.work().run(),
                    Move.Halt.AGENT_STOPPED,
                    member.filter(found -> found.term().error() == null).isPresent())));
      }
    }
    for (Member member : scene.board().registry().members()) {
      if (member.intent().needsSession()
          && !present.contains(member.name())
          && (scene.board().jobOf(member.name()).isEmpty()
              || Limits.cooldown(scene, member.cli()).isEmpty())
          && scene.pause().isEmpty()
          && !scene.now().isBefore(Instant.parse(member.term().notBefore()))) {
        steps.put(key(member.name()), new Step.Summon(member));
      }
    }
    steps.keySet().removeAll(scene.unavailable());
    return List.copyOf(steps.values());
  }

  private static Optional<Step> forSession(Scene scene, Presence presence) {
    // A plugin's run is the deacon's to end.
    if (presence.role() == Role.DOG
        || (presence.member().isEmpty() && scene.errands().contains(presence.worktree()))) {
      return Optional.empty();
    }
    Optional<Member> wanted =
        presence
            .member()
            .flatMap(scene.board().registry()::member)
            .filter(member -> member.intent().needsSession() && presence.isTermOf(member));
    if (!presence.session().running()) {
      return Optional.of(
          wanted.isPresent() && !presence.session().stopped()
              ? new Step.Mourn(wanted.get(), presence)
              : new Step.Dismiss(presence));
    }
    if (presence.session().stopped()) {
      return Optional.empty();
    }
    return wanted.isEmpty() || scene.pause().isPresent()
        ? Optional.of(new Step.Dismiss(presence))
        : forLive(scene, wanted.get(), presence);
  }

  private static Optional<Step> forLive(Scene scene, Member member, Presence presence) {
    if (hasLostItsJob(scene, presence)) {
      return Optional.of(new Step.Recall(member));
    }
    Optional<Job> job = scene.board().jobOf(member.name());
    if (member.intent() == Member.Intent.DRAINING && job.isEmpty() && isAtRest(scene, presence)) {
      return Optional.of(new Step.Cool(member));
    }
    return job.filter(
            found ->
                found.stage() instanceof Stage.Working && member.intent() != Member.Intent.PAUSED)
        .flatMap(
            found ->
                presence.session().label(Presence.BRIEFED).equals(MemberStarts.briefing(found))
                    ? Vitals.check(scene, found, presence)
                    : Optional.of(new Step.Brief(member, found, presence)));
  }

  static boolean isAtRest(Scene scene, Presence presence) {
    return presence.activity() != Presence.Activity.WORKING
        && !presence.isStarting(scene.now())
        && presence.dialog().isEmpty()
        && !hasLostItsJob(scene, presence);
  }

  /** It would go on spending on that, and hand the result in as its next bead's. */
  private static boolean hasLostItsJob(Scene scene, Presence presence) {
    return presence
        .assignedBead()
        .filter(
            id ->
                scene
                    .board()
                    .beads()
                    .find(id)
                    .flatMap(Work::of)
                    .filter(
                        work ->
                            !(work.stage() instanceof Stage.Cancelled)
                                && work.member().equals(presence.member()))
                    .isEmpty())
        .isPresent();
  }
}

package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Wording;
import gastown.roles.internal.patrol.Submissions;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Agent;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Message;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** What agents and people say about a bead's work: done, approved, rejected. */
public final class Verdicts {
  private Verdicts() {}

  /** {@code gt done}; see {@link Submissions#done}. Safe to repeat. */
  public static Work done(
      Supervisor supervisor,
      Caller caller,
      Optional<String> reason,
      boolean givesUp,
      Optional<String> report) {
    Shift shift =
        caller
            .shift(supervisor.rig())
            .filter(found -> found.role() == Role.POLECAT)
            .orElseThrow(
                () ->
                    new Refusal(
                        "`gt done` is for an agent that was slung a bead. A reviewer answers with `gt mq approve` or `gt mq reject`; a person closes with `bd close`."));
    Optional<String> checked = reason.map(caller::reason);
    Presence agent = caller.presence().orElseThrow();
    // A headless CLI without hooks can be reached at no other moment.
    List<Message> waiting =
        agent.isPreset() && agent.ear() == Agent.Ear.NONE
            ? supervisor.courier().fetch(agent)
            : List.of();
    if (!waiting.isEmpty()) {
      throw new Refusal(
          "Nothing was submitted yet. Heed these messages, then run `gt done` again.\n\n"
              + Wording.inFull(waiting));
    }
    supervisor.letFinish(agent.session());
    return supervisor
        .submissions()
        .done(shift, new Submissions.Farewell(checked, givesUp, report, true));
  }

  /**
   * Looks at a {@code bd close} before it happens. A polecat that closes its own bead means {@code
   * gt done}, and then this gives true; no agent closes other slung work.
   */
  public static boolean takesOverClose(
      Towns towns, Caller caller, Bead bead, Optional<String> reason) {
    if (caller.session().isEmpty() || Work.of(bead).filter(work -> !work.finished()).isEmpty()) {
      return false;
    }
    if (caller
        .shift(towns.of(caller).rig())
        .filter(shift -> shift.role() == Role.POLECAT && shift.bead().equals(bead.id()))
        .isEmpty()) {
      caller.requirePerson("close " + bead.id() + " before it has landed");
    }
    done(towns.of(caller), caller, reason, false, Optional.empty());
    return true;
  }

  /** Some changes to slung work are not for agents. {@code verb} takes the bead as its object. */
  public static void requirePersonIfSlung(Caller caller, Bead bead, String verb) {

    if (Work.of(bead).filter(work -> !work.finished()).isPresent()) {
      caller.requirePerson(verb + " " + bead.id() + " before it has landed");
    }
  }

  public static Job approve(Supervisor supervisor, Caller caller, String typedId) {
    return give(
        supervisor,
        caller,
        typedId,
        Move.Approve::new,
        work ->
            work.stage() instanceof Stage.Merging
                || work.stage() instanceof Stage.Reviewed
                || work.stage() instanceof Stage.Landed);
  }

  public static Job reject(
      Supervisor supervisor, Caller caller, String typedId, String typedReason) {
    String reason = "rejected in review: " + caller.reason(typedReason);
    int maxAttempts = supervisor.rig().settings().current().count(Setting.MAX_ATTEMPTS);
    return give(
        supervisor,
        caller,
        typedId,
        (commit, by) -> new Move.SendBack(commit, Setback.Kind.REVIEW, reason, maxAttempts),
        work ->
            work.submitted().isEmpty()
                && !work.finished()
                && Optional.ofNullable(work.setback())
                    .filter(last -> last.reason().equals(reason))
                    .isPresent());
  }

  /**
   * {@code alreadySo} lets a verdict be repeated, as happens when the daemon dies before it
   * answers.
   */
  private static Job give(
      Supervisor supervisor,
      Caller caller,
      String typedId,
      BiFunction<String, String, Move> verdict,
      Predicate<Work> alreadySo) {
    Rig rig = supervisor.rig();
    Bead bead = Ids.forWriting(rig.ledger().read(), typedId);
    Optional<Shift> reviewer =
        caller
            .shift(rig)
            .filter(shift -> shift.role() == Role.WITNESS && shift.bead().equals(bead.id()));
    if (reviewer.isEmpty()) {
      caller.requirePerson("give a verdict on " + bead.id() + " in place of its reviewer");
    }
    caller.session().ifPresent(supervisor::letFinish);
    reviewer.ifPresent(supervisor.submissions()::noteServed);
    String actor = reviewer.isPresent() ? Role.WITNESS.address(rig.name()) : caller.name();
    // A reviewer's verdict is about the commit that it was shown, whatever has been submitted
    // since.
    Optional<String> commit =
        reviewer.map(Shift::commit).or(() -> Work.of(bead).flatMap(Work::handedIn));
    boolean moved =
        commit.isPresent()
            && rig.betweenLandings(
                () -> rig.move(actor, bead.id(), verdict.apply(commit.get(), actor)));
    Bead after = rig.ledger().read().get(bead.id());
    Optional<Work> work = Work.of(after);
    if (!moved && work.filter(alreadySo).isEmpty()) {
      throw new Refusal(
          "%s is not waiting for this verdict: it is %s. `gt mq list` shows what is."
              .formatted(bead.id(), work.map(found -> found.stage().label()).orElse("not slung")));
    }
    return new Job(after, work.orElseThrow());
  }
}

package gastown.roles.internal;

import gastown.git.internal.Git;
import gastown.git.internal.Identity;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Sponsor;
import gastown.sessions.internal.Session;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Work;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/**
 * Who runs a command. An agent is known by its session's token, never by what it says it is.
 *
 * @param session the agent's session; empty for a person
 */
public record Caller(Path directory, Map<String, String> environment, Optional<Session> session) {
  private static final int MAX_REASON_LENGTH = 20_000;

  public Optional<Presence> presence() {
    return session.map(Presence::new);
  }

  /** A named agent is on the shift of the job that it holds. */
  public Optional<Shift> shift(Rig rig) {
    return presence()
        .filter(
            agent ->
                agent.session().label(Presence.TOWN).equals(rig.layout().gitFolder().toString()))
        .flatMap(
            agent ->
                agent.isShift()
                    ? Optional.of(Shift.of(agent.session()))
                    : agent
                        .member()
                        .flatMap(name -> briefedJob(rig, agent, name))
                        .map(Shift::working));
  }

  /** It may have landed, or be waiting for a person, since the agent was told of it. */
  private static Optional<Job> briefedJob(Rig rig, Presence agent, String name) {
    String briefing = agent.session().label(Presence.ASSIGNED);
    return agent
        .assignedBead()
        .flatMap(rig.board().beads()::find)
        .flatMap(bead -> Work.of(bead).map(work -> new Job(bead, work)))
        .filter(
            job ->
                job.work().member().equals(Optional.of(name))
                    && MemberStarts.briefing(job).equals(briefing));
  }

  public Sponsor sponsorIn(Rig rig) {
    return Sponsor.of(rig.layout().root(), environment);
  }

  public Mailbox mailbox() {
    return presence().map(Presence::mailbox).orElse(Mailbox.OVERSEER);
  }

  /** {@code what} completes "Only a person can …". */
  public void requirePerson(String what) {
    presence().ifPresent(agent -> refuse("a person", what, agent));
  }

  /** A plugin, which a person has written, may do what the mayor may. */
  public void requirePersonOrMayor(String what) {
    presence()
        .filter(
            agent ->
                agent.role() != Role.DOG
                    && (agent.role() != Role.MAYOR || agent.member().isEmpty()))
        .ifPresent(agent -> refuse("a person or the mayor", what, agent));
  }

  private static void refuse(String who, String what, Presence agent) {
    throw new Refusal(
        "Only %s can %s, and this is %s."
            .formatted(
                who,
                what,
                agent.isShift()
                    ? "the " + agent.role().label() + " of " + agent.mailbox().bead()
                    : "the agent " + agent.name()));
  }

  /** {@code command} is one that only makes sense inside a session. */
  public Presence requireAgent(String command, String remedy) {
    return presence().orElseThrow(() -> new Refusal("`" + command + "` is for agents. " + remedy));
  }

  /** The caller's words, made fit for the ledger. */
  public String reason(String typed) {
    if (typed.isBlank() || typed.length() > MAX_REASON_LENGTH) {
      throw new Refusal(
          "a reason needs some text, and at most " + MAX_REASON_LENGTH + " characters.");
    }
    return withoutSecrets(typed.strip());
  }

  public String withoutSecrets(String text) {
    return Secrets.redact(text, environment);
  }

  /** The name under which a person's verdicts enter the ledger. */
  public String name() {
    return Identity.of(new Git(directory, environment), environment).name();
  }

  /** Never the environment: it holds secrets. */
  @Override
  public String toString() {
    return session.map(Session::id).orElse("a person") + " in " + directory;
  }
}

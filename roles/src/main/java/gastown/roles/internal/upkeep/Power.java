package gastown.roles.internal.upkeep;

import gastown.git.internal.GitException;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Controls;
import gastown.roles.internal.Polecat;
import gastown.roles.internal.agents.CrewMember;
import gastown.roles.internal.agents.Spawn;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Durations;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings a town's patrols and agents up and down. It states intent, so it holds across restarts of
 * the daemon.
 */
public record Power(Town town, Caller caller) {
  /** Marks the named agents that {@link #up} may start again. */
  private static final String SHUT_DOWN = "the town went down";

  private static final Set<Duty> PATROLS = EnumSet.complementOf(EnumSet.of(Duty.POLECATS));

  /** What was started or stopped. */
  public record Service(
      String name, String type, @Nullable String rig, boolean ok, String detail) {}

  /** What is to go down. */
  public record Reach(boolean patrols, boolean polecats, boolean crew) {}

  /**
   * Switches every patrol on. Of the agents that went down with the town, it starts the mayor, and
   * with {@code restore} the crew.
   */
  public List<Service> up(boolean restore) {
    caller.requirePerson("bring the town up");
    List<Service> services =
        new ArrayList<>(
            List.of(
                new Service("daemon", "daemon", null, true, "running"),
                new Service("deacon", "deacon", null, true, "running")));
    for (Supervisor supervisor : town.all()) {
      Rig rig = supervisor.rig();
      PATROLS.forEach(duty -> rig.switchDuty(duty, true));
      failureOf(() -> services.addAll(up(supervisor, restore)))
          .ifPresent(why -> services.add(new Service(rig.name(), "rig", rig.name(), false, why)));
    }
    town.troubles().forEach((rig, why) -> services.add(new Service(rig, "rig", rig, false, why)));
    return services;
  }

  private List<Service> up(Supervisor supervisor, boolean restore) {
    Rig rig = supervisor.rig();
    Controls.resume(supervisor, caller);
    Stream<Service> patrols =
        Stream.of(Duty.WITNESS, Duty.REFINERY)
            .filter(any -> rig.hasCode())
            .map(
                duty ->
                    new Service(
                        rig.name() + "/" + duty.label(),
                        duty.label(),
                        rig.name(),
                        fault(rig).isEmpty(),
                        fault(rig).or(rig::pause).orElse("running")));
    Stream<Service> agents =
        rig.board().registry().members().stream()
            .filter(
                member ->
                    rig.hold().isEmpty()
                        && SHUT_DOWN.equals(member.term().error())
                        && (restore || member.isMayor()))
            .map(member -> start(supervisor, member.name(), Optional.empty()));
    return Stream.concat(patrols, agents).toList();
  }

  /** Brings the town up, and starts the mayor; with {@code crew}, every crew member too. */
  public List<Service> start(Optional<String> agent, boolean crew) {
    caller.requirePerson("start the town");
    // A mayor that is to run another agent must not first come back with its old one.
    agent.ifPresent(name -> town.headquarters().rig().settings().current().agent(name));
    town.headquarters()
        .rig()
        .change(
            caller.name(),
            transaction ->
                Member.in(transaction.beads(), Member.MAYOR)
                    .filter(mayor -> SHUT_DOWN.equals(mayor.term().error()))
                    .ifPresent(
                        mayor ->
                            mayor.stopped(null).put(transaction, town.headquarters().rig().id())));
    List<Service> services = up(false);
    services.add(start(town.headquarters(), Member.MAYOR, agent));
    town.rigs().stream()
        .filter(rig -> crew && rig.rig().hold().isEmpty())
        .flatMap(rig -> CrewMember.all(rig).stream())
        .forEach(
            one ->
                services.add(
                    start(
                        one.supervisor(),
                        one.member().name(),
                        () -> one.start(caller, Optional.empty()))));
    return services;
  }

  private Service start(Supervisor supervisor, String name, Optional<String> agent) {
    return start(
        supervisor,
        name,
        () ->
            new Spawn(
                    name,
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    agent,
                    Optional.empty())
                .carryOut(supervisor, caller));
  }

  private static Service start(Supervisor supervisor, String name, Supplier<Member> start) {
    try {
      Member member = start.get();
      return service(supervisor.rig(), name, true, "running " + member.cli());
    } catch (Refusal e) {
      return service(supervisor.rig(), name, false, Failures.describe(e));
    }
  }

  private static Service service(Rig rig, String agent, boolean ok, String detail) {
    return agent.equals(Member.MAYOR)
        ? new Service(agent, agent, null, ok, detail)
        : new Service(rig.name() + "/crew/" + agent, Member.CREW, rig.name(), ok, detail);
  }

  /** The sessions that going down would end. */
  public List<Presence> affected(Reach reach) {
    return town.all().stream().flatMap(supervisor -> affected(supervisor, reach)).toList();
  }

  private static Stream<Presence> affected(Supervisor supervisor, Reach reach) {
    return supervisor.launcher().present().stream()
        .filter(
            presence ->
                presence.session().running()
                    && switch (presence.role()) {
                      case POLECAT -> reach.polecats();
                      case WITNESS -> reach.polecats() && reach.patrols();
                      case REFINERY, DOG -> reach.patrols();
                      case MAYOR, CREW ->
                          presence
                              .member()
                              .filter(name -> reaches(reach, supervisor.rig(), name))
                              .isPresent();
                      case SEANCE -> false;
                    });
  }

  private static boolean reaches(Reach reach, Rig rig, String agent) {
    return (agent.equals(Member.MAYOR) || !rig.hasCode()) ? reach.patrols() : reach.crew();
  }

  /**
   * Asks the agents to save their work, and waits until they have ended or come to rest. No new
   * work starts meanwhile.
   */
  public void warn(Reach reach, Duration patience, CompletableFuture<?> interruption) {
    caller.requirePerson("shut the town down");
    Instant deadline = Instant.now().plus(patience);
    Letter letter =
        Letter.nudge(
            caller.mailbox(),
            "The town shuts down in "
                + Durations.text(patience)
                + ". Commit what you have, and end your turn.",
            "");
    Message.Sending how = Message.Sending.PLAIN;
    Map<Supervisor, List<Message>> sent = new HashMap<>();
    for (Supervisor supervisor : town.all()) {
      supervisor.rig().switchDuty(Duty.DISPATCH, false);
      List<Mailbox> boxes =
          affected(supervisor, reach)
              .filter(agent -> agent.role() != Role.REFINERY)
              .map(Presence::mailbox)
              .toList();
      sent.put(
          supervisor,
          supervisor
              .rig()
              .ledger()
              .write(
                  caller.name(),
                  transaction ->
                      boxes.stream()
                          .map(
                              box ->
                                  Message.send(
                                      transaction, supervisor.rig().id(), letter, box, how))
                          .toList()));
    }
    sent.forEach(
        (supervisor, nudges) -> {
          supervisor.await(
              outlook ->
                  affected(supervisor, reach)
                      .allMatch(
                          agent ->
                              agent.activity() == Presence.Activity.IDLE
                                  && outlook
                                      .scene()
                                      .board()
                                      .registry()
                                      .pendingFor(agent.mailbox())
                                      .isEmpty()),
              Duration.between(Instant.now(), deadline),
              interruption);
          // The next session must not find them.
          supervisor
              .rig()
              .change(
                  caller.name(),
                  transaction -> nudges.forEach(nudge -> nudge.announce(transaction)));
        });
  }

  /**
   * Returns when the sessions have ended, and gives them. Their worktrees stay, and no attempt is
   * spent.
   */
  public List<Presence> down(Reach reach) {
    caller.requirePerson("bring the town down");
    List<Presence> ending = affected(reach);
    List<String> failures = new ArrayList<>();
    for (Supervisor supervisor : town.all()) {
      Rig rig = supervisor.rig();
      Stream.of(Duty.values())
          .filter(duty -> duty == Duty.POLECATS ? reach.polecats() : reach.patrols())
          .forEach(duty -> rig.switchDuty(duty, false));
      failureOf(() -> stopMembers(rig, reach))
          .ifPresent(why -> failures.add(rig.name() + ": " + why));
      affected(supervisor, reach)
          .forEach(presence -> supervisor.launcher().host().stop(presence.id()));
    }
    for (Supervisor supervisor : town.all()) {
      if (!supervisor.await(
          any -> affected(supervisor, reach).findAny().isEmpty(), Controls.STOP_PATIENCE)) {
        throw new Refusal(
            "The town is down, but not every agent has ended yet. `gt session list` shows them.");
      }
    }
    if (!failures.isEmpty()) {
      throw new Refusal(
          "The town is down, but not every ledger could be told. " + String.join(" ", failures));
    }
    return ending;
  }

  private void stopMembers(Rig rig, Reach reach) {
    List<Member> members =
        rig.board().registry().members().stream()
            .filter(member -> member.intent().needsSession() && reaches(reach, rig, member.name()))
            .toList();
    rig.change(
        caller.name(),
        transaction ->
            members.forEach(member -> member.stopped(SHUT_DOWN).put(transaction, rig.id())));
  }

  /**
   * Removes the polecats that have no bead and no work; with {@code all}, the others too, whose
   * work is saved. Gives their addresses.
   */
  public List<String> removePolecats(boolean all) {
    List<String> removed = new ArrayList<>();
    for (Supervisor supervisor : town.rigs()) {
      List<Polecat> polecats =
          Polecat.all(supervisor).stream()
              .filter(polecat -> all || (polecat.job().isEmpty() && polecat.gitState().clean()))
              .toList();
      polecats.forEach(Polecat::requireSavable);
      Polecat.remove(supervisor, caller, polecats);
      polecats.forEach(polecat -> removed.add(supervisor.rig().name() + "/" + polecat.name()));
    }
    return removed;
  }

  private static Optional<String> fault(Rig rig) {
    return failureOf(() -> rig.settings().current());
  }

  /** One rig's trouble must not keep the others from their turn. */
  private static Optional<String> failureOf(Runnable step) {
    try {
      step.run();
      return Optional.empty();
    } catch (Refusal | GitException | UncheckedIOException e) {
      return Optional.of(Failures.describe(e));
    }
  }
}

package gastown.goals.internal.execution;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.goals.internal.model.Arguments;
import gastown.goals.internal.model.Binding;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.planner.PlanStep;
import gastown.roles.internal.Locator;
import gastown.roles.internal.SlingPart;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.launch.Launch;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Durations;
import gastown.text.internal.LastLines;
import gastown.text.internal.Printable;
import gastown.text.internal.Secrets;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.PlanRecord;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Starts a world's steps, and tells how each has fared. A command's session and a task's bead
 * outlive the daemon.
 */
record Performers(Town town, PlanWorld world) {
  private static final String ACTOR = "planner";

  /** What has become of a flight. */
  sealed interface Fate {}

  record Pending() implements Fate {}

  /** It was cut off through no fault of its own, and may have done part of its work. */
  record Interrupted(String why) implements Fate {}

  record Ended(Execution.Result result) implements Fate {}

  private Supervisor headquarters() {
    return town.headquarters();
  }

  Sponsor sponsor() {
    return headquarters().sponsors().of(PlanRecord.sponsorKey(world.name()));
  }

  private String name() {
    return "plan-" + world.name();
  }

  private String sessionId(Execution.Flight flight) {
    return headquarters()
        .launcher()
        .sessionId(MemberStarts.subject(name()) + "/" + flight.ticket());
  }

  private List<Presence> sessions() {
    return headquarters().launcher().present(MemberStarts.subject(name()));
  }

  private Path log() {
    return MemberStarts.log(headquarters().rig().layout(), name());
  }

  private Supervisor rigOf(PlanStep step, Binding.AgentTask task) {
    String name =
        task.rig().isEmpty()
            ? world.blueprint().rig()
            : world.model().argumentsOf(step).fill(task.rig());
    if (name.equals(Layout.HEADQUARTERS) && town.isInstalled()) {
      return new Locator(headquarters()).withCode("Give the task a `rig`");
    }
    return town.isInstalled() || !task.rig().isEmpty() ? town.rig(name) : headquarters();
  }

  private static String beadOf(Supervisor rig, Execution.Flight flight) {
    return rig.rig().board().beads().prefix() + "-p" + flight.ticket();
  }

  /** What a person can follow it by. */
  String whereIs(PlanStep step, Binding binding, Execution.Flight flight) {
    if (binding.means() instanceof Binding.AgentTask task) {
      return "as the bead " + beadOf(rigOf(step, task), flight);
    }
    return binding.means() instanceof Binding.Servant
        ? "as the assignment " + flight.ticket() + ", for `gt plan connect`"
        : "";
  }

  void start(PlanStep step, Binding binding, Execution.Flight flight) {
    Arguments arguments = world.model().argumentsOf(step);
    if (binding.means() instanceof Binding.Script script) {
      headquarters()
          .launcher()
          .start(
              new Launch(
                  sessionId(flight),
                  Role.DOG,
                  new Mailbox(ACTOR + "/" + world.name(), ""),
                  MemberStarts.subject(name()),
                  new Settings.Casting(new Shell(), Optional.empty()),
                  false,
                  sponsor(),
                  Path.of(world.blueprint().directory()),
                  new Launch.Opening(
                      ACTOR,
                      "plan",
                      step.toString(),
                      log().resolveSibling("prompt.md"),
                      script.text()),
                  log(),
                  Optional.empty(),
                  Probes.variables(world, script, arguments),
                  Map.of()));
    } else if (binding.means() instanceof Binding.AgentTask task) {
      sling(rigOf(step, task), task, arguments, flight);
    }
  }

  private void sling(
      Supervisor rig, Binding.AgentTask task, Arguments arguments, Execution.Flight flight) {
    String id = beadOf(rig, flight);
    UnaryOperator<String> fit = text -> Secrets.redact(text, sponsor().environment());
    SlingRequest request =
        SlingRequest.of(Backlog.NONE, SlingRequest.Review.DEFAULT, Optional.empty())
            .narrowedTo(List.of(id), false)
            .byAgent(Optional.of(task.agent()).filter(agent -> !agent.isEmpty()));
    SlingPart part =
        SlingPart.of(
            rig,
            sponsor(),
            request,
            Instant.now(),
            transaction ->
                transaction.put(
                    Edits.create(
                            transaction,
                            Printable.line(fit.apply(arguments.fill(task.title())), 120),
                            Optional.of(id),
                            Optional.empty(),
                            false)
                        .with("description", fit.apply(arguments.fill(task.description())))
                        .with(
                            "command",
                            task.command().isEmpty()
                                ? ""
                                : Arguments.exports(arguments.variables())
                                    + Arguments.exports(Map.of("GT_PLAN_SESSION", world.name()))
                                    + task.command())
                        .withLabels(List.of("plan:" + world.name()))));
    part.requireNoProblem();
    var unused = part.write(ACTOR);
  }

  Fate fateOf(PlanStep step, Binding binding, Execution.Flight flight) {
    boolean late = Instant.now().isAfter(Instant.parse(flight.since()).plus(binding.timeout()));
    Fate tooLong =
        new Ended(
            Execution.Result.failure("it took longer than " + Durations.text(binding.timeout())));

    if (binding.means() instanceof Binding.AgentTask task) {
      Supervisor rig = rigOf(step, task);
      return rig.rig()
          .board()
          .beads()
          .find(beadOf(rig, flight))
          .map(Performers::fateOf)
          .orElse(new Interrupted("its bead is not in the ledger"));
    }
    if (binding.means() instanceof Binding.Servant) {
      if (flight.servant() != null && ProcessHandle.of(flight.servant().pid()).isEmpty()) {
        return new Ended(Execution.Result.failure("its servant has ended without a report"));
      }
      return late && flight.servant() != null ? tooLong : new Pending();
    }
    return sessions().stream()
        .filter(session -> session.id().equals(sessionId(flight)))
        .findFirst()
        .map(session -> fateOf(session, late, tooLong))
        .orElse(new Interrupted("it was cut off, as by a reboot"));
  }

  private Fate fateOf(Presence command, boolean late, Fate tooLong) {
    Session session = command.session();
    if (session.running()) {
      if (late) {
        headquarters().launcher().host().stop(session.id());
      }
      return new Pending();
    }
    if (session.stopped()) {
      return late ? tooLong : new Interrupted("it was stopped");
    }
    String words =
        Printable.line(
            String.join(" ", LastLines.of(headquarters().transcripts().screen(command, 3), 3)),
            300);
    boolean ok = Objects.equals(session.exitCode(), 0);
    return new Ended(
        new Execution.Result(
            ok,
            ok ? words : "exit code " + session.exitCode() + (words.isEmpty() ? "" : ": " + words),
            List.of()));
  }

  /** Its effects hold once it has landed, and not when its agent says so. */
  private static Fate fateOf(Bead bead) {
    Optional<Work> work = Work.of(bead);
    if (work.filter(Work::delivered).isPresent()) {
      return new Ended(new Execution.Result(true, bead.id() + " has landed", List.of()));
    }
    if (work.map(Work::stage).orElse(null) instanceof Stage.Escalated escalated
        && !escalated.onPurpose()) {
      return new Ended(Execution.Result.failure(bead.id() + ": " + escalated.reason()));
    }
    return work.filter(found -> !found.finished()).isPresent()
        ? new Pending()
        : new Ended(Execution.Result.failure(bead.id() + " was closed or taken back"));
  }

  /**
   * Takes those of the steps back that an agent or a servant still has. A task's work is rescued,
   * as any cancelled bead's is.
   */
  void withdraw(Predicate<Execution.Slot> which) {
    for (Execution.Slot slot : world.running().map(Execution::slots).orElse(List.of())) {
      Execution.Flight flight = slot.flight();
      if (flight != null && flight.result() == null && which.test(slot)) {
        PlanStep part = Turn.partOf(world.model(), slot);
        if (world.model().bindingOf(part).orElseThrow().means() instanceof Binding.AgentTask task) {
          close(rigOf(part, task), flight);
        }
        Optional.ofNullable(flight.servant())
            .filter(Execution.Taker::stoppable)
            .flatMap(servant -> ProcessHandle.of(servant.pid()))
            .ifPresent(servant -> servant.descendants().forEach(ProcessHandle::destroy));
      }
    }
  }

  private static void close(Supervisor supervisor, Execution.Flight flight) {
    Rig rig = supervisor.rig();
    String id = beadOf(supervisor, flight);
    rig.betweenLandings(
        () ->
            rig.ledger()
                .write(
                    ACTOR,
                    transaction -> {
                      transaction
                          .beads()
                          .find(id)
                          .filter(bead -> !bead.isClosed())
                          .ifPresent(
                              bead ->
                                  transaction.put(
                                      bead.closed(
                                          "Its plan has gone on without it", transaction.now())));
                      return rig.move(transaction, id, new Move.Cancel());
                    }));
  }

  /** Ends and files away the commands that no flight waits for. False while one is still ending. */
  boolean tidy() {
    Set<String> awaited =
        world.running().stream()
            .flatMap(execution -> execution.slots().stream())
            .flatMap(slot -> Stream.ofNullable(slot.flight()))
            .map(this::sessionId)
            .collect(Collectors.toSet());
    List<Presence> left =
        sessions().stream().filter(session -> !awaited.contains(session.id())).toList();
    for (Presence session : left) {
      if (session.session().running()) {
        headquarters().launcher().host().stop(session.id());
      } else {
        headquarters().transcripts().archive(session);
      }
    }
    return left.stream().noneMatch(session -> session.session().running());
  }
}

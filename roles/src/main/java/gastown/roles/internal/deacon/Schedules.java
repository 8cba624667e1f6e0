package gastown.roles.internal.deacon;

import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingPart;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.flows.Workflows;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.launch.Sponsors;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.plugins.PluginGate;
import gastown.town.internal.post.Cadence;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Severity;
import gastown.town.internal.settings.Schedule;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Slings a rig's {@code scheduled_molecules}. A run is recorded in the transaction that pours it,
 * so none is lost or made twice.
 */
public record Schedules(Supervisor supervisor) {
  public static void serve(Supervisor supervisor) {
    if (supervisor.rig().hasCode()) {
      supervisor.timetable().apart("schedules", new Schedules(supervisor)::pass);
    }
  }

  private Rig rig() {
    return supervisor.rig();
  }

  private Optional<Instant> pass() {
    List<Schedule> schedules = supervisor.lastReadableSettings().schedules();
    if (schedules.isEmpty()
        || rig().pause().isPresent()
        || rig().dutiesOff().contains(Duty.DEACON)) {
      return Optional.empty();
    }
    return schedules.stream()
        .flatMap(schedule -> follow(schedule).stream())
        .min(Comparator.naturalOrder());
  }

  private Optional<Instant> follow(Schedule schedule) {
    Cadence past =
        Cadence.in(rig().board().beads(), schedule.name())
            .orElseGet(
                () ->
                    rig()
                        .ledger()
                        .write(
                            Mailbox.DEACON.address(),
                            transaction ->
                                Cadence.first(schedule.name(), transaction.now())
                                    .put(transaction, rig().id())));
    Optional<Instant> next = new PluginGate.OnSchedule(schedule.cron()).next(past);
    // A run that is still unfinished would only be joined by another like it.
    boolean busy =
        past.last()
            .flatMap(run -> rig().board().beads().find(run.detail()))
            .filter(root -> !root.isClosed())
            .isPresent();
    if (!busy && next.filter(time -> !time.isAfter(Instant.now())).isPresent()) {
      supervisor
          .attempt(schedule.name(), () -> sling(schedule, past))
          .ifPresent(
              reason ->
                  rig()
                      .change(
                          Mailbox.DEACON.address(),
                          transaction ->
                              new Escalation.Alarm(
                                      "The scheduled "
                                          + Printable.line(schedule.molecule(), 60)
                                          + " cannot start",
                                      reason,
                                      Severity.MEDIUM,
                                      "deacon",
                                      "",
                                      "once " + schedule.name() + " " + past.runCount())
                                  .raiseOnce(transaction, rig().id())));
    }
    return next;
  }

  private void sling(Schedule schedule, Cadence past) {
    Sponsor sponsor = supervisor.sponsors().of(Sponsors.DEACON);
    Workflows workflows = new Workflows(supervisor, sponsor.environment(), rig().layout().root());
    Sling.Prelude prelude =
        workflows.alone(
            workflows.molecule(schedule.molecule(), List.of(), schedule.scope(), Map.of()),
            Mailbox.DEACON.address(),
            schedule.priority());
    String id = prelude.ids().get(0);
    SlingPart part =
        SlingPart.of(
            supervisor,
            sponsor,
            SlingRequest.of(Backlog.NONE, SlingRequest.Review.DEFAULT, Optional.empty())
                .narrowedTo(List.of(id), false),
            Instant.now(),
            prelude
                .edit()
                .andThen(
                    transaction ->
                        past.begun(transaction.now())
                            .at(Cadence.SUCCESS, id, transaction.now())
                            .put(transaction, rig().id())));
    part.requireNoProblem();
    var unused = part.write(Mailbox.DEACON.address());
  }
}

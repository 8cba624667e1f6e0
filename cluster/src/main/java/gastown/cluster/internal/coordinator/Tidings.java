package gastown.cluster.internal.coordinator;

import gastown.cluster.internal.wire.Packet;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Submissions;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.AtomicFile;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Severity;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts what a worker tells of a session where a local session's would be. */
record Tidings(Supervisor supervisor, Lease lease) {
  /** Before the lease has taken note of it. */
  void record(Packet.Account account) {
    Presence agent = lease.presence();
    Optional.ofNullable(account.usage())
        .ifPresent(usage -> supervisor.launcher().logbook().noteUsage(agent.stint(), usage));
    keepReport(account.report());
    if (account.pushProblem() != null && lease.pushProblem().isEmpty()) {
      Escalation.Alarm alarm =
          new Escalation.Alarm(
              "The worker %s cannot push the work on %s"
                  .formatted(agent.worker().orElseThrow(), agent.mailbox().bead()),
              account.pushProblem()
                  + "\nThe worker keeps it and tries again. If the bead goes on without it, it appears in `gt rescue list`.",
              Severity.HIGH,
              "witness",
              agent.mailbox().bead(),
              "once unpushed " + agent.stint());
      supervisor
          .rig()
          .change("witness", transaction -> alarm.raiseOnce(transaction, supervisor.rig().id()));
    }
  }

  /** The next session adds to it, wherever that runs. */
  void keepReport(@Nullable String text) {
    if (text != null) {
      supervisor
          .rig()
          .board()
          .job(lease.presence().mailbox().bead())
          .map(job -> supervisor.rig().layout().reportOf(job.bead()))
          .filter(file -> !Submissions.readReport(file).equals(Optional.of(text)))
          .ifPresent(file -> AtomicFile.write(file, text));
    }
  }
}

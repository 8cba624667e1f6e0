package gastown.gt.internal.agents;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.Gt;
import gastown.town.internal.Duty;
import java.util.List;

/** The names of this package's commands. */
public final class AgentTable {
  private AgentTable() {}

  public static void addTo(Program<Gt> program) {
    program
        .with("peek", Peek::new, "session capture")
        .with("logs", ShowLogs::new)
        .with("attach", SessionCommands.Attach::new, "session at")
        .with("spawn", NamedAgentCommands.SpawnAgent::new)
        .with("agents", NamedAgentCommands.ListNamed::new, "agents list")
        .with("interrupt", SessionCommands.Interrupt::new)
        .with("close", SessionCommands.Close::new)
        .with("kill", SessionCommands.Kill::new)
        .with("session list", SessionCommands.ListSessions::new)
        .with("session status", SessionCommands.SessionStatus::new)
        .with("session start", SessionCommands.Start::new)
        .with("session stop", SessionCommands.Kill::new)
        .with("session restart", SessionCommands.Restart::new)
        .with("mayor start", MayorCommands.StartMayor::new)
        .with("mayor attach", MayorCommands.AttachMayor::new, "mayor at")
        .with("mayor stop", MayorCommands.StopMayor::new)
        .with("mayor restart", MayorCommands.RestartMayor::new)
        .with("mayor status", MayorCommands.MayorStatus::new)
        .with("mayor propose", MayorCommands.Propose::new)
        .with("prime", Prime::new)
        .with("context", ShowContext::new)
        .with("handoff", HandOff::new)
        .with("seance", HoldSeance::new)
        .with("signal", HookSignal::new)
        .with("stop", StopTown::new)
        .with("pause", DutyCommands.Pause::new)
        .with("resume", ResumeTown::new)
        .with("crew add", CrewCommands.Add::new)
        .with("crew list", CrewCommands.ListCrew::new, "crew status")
        .with("crew at", CrewCommands.At::new, "crew attach")
        .with("crew start", CrewCommands.Start::new, "start crew")
        .with("crew stop", CrewCommands.Stop::new)
        .with("crew restart", CrewCommands.Restart::new)
        .with("crew remove", CrewCommands.Remove::new)
        .with("polecat", PolecatCommands.ListPolecats::new)
        .with("polecat list", PolecatCommands.ListPolecats::new)
        .with("polecat status", PolecatCommands.PolecatStatus::new)
        .with("polecat git-state", PolecatCommands.ShowGitState::new)
        .with("polecat check-recovery", PolecatCommands.CheckRecovery::new)
        .with("polecat nuke", PolecatCommands.Nuke::new)
        .with("polecat remove", PolecatCommands.Remove::new)
        .with("deacon status", () -> new DutyCommands.DutyStatus(Duty.DEACON))
        .with("deacon start", DeaconCommands.Start::new)
        .with("deacon stop", DeaconCommands.Stop::new)
        .with("deacon restart", DeaconCommands.Restart::new)
        .with("deacon attach", DeaconCommands.Attach::new, "deacon at")
        .with("deacon health-check", DutyCommands.HealthCheck::new)
        .with("deacon health-state", DutyCommands.HealthState::new)
        .with("deacon heartbeat", () -> new DutyCommands.DutyStatus(Duty.DEACON));
    for (Duty duty : List.of(Duty.WITNESS, Duty.REFINERY)) {
      program
          .with(duty.label() + " status", () -> new DutyCommands.DutyStatus(duty))
          .with(duty.label() + " start", () -> new DutyCommands.StartDuty(duty))
          .with(duty.label() + " stop", () -> new DutyCommands.StopDuty(duty))
          .with(duty.label() + " restart", () -> new DutyCommands.StartDuty(duty));
    }
  }
}

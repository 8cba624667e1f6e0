package gastown.gt.internal;

import gastown.client.internal.Build;
import gastown.client.internal.Home;
import gastown.client.internal.Invocation;
import gastown.commands.internal.Program;
import gastown.missions.internal.github.Accounts;
import gastown.roles.internal.Towns;
import gastown.town.internal.Duty;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The {@code gt} program, and the services that its commands call.
 *
 * @param stopDaemon has the daemon leave once the calling command has answered
 */
public record Gt(
    Towns towns, Accounts accounts, Home home, Build build, String version, Runnable stopDaemon) {
  private static final Program<Gt> PROGRAM =
      new Program<Gt>(
              "gt",
              "Runs coding agents on a backlog, and reviews, tests and merges their work.",
              Set.of())
          .withAbbreviations()
          .withAlias("mr", "mq")
          .withAlias("polecats", "polecat")
          .withAlias("molecule", "mol")
          .with("init", InitTown::new)
          .with("install", InstallTown::new)
          .with("sling", SlingWork::new)
          .with("wait", WaitForWork::new)
          .with("status", ShowStatus::new)
          .with("peek", Peek::new, "session capture")
          .with("logs", ShowLogs::new)
          .with("attach", SessionCommands.Attach::new, "session at")
          .with("nudge", SendNudge::new)
          .with("costs", ShowCosts::new)
          .with(
              "costs record",
              () -> new AlreadyDone("each session's use is read from its transcript."))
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
          .with("mail send", MailCommands.Send::new)
          .with("mail inbox", MailCommands.Inbox::new)
          .with("mail read", MailCommands.Read::new)
          .with("mail reply", MailCommands.Reply::new)
          .with("mail check", MailCommands.Check::new)
          .with("mail archive", MailCommands.Archive::new)
          .with("mail delete", MailCommands.Archive::new)
          .with("mail mark-read", MailCommands.MarkRead::new)
          .with("mail hook", HookCommands.HookMail::new)
          .with("mail drain", DrainMail::new)
          .with("mail group create", GroupCommands.Create::new)
          .with("mail group add", GroupCommands.Add::new)
          .with("mail group remove", GroupCommands.Remove::new)
          .with("mail group delete", GroupCommands.Delete::new)
          .with("mail group show", GroupCommands.Show::new)
          .with("mail group list", GroupCommands.ListGroups::new)
          .with("escalate", EscalationCommands.Raise::new)
          .with("escalate list", EscalationCommands.ListEscalations::new)
          .with("escalate show", EscalationCommands.Show::new)
          .with("escalate ack", EscalationCommands.Acknowledge::new)
          .with("escalate close", EscalationCommands.Close::new)
          .with("prime", Prime::new)
          .with("hook", HookCommands.Hook::new, "work")
          .with("hook show", HookCommands.ShowHook::new)
          .with("context", ShowContext::new)
          .with("handoff", HandOff::new)
          .with("seance", HoldSeance::new)
          .with("signal", HookSignal::new)
          .with("auth login", AuthCommands.LogIn::new)
          .with("auth status", AuthCommands.AuthStatus::new)
          .with("stop", StopTown::new)
          .with("pause", DutyCommands.Pause::new)
          .with("resume", ResumeTown::new)
          .with("why", ExplainWait::new)
          .with("unsling", UnslingWork::new, "unhook")
          .with("done", Done::new)
          .with("demo", RunDemo::new)
          .with("mq list", MergeQueueCommands.ListQueue::new)
          .with("mq next", MergeQueueCommands.Next::new)
          .with("mq status", MergeQueueCommands.Status::new)
          .with("mq submit", SubmitBranch::new)
          .with("mq retry", MergeQueueCommands.Retry::new)
          .with("mq approve", MergeQueueCommands.Approve::new)
          .with("mq reject", MergeQueueCommands.Reject::new)
          .with(
              "mq post-merge",
              () ->
                  new AlreadyDone("the refinery closes the bead and deletes its branch by itself."))
          .with("mq integration create", IntegrationCommands.Create::new)
          .with("mq integration status", IntegrationCommands.ShowState::new)
          .with("mq integration land", IntegrationCommands.Land::new)
          .with("convoy create", ConvoyCommands.Create::new)
          .with("convoy add", ConvoyCommands.Add::new)
          .with("convoy list", ConvoyCommands.ListConvoys::new)
          .with("convoy status", ConvoyCommands.ConvoyStatus::new)
          .with("convoy check", ConvoyCommands.Check::new)
          .with("convoy stranded", ConvoyCommands.Stranded::new)
          .with("convoy close", ConvoyCommands.Close::new)
          .with("swarm", SwarmCommands.OfParent::new)
          .with("swarm create", SwarmCommands.Create::new)
          .with("swarm start", SwarmCommands.Start::new)
          .with("swarm status", SwarmCommands.SwarmStatus::new)
          .with("swarm list", SwarmCommands.ListSwarms::new)
          .with("swarm dispatch", SwarmCommands.Dispatch::new)
          .with("swarm land", SwarmCommands.Land::new)
          .with("swarm cancel", SwarmCommands.Cancel::new)
          .with("formula list", FormulaCommands.ListFormulas::new)
          .with("formula show", FormulaCommands.Show::new)
          .with("formula run", FormulaCommands.Run::new)
          .with("formula health", FormulaCommands.Health::new)
          .with("formula provision", () -> new FormulaCommands.Write(true))
          .with("formula update", () -> new FormulaCommands.Write(false))
          .with("mol status", HookCommands.ShowHook::new)
          .with("mol current", MoleculeCommands.Current::new)
          .with("mol progress", MoleculeCommands.ShowProgress::new)
          .with("mol attach", MoleculeCommands.Attach::new)
          .with("mol attach-from-mail", MoleculeCommands.AttachFromMail::new)
          .with("mol detach", MoleculeCommands.Detach::new)
          .with("mol squash", MoleculeCommands.Squash::new)
          .with("mol burn", MoleculeCommands.Burn::new)
          .with("mol step done", MoleculeCommands.StepDone::new)
          .with("mol step await-signal", AwaitCommands.Signal::new, "mol await-signal")
          .with("mol step await-event", AwaitCommands.Event::new)
          .with("mol step emit-event", AwaitCommands.Emit::new)
          .with("mol scan", ReviewCommands.Scan::new)
          .with("mol validate", ReviewCommands.Validate::new)
          .with("mol instantiate", ReviewCommands.Instantiate::new)
          .with("mission start", StartMission::new)
          .with("mission status", MissionCommands.Status::new)
          .with("mission list", MissionCommands.ListMissions::new)
          .with("mission events", MissionCommands.Events::new)
          .with("mission note", MissionCommands.Note::new)
          .with("mission stop", MissionCommands.Stop::new)
          .with("mission resume", MissionCommands.Resume::new)
          .with(
              "mission dispatch",
              () -> new AlreadyDone("the daemon watches every mission by itself."))
          .with("review", ReviewCommands.Review::new)
          .with("review history", ReviewCommands.History::new)
          .with("plugin list", PluginCommands.ListPlugins::new)
          .with("plugin show", PluginCommands.Show::new)
          .with("plugin run", PluginCommands.Run::new)
          .with("plugin history", PluginCommands.History::new)
          .with("patrol new", PatrolCommands.Begin::new)
          .with("patrol report", PatrolCommands.Report::new)
          .with("patrol scan", PatrolCommands.Scan::new)
          .with("rig add", RigCommands.Add::new)
          .with("rig list", RigCommands.ListRigs::new)
          .with("rig status", ShowStatus.OfRig::new)
          .with("rig remove", RigCommands.Remove::new)
          .with("rig start", RigCommands.Start::new)
          .with("rig stop", RigCommands.Stop::new)
          .with("rig restart", RigCommands.Restart::new)
          .with("rig park", () -> new RigCommands.Hold("park"))
          .with("rig unpark", RigCommands.Release::new)
          .with("rig dock", () -> new RigCommands.Hold("dock"))
          .with("rig undock", RigCommands.Release::new)
          .with("crew add", CrewCommands.Add::new)
          .with("crew list", CrewCommands.ListCrew::new, "crew status")
          .with("crew at", CrewCommands.At::new, "crew attach")
          .with("crew start", CrewCommands.Start::new, "start crew")
          .with("crew stop", CrewCommands.Stop::new)
          .with("crew restart", CrewCommands.Restart::new)
          .with("crew remove", CrewCommands.Remove::new)
          .with("up", PowerCommands.Up::new)
          .with("down", PowerCommands.Down::new)
          .with("start", PowerCommands.Start::new)
          .with("shutdown", PowerCommands.Shutdown::new)
          .with("doctor", ExamineTown::new)
          .with("polecat list", PolecatCommands.ListPolecats::new)
          .with("polecat status", PolecatCommands.PolecatStatus::new)
          .with("polecat git-state", PolecatCommands.ShowGitState::new)
          .with("polecat check-recovery", PolecatCommands.CheckRecovery::new)
          .with("polecat nuke", PolecatCommands.Nuke::new)
          .with("polecat remove", PolecatCommands.Remove::new)
          .with("rescue list", RescueCommands.ListRescued::new)
          .with("rescue show", RescueCommands.Show::new)
          .with("rescue restore", RescueCommands.Restore::new)
          .with("gc", CollectGarbage::new)
          .with("deacon status", () -> new DutyCommands.DutyStatus(Duty.DEACON))
          .with("deacon start", DeaconCommands.Start::new)
          .with("deacon stop", DeaconCommands.Stop::new)
          .with("deacon restart", DeaconCommands.Restart::new)
          .with("deacon attach", DeaconCommands.Attach::new, "deacon at")
          .with("deacon health-check", DutyCommands.HealthCheck::new)
          .with("deacon health-state", DutyCommands.HealthState::new)
          .with("deacon heartbeat", () -> new DutyCommands.DutyStatus(Duty.DEACON))
          .with("worker join", WorkerCommands.Join::new)
          .with("worker list", WorkerCommands.ListWorkers::new)
          .with("worker drain", WorkerCommands.Drain::new)
          .with("worker leave", WorkerCommands.Leave::new)
          .with("worker token", WorkerCommands.Token::new)
          .with("config list", ConfigCommands.ListSettings::new)
          .with("config get", ConfigCommands.GetSetting::new)
          .with("config set", ConfigCommands.SetSetting::new)
          .with("config confirm", ConfigCommands.Confirm::new)
          .with("config default-agent", AgentCommands.DefaultAgent::new)
          .with("config agent list", AgentCommands.ListAgents::new)
          .with("config agent get", AgentCommands.GetAgent::new)
          .with("config agent set", AgentCommands.SetAgent::new)
          .with("config agent remove", AgentCommands.RemoveAgent::new)
          .with("daemon start", DaemonCommands.StartDaemon::new)
          .with("daemon status", DaemonCommands.DaemonStatus::new)
          .with("daemon stop", DaemonCommands.StopDaemon::new)
          .with("daemon logs", DaemonCommands.DaemonLogs::new)
          .forRemotePolecats(
              "done, prime, signal, hook, hook show, context, handoff, escalate, mail send, mail inbox, mail read, mail reply, mail check, mail archive, mail mark-read, "
                  + "mol status, mol current, mol progress, mol step done, why, version")
          .lacking(
              Map.of(
                  "dolt",
                  "Each ledger is a git branch, and needs no server. `gt doctor` checks them.",
                  "dog",
                  "The daemon does the deacon's chores itself. `gt deacon status` shows that it runs.",
                  "reaper",
                  "`gt gc` clears away old wisps, branches and logs."))
          .with("version", DaemonCommands.Version::new, "--version");

  static {
    for (Duty duty : List.of(Duty.WITNESS, Duty.REFINERY)) {
      PROGRAM
          .with(duty.label() + " status", () -> new DutyCommands.DutyStatus(duty))
          .with(duty.label() + " start", () -> new DutyCommands.StartDuty(duty))
          .with(duty.label() + " stop", () -> new DutyCommands.StopDuty(duty))
          .with(duty.label() + " restart", () -> new DutyCommands.StartDuty(duty));
    }
  }

  public int run(Invocation invocation) {
    return PROGRAM.run(invocation, this);
  }
}

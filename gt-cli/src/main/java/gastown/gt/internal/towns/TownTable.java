package gastown.gt.internal.towns;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.Gt;

/** The names of this package's commands. */
public final class TownTable {
  private TownTable() {}

  public static void addTo(Program<Gt> program) {
    program
        .with("init", InitTown::new)
        .with("install", InstallTown::new)
        .with("auth login", AuthCommands.LogIn::new)
        .with("auth status", AuthCommands.AuthStatus::new)
        .with("rig add", RigCommands.Add::new)
        .with("rig list", RigCommands.ListRigs::new)
        .with("rig remove", RigCommands.Remove::new)
        .with("rig start", RigCommands.Start::new)
        .with("rig stop", RigCommands.Stop::new)
        .with("rig restart", RigCommands.Restart::new)
        .with("rig park", () -> new RigCommands.Hold("park"))
        .with("rig unpark", RigCommands.Release::new)
        .with("rig dock", () -> new RigCommands.Hold("dock"))
        .with("rig undock", RigCommands.Release::new)
        .with("up", PowerCommands.Up::new)
        .with("down", PowerCommands.Down::new)
        .with("start", PowerCommands.Start::new)
        .with("shutdown", PowerCommands.Shutdown::new)
        .with("doctor", ExamineTown::new)
        .with("rescue list", RescueCommands.ListRescued::new)
        .with("rescue show", RescueCommands.Show::new)
        .with("rescue restore", RescueCommands.Restore::new)
        .with("gc", CollectGarbage::new)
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
        .with("daemon enable-supervisor", DaemonCommands.EnableSupervisor::new)
        .with("daemon logs", DaemonCommands.DaemonLogs::new)
        .with("version", DaemonCommands.Version::new, "--version");
  }
}

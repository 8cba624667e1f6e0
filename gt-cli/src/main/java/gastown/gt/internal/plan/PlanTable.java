package gastown.gt.internal.plan;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.Gt;

/** The names of this package's commands. */
public final class PlanTable {
  private PlanTable() {}

  public static void addTo(Program<Gt> program) {
    program
        .with("plan solve", SearchCommands.Solve::new)
        .with("plan session create", WorldCommands.Create::new)
        .with("plan session list", WorldCommands.ListWorlds::new)
        .with("plan session info", WorldCommands.Info::new)
        .with("plan session swap", WorldCommands.Swap::new)
        .with("plan session reset", WorldCommands.Reset::new, "plan reset")
        .with("plan session stop", WorldCommands.Stop::new)
        .with("plan start", FactCommands.Start::new)
        .with("plan goal", FactCommands.Goal::new)
        .with("plan state", FactCommands.State::new)
        .with("plan objects", FactCommands.ListObjects::new)
        .with("plan object add", FactCommands.AddObject::new)
        .with("plan show", SearchCommands.Show::new, "plan plan")
        .with("plan execute", ExecutionCommands.Execute::new)
        .with("plan run", ExecutionCommands.RunMission::new)
        .with("plan trigger", ExecutionCommands.Trigger::new)
        .with("plan wait", ExecutionCommands.Wait::new)
        .with("plan cancel", ExecutionCommands.Cancel::new)
        .with("plan trace", ExecutionCommands.Trace::new)
        .with("plan connect", ServantCommands.Connect::new)
        .with("plan take", ServantCommands.Take::new)
        .with("plan report", ServantCommands.Tell::new);
  }
}

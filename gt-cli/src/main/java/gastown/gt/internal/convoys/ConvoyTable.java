package gastown.gt.internal.convoys;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.AlreadyDone;
import gastown.gt.internal.call.Gt;

/** The names of this package's commands. */
public final class ConvoyTable {
  private ConvoyTable() {}

  public static void addTo(Program<Gt> program) {
    program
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
        .with("mission start", StartMission::new)
        .with("mission status", MissionCommands.Status::new)
        .with("mission list", MissionCommands.ListMissions::new)
        .with("mission events", MissionCommands.Events::new)
        .with("mission note", MissionCommands.Note::new)
        .with("mission stop", MissionCommands.Stop::new)
        .with("mission resume", MissionCommands.Resume::new)
        .with(
            "mission dispatch",
            () -> new AlreadyDone("the daemon watches every mission by itself."));
  }
}

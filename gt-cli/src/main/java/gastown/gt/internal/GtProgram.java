package gastown.gt.internal;

import gastown.beads.internal.Bead;
import gastown.client.internal.Invocation;
import gastown.commands.internal.Completion;
import gastown.commands.internal.Console;
import gastown.commands.internal.Guide;
import gastown.commands.internal.Program;
import gastown.gt.internal.agents.AgentTable;
import gastown.gt.internal.call.Gt;
import gastown.gt.internal.convoys.ConvoyTable;
import gastown.gt.internal.flows.FlowTable;
import gastown.gt.internal.mail.MailTable;
import gastown.gt.internal.plan.PlanTable;
import gastown.gt.internal.towns.TownTable;
import gastown.gt.internal.views.ViewTable;
import gastown.gt.internal.work.WorkTable;
import java.util.Set;
import java.util.stream.Stream;

/** The {@code gt} program: all of its commands. */
public final class GtProgram {
  private static final Program<Gt> PROGRAM =
      new Program<Gt>(
              "gt",
              "Runs coding agents on a backlog, and reviews, tests and merges their work.",
              Set.of())
          .withAbbreviations()
          .withAlias("mr", "mq")
          .withAlias("polecats", "polecat")
          .withAlias("molecule", "mol")
          .forRemotePolecats(
              "done, prime, signal, hook, hook show, context, handoff, escalate, mail send, mail inbox, mail read, mail reply, mail check, mail archive, mail mark-read, "
                  + "mol status, mol current, mol progress, mol step done, why, version")
          .lacking(MissingCommands.REMEDIES);

  static {
    WorkTable.addTo(PROGRAM);
    ViewTable.addTo(PROGRAM);
    TownTable.addTo(PROGRAM);
    AgentTable.addTo(PROGRAM);
    MailTable.addTo(PROGRAM);
    ConvoyTable.addTo(PROGRAM);
    FlowTable.addTo(PROGRAM);
    PlanTable.addTo(PROGRAM);
    PROGRAM.with("completion", () -> new Completion<>(PROGRAM, GtProgram::openIds));
  }

  private GtProgram() {}

  public static int run(Invocation invocation, Gt services) {
    return PROGRAM.run(invocation, services);
  }

  public static Guide guide() {
    return PROGRAM.guide();
  }

  private static Stream<String> openIds(Gt gt, Console console) {
    return gt
        .towns()
        .around(gt.towns().identify(console.directory(), console.environment()))
        .stream()
        .flatMap(here -> here.town().all().stream())
        .flatMap(rig -> rig.rig().board().beads().unsettled())
        .filter(bead -> !bead.isBookkeeping())
        .map(Bead::id);
  }
}

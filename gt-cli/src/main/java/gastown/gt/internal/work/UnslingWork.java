package gastown.gt.internal.work;

import gastown.beads.internal.Bead;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Directory;
import gastown.roles.internal.Submitting;
import gastown.roles.internal.Unsling;
import gastown.roles.internal.patrol.Town;
import gastown.roles.internal.talk.Primer;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.work.Job;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Take a bead back: its agent is stopped, its work is saved, and it is open again."
    })
final class UnslingWork extends GtAction {
  @Parameters(index = "0", paramLabel = "ID", description = "The bead, or the polecat that has it.")
  String id = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "AGENT",
      description = "Only if this agent has it.")
  @Nullable String agent;

  @Option(
      names = {"-f", "--force"},
      description = "As always: even in mid-work, which is saved.")
  boolean force;

  @Option(
      names = {"-n", "--dry-run"},
      description = "Check it, and change nothing.")
  boolean dryRun;

  @Override
  protected GtCall focus(GtCall call) {
    return call.about(id);
  }

  @Override
  protected void run(GtCall call) {
    Rig rig = call.rig();
    Function<Addressee, Optional<String>> beadOf =
        found -> Primer.hooked(call.town(), found.mailbox()).map(Bead::id);
    Town.Held held = call.locator().bead(new Directory(rig).agent(id).flatMap(beadOf).orElse(id));
    Bead bead = held.bead();
    if (agent != null && !beadOf.apply(call.agent(agent)).equals(Optional.of(bead.id()))) {
      throw new Refusal(
          "%s does not have %s. `gt why %2$s` says who does.".formatted(agent, bead.id()));
    }
    if (bead.status().equals(Primer.HOOKED)) {
      if (!bead.assignee().equals(call.caller().mailbox().address())) {
        call.caller().requirePersonOrMayor("change another's hook");
      }
      Primer.attach(
          held.supervisor(),
          call.caller(),
          new Mailbox(bead.assignee(), ""),
          new Primer.Attaching(Optional.empty(), false, dryRun));
      call.report(
          new Unsling(bead.id(), Primer.HOOKED, dryRun, List.of()),
          bead.id() + (dryRun ? " would come off its hook." : " is open again."));
      return;
    }
    Job job = Submitting.unfinished(rig, bead.id());
    Unsling done = Unsling.of(call.supervisor(), call.caller(), job, dryRun);
    call.report(
        done,
        dryRun
            ? "Would take back " + job.id() + ", which is " + done.was().replace('_', ' ') + "."
            : job.id()
                + " is open again."
                + (done.rescued().isEmpty()
                    ? ""
                    : " What was done is saved: `gt rescue show " + done.rescued().get(0) + "`."));
  }
}

package gastown.gt.internal.flows;

import gastown.beads.internal.Priority;
import gastown.formulas.internal.molecules.Molecule;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Polecat;
import gastown.roles.internal.flows.ModelPatrol;
import gastown.roles.internal.launch.Prompts;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.talk.Mail;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gt patrol}, for a patrol by a model. */
final class PatrolCommands {
  private PatrolCommands() {}

  @Command(description = "Put a round of a patrol on your hook, and show its steps.")
  static final class Begin extends GtAction {
    @Option(
        names = "--role",
        paramLabel = "ROLE",
        description = "deacon, witness or refinery. Default: your own.")
    @Nullable String role;

    @Override
    protected void run(GtCall call) {
      Molecule round =
          new ModelPatrol(call.supervisor(), call.caller()).begin(Optional.ofNullable(role));
      call.report(
          MoleculeCommands.Progress.of(round),
          round.root().id()
              + "\n\n"
              + round.open().stream()
                  .map(step -> Prompts.step(step).replaceFirst("Now step", "Step"))
                  .collect(Collectors.joining("\n\n")));
    }
  }

  @Command(description = "End the round with a summary, and open the next.")
  static final class Report extends GtAction {
    @Option(
        names = "--summary",
        required = true,
        paramLabel = "TEXT",
        description = "What was found and done.")
    String summary = "";

    @Option(
        names = "--steps",
        paramLabel = "TEXT",
        description = "How each step went; it is kept with the summary.")
    @Nullable String steps;

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      ModelPatrol.Turn turn =
          new ModelPatrol(call.supervisor(), call.caller())
              .report(steps == null ? summary : summary + "\nSteps: " + steps);
      call.report(turn, "Closed %s. The next round is %s.".formatted(turn.closed(), turn.next()));
    }
  }

  record Finding(int checked, int found, List<String> polecats) {
    static Finding of(Map<String, String> states, String wanted) {
      List<String> found =
          states.entrySet().stream()
              .filter(state -> state.getValue().matches(wanted))
              .map(Map.Entry::getKey)
              .toList();
      return new Finding(states.size(), found.size(), found);
    }

    String text() {
      return found == 0 ? "none" : String.join(", ", polecats);
    }
  }

  record Findings(
      String rig, String timestamp, Finding zombies, Finding stalls, Finding completions) {}

  @Command(
      description =
          "Find the polecats that have lost their worktree, are stalled or stuck, or have handed in their work.")
  static final class Scan extends GtAction {
    @Option(names = "--rig", paramLabel = "RIG", description = GtCall.ANY_RIG)
    @Nullable String rig;

    @Option(names = "--notify", description = "Mail the overseer if any is in trouble.")
    boolean notify;

    @Override
    protected void run(GtCall call) {
      List<Supervisor> rigs = call.rigs(rig);
      Map<String, String> states = new TreeMap<>();
      rigs.forEach(
          one ->
              Polecat.all(one)
                  .forEach(
                      polecat ->
                          states.put(one.rig().name() + "/" + polecat.name(), polecat.state())));
      Findings found =
          new Findings(
              rigs.stream().map(one -> one.rig().name()).collect(Collectors.joining(",")),
              Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
              Finding.of(states, "zombie"),
              Finding.of(states, "stalled|stuck"),
              Finding.of(states, "done"));
      String text =
          "Polecats checked: %d\nWithout a worktree: %s\nStalled or stuck: %s\nHanded in: %s"
              .formatted(
                  states.size(),
                  found.zombies().text(),
                  found.stalls().text(),
                  found.completions().text());
      if (notify && found.zombies().found() + found.stalls().found() > 0) {
        new Mail(call.supervisor(), call.caller())
            .send(
                List.of(Mailbox.OVERSEER),
                new Letter(
                    call.caller().mailbox(),
                    "Polecats in trouble",
                    text,
                    Priority.DEFAULT,
                    "notification"),
                Message.Sending.PLAIN);
      }
      call.report(found, text);
    }
  }
}

package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Ids;
import gastown.formulas.internal.Step;
import gastown.formulas.internal.molecules.Gates;
import gastown.roles.internal.deacon.GateCheck;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bd gate}. */
final class GateCommands {
  private GateCommands() {}

  private static Stream<Bead> gates(BdCall call, boolean all) {
    return (all ? call.beads().all().stream() : call.beads().unsettled())
        .filter(bead -> Gates.isOne(bead) && !bead.isTemplate())
        .sorted(Bead.OLDEST_FIRST);
  }

  private abstract static class OfOne extends BdAction {
    @Parameters(index = "0", paramLabel = "GATE", description = "Its id.")
    String id = "";

    final Bead gate(BdCall call) {
      call.route(id);
      Bead bead = Ids.forWriting(call.beads(), id);
      if (!Gates.isOne(bead)) {
        throw new Refusal(bead.id() + " is no gate. `bd gate list` shows those.");
      }
      return bead;
    }
  }

  @Command(description = "List the gates that are shut.")
  static final class ListGates extends BdAction {
    @Option(
        names = {"-a", "--all"},
        description = "Also those that have been passed.")
    boolean all;

    @Option(
        names = {"-n", "--limit"},
        paramLabel = "N",
        description = "At most this many; 0 for all. Default: 50.")
    int limit = 50;

    @Option(
        names = "--rig",
        paramLabel = "RIG",
        description = "That rig's, from anywhere in its town.")
    @Nullable String rig;

    @Override
    void run(BdCall call) {
      call.routeToRigOrSay(rig);
      call.list(call.beads(), call.first(limit, gates(call, all)), "No gate holds anything back.");
    }
  }

  @Command(description = "Show a gate.")
  static final class Show extends OfOne {
    @Override
    void run(BdCall call) {
      Bead gate = gate(call);
      call.report(
          gate::toJson,
          () ->
              BeadText.details(call.beads(), gate)
                  + Gates.due(gate)
                      .map(time -> "\nOpens at " + time.truncatedTo(ChronoUnit.SECONDS))
                      .orElse(""));
    }
  }

  @Command(description = "Make a bead wait for a person, a time, another bead, or GitHub.")
  static final class Create extends BdAction {
    @Option(
        names = "--blocks",
        required = true,
        paramLabel = "ID",
        description = "The bead that is to wait.")
    String blocked = "";

    @Option(
        names = {"-t", "--type"},
        paramLabel = "TYPE",
        description = "human (default), timer, bead, gh:run, gh:pr or gh:issue.")
    String type = "human";

    @Option(
        names = "--await-id",
        paramLabel = "ID",
        description = "The bead, run, pull request or issue to wait for.")
    String awaited = "";

    @Option(
        names = "--timeout",
        paramLabel = "TIME",
        description = "For a timer: how long, such as 2h.")
    String timeout = "";

    @Option(
        names = {"-r", "--reason"},
        paramLabel = "TEXT",
        description = "Why.")
    String reason = "";

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    void run(BdCall call) {
      if (!type.matches(
          awaited.isEmpty() ? "human|timer|bead" : "human|timer|bead|gh:(run|pr|issue)")) {
        throw new Refusal(
            "--type is human or timer; or bead, gh:run, gh:pr or gh:issue, with --await-id.");
      }
      call.route(blocked);
      String why = call.fit(reason);
      Bead gate =
          call.write(
              transaction -> {
                Bead bead = Ids.forWriting(transaction.beads(), blocked);
                Bead bare =
                    Edits.create(
                        transaction,
                        "Gate",
                        Optional.empty(),
                        Optional.empty(),
                        bead.isEphemeral());
                Bead made =
                    transaction.put(
                        Gates.checked(
                            bare.with("description", why), new Step.Gate(type, awaited, timeout)));
                Gates.awaitedBead(made)
                    .filter(id -> transaction.beads().findAnywhere(id).isEmpty())
                    .ifPresent(
                        id -> {
                          throw Ids.notFound(id);
                        });
                Edits.link(transaction, bead.id(), made.id());
                return made;
              });
      call.confirm(
          gate::toJson, () -> "Created gate " + gate.id() + ", for which " + blocked + " waits.");
    }
  }

  @Command(description = "Open a gate.")
  static final class Resolve extends OfOne {
    @Option(
        names = {"-r", "--reason"},
        paramLabel = "TEXT",
        description = "Why.")
    String reason = "Resolved";

    @Override
    void run(BdCall call) {
      String gate = gate(call).id();
      String why = call.fit(reason);
      Bead opened = call.write(transaction -> Gates.resolve(transaction, gate, why));
      call.confirm(opened::toJson, () -> "Resolved gate " + gate);
    }
  }

  @Command(description = "Have an agent or the overseer get a mail when a gate opens.")
  static final class AddWaiter extends OfOne {
    @Parameters(index = "1", paramLabel = "ADDRESS", description = "Who is told.")
    String waiter = "";

    @Override
    void run(BdCall call) {
      Bead gate =
          call.editEach(
                  List.of(gate(call).id()),
                  "add a waiter to",
                  (transaction, now) ->
                      now.with(
                          Gates.WAITERS,
                          Stream.concat(
                                  now.json(Gates.WAITERS).valueStream().map(JsonNode::asText),
                                  Stream.of(waiter))
                              .distinct()
                              .toList()))
              .get(0);
      call.confirm(gate::toJson, () -> waiter + " waits for " + gate.id());
    }
  }

  @Command(
      description =
          "Open the gates whose time has come, whose bead has closed, or whose run or pull request has succeeded.")
  static final class Check extends BdAction {
    @Option(
        names = {"-t", "--type"},
        paramLabel = "TYPE",
        description = "Only these, such as timer or gh. Default: all.")
    String type = "all";

    @Option(
        names = {"-e", "--escalate"},
        description = "Raise an escalation for each that has failed.")
    boolean escalate;

    @Option(
        names = {"-l", "--limit"},
        paramLabel = "N",
        description = "At most this many; 0 for all. Default: 100.")
    int limit = 100;

    @Option(names = "--dry-run", description = "Only say what would open.")
    boolean dryRun;

    @Override
    void run(BdCall call) {
      List<GateCheck> checks =
          call
              .first(
                  limit,
                  gates(call, false)
                      .filter(gate -> type.equals("all") || Gates.of(gate).type().startsWith(type)))
              .stream()
              .map(
                  gate ->
                      GateCheck.of(
                          call.beads(), gate, call.directory(), call.console().environment()))
              .toList();
      Function<GateCheck.State, List<GateCheck>> that =
          state -> checks.stream().filter(check -> check.state() == state).toList();
      that.apply(GateCheck.State.PASSED)
          .forEach(
              check ->
                  call.write(
                      dryRun,
                      transaction ->
                          Gates.resolve(transaction, check.gate().id(), check.detail())));
      if (escalate && !dryRun) {
        call.requireWritable();
        that.apply(GateCheck.State.FAILED)
            .forEach(check -> check.escalate(call.bd().towns().of(call.caller()).rig()));
      }
      call.report(
          () ->
              Json.object()
                  .put("checked", checks.size())
                  .put("resolved", that.apply(GateCheck.State.PASSED).size())
                  .put("escalated", that.apply(GateCheck.State.FAILED).size())
                  .put("errors", that.apply(GateCheck.State.UNKNOWN).size())
                  .put("dry_run", dryRun),
          () ->
              BeadText.lines(
                  checks,
                  check ->
                      check.gate().id()
                          + "  "
                          + check.state().name().toLowerCase(Locale.ROOT)
                          + "  "
                          + check.detail(),
                  "No gate holds anything back."));
    }
  }
}

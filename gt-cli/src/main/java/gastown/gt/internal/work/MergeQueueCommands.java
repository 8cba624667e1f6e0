package gastown.gt.internal.work;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import gastown.beads.internal.Bead;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Submitting;
import gastown.roles.internal.Verdicts;
import gastown.roles.internal.Why;
import gastown.roles.internal.patrol.MergeQueue;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt mq}. A merge request is a stage of its bead, and goes by the bead's id. */
final class MergeQueueCommands {
  private MergeQueueCommands() {}

  record Row(
      String id,
      String title,
      String status,
      int priority,
      String type,
      String createdAt,
      String updatedAt,
      String branch,
      String target,
      String sourceIssue,
      String worker,
      String rig,
      String stage,
      @Nullable String commit,
      @Nullable String approvedBy,
      @Nullable String mergeCommit,
      @Nullable String closeReason,
      @Nullable String setback,
      @Nullable String waiting) {
    static Row of(Rig rig, Job job, Optional<String> waiting) {
      Bead bead = job.bead();
      Work work = job.work();
      Seat seat = work.occupiedSeat();
      JsonNode stage = Json.tree(job.stage());
      return new Row(
          bead.id(),
          bead.title(),
          bead.status(),
          bead.priority(),
          bead.type(),
          bead.text("created_at"),
          bead.text("updated_at"),
          seat.branch(),
          work.order().target(),
          bead.id(),
          seat.isByHand() ? Mailbox.OVERSEER.address() : seat.polecat(),
          rig.name(),
          job.stage().label(),
          work.awaitingVerdict().orElse(stage.path("commit").textValue()),
          stage.path("approved_by").textValue(),
          stage.path("merge").textValue(),
          work.finished() ? job.stage() instanceof Stage.Landed ? "merged" : "superseded" : null,
          work.setback() == null ? null : work.setback().reason(),
          waiting.orElse(null));
    }

    List<String> cells() {
      return List.of(
          id,
          stage.replace('_', ' '),
          branch,
          Printable.line(title, 60) + (waiting == null ? "" : " - " + waiting));
    }
  }

  /** What is approved first, in the order that it is taken. */
  private static Stream<Row> queue(Supervisor rig, Predicate<Job> wanted) {
    Outlook outlook = rig.freshOutlook();
    Board board = outlook.scene().board();
    Stream<Job> others =
        board.jobs().stream()
            .filter(
                job ->
                    job.work().awaitingVerdict().isPresent()
                        || job.stage() instanceof Stage.Reviewed
                        || (job.work().isByHand() && !job.work().underWay()));
    return Stream.concat(MergeQueue.inTurn(board).stream(), others)
        .filter(wanted)
        .map(job -> Row.of(rig.rig(), job, outlook.whyWaiting(job)));
  }

  private static boolean isReady(Row row) {
    return row.stage().equals("merging") && row.waiting() == null;
  }

  @Command(description = "List the changes that are in review or wait to be merged.")
  static final class ListQueue extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "RIG", description = GtCall.ANY_RIG)
    @Nullable String rig;

    @Option(names = "--ready", description = "Only those that are approved and not held up.")
    boolean ready;

    @Option(
        names = "--status",
        paramLabel = "STAGE",
        description = "Only in_review, merging, reviewed or escalated; or a bead's status.")
    @Nullable String status;

    @Option(names = "--worker", paramLabel = "NAME", description = "Only this polecat's.")
    @Nullable String worker;

    @Option(names = "--epic", paramLabel = "ID", description = "Only those below this epic.")
    @Nullable String epic;

    @Override
    protected void run(GtCall call) {
      Optional<List<String>> family =
          Optional.ofNullable(epic)
              .map(call.locator()::bead)
              .map(
                  held ->
                      held.supervisor().rig().board().beads().descendants(held.bead().id()).stream()
                          .map(Bead::id)
                          .toList());
      List<Row> rows =
          (rig == null && epic != null ? List.of(call.locator().ofBead(epic)) : call.rigs(rig))
              .stream()
                  .flatMap(
                      one ->
                          queue(one, job -> family.map(ids -> ids.contains(job.id())).orElse(true)))
                  .filter(
                      row ->
                          (!ready || isReady(row))
                              && (worker == null || worker.endsWith(row.worker())))
                  .filter(
                      row ->
                          status == null
                              || status.equalsIgnoreCase(row.stage())
                              || status.equalsIgnoreCase(row.status()))
                  .toList();
      call.table(rows, Row::cells, "The merge queue is empty.");
    }
  }

  @Command(description = "Show the change that is first in the merge queue.")
  static final class Next extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "RIG", description = GtCall.ANY_RIG)
    @Nullable String rig;

    @Option(
        names = {"-q", "--quiet"},
        description = "Print only its id.")
    boolean quiet;

    @Override
    protected void run(GtCall call) {
      Optional<Row> next =
          call.rigs(rig).stream()
              .flatMap(one -> queue(one, any -> true))
              .filter(MergeQueueCommands::isReady)
              .findFirst();
      call.report(
          next.<Object>map(row -> row).orElse(NullNode.getInstance()),
          next.map(row -> quiet ? row.id() : Table.of(List.of(row.cells())))
              .orElse(
                  quiet
                      ? ""
                      : "Nothing is ready to be merged. `gt mq list` shows what waits, and why."));
    }
  }

  abstract static class OfOne extends GtAction {
    @Parameters(
        arity = "1..2",
        paramLabel = "ID",
        description = "The bead; the rig may stand before it.")
    List<String> words = new ArrayList<>();

    @Override
    protected GtCall focus(GtCall call) {
      return call.aboutBead(id(), words.size() > 1 ? words.get(0) : null);
    }

    String id() {
      return words.get(words.size() - 1);
    }
  }

  static void show(GtCall call, Job job, String text) {
    call.report(Row.of(call.rig(), job, Optional.empty()), text);
  }

  @Command(description = "Show where one change stands.")
  static final class Status extends OfOne {
    @Override
    protected void run(GtCall call) {
      Why why = Why.of(call.supervisor(), id());
      Bead bead = call.rig().board().beads().get(why.id());
      Work work =
          Work.of(bead)
              .filter(found -> found.seat() != null)
              .orElseThrow(() -> new Refusal(bead.id() + " has no change yet: " + why.reason()));
      Row row =
          Row.of(
              call.rig(),
              new Job(bead, work),
              Optional.of(why.reason()).filter(any -> !work.finished()));
      List<List<String>> facts = new ArrayList<>();
      Json.tree(row).forEachEntry((name, value) -> facts.add(List.of(name, value.asText())));
      call.report(row, Table.of(facts));
    }
  }

  @Command(
      description =
          "Have the refinery take a change again that failed, was held, or was left for you.")
  static final class Retry extends OfOne {
    @Option(names = "--now", description = "As always: at once.")
    boolean now;

    @Override
    protected void run(GtCall call) {
      Job job = Submitting.retry(call.supervisor(), call.caller(), id());
      show(call, job, job.id() + " is " + job.stage().label().replace('_', ' ') + ".");
    }
  }

  @Command(
      description =
          "For a bead's reviewer, or a person: let the submitted commit go on to be merged.")
  static final class Approve extends OfOne {
    @Override
    protected void run(GtCall call) {
      Job job = Verdicts.approve(call.supervisor(), call.caller(), id());
      show(call, job, "Approved " + job.id() + ".");
    }
  }

  @Command(description = "For a bead's reviewer, or a person: send the submitted commit back.")
  static final class Reject extends OfOne {
    @Option(
        names = {"-r", "--reason"},
        required = true,
        paramLabel = "TEXT",
        description = "What is wrong. The next polecat reads it.")
    String reason = "";

    @Option(names = "--notify", description = "As always: its polecat is told.")
    boolean tell;

    @Override
    protected void run(GtCall call) {
      Job job = Verdicts.reject(call.supervisor(), call.caller(), id(), reason);
      show(
          call,
          job,
          "Rejected "
              + job.id()
              + (job.stage() instanceof Stage.Escalated
                  ? ". It waits for a person."
                  : ". It goes back to its polecat."));
    }
  }
}

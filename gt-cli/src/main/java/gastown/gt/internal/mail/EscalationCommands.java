package gastown.gt.internal.mail;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Transaction;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Severity;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt escalate}. */
public final class EscalationCommands {
  private static final Duration NOTIFY_PATIENCE = Duration.ofSeconds(35);

  private EscalationCommands() {}

  public record Row(
      String id,
      String title,
      String severity,
      String status,
      String reason,
      String source,
      @Nullable String related,
      String createdAt,
      @Nullable String ackedBy,
      @Nullable String closeReason,
      @Nullable String delivery) {
    public static Row of(Escalation escalation) {
      Bead bead = escalation.bead();
      Escalation.Details details = escalation.details();
      return new Row(
          bead.id(),
          bead.title(),
          details.severity().label(),
          bead.isClosed() ? "closed" : details.ackedBy() == null ? "open" : "acknowledged",
          bead.text("description"),
          details.source(),
          details.related().isEmpty() ? null : details.related(),
          bead.text("created_at"),
          details.ackedBy(),
          bead.isClosed() ? bead.text("close_reason") : null,
          details.delivery());
    }

    public List<String> cells() {
      return List.of(
          id, severity.toUpperCase(Locale.ROOT), status, source, Printable.line(title, 200));
    }
  }

  @Command(
      description = {
        "Ask for a person's attention.",
        "It heads `gt status` until it is closed, and runs escalation.notify_command."
      })
  static final class Raise extends GtAction {
    @Parameters(paramLabel = "TEXT", description = "What is wrong, in one line.")
    String topic = "";

    @Option(
        names = {"-s", "--severity"},
        paramLabel = "LEVEL",
        description = "low, medium (default), high or critical.")
    String severity = "medium";

    @Option(
        names = {"-r", "--reason", "-m", "--message"},
        paramLabel = "TEXT",
        description = "The details.")
    @Nullable String reason;

    @Option(names = "--stdin", description = "Read the details from standard input.")
    boolean stdin;

    @Option(
        names = "--source",
        paramLabel = "TEXT",
        description = "What found it. Default: your address.")
    @Nullable String source;

    @Option(
        names = "--related",
        paramLabel = "ID",
        description = "The bead that it is about. Default: your own.")
    @Nullable String related;

    @Option(
        names = {"-n", "--dry-run"},
        description = "Check it, and raise nothing.")
    boolean dryRun;

    record Report(
        @Nullable String id,
        String severity,
        List<String> actions,
        List<String> targets,
        @Nullable String delivery,
        String status) {}

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      Rig rig = call.rig();
      Mailbox own = call.caller().mailbox();
      Escalation.Alarm alarm =
          new Escalation.Alarm(
              Bead.checkedTitle(call.caller().withoutSecrets(topic)),
              call.text(stdin, reason)
                  .filter(text -> !text.isBlank())
                  .map(call.caller()::reason)
                  .orElse(""),
              Severity.parse(severity),
              call.text(false, source).map(text -> Printable.line(text, 100)).orElse(own.address()),
              related == null ? own.bead() : call.locator().bead(related).bead().id(),
              "");
      List<String> actions =
          rig.settings().current().notifies(alarm.severity())
              ? List.of("bead", "notify")
              : List.of("bead");
      List<String> targets = List.of(Mailbox.OVERSEER.address());
      if (dryRun) {
        call.report(
            new Report(null, alarm.severity().label(), actions, targets, null, "ok"),
            "Would escalate: " + String.join(", ", actions) + ".");
        return;
      }
      String id =
          rig.ledger()
              .write(own.address(), transaction -> Escalation.raise(transaction, rig.id(), alarm))
              .id();
      Supplier<Optional<String>> outcome =
          () ->
              rig.board()
                  .beads()
                  .find(id)
                  .flatMap(Escalation::of)
                  .map(found -> found.details().delivery());
      call.supervisor().await(any -> outcome.get().isPresent(), NOTIFY_PATIENCE);
      String delivery = outcome.get().orElse("has not run yet");
      boolean ok = delivery.equals(Escalation.SENT) || delivery.equals(Escalation.NOT_SENT);
      if (!ok) {
        call.console()
            .warn(
                "escalation.notify_command " + delivery + ". The escalation stands all the same.");
      }
      call.report(
          new Report(
              id,
              alarm.severity().label(),
              actions,
              targets,
              delivery,
              ok ? "ok" : "partial_failure"),
          "Escalated as " + id + " (" + alarm.severity().label() + ").");
    }
  }

  @Command(description = "List the open escalations, the worst first.")
  static final class ListEscalations extends GtAction {
    @Option(names = "--all", description = "The closed ones too.")
    boolean all;

    @Override
    protected void run(GtCall call) {
      Stream<Escalation> found =
          call.town().all().stream()
              .map(rig -> rig.freshOutlook().scene().board())
              .flatMap(
                  board ->
                      all
                          ? board.beads().all().stream()
                              .flatMap(bead -> Escalation.of(bead).stream())
                          : board.registry().escalations().stream())
              .sorted(Escalation.WORST_FIRST);
      call.table(found.map(Row::of).toList(), Row::cells, "No escalation is open.");
    }
  }

  abstract static class OfOne extends GtAction {
    @Parameters(paramLabel = "ID", description = "The escalation.")
    String id = "";

    @Override
    protected GtCall focus(GtCall call) {
      return call.locator().record(id).map(held -> call.in(held.supervisor())).orElse(call);
    }

    Escalation find(GtCall call) {
      return call.locator()
          .record(id)
          .map(Town.Held::bead)
          .flatMap(Escalation::of)
          .orElseThrow(
              () ->
                  new Refusal(
                      "there is no escalation '" + id + "'. `gt escalate list` shows them."));
    }

    void change(GtCall call, BiFunction<Escalation, Transaction, Escalation> edit) {
      Escalation found = find(call);
      if (!found.details().source().equals(call.caller().mailbox().address())) {
        call.caller().requirePersonOrMayor("answer another's escalation");
      }
      Row row =
          Row.of(
              call.rig()
                  .ledger()
                  .write(
                      call.caller().mailbox().address(),
                      transaction -> edit.apply(found, transaction)));
      call.report(row, row.id() + " is " + row.status() + ".");
    }
  }

  @Command(description = "Show an escalation with its details.")
  static final class Show extends OfOne {
    @Override
    protected void run(GtCall call) {
      Row row = Row.of(find(call));
      call.report(row, (Table.of(List.of(row.cells())) + "\n\n" + row.reason()).strip());
    }
  }

  @Command(description = "Say that you have seen an escalation. It stays open.")
  static final class Acknowledge extends OfOne {
    @Override
    protected void run(GtCall call) {
      change(call, Escalation::acknowledge);
    }
  }

  @Command(description = "Close an escalation.")
  static final class Close extends OfOne {
    @Option(
        names = {"-r", "--reason"},
        paramLabel = "TEXT",
        description = "How it was resolved.")
    String reason = "Resolved";

    @Override
    protected void run(GtCall call) {
      String checked = call.caller().reason(reason);
      change(call, (escalation, transaction) -> escalation.close(transaction, checked));
    }
  }
}

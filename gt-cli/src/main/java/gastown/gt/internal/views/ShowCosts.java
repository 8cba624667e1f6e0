package gastown.gt.internal.views;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.logbook.Charge;
import gastown.roles.internal.logbook.Spending;
import gastown.roles.internal.patrol.Supervisor;
import gastown.town.internal.post.Mailbox;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Show the tokens and the money that agents have used.",
      "What a CLI does not report is unknown: null in JSON, and never zero."
    })
final class ShowCosts extends GtAction {
  private static final int MAX_BEADS_SHOWN = 20;

  @Option(names = "--today", description = "Only sessions that started today.")
  boolean today;

  @Option(names = "--week", description = "Only sessions of the last seven days.")
  boolean week;

  @Option(
      names = "--by-bead",
      description = "Show that table, in full. Default: by bead, role and model.")
  boolean byBead;

  @Option(names = "--by-role", description = "Show that table.")
  boolean byRole;

  @Option(names = "--by-model", description = "Show that table.")
  boolean byModel;

  @Option(names = "--by-rig", description = "Show that table.")
  boolean byRig;

  record SessionRow(
      String session,
      String address,
      String role,
      @Nullable String bead,
      boolean running,
      @JsonUnwrapped Spending used) {}

  @JsonInclude(JsonInclude.Include.ALWAYS)
  record Report(
      @Nullable BigDecimal totalUsd,
      Spending total,
      List<SessionRow> sessions,
      Map<String, Spending> byBead,
      Map<String, Spending> byRole,
      Map<String, Spending> byModel,
      Map<String, Spending> byRig) {}

  @Override
  protected void run(GtCall call) {
    List<Supervisor> rigs = call.town().all();
    Instant since =
        today
            ? LocalDate.now(ZoneId.systemDefault()).atStartOfDay(ZoneId.systemDefault()).toInstant()
            : week ? Instant.now().minus(Duration.ofDays(7)) : Instant.EPOCH;
    Set<String> running =
        rigs.stream()
            .flatMap(rig -> rig.launcher().present().stream())
            .filter(found -> found.session().running())
            .map(Presence::stint)
            .collect(Collectors.toSet());
    List<Charge> charges =
        Charge.of(
            rigs.stream()
                .flatMap(rig -> rig.launcher().logbook().all().stream())
                .filter(stint -> !stint.started().isBefore(since)));
    Map<String, Spending> bySession = Spending.by(charges, charge -> charge.stint().id());
    Spending total = Spending.of(charges);

    Report report =
        new Report(
            total.costUsd(),
            total,
            charges.stream()
                .map(Charge::stint)
                .distinct()
                .map(
                    stint ->
                        new SessionRow(
                            stint.id(),
                            stint.who().address(),
                            stint.who().role(),
                            stint.bead().isEmpty() ? null : stint.bead(),
                            running.contains(stint.id()),
                            requireNonNull(bySession.get(stint.id()))))
                .toList(),
            Spending.by(charges, charge -> charge.stint().bead()),
            Spending.by(charges, charge -> charge.stint().who().role()),
            Spending.by(charges, Charge::model),
            Spending.by(
                charges,
                charge ->
                    call.town()
                        .homeOf(new Mailbox(charge.stint().who().address(), ""))
                        .rig()
                        .name()));
    call.console()
        .report(
            () -> report,
            () ->
                charges.isEmpty()
                    ? "No agent has run" + (today || week ? " in that time." : " yet.")
                    : text(report));
  }

  private String text(Report report) {
    boolean usual = !byBead && !byRole && !byModel && !byRig;
    List<List<String>> rows = new ArrayList<>();
    section(
        rows,
        usual || byBead,
        "Bead",
        report.byBead(),
        usual ? MAX_BEADS_SHOWN : Integer.MAX_VALUE);
    section(rows, usual || byRole, "Role", report.byRole(), Integer.MAX_VALUE);
    section(rows, usual || byModel, "Model", report.byModel(), Integer.MAX_VALUE);
    section(rows, byRig, "Rig", report.byRig(), Integer.MAX_VALUE);
    rows.add(row("Total", report.total()));
    return Table.of(rows);
  }

  private static void section(
      List<List<String>> rows,
      boolean wanted,
      String heading,
      Map<String, Spending> parts,
      int limit) {
    if (wanted && !parts.isEmpty()) {
      rows.add(List.of(heading, "Sessions", "Tokens", "Cost"));
      parts.entrySet().stream()
          .sorted(
              Comparator.comparingLong(
                  part -> -requireNonNullElse(part.getValue().knownTokens(), 0L)))
          .limit(limit)
          .forEach(part -> rows.add(row(part.getKey(), part.getValue())));
      if (parts.size() > limit) {
        rows.add(List.of("… and " + (parts.size() - limit) + " more; --by-bead lists all."));
      }
      rows.add(List.of());
    }
  }

  private static List<String> row(String name, Spending used) {
    return List.of(name, Integer.toString(used.sessions()), used.tokensText(), used.costText());
  }
}

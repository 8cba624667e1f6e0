package gastown.gt.internal.towns;

import static java.util.Objects.requireNonNullElse;

import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.upkeep.Doctor;
import gastown.roles.internal.upkeep.Finding;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Check git, agents, logins, routes, ledgers, settings, worktrees, sessions and disk space.",
      "Exits 1 for an error, but not for a warning."
    })
final class ExamineTown extends GtAction {
  @Option(names = "--fix", description = "Mend what can be mended without destroying anything.")
  boolean fix;

  @Option(
      names = {"-v", "--verbose"},
      description = "Also list the checks that pass.")
  boolean verbose;

  @Option(names = "--rig", paramLabel = "RIG", description = "Leave the other rigs out.")
  @Nullable String rig;

  record Row(String check, @Nullable String rig, String status, String message, boolean fixable) {}

  record Report(boolean ok, long errors, long warnings, long fixed, List<Row> findings) {}

  @Override
  protected void run(GtCall call) {
    Doctor doctor =
        new Doctor(
            call.town(),
            call.caller(),
            Optional.ofNullable(rig).map(name -> call.town().rig(name).rig().name()),
            call.console()::flush);
    List<Finding> findings = fix ? doctor.mend() : doctor.examine();
    Function<Finding.Level, Long> count =
        level -> findings.stream().filter(finding -> finding.level() == level).count();
    Report report =
        new Report(
            count.apply(Finding.Level.ERROR) == 0,
            count.apply(Finding.Level.ERROR),
            count.apply(Finding.Level.WARNING),
            count.apply(Finding.Level.FIXED),
            findings.stream()
                .map(
                    one ->
                        new Row(
                            one.check(),
                            one.rig().orElse(null),
                            one.level().label(),
                            one.message(),
                            one.fix().isPresent()))
                .toList());
    String table =
        Table.of(
            report.findings().stream()
                .filter(row -> verbose || !row.status().equals("ok"))
                .map(
                    row ->
                        List.of(
                            row.status(),
                            row.check(),
                            requireNonNullElse(row.rig(), ""),
                            row.message()))
                .toList());
    call.report(
        report,
        (table
                + "\nPassed: %d. Errors: %d. Warnings: %d."
                    .formatted(count.apply(Finding.Level.OK), report.errors(), report.warnings())
                + (fix ? " Fixed: " + report.fixed() + "." : ""))
            .strip());
    call.console().exitWith(report.ok() ? 0 : 1);
  }
}

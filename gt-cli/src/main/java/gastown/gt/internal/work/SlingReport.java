package gastown.gt.internal.work;

import gastown.commands.internal.Table;
import gastown.formulas.internal.Delivery;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Sling;
import gastown.text.internal.Printable;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What {@code gt sling} prints when it does not wait. */
public record SlingReport(
    boolean dryRun,
    String target,
    String agent,
    @Nullable String assignee,
    @Nullable String reviewer,
    int parallel,
    int created,
    int queued,
    List<Row> beads,
    List<String> convoys,
    List<String> warnings) {

  record Row(String id, String title, String outcome, List<String> waitsFor) {}

  static SlingReport of(Sling sling) {
    Order order = sling.order();
    String targets =
        sling.items().stream()
            .filter(item -> item.outcome() == Sling.Outcome.QUEUED)
            .map(item -> Work.of(item.bead()).map(Work::order).orElse(order).target())
            .distinct()
            .collect(Collectors.joining(", "));
    return new SlingReport(
        sling.dryRun(),
        targets.isEmpty() ? order.target() : targets,
        order.agent(),
        order.assignee(),
        sling.items().stream().anyMatch(item -> Delivery.of(item.bead()) != Delivery.REPORT)
                || sling.items().isEmpty()
            ? order.reviewer()
            : null,
        order.parallel(),
        (int) sling.items().stream().filter(Sling.Item::created).count(),
        (int) sling.items().stream().filter(item -> item.outcome() == Sling.Outcome.QUEUED).count(),
        sling.items().stream()
            .map(
                item ->
                    new Row(
                        item.bead().id(),
                        item.bead().title(),
                        item.outcome().label(),
                        item.waitsFor()))
            .toList(),
        sling.convoys(),
        sling.warnings());
  }

  /** Reports the sling; with {@code watch}, follows it instead. */
  public static void show(GtCall call, Sling sling, boolean watch) {
    sling.warnings().forEach(call.console()::warn);
    SlingReport report = of(sling);
    if (watch && !sling.dryRun()) {
      call.console().progress(report.headline());
      WatchView.follow(call.console(), call.supervisor(), sling.watched(), Optional.empty());
    } else {
      call.report(report, report.text());
    }
  }

  String headline() {
    Map<String, Long> others =
        beads.stream()
            .map(Row::outcome)
            .filter(outcome -> !outcome.equals(Sling.Outcome.QUEUED.label()))
            .collect(
                Collectors.groupingBy(
                    outcome -> outcome.replace('_', ' '), TreeMap::new, Collectors.counting()));
    String rest =
        others.entrySet().stream()
            .map(count -> " " + count.getValue() + " already " + count.getKey() + ".")
            .collect(Collectors.joining());
    if (queued == 0) {
      return "Nothing new to sling." + rest;
    }
    return "%s %d %s onto %s: agent %s, %s, %d at a time.%s"
        .formatted(
            dryRun ? "Would sling" : "Slung",
            queued,
            queued == 1 ? "bead" : "beads",
            target,
            assignee == null ? agent : assignee + " (" + agent + ")",
            reviewer == null ? "no review" : "reviewed by " + reviewer,
            assignee == null ? parallel : 1,
            rest);
  }

  String text() {
    String rows =
        Table.of(
            beads.stream()
                .map(
                    row ->
                        List.of(
                            row.id(),
                            row.outcome().replace('_', ' '),
                            Printable.line(row.title(), 80)
                                + (row.waitsFor().isEmpty()
                                    ? ""
                                    : "  (after " + String.join(", ", row.waitsFor()) + ")")))
                .toList());
    return (rows
            + "\n"
            + headline()
            + (dryRun || queued == 0
                ? ""
                : "\nFollow it with `gt wait`, `gt status`"
                    + convoys.stream()
                        .limit(1)
                        .map(id -> " or `gt convoy status " + id + "`")
                        .collect(Collectors.joining())
                    + "."))
        .stripLeading();
  }
}

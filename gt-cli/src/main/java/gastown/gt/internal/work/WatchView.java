package gastown.gt.internal.work;

import static java.util.Objects.requireNonNullElse;

import gastown.commands.internal.Console;
import gastown.roles.internal.Standing;
import gastown.roles.internal.Summary;
import gastown.roles.internal.Watch;
import gastown.roles.internal.logbook.Spending;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Shows a watch: a line for each thing that happens, and a summary at the end. */
public final class WatchView {
  static final int EXIT_INTERRUPTED = 130;

  private static final int BAR_WIDTH = 16;
  private static final Set<String> RESTING = Set.of("not_slung", "queued", "escalated", "reviewed");

  private final Console console;
  private final Map<String, Standing> shown = new HashMap<>();

  private WatchView(Console console) {
    this.console = console;
    console.tintStages();
  }

  public static void follow(
      Console console, Supervisor supervisor, List<String> ids, Optional<Duration> timeout) {
    // A new daemon takes the watch up where a killed one left it.
    List<String> resume =
        new ArrayList<>(console.json() ? List.of("wait", "--json") : List.of("wait"));
    timeout.ifPresent(patience -> resume.add("--timeout=" + patience.toMillis() / 1000.0));
    resume.add("--");
    resume.addAll(ids);
    console.onLoss(resume);

    Watch.Result result = watch(console, supervisor, ids, timeout);
    console.report(result::summary, () -> ending(result));
  }

  /** Shows the progress and sets the exit code; the caller reports the result. */
  static Watch.Result watch(
      Console console, Supervisor supervisor, List<String> ids, Optional<Duration> timeout) {
    Watch.Result result =
        new Watch(supervisor.town(), ids)
            .until(timeout, console.interruption(), new WatchView(console)::show);
    console.exitWith(
        result.end() == Watch.End.INTERRUPTED
            ? EXIT_INTERRUPTED
            : result.summary().allLanded() ? 0 : 1);
    return result;
  }

  private void show(Summary summary) {
    String count =
        "[%d/%d] ".formatted(summary.merged() + summary.reported(), summary.beads().size());
    for (Standing now : summary.beads()) {
      Standing before = shown.put(now.id(), now);
      if (before != null && now.attempt() > Math.max(1, before.attempt())) {
        console.progress(
            count + now.id() + " sent back: " + Printable.line(String.valueOf(now.setback()), 300));
      }
      boolean moved =
          before == null
              ? !now.delivered()
              : !before.stage().equals(now.stage()) || now.attempt() > before.attempt();
      if (moved) {
        news(now).ifPresent(news -> console.progress(count + now.id() + " " + news));
      }
      if (now.waiting() != null && !RESTING.contains(now.stage()) && isNews(before, now)) {
        console.progress(count + now.id() + " " + now.waiting());
      }
    }
    int filled =
        BAR_WIDTH * (summary.merged() + summary.reported()) / Math.max(1, summary.beads().size());
    console.flush(
        "#".repeat(filled)
            + ".".repeat(BAR_WIDTH - filled)
            + " "
            + count
            + stageCounts(summary.beads().stream().filter(bead -> !bead.delivered()).toList()));
  }

  private static boolean isNews(@Nullable Standing before, Standing now) {
    return before == null
        || before.waiting() == null
        || (now.stage().equals("proposed") && !before.waiting().equals(now.waiting()));
  }

  private static Optional<String> news(Standing bead) {
    String title = Printable.line(bead.title(), 80);
    return switch (bead.stage()) {
      case "working" ->
          Optional.of(
              "started by "
                  + bead.polecat()
                  + (bead.attempt() > 1 ? ", attempt " + bead.attempt() : "")
                  + ": "
                  + title);
      case "in_review" -> Optional.of("in review");
      case "reported" -> Optional.of("reported: " + title + "; see `bd show " + bead.id() + "`");
      case "landed" -> Optional.of("landed: " + title);
      case "escalated", "cancelled", "reviewed" -> Optional.of(bead.stage() + ": " + title);
      default -> Optional.empty();
    };
  }

  public static String stageCounts(List<Standing> beads) {
    return beads.stream()
        .collect(
            Collectors.groupingBy(
                bead -> bead.stage().replace('_', ' '), TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .map(count -> count.getValue() + " " + count.getKey())
        .collect(Collectors.joining(", "));
  }

  static String ending(Watch.Result result) {
    Summary summary = result.summary();
    StringBuilder text = new StringBuilder();
    if (result.end() == Watch.End.SETTLED) {
      summary.beads().stream()
          .filter(bead -> !bead.delivered())
          .forEach(
              bead ->
                  text.append(
                      "\n%s %s: %s\n%s"
                          .formatted(
                              bead.id(),
                              bead.stage().replace('_', ' '),
                              Printable.line(bead.title(), 80),
                              requireNonNullElse(bead.waiting(), "").indent(2))));
    }
    if (summary.standstill() != null) {
      text.append("\nThe town is not moving: ").append(summary.standstill()).append('\n');
    }
    text.append(
        String.format(
            Locale.ROOT,
            "\nDispatched %d, merged %d, %ssent back %d, open %d, in %.1f s.",
            summary.dispatched(),
            summary.merged(),
            summary.reported() == 0 ? "" : "reported " + summary.reported() + ", ",
            summary.sentBack(),
            summary.open(),
            summary.seconds()));
    Spending costs = summary.costs();
    if (costs != null && !Objects.equals(costs.tokens(), 0L)) {
      text.append("\nTokens: ")
          .append(costs.tokensText())
          .append(". Cost: ")
          .append(costs.costText())
          .append('.');
    }
    if (result.end() != Watch.End.SETTLED) {
      text.append(result.end() == Watch.End.TIMED_OUT ? "\nTimed out." : "\nStopped watching.")
          .append(" The work goes on: `gt wait` watches again, and `gt stop --all` stops it.");
    }
    return text.toString();
  }
}

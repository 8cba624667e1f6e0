package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.roles.internal.logbook.Charge;
import gastown.roles.internal.logbook.Spending;
import gastown.roles.internal.logbook.Stint;
import gastown.roles.internal.patrol.Outlook;
import gastown.town.internal.post.Member;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Work;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How some slung beads have fared.
 *
 * @param dispatched the beads that a polecat has started on
 * @param sentBack how often any of them went back for another attempt
 * @param open the beads that are not closed
 * @param seconds from their first sling to the last landing, or to now if any is open
 * @param standstill what keeps the whole town still
 * @param costs what their polecats and reviewers used; only in the last summary
 */
public record Summary(
    int dispatched,
    int merged,
    int reported,
    int sentBack,
    int open,
    double seconds,
    @Nullable String standstill,
    @Nullable Spending costs,
    List<Standing> beads) {

  static Summary of(
      List<Outlook> outlooks, List<Bead> beads, Function<Bead, Optional<Work>> workOf) {
    List<Work> works = beads.stream().flatMap(bead -> workOf.apply(bead).stream()).toList();
    List<Standing> standings =
        beads.stream()
            .map(
                bead ->
                    Standing.of(
                        outlooks.stream()
                            .filter(outlook -> outlook.scene().board().job(bead.id()).isPresent())
                            .findFirst(),
                        bead,
                        workOf.apply(bead)))
            .toList();
    Instant now = Instant.now();
    Instant start =
        works.stream()
            .map(Work::order)
            .min(Comparator.comparing(Order::sling))
            .map(Order::slungAt)
            .orElse(now);
    Instant end =
        beads.stream()
            .map(bead -> bead.time("closed_at").orElse(now))
            .max(Comparator.naturalOrder())
            .orElse(now);
    return new Summary(
        (int) works.stream().filter(work -> work.seat() != null).count(),
        (int) standings.stream().filter(Standing::landed).count(),
        (int) standings.stream().filter(bead -> bead.delivered() && !bead.landed()).count(),
        works.stream().mapToInt(work -> work.attempt() - 1).sum(),
        (int) beads.stream().filter(bead -> !bead.isClosed()).count(),
        Math.max(0, Duration.between(start, end).toMillis()) / 1000.0,
        outlooks.stream()
            .flatMap(outlook -> outlook.standstill().stream())
            .findFirst()
            .orElse(null),
        null,
        standings);
  }

  /** A named agent's use is not told apart by bead, so its beads make the sum unknown. */
  Summary withCosts(Stream<Stint> stints) {
    Set<String> ids = beads.stream().map(Standing::id).collect(Collectors.toSet());
    boolean complete =
        beads.stream()
            .noneMatch(
                bead ->
                    bead.polecat() != null && bead.polecat().startsWith(Member.WORKTREE_PREFIX));
    Spending used =
        Spending.of(Charge.of(stints.filter(stint -> ids.contains(stint.bead()))), complete);
    return new Summary(
        dispatched, merged, reported, sentBack, open, seconds, standstill, used, beads);
  }

  /** Work that was to be left for a person has got as far as it was asked to. */
  public boolean allLanded() {
    return beads.stream().allMatch(bead -> bead.delivered() || bead.stage().equals("reviewed"));
  }
}

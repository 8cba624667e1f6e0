package gastown.bd.internal;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Link;
import gastown.beads.internal.Outline;
import gastown.beads.internal.Queries;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "List beads; by default those that are not closed.")
final class ListBeads extends BdAction {
  @Mixin Selection selection = new Selection();

  @Option(names = "--all", description = "Closed and pinned ones too, and no limit.")
  boolean all;

  @Option(names = "--ready", description = "Only those that `bd ready` lists.")
  boolean ready;

  @Option(
      names = "--include-infra",
      description = "Also agents, rigs, roles, convoys and messages.")
  boolean includeInfra;

  @Option(names = "--include-templates", description = "Also templates.")
  boolean includeTemplates;

  @Option(names = "--include-gates", description = "Also gates.")
  boolean includeGates;

  @Mixin Ordering ordering = new Ordering();

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "At most this many; 0 for all. Default: 50.")
  @Nullable Integer limit;

  @Option(
      names = {"--tree", "--pretty"},
      description = "Indent children below their parents. JSON is always flat.")
  boolean tree;

  @Option(
      names = "--flat",
      description = "One row for each; the default, and the same as --tree=false.")
  boolean flat;

  @Override
  void run(BdCall call) {
    selection.route(call);
    Beads beads = call.beads();
    Stream<Bead> selected =
        ready
            ? Queries.ready(
                    beads,
                    Instant.now(),
                    selection.filters.type == null ? Set.of() : Set.of(Queries.Also.BOOKKEEPING))
                .filter(selection.toPredicate(beads))
            : selection
                .in(beads, all)
                .filter(bead -> all || selection.namesStatus() || !bead.flag("pinned"));
    List<Bead> shown =
        call.first(
            requireNonNullElse(limit, all ? 0 : defaultLimit(call)),
            ordering.of(selected.filter(this::isListed)));
    if (tree && !flat && !shown.isEmpty() && !call.console().json()) {
      call.console().print(asTree(beads, shown) + "\n");
    } else {
      call.list(beads, shown, "No issues found.");
    }
  }

  private boolean isListed(Bead bead) {
    boolean hiddenType =
        (bead.type().equals("gate") && !includeGates)
            || ((IssueType.isInfra(bead.type()) || bead.isBookkeeping()) && !includeInfra);
    return (includeTemplates || !bead.isTemplate())
        && (selection.filters.type != null || !hiddenType);
  }

  private static String asTree(Beads beads, List<Bead> shown) {
    Set<String> ids = shown.stream().map(Bead::id).collect(Collectors.toSet());
    // The rest follow the roots, as beads that are each other's parents have no root.
    List<Bead> starts =
        Stream.concat(
                shown.stream().filter(bead -> Collections.disjoint(ids, bead.parents())),
                shown.stream())
            .toList();
    List<Outline> outline =
        Outline.of(
            starts,
            Integer.MAX_VALUE,
            bead ->
                Link.up(beads, bead).stream()
                    .filter(link -> link.edge().isToParent() && ids.contains(link.other().id()))
                    .toList());
    return BeadText.lines(
        outline, row -> BeadText.indent(row.depth()) + BeadText.line(row.bead()), "");
  }

  /** Agents get fewer, as each line costs them tokens. */
  private static int defaultLimit(BdCall call) {
    return call.variable("CLAUDE_CODE").isPresent()
            || call.variable("BD_AGENT_MODE").equals(Optional.of("1"))
        ? 20
        : 50;
  }
}

package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Queries;
import gastown.beads.internal.Status;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The smaller commands that list beads. */
final class Listings {
  private Listings() {}

  /** Whether a bead is a descendant of the typed one; every bead is, if none was typed. */
  static Predicate<Bead> below(Beads beads, @Nullable String typed) {
    return typed == null
        ? bead -> true
        : Set.copyOf(beads.descendants(Ids.forReading(beads, typed).id()))::contains;
  }

  @Command(description = "List the beads that wait for others.")
  static final class Blocked extends BdAction {
    @Option(names = "--parent", paramLabel = "ID", description = "Only this bead's descendants.")
    @Nullable String parent;

    @Override
    void run(BdCall call) {
      Optional.ofNullable(parent).ifPresent(call::route);
      Beads beads = call.beads();
      Predicate<Bead> within = below(beads, parent);
      List<Queries.Blocked> found =
          Queries.blocked(beads).filter(blocked -> within.test(blocked.bead())).toList();
      call.report(
          () ->
              BeadJson.array(
                  found,
                  blocked ->
                      blocked
                          .bead()
                          .toJson()
                          .put("blocked_by_count", blocked.by().size())
                          .set("blocked_by", Json.tree(blocked.by()))),
          () ->
              BeadText.lines(
                  found,
                  blocked ->
                      BeadText.line(blocked.bead())
                          + "\n  blocked by "
                          + String.join(", ", blocked.by()),
                  "Nothing is blocked."));
    }
  }

  @Command(description = "Find beads by title or id; by default those that are not closed.")
  static final class Search extends BdAction {
    @Parameters(
        arity = "1..*",
        paramLabel = "TEXT",
        description = "What to look for, in any letter case.")
    List<String> words = new ArrayList<>();

    @Mixin Selection selection = new Selection();
    @Mixin Ordering ordering = new Ordering();

    @Option(
        names = {"-n", "--limit"},
        paramLabel = "N",
        description = "At most this many; 0 for all. Default: 50.")
    int limit = 50;

    @Override
    void run(BdCall call) {
      selection.route(call);
      Beads beads = call.beads();
      String text = String.join(" ", words);
      Stream<Bead> found =
          beads.all().stream()
              .filter(
                  bead ->
                      (selection.namesStatus() || !bead.isClosed())
                          && (Selection.has(bead.title(), text) || Selection.has(bead.id(), text)))
              .filter(bead -> !bead.type().equals(IssueType.CONVOY) || selection.counts(bead))
              .filter(selection.toPredicate(beads))
              .sorted(Bead.BY_PRIORITY);
      call.list(
          beads,
          call.first(limit, ordering.of(found)),
          "No issues found."
              + (selection.namesStatus() ? "" : " Add --status all to search closed ones too."));
    }
  }

  @Command(description = "List a bead's children, closed ones too.")
  static final class Children extends BdAction {
    @Parameters(paramLabel = "ID", description = "The parent.")
    String id = "";

    @Override
    void run(BdCall call) {
      call.route(id);
      Beads beads = call.beads();
      call.list(beads, beads.children(Ids.forReading(beads, id).id()), "It has no children.");
    }
  }

  @Command(
      description =
          "List open and started beads that nobody has changed for a while, the oldest first.")
  static final class Stale extends BdAction {
    @Option(
        names = {"-d", "--days"},
        paramLabel = "N",
        description = "For at least this many days. Default: 30.")
    int days = 30;

    @Option(
        names = {"-s", "--status"},
        paramLabel = "STATUS",
        description = "This status instead.")
    @Nullable String status;

    @Option(
        names = {"-n", "--limit"},
        paramLabel = "N",
        description = "At most this many; 0 for all. Default: 50.")
    int limit = 50;

    @Override
    void run(BdCall call) {
      if (days < 0) {
        throw new Refusal("--days must be 0 or more.");
      }
      Beads beads = call.beads();
      Set<String> statuses =
          status == null
              ? Set.of(Status.OPEN, Status.IN_PROGRESS)
              : Set.of(Status.parse(status, beads));
      Instant cutoff = Instant.now().minus(Duration.ofDays(days));
      Stream<Bead> stale =
          beads.all().stream()
              .filter(bead -> statuses.contains(bead.status()) && !bead.isEphemeral())
              .map(bead -> Map.entry(bead.updatedAt(), bead))
              .filter(entry -> entry.getKey().isBefore(cutoff))
              .sorted(Map.Entry.comparingByKey())
              .map(Map.Entry::getValue);
      List<Bead> shown = call.first(limit, stale);
      call.report(
          () -> BeadJson.records(shown),
          () ->
              BeadText.lines(
                  shown,
                  bead ->
                      bead.updatedAt().truncatedTo(ChronoUnit.SECONDS) + "  " + BeadText.line(bead),
                  "Nothing is stale."));
    }
  }
}

package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The filters of {@code list}, {@code search} and {@code count}. */
final class Selection {
  @Option(
      names = {"-s", "--status"},
      split = ",",
      paramLabel = "STATUS",
      description = "Only these statuses, or all.")
  List<String> statuses = new ArrayList<>();

  @Mixin FilterOptions filters = new FilterOptions();

  @Option(names = "--parent", paramLabel = "ID", description = "Only this bead's children.")
  @Nullable String parent;

  @Option(names = "--id", split = ",", paramLabel = "ID", description = "Only these beads.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = "--title-contains",
      paramLabel = "TEXT",
      description = "Only those with this in the title.")
  String titlePart = "";

  @Option(
      names = "--rig",
      paramLabel = "RIG",
      description = "That rig's beads, from anywhere in its town.")
  @Nullable String rig;

  void route(BdCall call) {
    Optional.ofNullable(parent).ifPresent(call::route);
    call.routeToRigOrSay(rig);
  }

  /** A town's own records count only if their type is asked for. */
  boolean counts(Bead bead) {
    return filters.type != null || !bead.isBookkeeping();
  }

  boolean namesStatus() {
    return !statuses.isEmpty();
  }

  /**
   * By priority. Settled beads count only if {@code anyStatus} is set, or their status was named.
   */
  Stream<Bead> in(Beads beads, boolean anyStatus) {
    Predicate<Bead> wanted = toPredicate(beads);
    return anyStatus || namesStatus()
        ? beads.all().stream().filter(wanted).sorted(Bead.BY_PRIORITY)
        : beads.unsettled().filter(wanted);
  }

  Predicate<Bead> toPredicate(Beads beads) {
    List<String> wanted =
        statuses.contains("all")
            ? List.of()
            : statuses.stream().map(typed -> Status.parse(typed, beads)).toList();
    Optional<String> parentId =
        Optional.ofNullable(parent).map(typed -> Ids.forReading(beads, typed).id());
    Set<String> named =
        ids.stream()
            .flatMap(typed -> Ids.exact(beads, typed.strip()).stream())
            .map(Bead::id)
            .collect(Collectors.toSet());
    return filters
        .toPredicate()
        .and(
            bead ->
                (wanted.isEmpty() || wanted.contains(bead.status()))
                    && (parentId.isEmpty() || bead.parents().contains(parentId.get()))
                    && (ids.isEmpty() || named.contains(bead.id()))
                    && (titlePart.isEmpty() || has(bead.title(), titlePart)));
  }

  static boolean has(String text, String part) {
    return text.toLowerCase(Locale.ROOT).contains(part.toLowerCase(Locale.ROOT));
  }
}

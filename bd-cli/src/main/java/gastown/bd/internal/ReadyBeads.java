package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Queries;
import gastown.text.internal.Refusal;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "List the open beads that nothing blocks.")
final class ReadyBeads extends BdAction {
  @Mixin FilterOptions filters = new FilterOptions();

  @Option(names = "--parent", paramLabel = "ID", description = "Only this bead's descendants.")
  @Nullable String parent;

  @Option(names = "--include-ephemeral", description = "Also ephemeral beads.")
  boolean includeEphemeral;

  @Option(names = "--include-deferred", description = "Also those whose time has not come.")
  boolean includeDeferred;

  @Option(
      names = {"-s", "--sort"},
      paramLabel = "ORDER",
      description = "priority (default), oldest or hybrid.")
  String sort = "priority";

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "At most this many; 0 for all. Default: 100.")
  int limit = 100;

  @Option(
      names = "--rig",
      paramLabel = "RIG",
      description = "That rig's beads, from anywhere in its town.")
  @Nullable String rig;

  @Option(
      names = "--claim",
      description = "Take the first that has no assignee, and show only that.")
  boolean claim;

  @Override
  protected boolean repeatable() {
    return !claim;
  }

  @Override
  void run(BdCall call) {
    Optional.ofNullable(parent).ifPresent(call::route);
    call.routeToRigOrSay(rig);
    if (claim) {
      Optional<Bead> taken =
          call.write(
              transaction ->
                  Edits.claimFirst(transaction, ready(transaction.beads(), transaction.now())));
      taken.ifPresent(call::touched);
      call.list(call.beads(), taken.stream().toList(), "No ready work to claim.");
    } else {
      Beads beads = call.beads();
      call.list(beads, call.first(limit, ready(beads, Instant.now())), "No ready work.");
    }
  }

  private Stream<Bead> ready(Beads beads, Instant now) {
    Set<Queries.Also> also = EnumSet.allOf(Queries.Also.class);
    also.removeIf(
        kind ->
            !switch (kind) {
              case BOOKKEEPING -> filters.type != null;
              case EPHEMERAL -> includeEphemeral;
              case DEFERRED -> includeDeferred;
            });
    Stream<Bead> ready =
        Queries.ready(beads, now, also)
            .filter(filters.toPredicate().and(Listings.below(beads, parent)));
    return switch (sort) {
      case "priority" -> ready;
      case "oldest" -> ready.sorted(Bead.OLDEST_FIRST);
      case "hybrid" -> ready.sorted(Queries.hybridOrder(now));
      default ->
          throw new Refusal("invalid --sort '" + sort + "'. Use priority, oldest or hybrid.");
    };
  }
}

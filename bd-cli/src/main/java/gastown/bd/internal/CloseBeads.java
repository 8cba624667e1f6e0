package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Queries;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Integration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Close beads.",
      "Closing slung work cancels it and saves what was done. A polecat that closes its own bead submits it, as with `gt done`."
    })
final class CloseBeads extends BdAction {
  @Parameters(
      paramLabel = "ID",
      description = "An id, or the start of one. Default: the last bead that you touched.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = {"-r", "--reason"},
      paramLabel = "TEXT",
      description = "Why. Default: Closed.")
  @Nullable String reason;

  @Option(
      names = {"-f", "--force"},
      description = "Even if it is pinned, blocked, or an epic with open children.")
  boolean force;

  @Option(names = "--suggest-next", description = "Also show the beads that this made ready.")
  boolean suggestNext;

  @Option(
      names = "--claim-next",
      description = "Then take the first ready bead that has no assignee.")
  boolean claimNext;

  @Override
  protected boolean repeatable() {
    return !claimNext && !ids.isEmpty();
  }

  @Override
  void run(BdCall call) {
    List<Bead> closed =
        call.forEach(
            call.orLastTouched(ids), typed -> close(call, Ids.forWriting(call.beads(), typed)));
    List<Bead> unblocked =
        suggestNext ? Queries.freedBy(call.beads(), closed, Instant.now()) : List.of();
    Optional<Bead> claimed =
        claimNext
            ? call.write(
                transaction ->
                    Edits.claimFirst(
                        transaction,
                        Queries.ready(transaction.beads(), transaction.now(), Set.of())))
            : Optional.empty();
    call.touched(claimed.orElse(closed.get(0)));
    call.confirm(
        () -> json(closed, unblocked, claimed),
        () ->
            Stream.of(
                    closed.stream().map(CloseBeads::describe),
                    unblocked.stream().map(bead -> "Now ready: " + BeadText.line(bead)),
                    claimed.stream().map(bead -> "Claimed " + BeadText.line(bead)))
                .flatMap(lines -> lines)
                .collect(Collectors.joining("\n")));
  }

  private JsonNode json(List<Bead> closed, List<Bead> unblocked, Optional<Bead> claimed) {
    ObjectNode json = Json.object().set("closed", BeadJson.records(closed));
    if (suggestNext) {
      json.set("unblocked", BeadJson.records(unblocked));
    }
    if (claimNext) {
      json.set("claimed", claimed.map(Bead::toJson).orElse(null));
    }
    return suggestNext || claimNext ? json : json.path("closed");
  }

  private Bead close(BdCall call, Bead bead) {
    Integration.in(call.beads(), bead.id())
        .filter(any -> !bead.isClosed() && !force)
        .ifPresent(
            epic -> {
              throw new Refusal(
                  "cannot close %s: its branch %s has not landed. Run `gt mq integration land %1$s`, or use --force to close it anyway."
                      .formatted(bead.id(), epic.branch()));
            });
    Optional<String> given = call.fitIfGiven(reason).filter(text -> !text.isBlank());
    return call.closeMeansDone(bead, given)
        ? call.beads().get(bead.id())
        : call.write(
            transaction -> Edits.close(transaction, bead.id(), given.orElse("Closed"), force));
  }

  private static String describe(Bead bead) {
    return bead.isClosed()
        ? "Closed " + bead.id() + ": " + bead.text("close_reason")
        : "Handed in " + bead.id() + ". It closes when its work has landed.";
  }
}

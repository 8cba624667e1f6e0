package gastown.missions.internal;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Readiness;
import gastown.beads.internal.Transaction;
import gastown.beads.internal.ledger.Change;
import gastown.formulas.internal.molecules.Gates;
import gastown.roles.internal.Locator;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Registry;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Work;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An epic whose tasks are issues, and land through pull requests. All that it knows is in the
 * ledger.
 */
public record Mission(Supervisor supervisor, Bead epic, Charter charter) {
  static final String FAILED = "Stopped for good";

  /** What it was started with. */
  public record Charter(List<String> objectives, Policy policy) {
    public Charter {
      objectives = List.copyOf(objectives);
      requireNonNull(policy);
    }
  }

  public record Policy(
      int maxParallelItems,
      boolean reviewerRequired,
      boolean autoMerge,
      BigDecimal watchIntervalSecs) {}

  public record Event(String time, String text) {}

  public static Optional<Mission> of(Supervisor supervisor, Bead bead) {
    return bead.value(Registry.MISSION, Charter.class)
        .map(charter -> new Mission(supervisor, bead, charter));
  }

  /** The oldest first. */
  public static List<Mission> all(Town town, boolean ended) {
    return town.rigs().stream()
        .flatMap(
            rig ->
                (ended ? rig.rig().board().beads().all() : rig.rig().board().registry().missions())
                    .stream().flatMap(bead -> of(rig, bead).stream()))
        .sorted(Comparator.comparing(Mission::epic, Bead.OLDEST_FIRST))
        .toList();
  }

  public static Mission named(Supervisor here, String typed) {
    Town.Held held = new Locator(here).bead(typed);
    return of(held.supervisor(), held.bead())
        .orElseThrow(
            () ->
                new Refusal(
                    held.bead().id() + " is no mission. `gt mission list --all` shows them."));
  }

  /** Closes each mission whose work is all closed. */
  public static void serve(Supervisor supervisor) {
    supervisor
        .timetable()
        .followUp(
            () -> {
              supervisor.rig().lastBoard().registry().missions().stream()
                  .flatMap(epic -> of(supervisor, epic).stream())
                  .filter(mission -> mission.items().stream().allMatch(Bead::isClosed))
                  .forEach(
                      mission ->
                          supervisor
                              .rig()
                              .change(
                                  "mission", transaction -> mission.end(transaction, "Completed")));
              return Optional.empty();
            });
  }

  public String id() {
    return epic.id();
  }

  Rig rig() {
    return supervisor.rig();
  }

  /** As it is now. */
  public Mission again() {
    return new Mission(supervisor, rig().board().beads().get(id()), charter);
  }

  private List<Bead> parts() {
    return rig().board().beads().children(id()).stream().sorted(Bead.OLDEST_FIRST).toList();
  }

  /** What an agent has filed under it, and nobody has slung, is not its work. */
  public List<Bead> items() {
    return parts().stream().filter(bead -> Job.isTask(bead) && Work.of(bead).isPresent()).toList();
  }

  /** Those for its prerequisites outside it. */
  List<Bead> gates() {
    return parts().stream().filter(Gates::isOne).toList();
  }

  /** The gates by which it was stopped. */
  List<String> stops() {
    return Readiness.blockers(rig().board().beads(), epic);
  }

  void end(Transaction transaction, String reason) {
    Stream.concat(
            gates().stream().map(Bead::id),
            stops().stream()
                .filter(id -> transaction.beads().find(id).filter(Gates::isOne).isPresent()))
        .forEach(id -> Gates.resolve(transaction, id, "Its mission has ended"));
    Edits.close(transaction, id(), reason, true);
    transaction.describe(id() + ": " + reason);
  }

  /** The latest of the ledger's changes to it and its parts, the newest first. */
  public List<Event> events(int limit) {
    Map<String, Change> byCommit = new LinkedHashMap<>();
    Stream.concat(Stream.of(epic), parts().stream())
        .flatMap(bead -> Change.of(rig().ledger(), bead.id()).stream())
        .forEach(change -> byCommit.putIfAbsent(change.commit(), change));
    return byCommit.values().stream()
        .sorted(Comparator.comparing((Change change) -> Instant.parse(change.time())).reversed())
        .limit(limit)
        .map(change -> new Event(change.time(), change.summary()))
        .toList();
  }
}

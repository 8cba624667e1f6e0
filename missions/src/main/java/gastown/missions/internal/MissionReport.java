package gastown.missions.internal;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Readiness;
import gastown.formulas.internal.molecules.Gates;
import gastown.roles.internal.patrol.Outlook;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Trouble;
import gastown.town.internal.work.Work;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a mission stands.
 *
 * @param state running, blocked, completed or failed
 * @param watch what is being watched on GitHub
 */
public record MissionReport(
    String id,
    String title,
    String rig,
    String state,
    @Nullable String blockedReason,
    List<String> objectiveRefs,
    Mission.Policy policy,
    String createdAt,
    long done,
    int total,
    List<Item> work,
    List<Watched> watch) {
  /**
   * One issue or task.
   *
   * @param status pending, ready, assigned, running, blocked or done; or cancelled, if it was
   *     closed without a merge
   * @param stage as {@code gt wait} gives it
   */
  public record Item(
      String id,
      @Nullable Integer issue,
      String title,
      String status,
      String stage,
      int attempt,
      List<Integer> dependsOn,
      @Nullable String pullRequest,
      @Nullable String waiting) {}

  public record Watched(String bead, String target, String state) {}

  public static MissionReport of(Mission seen) {
    seen.supervisor().timetable().catchUp();
    Outlook outlook = seen.supervisor().freshOutlook();
    return of(seen.again(), outlook);
  }

  /** As a pass of its rig's patrol saw things. */
  public static MissionReport of(Mission mission, Outlook outlook) {
    List<Item> work = mission.items().stream().map(bead -> item(outlook, bead)).toList();
    Optional<String> blocked =
        Optional.of(mission)
            .filter(any -> !mission.epic().isClosed())
            .flatMap(any -> blocked(mission, outlook, work));
    String ended =
        mission.epic().text("close_reason").equals(Mission.FAILED)
                || work.stream().anyMatch(item -> !item.status().matches("done|cancelled"))
            ? "failed"
            : "completed";
    return new MissionReport(
        mission.id(),
        mission.epic().title(),
        mission.rig().name(),
        mission.epic().isClosed() ? ended : blocked.isPresent() ? "blocked" : "running",
        blocked.orElse(null),
        mission.charter().objectives(),
        mission.charter().policy(),
        mission.epic().text("created_at"),
        work.stream().filter(item -> item.stage().equals("landed")).count(),
        work.size(),
        work,
        watched(mission));
  }

  private static Optional<String> blocked(Mission mission, Outlook outlook, List<Item> work) {
    if (!mission.stops().isEmpty()) {
      return Optional.of("it is stopped. `gt mission resume " + mission.id() + "` goes on.");
    }
    boolean moves = work.stream().anyMatch(item -> item.status().matches("ready|assigned|running"));
    return outlook
        .standstill()
        .or(
            () ->
                Stream.concat(mission.items().stream(), mission.gates().stream())
                    .filter(bead -> !bead.isClosed())
                    .flatMap(bead -> Trouble.of(bead).stream())
                    .map(Trouble::text)
                    .findFirst())
        .or(
            () ->
                work.stream()
                    .filter(item -> !moves && item.waiting() != null)
                    .min(
                        Comparator.comparing(
                            item ->
                                item.stage().equals("escalated")
                                    ? 0
                                    : item.status().equals("blocked") ? 1 : 2))
                    .map(
                        item ->
                            (item.issue() == null ? item.id() : "#" + item.issue())
                                + ": "
                                + item.waiting()));
  }

  private static Item item(Outlook outlook, Bead bead) {
    Work work = Work.of(bead).orElseThrow();
    PullRequest pull = PullRequest.of(bead);
    JsonNode source = bead.json(Kickoff.ISSUE);
    return new Item(
        bead.id(),
        source.has("number") ? Integer.valueOf(source.path("number").asInt()) : null,
        bead.title(),
        status(outlook, bead, work),
        work.stage().label(),
        work.attempt(),
        source.path("depends_on").valueStream().map(JsonNode::asInt).toList(),
        pull.number() == 0 ? null : pull.url(),
        bead.isClosed()
            ? null
            : work.finished()
                ? "it was taken back. `gt mission resume` starts it again."
                : outlook.whyWaiting(new Job(bead, work)).orElse(null));
  }

  private static String status(Outlook outlook, Bead bead, Work work) {
    if (bead.isClosed() || !work.underWay()) {
      return !bead.isClosed() ? "blocked" : work.delivered() ? "done" : "cancelled";
    }
    if (!(work.stage() instanceof Stage.Queued)) {
      return "running";
    }
    return !Readiness.blockers(outlook.scene().board().beads(), bead).isEmpty()
        ? "pending"
        : work.seat() == null ? "ready" : "assigned";
  }

  private static List<Watched> watched(Mission mission) {
    return Stream.concat(
            mission.items().stream()
                .filter(bead -> !bead.isClosed() && PullRequest.of(bead).open())
                .map(
                    bead ->
                        watched(
                            bead,
                            PullRequest.of(bead).url(),
                            Optional.of(PullRequest.of(bead).waiting())
                                .filter(text -> !text.isEmpty())
                                .map("waits for "::concat)
                                .orElse("open"))),
            mission.gates().stream()
                .filter(gate -> !gate.isClosed())
                .map(
                    gate ->
                        watched(
                            gate,
                            Gates.of(gate).awaitId(),
                            "a prerequisite outside the mission; waits for it to close")))
        .toList();
  }

  private static Watched watched(Bead bead, String target, String state) {
    return new Watched(bead.id(), target, Trouble.of(bead).map(Trouble::text).orElse(state));
  }
}

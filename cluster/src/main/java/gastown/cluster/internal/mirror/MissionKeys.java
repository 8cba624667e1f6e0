package gastown.cluster.internal.mirror;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Edge;
import gastown.cluster.internal.wire.Keyspace;
import gastown.missions.internal.Mission;
import gastown.missions.internal.MissionReport;
import gastown.text.internal.Json;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Trouble;
import gastown.town.internal.work.Work;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The keys of one mission. */
record MissionKeys(Mission mission, Keyspace keys) {
  private static final int EVENTS_KEPT = 100;
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("'['uuuu-MM-dd HH:mm:ss'] '", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final Pattern ISSUE =
      Pattern.compile("(?:.*/)?([^/]+)/([^/#]+)(?:#|/issues/)(\\d{1,9})");

  /** Each kind of watch on a pull request, with what its finding leads to. */
  private static final Map<String, String> WATCHES =
      Map.of(
          "pr_checks",
          "create_fix_task",
          "bugbot_comments",
          "create_fix_task",
          "review_comments",
          "create_fix_task",
          "mergeability",
          "advance_pipeline");

  String id() {
    return Value.uuidOf(mission.id());
  }

  /** These are read from the ledger's history, which is slow. */
  Map<String, Value> events() {
    return Map.of(
        keys.key("mission", id(), "events"),
        new Value.Items(
            mission.events(EVENTS_KEPT).stream()
                .map(event -> STAMP.format(Instant.parse(event.time())) + event.text())
                .toList()));
  }

  Map<String, Value> state() {
    MissionReport report = MissionReport.of(mission, mission.supervisor().outlook());
    return Map.of(
        keys.key("mission", id()),
        Value.Text.json(run(report)),
        keys.key("mission", id(), "work"),
        byId(report.work().stream().map(this::work)),
        keys.key("mission", id(), "watch"),
        byId(
            report.work().stream()
                .filter(item -> item.pullRequest() != null)
                .flatMap(this::watches)),
        keys.key("mission", id(), "control"),
        byId(mission.epic().json("comments").valueStream().map(this::control)));
  }

  private static Value byId(Stream<ObjectNode> records) {
    return new Value.Hash(
        records.collect(
            Collectors.toMap(
                json -> json.path("id").asText(), ObjectNode::toString, (one, same) -> one)));
  }

  private Bead bead(String id) {
    return mission.supervisor().rig().lastBoard().beads().get(id);
  }

  private ObjectNode run(MissionReport report) {
    Instant progress =
        mission.items().stream()
            .map(Bead::updatedAt)
            .max(Comparator.naturalOrder())
            .orElse(mission.epic().updatedAt());
    ObjectNode json =
        Json.object()
            .put("id", id())
            .put("bead", mission.id())
            .put("title", report.title())
            .put("state", report.state())
            .put("created_at", report.createdAt())
            .put(
                "updated_at",
                Collections.max(List.of(progress, mission.epic().updatedAt())).toString())
            .put("blocked_reason", report.blockedReason())
            .put("dispatcher_last_progress_at", progress.toString())
            .put("dispatcher_help_request_attempts", 0);
    Stream.of(
            "next_wake_at",
            "dispatcher_last_tick_at",
            "dispatcher_last_help_request_at",
            "dispatcher_last_help_request_reason")
        .forEach(json::putNull);
    json.set("policy", Json.tree(report.policy()));
    return json.set(
        "objective_refs",
        Json.tree(report.objectiveRefs().stream().map(MissionKeys::objective).toList()));
  }

  private static ObjectNode objective(String ref) {
    Matcher issue = ISSUE.matcher(ref);
    return issue.matches()
        ? Json.object()
            .put("type", "issue")
            .put("owner", issue.group(1))
            .put("repo", issue.group(2))
            .put("number", Integer.parseInt(issue.group(3)))
        : Json.object().put("type", "doc").put("path", ref);
  }

  private ObjectNode work(MissionReport.Item item) {
    Bead bead = bead(item.id());
    Work work = Work.of(bead).orElseThrow();
    boolean approved =
        work.order().reviewer() != null && item.stage().matches("merging|reviewed|proposed|landed");
    Set<String> parts = mission.items().stream().map(Bead::id).collect(Collectors.toSet());
    ObjectNode json =
        Json.object()
            .put("id", Value.uuidOf(item.id()))
            .put("bead", item.id())
            .put("mission_id", id())
            .put("title", item.title())
            .put("kind", "implement")
            .put("owner_role", bead.json("metadata").path("owner_role").textValue())
            .put("status", item.status().equals("cancelled") ? "done" : item.status())
            .put(
                "assigned_to",
                item.stage().equals("working")
                    ? Value.uuidOf(new Mailbox("", item.id()).key())
                    : null)
            .put("reviewer_approved", approved)
            .put("source_ref", item.issue() == null ? null : bead.text("external_ref"))
            .put("created_at", bead.createdAt().toString())
            .put("updated_at", bead.updatedAt().toString());
    json.set("artifact_refs", Json.tree(Stream.ofNullable(item.pullRequest()).toList()));
    return json.set(
        "depends_on",
        Json.tree(
            bead.edges().stream()
                .filter(Edge::blocks)
                .map(Edge::target)
                .filter(parts::contains)
                .map(Value::uuidOf)
                .toList()));
  }

  private Stream<ObjectNode> watches(MissionReport.Item item) {
    Bead bead = bead(item.id());
    boolean troubled = Trouble.of(bead).isPresent();
    BigDecimal interval = mission.charter().policy().watchIntervalSecs();
    return WATCHES.entrySet().stream()
        .map(
            kind ->
                Json.object()
                    .put("id", Value.uuidOf(item.id() + " " + kind.getKey()))
                    .put("mission_id", id())
                    .put("work_item_id", Value.uuidOf(item.id()))
                    .put("kind", kind.getKey())
                    .put("target_ref", item.pullRequest())
                    .put("interval_secs", interval)
                    .put(
                        "next_due_at",
                        bead.updatedAt().plusSeconds(interval.longValue()).toString())
                    .put(
                        "status",
                        bead.isClosed() || !PullRequest.of(bead).open()
                            ? "done"
                            : troubled ? "snoozed" : "active")
                    .put("on_trigger", kind.getValue())
                    .put("last_check_at", bead.updatedAt().toString())
                    .put("consecutive_failures", troubled ? 1 : 0));
  }

  private ObjectNode control(JsonNode note) {
    return Json.object()
        .put("id", Value.uuidOf(mission.id() + " " + note.path("id").asText()))
        .put("mission_id", id())
        .put("sender", note.path("author").asText())
        .put("body", note.path("text").asText())
        .put("created_at", note.path("created_at").asText())
        .put("processed_at", note.path("created_at").asText());
  }
}

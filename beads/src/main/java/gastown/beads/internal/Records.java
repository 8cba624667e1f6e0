package gastown.beads.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Beads as other tools write and read them. Only what we would misread is refused. */
public final class Records {
  private static final int MAX_ID_LENGTH = 200;
  private static final List<String> DERIVED =
      List.of("_type", "dependency_count", "dependent_count", "comment_count");
  private static final List<String> TIMES =
      List.of("created_at", "updated_at", "started_at", "closed_at", "due_at", "defer_until");
  private static final List<String> TEXTS =
      List.of(
          "title",
          "description",
          "design",
          "acceptance_criteria",
          "notes",
          "status",
          "issue_type",
          "assignee");

  private Records() {}

  /** The record with its counts. */
  public static ObjectNode counted(Beads beads, Bead bead) {
    int dependencies = 0;
    int dependents = 0;
    for (Edge edge : bead.edges()) {
      dependencies += edge.type().equals(Edge.BLOCKS) ? 1 : 0;
    }
    for (String id : beads.dependentIds(bead.id())) {
      for (Edge edge : beads.get(id).edgesTo(bead.id())) {
        dependents += edge.type().equals(Edge.BLOCKS) ? 1 : 0;
      }
    }
    return bead.toJson()
        .put("dependency_count", dependencies)
        .put("dependent_count", dependents)
        .put("comment_count", bead.commentCount());
  }

  /** The lines of an export, in the order of the ids. Without {@code all}, only lasting work. */
  public static Stream<ObjectNode> exported(Beads beads, boolean all) {
    Stream<ObjectNode> issues =
        beads.all().stream()
            .filter(
                bead ->
                    all
                        || !(bead.isEphemeral()
                            || bead.isTemplate()
                            || IssueType.isInfra(bead.type())))
            .sorted(Comparator.comparing(Bead::id))
            .map(
                bead ->
                    Json.object().put("_type", "issue").<ObjectNode>setAll(counted(beads, bead)));
    Stream<ObjectNode> memories =
        Config.MEMORIES.in(beads).entrySet().stream()
            .map(
                memory ->
                    Json.object()
                        .put("_type", "memory")
                        .put("key", memory.getKey())
                        .put("value", memory.getValue()));
    return all ? Stream.concat(issues, memories) : issues;
  }

  static boolean isTombstone(String status) {
    return status.equals("tombstone") || status.equals("deleted");
  }

  /** Takes the object over. */
  static Bead toBead(ObjectNode json) {
    json.remove(DERIVED);
    TIMES.forEach(field -> respell(json, field));
    check(json);
    fillIn(json, "status", Status.OPEN);
    fillIn(json, "issue_type", IssueType.TASK);
    Status.find(json.path("status").asText()).ifPresent(status -> json.put("status", status));
    String type = json.path("issue_type").asText().strip();
    IssueType.find(type)
        .filter(type::equalsIgnoreCase)
        .ifPresent(own -> json.put("issue_type", own));
    // Some old versions left a priority of 0 out.
    json.put(
        "priority",
        json.hasNonNull("priority")
            ? Priority.parse(json.path("priority").asText().replaceFirst("\\.0+$", ""))
            : 0);
    fillIn(json, "created_at", json.path("updated_at").asText(""));
    fillIn(json, "updated_at", json.path("created_at").asText(""));
    if (json.path("wisp").asBoolean()) {
      json.put("ephemeral", true);
    }
    for (JsonNode comment : json.path("comments")) {
      if (comment.path("id").isNumber()) {
        ((ObjectNode) comment).put("id", comment.path("id").asText());
      }
    }
    if (json.path("comments").size() > 1) {
      json.set(
          "comments", Json.array().addAll(json.path("comments").valueStream().distinct().toList()));
    }
    for (JsonNode bond : json.path("bonded_from")) {
      if (bond instanceof ObjectNode object && bond.has("proto_id")) {
        fillIn(object, "source_id", bond.path("proto_id").asText());
      }
    }
    return new Bead(json);
  }

  /** Databases write a space for the T, and strftime an offset without its colon. */
  private static void respell(ObjectNode json, String field) {
    String time = json.path(field).asText("");
    if (time.length() > 19
        && (time.charAt(10) == ' ' || "+-".indexOf(time.charAt(time.length() - 5)) >= 0)) {
      json.put(
          field, time.replaceFirst(" ", "T").replaceFirst(" ?([+-]\\d\\d):?(\\d\\d)$", "$1:$2"));
    }
  }

  private static void check(ObjectNode json) {
    String id = json.path("id").asText("");
    if (!json.path("id").isTextual()
        || id.isBlank()
        || id.length() > MAX_ID_LENGTH
        || !Printable.line(id).equals(id)
        || !UTF_8.newEncoder().canEncode(id)) {
      throw new Refusal("'id' must be 1 to " + MAX_ID_LENGTH + " characters of plain text.");
    }
    if (json.path("title").asText("").isBlank() && !isTombstone(json.path("status").asText())) {
      throw new Refusal(id + " has no title.");
    }
    TEXTS.forEach(field -> require(json, field, "text", JsonNode::isTextual));
    TIMES.forEach(
        field ->
            require(
                json,
                field,
                "a time such as 2026-01-31T09:00:00Z",
                time ->
                    time.isTextual()
                        && (time.asText().isEmpty()
                            || Times.stored(time.asText()).filter(Times::isWritable).isPresent())));
    requireList(json, "labels", "a list of text", JsonNode::isTextual);
    requireList(json, "comments", "a list of objects", JsonNode::isObject);
    requireList(
        json,
        "dependencies",
        "a list of objects with a depends_on_id",
        edge -> edge.path("depends_on_id").isTextual());
  }

  private static void requireList(
      ObjectNode json, String field, String form, Predicate<JsonNode> fits) {
    require(json, field, form, list -> list.isArray() && list.valueStream().allMatch(fits));
  }

  private static void require(
      ObjectNode json, String field, String form, Predicate<JsonNode> fits) {
    if (json.hasNonNull(field) && !fits.test(json.path(field))) {
      throw new Refusal(
          "'%s' must be %s, not %s."
              .formatted(field, form, Printable.line(json.path(field).toString(), 60)));
    }
  }

  private static void fillIn(ObjectNode json, String field, String value) {
    if (json.path(field).asText("").isEmpty() && !value.isEmpty()) {
      json.put(field, value);
    }
  }
}

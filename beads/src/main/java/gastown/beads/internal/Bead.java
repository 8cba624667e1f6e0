package gastown.beads.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One bead: an immutable JSON object with typed access to the fields that we know. Fields that we
 * do not know are carried along untouched.
 */
public final class Bead {
  /** Priority first, then the newest, then by id: the order of {@code bd list}. */
  public static final Comparator<Bead> BY_PRIORITY =
      Comparator.comparingInt(Bead::priority)
          .thenComparing(Bead::createdAt, Comparator.reverseOrder())
          .thenComparing(Bead::id);

  public static final Comparator<Bead> OLDEST_FIRST =
      Comparator.comparing(Bead::createdAt).thenComparing(Bead::id);

  /** The field in which a town keeps the state of slung work. */
  public static final String SUPERVISION = "gastown";

  /** The field that names the formula which a bead was poured from. */
  public static final String FORMULA = "source_formula";

  public static final String MOLECULE = "molecule";

  private static final int MAX_TITLE_BYTES = 500;
  private static final int FEW_EDGES = 16;
  private static final Set<String> KEPT_WHEN_ZERO = Set.of("priority", "estimated_minutes");

  private final ObjectNode fields;
  private final String id;
  private final int priority;
  private final Instant createdAt;
  private final List<Edge> edges;
  // Made on demand: each of a hub's targets would otherwise search all its edges.
  private volatile @Nullable Map<String, List<Edge>> edgesByTarget;

  /** Takes the object over: the caller must not change it afterwards. */
  public Bead(ObjectNode fields) {
    this(fields, Times.stored(fields.path("created_at").asText()).orElse(Instant.EPOCH));
  }

  private Bead(ObjectNode fields, Instant createdAt) {
    this.fields = fields;
    this.id = fields.path("id").asText();
    this.priority = fields.path("priority").asInt();
    this.createdAt = createdAt;
    this.edges =
        fields
            .path("dependencies")
            .valueStream()
            .map(
                edge ->
                    new Edge(
                        edge.path("depends_on_id").asText(),
                        edge.path("type").asText(Edge.BLOCKS),
                        edge.path("metadata").asText()))
            .toList();
  }

  public static Bead create(String id, String title, String actor, Instant now) {
    ObjectNode fields = Json.object();
    fields.put("id", id).put("title", checkedTitle(title)).put("status", Status.OPEN);
    fields.put("priority", Priority.DEFAULT).put("issue_type", IssueType.TASK);
    fields
        .put("created_at", now.toString())
        .put("created_by", actor)
        .put("updated_at", now.toString());
    return new Bead(fields, now);
  }

  public static String checkedTitle(String title) {
    int bytes = title.getBytes(UTF_8).length;
    if (title.isBlank()) {
      throw new Refusal("the title is empty. Give one.");
    }
    if (bytes > MAX_TITLE_BYTES) {
      throw new Refusal(
          "the title has %d bytes, and the limit is %d. Move the rest to the description."
              .formatted(bytes, MAX_TITLE_BYTES));
    }
    return title;
  }

  public String id() {
    return id;
  }

  public String title() {
    return text("title");
  }

  public String status() {
    return fields.path("status").asText(Status.OPEN);
  }

  public String type() {
    return fields.path("issue_type").asText(IssueType.TASK);
  }

  public int priority() {
    return priority;
  }

  public String assignee() {
    return text("assignee");
  }

  public Instant createdAt() {
    return createdAt;
  }

  public Instant updatedAt() {
    return time("updated_at").orElse(createdAt);
  }

  /** An ephemeral bead stays in this clone. */
  public boolean isEphemeral() {
    return flag("ephemeral");
  }

  /**
   * Whether it is a town's own record, such as a mail or a convoy, which is not counted as work.
   */
  public boolean isBookkeeping() {
    return isEphemeral() && (IssueType.isInfra(type()) || type().equals(IssueType.CONVOY));
  }

  public int commentCount() {
    return fields.path("comments").size();
  }

  public List<Edge> edges() {
    return edges;
  }

  /** Its edges to one bead. */
  List<Edge> edgesTo(String target) {
    if (edges.size() > FEW_EDGES && edgesByTarget == null) {
      edgesByTarget = edges.stream().collect(Collectors.groupingBy(Edge::target));
    }
    Map<String, List<Edge>> index = edgesByTarget;
    return index != null
        ? index.getOrDefault(target, List.of())
        : edges.stream().filter(edge -> edge.target().equals(target)).toList();
  }

  public List<String> parents() {
    return edges.isEmpty()
        ? List.of()
        : edges.stream().filter(Edge::isToParent).map(Edge::target).toList();
  }

  public List<String> labels() {
    return fields.path("labels").valueStream().map(JsonNode::asText).toList();
  }

  public boolean isClosed() {
    return status().equals(Status.CLOSED);
  }

  /** A settled bead blocks nothing. */
  public boolean isSettled() {
    return isClosed() || status().equals(Status.PINNED);
  }

  public boolean isEpic() {
    return type().equals(IssueType.EPIC);
  }

  /** Whether it stands for the tasks below it. */
  public boolean isGroup() {
    return isEpic() || type().equals(MOLECULE);
  }

  /**
   * A field that holds a record. An import can put anything there, and what does not fit counts as
   * nothing.
   */
  public <T> Optional<T> value(String field, Class<T> type) {
    try {
      return Optional.of(json(field))
          .filter(JsonNode::isObject)
          .map(object -> Json.convert(object, type));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  public boolean isTemplate() {
    return flag("is_template");
  }

  /** A text field; empty when absent. */
  public String text(String field) {
    return fields.path(field).asText("");
  }

  public boolean flag(String field) {
    return fields.path(field).asBoolean();
  }

  public Optional<Instant> time(String field) {
    return Times.stored(text(field));
  }

  /** A copy of a field; a missing node when absent. */
  public JsonNode json(String field) {
    return fields.path(field).deepCopy();
  }

  /** A copy of the whole record. */
  public ObjectNode toJson() {
    return fields.deepCopy();
  }

  /** Sets a field, or removes it if the value is null, empty, false or zero. */
  public Bead with(String field, @Nullable Object value) {
    JsonNode node =
        value == null
            ? NullNode.getInstance()
            : value instanceof String || value instanceof Instant
                ? TextNode.valueOf(value.toString())
                : Json.tree(value);
    ObjectNode copy = Json.object().setAll(fields);
    if (isEmpty(node) && !(node.isNumber() && KEPT_WHEN_ZERO.contains(field))) {
      copy.remove(field);
    } else {
      copy.set(field, node);
    }
    return field.equals("created_at") ? new Bead(copy) : new Bead(copy, createdAt);
  }

  public Bead withLabels(Collection<String> labels) {
    return with(
        "labels",
        labels.stream()
            .map(String::strip)
            .filter(label -> !label.isEmpty())
            .distinct()
            .sorted()
            .toList());
  }

  /** Keeps {@code closed_at} set exactly when closed, and notes the first start. */
  public Bead withStatus(String status, Instant now) {
    Bead moved = with("status", status);
    if (status.equals(Status.CLOSED)) {
      return isClosed() ? moved : moved.with("closed_at", now);
    }
    Bead unclosed = moved.with("closed_at", null).with("close_reason", null);
    boolean starts = status.equals(Status.IN_PROGRESS) && text("started_at").isEmpty();
    return starts ? unclosed.with("started_at", now) : unclosed;
  }

  public Bead closed(String reason, Instant now) {
    return withStatus(Status.CLOSED, now).with("close_reason", reason);
  }

  /** Adds edges without checking them; {@link Dependencies#add} checks. */
  public Bead withEdges(Collection<String> targets, String type, String actor, Instant now) {
    ArrayNode all = edgesExcept(edge -> false);
    for (String target : targets) {
      all.addObject()
          .put("issue_id", id)
          .put("depends_on_id", target)
          .put("type", type)
          .put("created_at", now.toString())
          .put("created_by", actor);
    }
    return with("dependencies", all);
  }

  /** The same for one edge that has metadata. */
  public Bead withEdge(Edge edge, String actor, Instant now) {
    ArrayNode all =
        withEdges(List.of(edge.target()), edge.type(), actor, now).edgesExcept(any -> false);
    ((ObjectNode) all.get(all.size() - 1)).put("metadata", edge.metadata());
    return with("dependencies", all);
  }

  public Bead withoutEdges(Predicate<Edge> unwanted) {
    return with("dependencies", edgesExcept(unwanted));
  }

  /** The bead with the new id in place of the old: its own, and at both ends of its edges. */
  public Bead withIdReplaced(String old, String replacement) {
    ObjectNode copy = toJson();
    Stream.of(
            Stream.<JsonNode>of(copy),
            copy.path("dependencies").valueStream(),
            copy.path("comments").valueStream())
        .flatMap(parts -> parts)
        .forEach(
            part ->
                Stream.of("id", "issue_id", "depends_on_id")
                    .filter(field -> part.path(field).asText().equals(old))
                    .forEach(field -> ((ObjectNode) part).put(field, replacement)));
    return new Bead(copy);
  }

  private ArrayNode edgesExcept(Predicate<Edge> unwanted) {
    ArrayNode kept = Json.array();
    for (int i = 0; i < edges.size(); i++) {
      if (!unwanted.test(edges.get(i))) {
        kept.add(fields.path("dependencies").get(i));
      }
    }
    return kept;
  }

  /**
   * Beside its id, a bead is known by when it was made. Some of Beads' exports round that to a
   * second.
   */
  public boolean isVersionOf(Bead other) {
    boolean rounded =
        Stream.of(this, other).anyMatch(bead -> bead.createdAt.get(ChronoField.NANO_OF_SECOND) == 0)
            && Duration.between(createdAt, other.createdAt).abs().toSeconds() == 0;
    return createdAt.equals(other.createdAt) || (rounded && title().equals(other.title()));
  }

  /** The fields that differ, leaving out {@code updated_at}. */
  public List<String> differencesFrom(Bead other) {
    return Stream.concat(fields.propertyStream(), other.fields.propertyStream())
        .map(Map.Entry::getKey)
        .distinct()
        .filter(
            field ->
                !field.equals("updated_at") && !fields.path(field).equals(other.fields.path(field)))
        .toList();
  }

  private static boolean isEmpty(JsonNode node) {
    return switch (node.getNodeType()) {
      case NULL, MISSING -> true;
      case STRING -> node.asText().isEmpty();
      case BOOLEAN -> !node.asBoolean();
      case NUMBER -> node.asDouble() == 0;
      default -> node.isEmpty();
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bead bead && fields.equals(bead.fields);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return fields.toString();
  }
}

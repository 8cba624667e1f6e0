package gastown.bd.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Link;
import gastown.commands.internal.Table;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Beads as text for people. */
final class BeadText {
  private static final int MAX_INDENT = 50;

  private BeadText() {}

  static String rows(List<Bead> beads) {
    return Table.of(beads.stream().map(BeadText::cells).toList());
  }

  static List<String> cells(Bead bead) {
    return List.of(
        bead.id(), "P" + bead.priority(), bead.type(), bead.status(), Printable.line(bead.title()));
  }

  static String line(Bead bead) {
    return bead.id()
        + ": "
        + Printable.line(bead.title())
        + " [P"
        + bead.priority()
        + ", "
        + bead.status()
        + "]";
  }

  /**
   * Past some depth only a number grows, so that a long chain's output does not grow as its square.
   */
  static String indent(int depth) {
    return depth <= MAX_INDENT ? "  ".repeat(depth) : "  ".repeat(MAX_INDENT) + "(" + depth + ") ";
  }

  static <T> String lines(List<T> items, Function<T, String> line, String ifNone) {
    return items.isEmpty() ? ifNone : items.stream().map(line).collect(Collectors.joining("\n"));
  }

  static String comments(Bead bead) {
    return bead.json("comments")
        .valueStream()
        .map(
            comment ->
                Printable.line(
                        comment.path("author").asText()
                            + ", "
                            + comment.path("created_at").asText())
                    + "\n"
                    + comment.path("text").asText().indent(2))
        .collect(Collectors.joining());
  }

  static String details(Beads beads, Bead bead) {
    StringBuilder text = new StringBuilder(bead.id() + ": " + Printable.line(bead.title()) + "\n");
    fact(
        text,
        "Status",
        bead.status()
            + (bead.isClosed() && !bead.text("close_reason").isEmpty()
                ? " (" + bead.text("close_reason") + ")"
                : ""));
    fact(text, "Priority", "P" + bead.priority());
    fact(text, "Type", bead.type());
    fact(text, "Assignee", bead.assignee());
    fact(text, "Labels", String.join(", ", bead.labels()));
    fact(
        text,
        "Created",
        bead.text("created_at")
            + (bead.text("created_by").isEmpty() ? "" : " by " + bead.text("created_by")));
    fact(text, "Updated", bead.text("updated_at"));
    fact(text, "Due", bead.text("due_at"));
    fact(text, "Deferred until", bead.text("defer_until"));
    fact(text, "Estimate in minutes", bead.text("estimated_minutes"));
    fact(text, "External ref", bead.text("external_ref"));
    fact(text, "Ephemeral", bead.isEphemeral() ? "yes; it stays in this clone" : "");
    Work.of(bead).ifPresent(work -> addWork(text, work));
    section(text, "Description", bead.text("description"));
    section(text, "Design", bead.text("design"));
    section(text, "Acceptance criteria", bead.text("acceptance_criteria"));
    section(text, "Notes", bead.text("notes"));
    section(text, "Command", bead.text("command"));
    section(
        text,
        "Metadata",
        bead.json("metadata").isMissingNode() ? "" : Json.pretty(bead.json("metadata")));
    section(
        text,
        "Depends on",
        Table.of(
            bead.edges().stream()
                .map(edge -> related(edge.target(), edge.type(), beads))
                .toList()));
    section(
        text,
        "Needed by",
        Table.of(
            Link.up(beads, bead).stream()
                .map(link -> related(link.other().id(), link.edge().type(), beads))
                .toList()));
    section(text, "Comments", comments(bead));
    return text.toString();
  }

  private static void addWork(StringBuilder text, Work work) {
    fact(
        text,
        "Stage",
        work.stage().label() + ", attempt " + work.attempt() + ", for " + work.order().target());
    if (work.stage() instanceof Stage.Escalated escalated) {
      fact(text, "Escalated", escalated.reason());
    } else {
      Optional.ofNullable(work.setback())
          .ifPresent(setback -> fact(text, "Sent back", setback.reason()));
    }
    Optional.ofNullable(work.seat())
        .filter(seat -> !work.finished())
        .ifPresent(seat -> fact(text, "Branch", seat.branch()));
  }

  private static List<String> related(String id, String type, Beads beads) {
    Optional<Bead> bead = beads.findAnywhere(id);
    return List.of(
        id, type, bead.map(Bead::status).orElse("elsewhere"), bead.map(Bead::title).orElse(""));
  }

  private static void fact(StringBuilder text, String name, String value) {
    if (!value.isEmpty()) {
      text.append(name).append(": ").append(Printable.line(value)).append('\n');
    }
  }

  private static void section(StringBuilder text, String name, String body) {
    if (!body.isBlank()) {
      text.append('\n').append(name).append(":\n").append(body.indent(2));
    }
  }
}

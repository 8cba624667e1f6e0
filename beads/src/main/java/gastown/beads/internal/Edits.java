package gastown.beads.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** The changes that {@code bd} makes, each with Beads' rules for it. */
public final class Edits {
  private Edits() {}

  /** Stores a new bead under a chosen id, the next id below its parent, or a random one. */
  public static Bead create(
      Transaction transaction,
      String title,
      Optional<String> chosenId,
      Optional<String> typedParent,
      boolean ephemeral) {
    Beads beads = transaction.beads();
    Optional<Bead> parent = typedParent.map(typed -> Ids.forWriting(beads, typed));
    // Other clones cannot see that an ephemeral bead has taken a number below a shared one.
    String id =
        chosenId
            .or(
                () ->
                    parent
                        .filter(bead -> !ephemeral || bead.isEphemeral())
                        .map(bead -> Ids.nextChild(bead.id(), beads)))
            .orElseGet(() -> ephemeral ? Ids.freshWisp(beads) : Ids.fresh(beads));
    if (chosenId.isPresent() && !Ids.isWellFormed(id)) {
      throw new Refusal(
          "invalid id '" + id + "'. Use up to 100 letters, digits, '.', '-' and '_'.");
    }
    if (((chosenId.isPresent() && !ephemeral) ? beads.findAnywhere(id) : beads.find(id))
        .isPresent()) {
      throw new Refusal(
          id + " already exists. Choose another id, or change that bead with `bd update`.");
    }
    Bead bead =
        Bead.create(id, title, transaction.actor(), transaction.exactTime())
            .with("ephemeral", ephemeral);
    transaction.put(bead.withLabels(parent.map(Bead::labels).orElse(List.of())));
    parent.ifPresent(above -> Dependencies.add(transaction, id, above.id(), Edge.PARENT_CHILD));
    transaction.describe("create " + id + ": " + title);
    return transaction.beads().get(id);
  }

  /**
   * Applies one item of {@code --deps}: {@code ID}, {@code TYPE:ID}, or {@code blocks:ID}, which
   * points the other way.
   */
  public static void link(Transaction transaction, String id, String item) {
    int colon = item.startsWith("external:") ? -1 : item.indexOf(':');
    String type = colon < 0 ? Edge.BLOCKS : item.substring(0, colon).strip();
    String other = Dependencies.target(transaction.beads(), item.substring(colon + 1).strip());
    if (colon >= 0 && type.equals(Edge.BLOCKS)) {
      Dependencies.add(transaction, other, id, type);
    } else {
      Dependencies.add(transaction, id, other, type);
    }
  }

  /** Moves the bead under another parent; an empty id leaves it with none. */
  public static void reparent(Transaction transaction, String id, String typedParent) {
    transaction.put(transaction.beads().get(id).withoutEdges(Edge::isToParent));
    if (!typedParent.isEmpty()) {
      Dependencies.add(
          transaction,
          id,
          Ids.forWriting(transaction.beads(), typedParent).id(),
          Edge.PARENT_CHILD);
    }
  }

  public static Bead claimed(Bead bead, String actor, Instant now) {
    if (!bead.assignee().isEmpty() && !bead.assignee().equals(actor)) {
      throw new Refusal(
          "%s is already claimed by %s. `bd ready` lists other work."
              .formatted(bead.id(), bead.assignee()));
    }
    boolean repeat = bead.status().equals(Status.IN_PROGRESS) && bead.assignee().equals(actor);
    if (!repeat && !bead.status().equals(Status.OPEN)) {
      throw new Refusal(
          "%s is %s, and only an open bead can be claimed.".formatted(bead.id(), bead.status()));
    }
    return bead.with("assignee", actor).withStatus(Status.IN_PROGRESS, now);
  }

  public static Bead close(Transaction transaction, String id, String reason, boolean force) {
    Bead bead = transaction.beads().get(id);
    if (bead.isTemplate()) {
      throw new Refusal(id + " is a template, and templates are never closed.");
    }
    if (bead.isClosed()) {
      return bead;
    }
    Optional<String> objection = force ? Optional.empty() : objection(transaction.beads(), bead);
    if (objection.isPresent()) {
      throw new Refusal(
          "cannot close %s: %s. Use --force to close it anyway.".formatted(id, objection.get()));
    }
    transaction.describe("close " + id + ": " + reason);
    Bead closed = transaction.put(bead.closed(reason, transaction.now()));
    closeFinishedMolecules(transaction, closed);
    return closed;
  }

  /** A molecule ends with its last step. A plain epic waits for a person. */
  public static void closeFinishedMolecules(Transaction transaction, Bead step) {
    Deque<String> parents = new ArrayDeque<>(step.parents());
    while (!parents.isEmpty()) {
      Beads beads = transaction.beads();
      beads
          .find(parents.remove())
          .filter(root -> endsWithItsChildren(root))
          .filter(
              root ->
                  !root.isSettled()
                      && !root.isTemplate()
                      && beads.children(root.id()).stream().allMatch(Bead::isClosed))
          .ifPresent(
              root ->
                  parents.addAll(
                      transaction
                          .put(root.closed("All steps are closed", transaction.now()))
                          .parents()));
    }
  }

  /** A plain step that was given children has work of its own. */
  private static boolean endsWithItsChildren(Bead parent) {
    return parent.text(Bead.FORMULA).isEmpty()
        ? parent.type().equals(Bead.MOLECULE)
            || parent.isEphemeral()
            || (parent.isEpic() && parent.labels().contains("template"))
        : parent.isGroup();
  }

  /** Takes the first of the candidates that nobody has. */
  public static Optional<Bead> claimFirst(Transaction transaction, Stream<Bead> candidates) {
    return candidates
        .filter(bead -> bead.assignee().isEmpty())
        .findFirst()
        .map(
            bead -> {
              transaction.describe("claim " + bead.id());
              return transaction.put(claimed(bead, transaction.actor(), transaction.now()));
            });
  }

  /** Adds a comment, and gives it. */
  public static ObjectNode comment(Transaction transaction, String id, String author, String text) {
    if (text.isBlank()) {
      throw new Refusal("the comment is empty. Give its text.");
    }
    Bead bead = transaction.beads().get(id);
    ObjectNode comment =
        Json.object()
            .put("id", UUID.randomUUID().toString())
            .put("issue_id", id)
            .put("author", author)
            .put("text", text)
            .put("created_at", transaction.exactTime().toString());
    transaction.put(
        bead.with(
            "comments",
            Json.array()
                .addAll(bead.json("comments").valueStream().toList())
                .add(comment.deepCopy())));
    return comment;
  }

  private static Optional<String> objection(Beads beads, Bead bead) {
    if (bead.flag("pinned") || bead.status().equals(Status.PINNED)) {
      return Optional.of("it is pinned");
    }
    List<String> blockers = new Readiness(beads).directBlockers(bead);
    if (!blockers.isEmpty()) {
      return Optional.of("it is blocked by open issues " + blockers);
    }
    long open =
        bead.isEpic()
            ? beads.children(bead.id()).stream().filter(child -> !child.isClosed()).count()
            : 0;
    return open > 0
        ? Optional.of("it is an epic with open children (" + open + ")")
        : Optional.empty();
  }
}

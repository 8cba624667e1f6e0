package gastown.town.internal.work;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Status;
import gastown.text.internal.Json;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the town knows of a slung bead, kept in one field of it. Only a {@link Move} changes it.
 *
 * @param town the clone that supervises it
 * @param attempt the current attempt since it was slung, from 1
 * @param run counts every dispatch and retry ever, so that a late word from an earlier polecat can
 *     be told
 */
public record Work(
    String town,
    Order order,
    Stage stage,
    int attempt,
    int run,
    @Nullable Seat seat,
    @Nullable Setback setback) {

  /** An import can put anything into the field; what no town could have written is not work. */
  public static Optional<Work> of(Bead bead) {
    JsonNode json = bead.json(Bead.SUPERVISION);
    boolean whole =
        Stream.of("/town", "/order/sling", "/order/agent", "/order/target", "/stage/name")
            .allMatch(part -> json.at(part).isTextual());
    try {
      return whole ? Optional.of(Json.convert(json, Work.class)) : Optional.empty();
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /**
   * The work of a bead that is slung now. One that was escalated keeps its worktree and reason,
   * unless it goes to somebody else.
   */
  public static Work slung(String town, Order order, Optional<Work> before) {
    Optional<Work> resumed =
        before
            .filter(work -> work.town.equals(town) && !work.finished() && !work.isByHand())
            .filter(work -> work.member().equals(Optional.ofNullable(order.assignee())));
    return new Work(
        town,
        order,
        new Stage.Queued(),
        1,
        before.map(Work::run).orElse(0),
        resumed.map(Work::seat).orElse(null),
        resumed.map(Work::setback).orElse(null));
  }

  /** A person's own branch, on its way through the same gate. */
  public static Work byHand(
      String town, Order order, Seat seat, String commit, Optional<Work> before) {
    int run = before.map(Work::run).orElse(0) + 1;
    return new Move.Submit(run, commit)
        .applyTo(new Work(town, order, new Stage.Working(), 1, run, seat, null));
  }

  @JsonIgnore
  public boolean isByHand() {
    return seat != null && seat.isByHand();
  }

  public boolean finished() {
    return delivered() || stage instanceof Stage.Cancelled;
  }

  /** Whether its commit has landed, or its report is in. */
  public boolean delivered() {
    return stage instanceof Stage.Landed || stage instanceof Stage.Reported;
  }

  /** Whether the town moves it on by itself. */
  public boolean underWay() {
    return !finished() && !(stage instanceof Stage.Escalated) && !(stage instanceof Stage.Reviewed);
  }

  /** The commit that is in review or waits to be merged. */
  public Optional<String> submitted() {
    if (stage instanceof Stage.InReview review) {
      return Optional.of(review.commit());
    }
    return stage instanceof Stage.Merging merging
        ? Optional.of(merging.commit())
        : Optional.empty();
  }

  /** The commit that waits for its pull request. */
  public Optional<String> proposed() {
    return stage instanceof Stage.Reviewed reviewed && reviewed.proposed()
        ? Optional.of(reviewed.commit())
        : Optional.empty();
  }

  /** The commit that could still be rejected. */
  public Optional<String> handedIn() {
    return stage instanceof Stage.Reviewed reviewed
        ? Optional.of(reviewed.commit())
        : submitted().or(this::awaitingVerdict);
  }

  /** The commit that a verdict would be about. */
  public Optional<String> awaitingVerdict() {
    if (stage instanceof Stage.Escalated escalated) {
      return Optional.ofNullable(escalated.unreviewed());
    }
    return stage instanceof Stage.InReview ? submitted() : Optional.empty();
  }

  /** Every stage after the first dispatch has a seat. */
  public Seat occupiedSeat() {
    return requireNonNull(seat, "the bead has not been dispatched");
  }

  /** The named agent that has been working on it. */
  public Optional<String> member() {
    return Optional.ofNullable(seat).flatMap(Seat::member);
  }

  Work at(Stage next) {
    return new Work(town, order, next, attempt, run, seat, setback);
  }

  /** The bead with this work, and with the status and assignee that Beads' own tools expect. */
  public Bead onto(Bead bead, String rig, Instant now) {
    Bead marked = bead.with(Bead.SUPERVISION, this);
    if (stage instanceof Stage.Landed landed) {
      return marked.closed(
          "Merged into "
              + order.target()
              + " as "
              + landed.merge().substring(0, 12)
              + (order.untested() ? ", without the checks" : ""),
          now);
    }
    if (stage instanceof Stage.Reported) {
      return marked.closed("Reported", now);
    }
    if (bead.isClosed()) {
      return marked;
    }
    return stage instanceof Stage.Working
            || stage instanceof Stage.Reviewed
            || submitted().isPresent()
        ? marked
            .withStatus(Status.IN_PROGRESS, now)
            .with(
                "assignee",
                isByHand() ? bead.assignee() : Seat.address(rig, occupiedSeat().polecat()))
        : marked.withStatus(Status.OPEN, now).with("assignee", null);
  }
}

package gastown.formulas.internal.molecules;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Step;
import gastown.text.internal.Durations;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Beads that stand for something outside the ledger, and block a step until it has happened. */
public final class Gates {
  public static final String TYPE = "gate";
  public static final String TIMER = "timer";
  public static final String WAITERS = "waiters";
  private static final String AWAIT_TYPE = "await_type";
  private static final String AWAIT_ID = "await_id";
  private static final String TIMEOUT = "timeout";

  private Gates() {}

  public static boolean isOne(Bead bead) {
    return bead.type().equals(TYPE);
  }

  /** Beads keeps a timeout in nanoseconds; a proto keeps it as it was written. */
  public static Step.Gate of(Bead bead) {
    JsonNode timeout = bead.json(TIMEOUT);
    return new Step.Gate(
        bead.text(AWAIT_TYPE),
        bead.text(AWAIT_ID),
        timeout.isNumber()
            ? Durations.text(Duration.ofNanos(timeout.asLong()))
            : timeout.asText(""));
  }

  static Bead marked(Bead bead, Step.Gate gate) {
    return bead.with("issue_type", TYPE)
        .with(
            Step.TITLE,
            Printable.line(("Gate: " + gate.type() + " " + gate.awaitId()).strip(), 120))
        .with(AWAIT_TYPE, gate.type())
        .with(AWAIT_ID, gate.awaitId())
        .with(TIMEOUT, gate.timeout());
  }

  /** The bead as that gate. Refuses one that could never open. */
  public static Bead checked(Bead bead, Step.Gate gate) {
    Optional<Duration> timeout =
        Optional.of(gate.timeout())
            .filter(text -> !text.isEmpty())
            .map(text -> Durations.parse("a gate's timeout", text));
    if ((gate.type().equals(TIMER) && timeout.isEmpty())
        || (gate.type().equals("bead") && gate.awaitId().isEmpty())
        || timeout.filter(time -> time.toDays() > 36_500).isPresent()) {
      throw new Refusal(
          "a timer gate needs a timeout of at most a hundred years, and a bead gate the id that it awaits. Give that.");
    }
    // A timer of no length must not lose its field.
    return marked(bead, gate)
        .with(TIMEOUT, timeout.map(time -> Math.max(1, time.toNanos())).orElse(0L));
  }

  public static boolean isOnGitHub(Bead gate) {
    return gate.text(AWAIT_TYPE).matches("gh:(pr|run|issue)");
  }

  /** When a timer runs out. */
  public static Optional<Instant> due(Bead gate) {
    return Optional.of(gate.json(TIMEOUT))
        .filter(timeout -> timeout.isNumber() && gate.text(AWAIT_TYPE).equals(TIMER))
        .map(timeout -> gate.createdAt().plusNanos(timeout.asLong()));
  }

  /** The bead that it waits for, which may be written as RIG:ID. */
  public static Optional<String> awaitedBead(Bead gate) {
    return Optional.of(gate.text(AWAIT_ID).replaceFirst("^.*:", ""))
        .filter(any -> gate.text(AWAIT_TYPE).equals("bead"));
  }

  /** Why the gate is open now, as far as the clock and the ledgers tell. */
  public static Optional<String> passed(Beads beads, Bead gate, Instant now) {
    return due(gate)
        .filter(time -> !time.isAfter(now))
        .map(any -> "The timer has run out")
        .or(
            () ->
                awaitedBead(gate)
                    .flatMap(beads::findAnywhere)
                    .filter(Bead::isClosed)
                    .map(bead -> bead.id() + " is closed"));
  }

  public static Bead resolve(Transaction transaction, String id, String reason) {
    return Edits.close(transaction, id, reason, true);
  }
}

package gastown.town.internal.post;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Transaction;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Something that needs a person. It is open until they close it, or its cause has gone. */
public record Escalation(Bead bead, Details details) {
  public static final Comparator<Escalation> WORST_FIRST =
      Comparator.<Escalation, Severity>comparing(found -> found.details.severity())
          .reversed()
          .thenComparing(Escalation::bead, Bead.OLDEST_FIRST);

  public static final String SENT = "sent";
  public static final String NOT_SENT = "not asked for";

  /**
   * What is to be raised.
   *
   * @param cause set if the town raises it by itself, which it does once for each cause
   * @param related a bead's id, or empty
   */
  public record Alarm(
      String topic, String reason, Severity severity, String source, String related, String cause) {
    private String id(Beads beads) {
      return Registry.idOf(beads, Registry.Kind.ESCALATION, cause);
    }

    public void raiseOnce(Transaction transaction, String town) {
      if (!wasRaised(transaction.beads())) {
        raise(transaction, town, this);
      }
    }

    public boolean wasRaised(Beads beads) {
      return beads.find(id(beads)).isPresent();
    }
  }

  /** {@code delivery} says how the notify command fared; it is null until that is known. */
  public record Details(
      String town,
      Severity severity,
      String source,
      String related,
      String cause,
      @Nullable String ackedBy,
      @Nullable String delivery) {
    public Details {
      requireNonNull(severity);
      requireNonNull(cause);
    }
  }

  public static Optional<Escalation> of(Bead bead) {
    return Registry.valueOf(bead, Registry.Kind.ESCALATION, Details.class)
        .map(details -> new Escalation(bead, details));
  }

  public static Escalation raise(Transaction transaction, String town, Alarm alarm) {
    Optional<String> id =
        Optional.of(alarm.id(transaction.beads())).filter(any -> !alarm.cause().isEmpty());
    Bead bead =
        Edits.create(transaction, alarm.topic(), id, Optional.empty(), true)
            .with("issue_type", "message")
            .with("priority", Severity.CRITICAL.compareTo(alarm.severity()))
            .with("description", alarm.reason())
            .withLabels(List.of("gt:escalation"));
    return put(
        transaction,
        bead,
        new Details(
            town, alarm.severity(), alarm.source(), alarm.related(), alarm.cause(), null, null));
  }

  public String id() {
    return bead.id();
  }

  public Escalation acknowledge(Transaction transaction) {
    transaction.describe("acknowledge " + id());
    return current(transaction).with(transaction, transaction.actor(), null);
  }

  public Escalation noteDelivery(Transaction transaction, String outcome) {
    transaction.describe("notify of " + id());
    return current(transaction).with(transaction, null, outcome);
  }

  public Escalation close(Transaction transaction, String reason) {
    transaction.describe("close " + id());
    Escalation now = current(transaction);
    return now.bead.isClosed()
        ? now
        : put(transaction, now.bead.closed(reason, transaction.now()), now.details);
  }

  private Escalation current(Transaction transaction) {
    return of(transaction.beads().get(id())).orElse(this);
  }

  private Escalation with(
      Transaction transaction, @Nullable String ackedBy, @Nullable String delivery) {
    Details old = details;
    return put(
        transaction,
        bead,
        new Details(
            old.town,
            old.severity,
            old.source,
            old.related,
            old.cause,
            old.ackedBy == null ? ackedBy : old.ackedBy,
            old.delivery == null ? delivery : old.delivery));
  }

  private static Escalation put(Transaction transaction, Bead bead, Details details) {
    return new Escalation(
        transaction.put(Registry.marked(bead, details.town(), Registry.Kind.ESCALATION, details)),
        details);
  }
}

package gastown.town.internal.post;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Times;
import gastown.beads.internal.Transaction;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A mail or a nudge, which is a bead of the type {@code message}. */
public record Message(Bead bead, Envelope envelope) {
  /** The urgent first, and otherwise as they were sent. */
  static final Comparator<Message> IN_TURN =
      Comparator.<Message>comparingInt(message -> message.bead.priority())
          .thenComparing(Message::bead, Bead.OLDEST_FIRST);

  /**
   * What a bead has no field for.
   *
   * @param announced whether its recipient has been told of it
   * @param typedIn the session whose terminal holds it, still unread
   * @param expires set for a nudge that waits to be fetched, and wakes nobody
   */
  public record Envelope(
      String town,
      Mailbox from,
      Mailbox to,
      String type,
      @Nullable String threadId,
      @Nullable String replyTo,
      List<String> cc,
      boolean read,
      boolean announced,
      @Nullable String typedIn,
      @Nullable String expires) {
    public Envelope {
      requireNonNull(from);
      requireNonNull(to);
      requireNonNull(type);
      cc = List.copyOf(cc);
    }
  }

  /**
   * How a letter is sent.
   *
   * @param permanent whether it enters the ledger that is synced
   * @param quiet whether its recipient is not told
   */
  public record Sending(
      Optional<Message> replyTo,
      List<String> cc,
      boolean permanent,
      boolean quiet,
      Optional<Instant> expires) {
    public static final Sending PLAIN =
        new Sending(Optional.empty(), List.of(), false, false, Optional.empty());
    public static final Sending QUIET =
        new Sending(Optional.empty(), List.of(), false, true, Optional.empty());
  }

  public static Optional<Message> of(Bead bead) {
    return Registry.valueOf(bead, Registry.Kind.MESSAGE, Envelope.class)
        .map(envelope -> new Message(bead, envelope));
  }

  public static Message send(
      Transaction transaction, String town, Letter letter, Mailbox to, Sending how) {
    return send(transaction, town, letter, to, how, Optional.empty());
  }

  /** Sends nothing if the same {@code occasion} has been mailed to that box before. */
  public static void sendOnce(
      Transaction transaction,
      String town,
      Letter letter,
      Mailbox to,
      Sending how,
      String occasion) {
    String id =
        Registry.idOf(transaction.beads(), Registry.Kind.MESSAGE, occasion + " " + to.key());
    if (transaction.beads().find(id).isEmpty()) {
      send(transaction, town, letter, to, how, Optional.of(id));
    }
  }

  private static Message send(
      Transaction transaction,
      String town,
      Letter letter,
      Mailbox to,
      Sending how,
      Optional<String> id) {
    boolean nudge = letter.type().equals(Letter.NUDGE);
    Bead bead =
        Edits.create(
                transaction,
                nudge ? "Nudge" : letter.subject(),
                id,
                Optional.empty(),
                !how.permanent())
            .with("issue_type", "message")
            .with("priority", letter.priority())
            .with("assignee", to.address())
            .with("sender", letter.from().address())
            .with("description", nudge ? letter.subject() : letter.body())
            .with("notes", nudge ? letter.body() : "");
    Envelope envelope =
        new Envelope(
            town,
            letter.from(),
            to,
            letter.type(),
            how.replyTo().map(Message::threadId).orElse(null),
            how.replyTo().map(Message::id).orElse(null),
            how.cc(),
            false,
            how.quiet() || to.equals(Mailbox.OVERSEER) || to.equals(Mailbox.DEACON),
            null,
            how.expires().map(Instant::toString).orElse(null));
    transaction.describe(letter.type() + " to " + to.address());
    return new Message(
        transaction.put(Registry.marked(bead, town, Registry.Kind.MESSAGE, envelope)), envelope);
  }

  public String id() {
    return bead.id();
  }

  /**
   * Unlike the id, which is free again once a nudge has been delivered, this is never used twice.
   */
  public String fingerprint() {
    return id() + " " + bead.createdAt();
  }

  public Mailbox mailbox() {
    return envelope.to();
  }

  public String sender() {
    return envelope.from().address();
  }

  public String subject() {
    return bead.title();
  }

  public String body() {
    return bead.text("description");
  }

  /** What a nudge adds where it need not be typed. */
  public String detail() {
    return bead.text("notes");
  }

  public String threadId() {
    return requireNonNullElse(envelope.threadId(), id());
  }

  public boolean isNudge() {
    return envelope.type().equals(Letter.NUDGE);
  }

  public boolean isHandoff() {
    return subject().startsWith(Letter.HANDOFF)
        && envelope.from().key().equals(envelope.to().key());
  }

  public boolean wakes() {
    return envelope.expires() == null;
  }

  public boolean hasExpired(Instant now) {
    return Optional.ofNullable(envelope.expires())
        .flatMap(Times::stored)
        .filter(now::isAfter)
        .isPresent();
  }

  /** A nudge is gone once told; mail stays in the inbox. False if it had been told already. */
  public boolean announce(Transaction transaction) {
    Optional<Message> now = in(transaction.beads()).filter(found -> !found.envelope.announced());
    transaction.describe("deliver " + id());
    if (now.isPresent() && isNudge()) {
      transaction.remove(id());
    } else {
      now.ifPresent(found -> found.put(transaction, found.envelope.read(), true, null));
    }
    return now.isPresent();
  }

  public void markRead(Transaction transaction) {
    transaction.describe("read " + id());
    in(transaction.beads()).ifPresent(found -> found.put(transaction, true, true, null));
  }

  public void markTyped(Transaction transaction, String session) {
    transaction.describe("type " + id());
    in(transaction.beads())
        .ifPresent(
            found ->
                found.put(transaction, found.envelope.read(), found.envelope.announced(), session));
  }

  public void archive(Transaction transaction) {
    transaction.describe("archive " + id());
    in(transaction.beads())
        .ifPresent(found -> transaction.put(found.bead.closed("Archived", transaction.now())));
  }

  /** The message as it is there; nothing for a nudge that has been delivered. */
  public Optional<Message> in(Beads beads) {
    return beads
        .find(id())
        .flatMap(Message::of)
        .filter(found -> found.fingerprint().equals(fingerprint()));
  }

  private void put(
      Transaction transaction, boolean read, boolean announced, @Nullable String typedIn) {
    Envelope old = envelope;
    Envelope changed =
        new Envelope(
            old.town,
            old.from,
            old.to,
            old.type,
            old.threadId,
            old.replyTo,
            old.cc,
            read,
            announced,
            typedIn,
            old.expires);
    transaction.put(Registry.marked(bead, old.town, Registry.Kind.MESSAGE, changed));
  }
}

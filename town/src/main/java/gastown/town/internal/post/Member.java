package gastown.town.internal.post;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A named agent, or the mayor: who it is, and what should be running. Whether it is idle or working
 * is asked of its session.
 *
 * @param role what work it is fit for
 * @param cli the agent that it runs
 */
public record Member(
    String id,
    String name,
    String nickname,
    String role,
    String cli,
    @Nullable String model,
    @Nullable String parent,
    String createdAt,
    Intent intent,
    Term term) {
  public static final String MAYOR = "mayor";
  public static final String WORKTREE_PREFIX = "crew-";
  public static final String WORKER = "worker";

  /** The role of one whose worktree a person works in too. */
  public static final String CREW = "crew";

  public static final String REVIEWER = "reviewer";
  private static final int MAX_FAILURES = 3;
  private static final Duration HEALTHY = Duration.ofMinutes(10);

  public enum Intent {
    RUN,
    /** It runs, but gets no messages and no work. */
    PAUSED,
    DRAINING,
    COLD,
    STOPPED,
    ERROR;

    public boolean needsSession() {
      return this == RUN || this == PAUSED || this == DRAINING;
    }

    @JsonValue
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * Its current or next session.
   *
   * @param number tells it from the earlier ones
   * @param topic why it starts
   * @param freshSince a conversation that began before this is not resumed
   * @param failures how many sessions in a row have failed
   * @param error how the last of those did
   */
  public record Term(
      int number,
      String topic,
      String freshSince,
      String notBefore,
      int failures,
      @Nullable String error) {
    public static Term first(Instant now) {
      return new Term(1, "start", now.toString(), now.toString(), 0, null);
    }
  }

  public Member {
    requireNonNull(name);
    requireNonNull(intent);
    requireNonNull(term);
  }

  static Optional<Member> of(Bead bead) {
    return Registry.valueOf(bead, Registry.Kind.AGENT, Member.class);
  }

  public static Optional<Member> in(Beads beads, String name) {
    return Registry.named(beads, Registry.Kind.AGENT, name).flatMap(Member::of);
  }

  public Member put(Transaction transaction, String town) {
    Registry.putNamed(transaction, town, Registry.Kind.AGENT, name, this);
    transaction.describe("agent " + name + ": " + intent.label());
    return this;
  }

  public boolean isMayor() {
    return name.equals(MAYOR);
  }

  public void remove(Transaction transaction) {
    transaction.remove(Registry.idOf(transaction.beads(), Registry.Kind.AGENT, name));
    transaction.describe("remove agent " + name);
  }

  public Mailbox mailbox(String rig) {
    return new Mailbox(isMayor() ? "mayor/" : rig + "/crew/" + name, "");
  }

  public String worktree() {
    return WORKTREE_PREFIX + name;
  }

  public Member intending(Intent next) {
    return with(next, term);
  }

  /** {@code unasked} says how, if no person stopped it. */
  public Member stopped(@Nullable String unasked) {
    return with(
        Intent.STOPPED,
        new Term(term.number, term.topic, term.freshSince, term.notBefore, 0, unasked));
  }

  /** In a new session; with {@code fresh}, one that remembers nothing. */
  public Member restarted(String topic, boolean fresh, Instant now) {
    return with(
        intent.needsSession() ? intent : Intent.RUN,
        new Term(
            term.number + 1,
            topic,
            fresh ? now.toString() : term.freshSince,
            now.toString(),
            0,
            null));
  }

  /**
   * Its session has ended unasked. One that keeps failing is started ever later, and then no more.
   */
  public Member ended(int exitCode, Duration lasted, Instant now) {
    if (exitCode == 0) {
      return stopped("it ended by itself");
    }
    int failures = lasted.compareTo(HEALTHY) > 0 ? 1 : term.failures + 1;
    return with(
        failures < MAX_FAILURES ? intent : Intent.ERROR,
        new Term(
            term.number + 1,
            "crash-recovery",
            // It may be the old conversation that cannot be opened.
            failures > 1 ? now.toString() : term.freshSince,
            now.plusSeconds((long) failures * failures).toString(),
            failures,
            "it ended with exit code " + exitCode));
  }

  private Member with(Intent next, Term nextTerm) {
    return new Member(id, name, nickname, role, cli, model, parent, createdAt, next, nextTerm);
  }
}

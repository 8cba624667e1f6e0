package gastown.roles.internal.launch;

import gastown.beads.internal.Times;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Dialect;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** A session as the town sees it. All of this is in its labels, where the next daemon finds it. */
public record Presence(Session session) {
  public static final String TOWN = "town";
  public static final String TOKEN = "token";
  public static final String ACTIVITY = "activity";
  public static final String CONVERSATION = "conversation";
  public static final String CONTEXT_WINDOW = "context_window";

  /** The bead and run that a named agent's worktree is for. */
  public static final String ASSIGNED = "assigned";

  /** The same, once it has been told. */
  public static final String BRIEFED = "briefed";

  /** When it was last nudged for its silence. */
  public static final String PRODDED = "prodded";

  /** The worker that it runs on; none for this machine. */
  public static final String WORKER = "worker";

  static final String SETS_UP = "sets_up";
  static final String SUBJECT = "subject";
  static final String MEMBER = "member";
  static final String TERM = "term";

  public enum Activity {
    UNKNOWN,
    WORKING,
    IDLE
  }

  public String id() {
    return session.id();
  }

  public Role role() {
    return Role.valueOf(session.label("role"));
  }

  /** Whether it is one {@link Shift} of a bead. */
  public boolean isShift() {
    return !session.label("run").isEmpty();
  }

  public Optional<String> member() {
    return Optional.of(session.label(MEMBER)).filter(name -> !name.isEmpty());
  }

  public Optional<String> worker() {
    return Optional.of(session.label(WORKER)).filter(name -> !name.isEmpty());
  }

  public boolean isTermOf(Member member) {
    return member().equals(Optional.of(member.name()))
        && session.label(TERM).equals(Integer.toString(member.term().number()));
  }

  public Optional<String> assignedBead() {
    return Optional.of(session.label(ASSIGNED))
        .filter(text -> !text.isEmpty())
        .map(text -> text.substring(0, text.lastIndexOf(' ')));
  }

  public boolean setsUp() {
    return Boolean.parseBoolean(session.label(SETS_UP));
  }

  public Optional<Instant> prodded() {
    return Times.stored(session.label(PRODDED));
  }

  public String worktree() {
    return session.label("worktree");
  }

  public String name() {
    return member().orElse(worktree());
  }

  public String agent() {
    return session.label("agent");
  }

  public Mailbox mailbox() {
    return new Mailbox(session.label("address"), session.label("bead"));
  }

  public Agent.Ear ear() {
    return session.label("ear").isEmpty()
        ? Agent.Ear.NONE
        : Agent.Ear.valueOf(session.label("ear"));
  }

  public boolean readsTerminal() {
    return Boolean.parseBoolean(session.label("keyboard"));
  }

  /** Whether exit code 0 says nothing about its work. */
  public boolean interactive() {
    return Boolean.parseBoolean(session.label("interactive"));
  }

  public boolean isPreset() {
    return Boolean.parseBoolean(session.label("preset"));
  }

  public Optional<Dialect> dialect() {
    return Dialect.named(session.label("dialect"));
  }

  /** Its id in the logbook. */
  public String stint() {
    return session.label("stint");
  }

  /** What reports call the session. A check has no line in the logbook. */
  public String handle() {
    return stint().isEmpty() ? id() : stint();
  }

  public Path log() {
    return Path.of(session.label("log"));
  }

  public Duration age(Instant now) {
    return Duration.between(Instant.parse(session.label("started")), now);
  }

  public Optional<Long> contextWindow() {
    return Optional.of(session.label(CONTEXT_WINDOW))
        .filter(size -> size.matches("[1-9]\\d{0,11}"))
        .map(Long::valueOf);
  }

  public boolean hasSpoken() {
    return !session.label(ACTIVITY).isEmpty();
  }

  /**
   * No hook tells that Esc has ended Claude's turn, and some CLIs have none; but a busy one never
   * stops animating.
   */
  public Activity activity() {
    boolean quiet = session.restingScreen() != null;
    if (isPreset() && readsTerminal() && (quiet || !hasSpoken())) {
      return quiet ? Activity.IDLE : Activity.WORKING;
    }
    return hasSpoken() ? Activity.valueOf(session.label(ACTIVITY)) : Activity.UNKNOWN;
  }

  /** Whether it runs, and has not been asked to end. */
  public boolean isLive() {
    return session.running() && !session.stopped();
  }

  public Optional<String> dialog() {
    return Optional.ofNullable(session.dialog()).map(Session.Dialog::text);
  }

  /** Hooks that have not spoken after this long are switched off, or cannot reach us. */
  public boolean isStarting(Instant now) {
    return ear() == Agent.Ear.HOOKS && !hasSpoken() && age(now).toSeconds() < (setsUp() ? 900 : 45);
  }
}

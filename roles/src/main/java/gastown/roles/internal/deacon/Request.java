package gastown.roles.internal.deacon;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Times;
import gastown.text.internal.Durations;
import gastown.text.internal.Refusal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a mail to the deacon asks for. */
sealed interface Request {
  Pattern LIFECYCLE =
      Pattern.compile(
          "(?i)LIFECYCLE: ?(?:(.+) requesting (cycle|restart|shutdown)|(cycle|restart|shutdown) (.+))");
  Pattern TIMER = Pattern.compile("(?i)TIMER: ?(.+) wake at (.+)");

  record Lifecycle(String agent, boolean shutdown) implements Request {}

  record Timer(String agent, Instant due) implements Request {}

  /** Throws if it is neither. A time such as +2h counts from when the mail was sent. */
  static Request of(String subject, Instant sent) {
    Matcher lifecycle = LIFECYCLE.matcher(subject.strip());
    Matcher timer = TIMER.matcher(subject.strip());
    if (lifecycle.matches()) {
      return new Lifecycle(
          requireNonNullElse(lifecycle.group(1), lifecycle.group(4)),
          requireNonNullElse(lifecycle.group(2), lifecycle.group(3)).equalsIgnoreCase("shutdown"));
    }
    if (timer.matches()) {
      String time = timer.group(2);
      return new Timer(
          timer.group(1),
          Durations.read(time.replaceFirst("^\\+", ""))
              .map(sent::plus)
              .orElseGet(() -> Times.parse(time, sent.atZone(ZoneId.systemDefault()))));
    }
    throw new Refusal(
        "the deacon knows the subjects 'LIFECYCLE: AGENT requesting cycle|restart|shutdown' and 'TIMER: AGENT wake at TIME', and no others. For a note to your next session, use `gt handoff`.");
  }
}

package gastown.dashboard.internal;

import static java.util.Objects.requireNonNullElse;

import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a button does. Each is a {@code gt} command, run as the person who opened the dashboard. */
record Deed(
    @Nullable String action, @Nullable String id, @Nullable String text, @Nullable String commit) {
  /** A verdict is about the commit that the page has shown. */
  void requireCurrent(Town town) {
    if (commit != null
        && !town.find(String.valueOf(id))
            .flatMap(held -> Work.of(held.bead()))
            .flatMap(Work::handedIn)
            .equals(Optional.of(commit))) {
      throw new Refusal(id + " has changed since it was shown. Look at it again.");
    }
  }

  List<String> arguments() {
    String subject = requireNonNullElse(id, "");
    String words = requireNonNullElse(text, "");
    if ((subject + words).contains("\0")) {
      throw new Refusal("the text has a NUL character. Remove that.");
    }
    return switch (requireNonNullElse(action, "")) {
      case "nudge" -> List.of("nudge", "--", subject, words);
      case "approve" -> List.of("mq", "approve", "--", subject);
      case "reject" -> List.of("mq", "reject", "--reason=" + words, "--", subject);
      case "retry" -> List.of("mq", "retry", "--", subject);
      case "dismiss" -> List.of("escalate", "close", "--", subject);
      case "pause" -> List.of("pause");
      case "resume" -> List.of("resume");
      default -> throw new Refusal("there is no such action.");
    };
  }
}

package gastown.dashboard.internal;

import static java.util.Objects.requireNonNullElse;

import gastown.text.internal.Refusal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a button does. Each is a {@code gt} command, run as the person who opened the dashboard. */
record Deed(@Nullable String action, @Nullable String id, @Nullable String text) {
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

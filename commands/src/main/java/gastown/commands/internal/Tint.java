package gastown.commands.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Colours the word that tells how a line's subject is doing. */
final class Tint {
  private static final String RED = "31";
  private static final String GREEN = "32";
  private static final String YELLOW = "33";
  private static final String CYAN = "36";
  private static final String FAINT = "2";
  private static final Map<String, String> COLOURS = new LinkedHashMap<>();

  static {
    COLOURS.put("escalated|Escalations|Broken|Not moving|critical|high|blocked|error", RED);
    COLOURS.put("landed|reported", GREEN);
    COLOURS.put("sent back|reviewed|proposed|Paused|paused|medium", YELLOW);
    COLOURS.put("working|started|in review|merging", CYAN);
    COLOURS.put("queued|cancelled|idle", FAINT);
  }

  // It starts the line or a column, or follows a count or an id, and so is never part of a title.
  private static final Pattern WORD =
      Pattern.compile(
          "(?m)^((?:\\[\\d+/\\d+] \\S+ |\\S+ {2,})?)("
              + String.join("|", COLOURS.keySet())
              + ")\\b");

  private Tint() {}

  /** The text must have no control characters of its own. */
  static String of(String text) {
    return WORD.matcher(text)
        .replaceAll(
            found ->
                "$1\u001b["
                    + COLOURS.entrySet().stream()
                        .filter(kind -> found.group(2).matches(kind.getKey()))
                        .findFirst()
                        .orElseThrow()
                        .getValue()
                    + "m$2\u001b[0m");
  }
}

package gastown.missions.internal.github;

import gastown.text.internal.Printable;
import java.util.stream.Collectors;

/** Other people's text, on its way into a prompt. */
public final class Quoted {
  private Quoted() {}

  /** Every line is marked, so that none can pass for the prompt's own. */
  public static String of(String text, int maxLength) {
    String whole = Printable.text(text.replace("\r\n", "\n").replaceAll("\\R", "\n").strip());
    String shown =
        whole.codePointCount(0, whole.length()) > maxLength
            ? whole.substring(0, whole.offsetByCodePoints(0, maxLength)) + "\n[cut short]"
            : whole;
    return shown
        .lines()
        .map(line -> ("> " + line).stripTrailing())
        .collect(Collectors.joining("\n"));
  }
}

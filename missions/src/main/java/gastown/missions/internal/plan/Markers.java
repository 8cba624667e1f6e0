package gastown.missions.internal.plan;

import gastown.missions.internal.github.IssueRef;
import gastown.town.internal.work.Repository;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What an issue's text says that it waits for, and what waits for it. */
record Markers(Set<IssueRef> needs, Set<IssueRef> blocks) {
  // Stands where something was left out, so that a keyword does not reach across it.
  private static final String GAP = "\0";
  private static final Pattern KEYWORD =
      Pattern.compile(
          "(?i)(?<negated>(?:\\b(?:not|never|no\\h+longer)|n['’]t)\\h++)?(?<![\\p{L}\\p{N}-])(?:depends?\\h++on|blocked\\h++by|requires?|after|(?<reverse>blocks))(?![\\p{L}\\p{N}])\\h*+:?\\h*+");
  private static final Pattern SEPARATOR = Pattern.compile("(?i)(?:[\\h,&]++|and\\b)*+");
  private static final Pattern ITEM =
      Pattern.compile("\\h*+(?:[-*+]|\\d{1,9}[.)])\\h++(?:\\[[ xX]]\\h*+)?");
  private static final Pattern FENCE = Pattern.compile("\\h*+(`{3,}+(?!.*`)|~{3,}+).*");

  /** {@code indent} is -1 unless it is an item of a list. */
  private record Line(int indent, String text) {
    static Line of(String raw) {
      Matcher item = ITEM.matcher(raw);
      boolean listed = item.lookingAt();
      String text =
          (listed ? raw.substring(item.end()) : raw)
              .replaceAll("(?<!`)(`{1,3}+)(?!`).{1,1000}?(?<!`)\\1(?!`)", GAP)
              .replaceAll(
                  "\\[[^\\[\\]]{0,300}+]\\(<?([^()\\s>]{1,300}+)[^()]{0,300}+\\)|<(https?://[^<>\\s]{1,300}+)>",
                  "$1$2")
              .replaceAll("\\*|(?<![\\p{L}\\p{N}_/])_++|(?<!_)_++(?![\\p{L}\\p{N}/#])", "");
      return new Line(
          listed ? raw.length() - raw.stripLeading().length() : -1, text.stripTrailing());
    }
  }

  static Markers in(String body, Repository home) {
    Markers found = new Markers(new TreeSet<>(IssueRef.IN_ORDER), new TreeSet<>(IssueRef.IN_ORDER));
    List<Line> lines = prose(body);
    for (int index = 0; index < lines.size(); index++) {
      String text = lines.get(index).text();
      for (Matcher keyword = KEYWORD.matcher(text); keyword.find(); ) {
        if (keyword.group("negated") == null) {
          (keyword.group("reverse") == null ? found.needs : found.blocks)
              .addAll(
                  keyword.end() < text.length()
                      ? leading(text, keyword.end(), home)
                      : listAfter(lines, index, home));
        }
      }
    }
    return found;
  }

  private static List<Line> prose(String body) {
    List<Line> lines = new ArrayList<>();
    String fence = "";
    boolean inComment = false;
    for (String raw : body.lines().toList()) {
      Matcher mark = FENCE.matcher(raw);
      if (!fence.isEmpty() || (!inComment && mark.matches())) {
        fence =
            fence.isEmpty()
                ? mark.group(1)
                : mark.matches()
                        && raw.strip().startsWith(fence)
                        && raw.strip().equals(mark.group(1))
                    ? ""
                    : fence;
        lines.add(new Line(-1, GAP));
      } else {
        String closed =
            ((inComment ? "<!--" : "") + raw)
                .replaceAll("`<!--`", GAP)
                .replaceAll("<!--.*?(?:-->|($))", "$1");
        inComment =
            (inComment || raw.replace("`<!--`", "").contains("<!--"))
                && raw.lastIndexOf("-->") <= raw.lastIndexOf("<!--");
        lines.add(closed.stripLeading().startsWith(">") ? new Line(-1, GAP) : Line.of(closed));
      }
    }
    return lines;
  }

  /** The references that follow one another from that place on. */
  private static List<IssueRef> leading(String text, int start, Repository home) {
    List<IssueRef> found = new ArrayList<>();
    Matcher reference = IssueRef.FORM.matcher(text);
    Matcher separator = SEPARATOR.matcher(text);
    for (int at = start; reference.region(at, text.length()).lookingAt(); at = separator.end()) {
      found.add(IssueRef.of(reference, home));
      separator.region(reference.end(), text.length()).lookingAt();
    }
    return found;
  }

  /**
   * Those that start the items of the list below a label. Below a label that is an item, only its
   * own count.
   */
  private static List<IssueRef> listAfter(List<Line> lines, int label, Repository home) {
    int depth = lines.get(label).indent();
    return lines.subList(label + 1, lines.size()).stream()
        .dropWhile(line -> line.indent() < 0 && line.text().isBlank())
        .takeWhile(
            line ->
                line.indent() > depth || (line.indent() < 0 && line.text().matches("|\\h{2}.*")))
        .filter(line -> line.indent() >= 0)
        .flatMap(line -> leading(line.text(), 0, home).stream())
        .toList();
  }
}

package gastown.planner;

import gastown.text.internal.Node;
import gastown.text.internal.TextFile;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A word or a list of PDDL, with its line. A list has no word, and a word no items. */
record Expression(int line, String word, List<Expression> items) {
  /** The one list that the file holds. */
  static Expression of(TextFile file) {
    Deque<Expression> open = new ArrayDeque<>(List.of(new Expression(1, "", new ArrayList<>())));
    int line = 1;
    for (Matcher token = Pattern.compile("\n|;[^\n]*+|[()]|[^\\s\\h();]++").matcher(file.text());
        token.find(); ) {
      switch (file.text().charAt(token.start())) {
        case '\n' -> line++;
        case ';' -> {}
        case '(' -> {
          if (open.size() > Node.MAX_DEPTH) {
            throw file.problem(
                line,
                "the lists are nested more than "
                    + Node.MAX_DEPTH
                    + " deep. Look for a missing ')'.");
          }
          Expression list = new Expression(line, "", new ArrayList<>());
          open.getFirst().items.add(list);
          open.push(list);
        }
        case ')' -> {
          if (open.size() == 1) {
            throw file.problem(
                line,
                "unbalanced parentheses: this ')' closes nothing. Remove it, or one before it.");
          }
          open.pop();
        }
        default ->
            open.getFirst()
                .items
                .add(new Expression(line, token.group().toLowerCase(Locale.ROOT), List.of()));
      }
    }
    if (open.size() > 1) {
      throw file.problem(
          open.getFirst().suspect().line,
          "unbalanced parentheses: a '(' from here on is never closed. Add a ')'.");
    }
    List<Expression> top = open.getFirst().items;
    if (top.size() != 1 || !top.get(0).head().equals("define")) {
      throw file.problem(
          top.isEmpty() ? 1 : top.get(Math.min(1, top.size() - 1)).line,
          "a PDDL file holds one (define …), and nothing else. Look for a ')' too many.");
    }
    return top.get(0);
  }

  /** A section that lacks a ')' has swallowed the next one, which tells it from the others. */
  private Expression suspect() {
    return items.stream()
        .filter(section -> section.items.stream().anyMatch(inner -> inner.head().startsWith(":")))
        .findFirst()
        .orElse(this);
  }

  boolean isList() {
    return word.isEmpty();
  }

  /** A list's first word, or nothing. */
  String head() {
    return items.isEmpty() ? "" : items.get(0).word;
  }

  List<Expression> rest() {
    return items.subList(Math.min(1, items.size()), items.size());
  }
}

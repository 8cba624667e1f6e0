package gastown.formulas.internal;

import gastown.beads.internal.Bead;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A molecule whose steps are sections of a bead's description: {@code ## Step: ID}, with {@code
 * Needs:} and {@code Tier:} lines.
 */
public final class StaticMolecule {
  private static final Pattern HEADING = Pattern.compile("(?i)#{2,}\\h*step:\\h*(.*)");
  private static final Pattern DIRECTIVE = Pattern.compile("(?i)\\h*(needs|tier):(.*)");

  private StaticMolecule() {}

  public static boolean isOne(Bead bead) {
    return bead.text(Step.DESCRIPTION).lines().anyMatch(line -> HEADING.matcher(line).matches());
  }

  public static Recipe read(Bead bead) {
    List<String> lines = bead.text(Step.DESCRIPTION).lines().toList();
    List<Integer> headings = new ArrayList<>();
    boolean fenced = false;
    for (int i = 0; i < lines.size(); i++) {
      fenced ^= lines.get(i).stripLeading().startsWith("```");
      if (!fenced && HEADING.matcher(lines.get(i)).matches()) {
        headings.add(i);
      }
    }
    headings.add(lines.size());
    List<Step> steps =
        IntStream.range(0, headings.size() - 1)
            .mapToObj(
                index ->
                    step(
                        new Place("the description of " + bead.id(), headings.get(index) + 1),
                        lines.subList(headings.get(index), headings.get(index + 1))))
            .toList();
    Recipe recipe =
        Recipe.of(
            bead.id(),
            String.join("\n", lines.subList(0, headings.get(0))).strip(),
            steps,
            List.of());
    recipe.written().put(Step.TITLE, bead.title());
    return recipe;
  }

  private static Step step(Place place, List<String> section) {
    String id = section.get(0).substring(section.get(0).indexOf(':') + 1).strip();
    if (id.isEmpty()) {
      throw place.problem("a step needs an id: `## Step: design`.");
    }
    List<String> needs = new ArrayList<>();
    Map<String, String> texts = new HashMap<>();
    StringBuilder body = new StringBuilder();
    for (String line : section.subList(1, section.size())) {
      Matcher directive = DIRECTIVE.matcher(line);
      if (!directive.matches()) {
        body.append(line).append('\n');
      } else if (directive.group(1).equalsIgnoreCase("tier")) {
        texts.put("tier", directive.group(2).strip());
      } else {
        Stream.of(directive.group(2).split(",", -1))
            .map(String::strip)
            .filter(need -> !need.isEmpty())
            .forEach(needs::add);
      }
    }
    texts.put(Step.DESCRIPTION, body.toString().strip());
    return Step.of(place, id, texts, needs);
  }
}

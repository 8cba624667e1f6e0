package gastown.planner;

import gastown.text.internal.TextFile;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/** What holds, and what should. The domain has the objects. */
public record Problem(Domain domain, World start, List<Atom> goal) {
  /**
   * Checks the facts.
   *
   * @throws PlanException if one does not fit the domain
   */
  public Problem {
    goal = goal.stream().distinct().toList();
    for (Collection<Atom> facts : List.of(start.facts(), goal)) {
      for (Atom fact : facts) {
        domain.checked(fact, List.of());
      }
    }
  }

  /**
   * Reads a task in TOML or PDDL, and adds its objects to the domain. Throws {@link PlanException}
   * if it is not valid.
   */
  public static Problem read(Domain domain, Path file) {
    TextFile text = PlanException.reading(() -> TextFile.read(file));
    return parse(domain, text.name(), text.text());
  }

  /** As {@link #read}. {@code source} stands for the text in messages. */
  public static Problem parse(Domain domain, String source, String text) {
    return Readers.problem(domain, source, text);
  }
}

package gastown.planner;

import java.util.List;

/**
 * A fluent with its arguments. One whose arguments are all objects is a fact; a parameter's name
 * follows a question mark.
 */
public record Atom(String fluent, List<String> arguments) {
  public Atom {
    fluent = Names.of(fluent);
    arguments = arguments.stream().map(Names::ofArgument).toList();
  }

  /** Such as {@code box_at(room_one, box_a)}. */
  @Override
  public String toString() {
    return Names.call(fluent, arguments);
  }
}

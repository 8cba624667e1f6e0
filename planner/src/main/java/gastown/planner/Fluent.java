package gastown.planner;

import java.util.List;

/**
 * A question about objects, such as whether a box is in a room.
 *
 * @param byDefault whether it holds, for all objects, in a world that says nothing of it
 */
public record Fluent(String name, List<Parameter> parameters, boolean byDefault) {
  public Fluent {
    name = Names.of(name);
    parameters = List.copyOf(parameters);
  }

  /** One that is false by default. */
  public Fluent(String name, Parameter... parameters) {
    this(name, List.of(parameters), false);
  }

  /** The fluent for these objects; or in a transition, for parameters such as {@code ?room}. */
  public Atom of(String... arguments) {
    return new Atom(name, List.of(arguments));
  }
}

package gastown.planner;

import java.util.List;

/** A place for an object that has one of the types. */
public record Parameter(String name, List<String> types) {
  public Parameter {
    name = Names.of(name);
    types = types.stream().map(Names::of).toList();
    if (types.isEmpty()) {
      throw new PlanException("the parameter " + name + " has no type. Give it one.");
    }
  }

  public Parameter(String name, String type) {
    this(name, List.of(type));
  }

  @Override
  public String toString() {
    return name + ": " + String.join("|", types);
  }
}

package gastown.planner;

import java.util.List;

/** A transition, with an object for each of its parameters. */
public record PlanStep(String action, List<String> args) {
  public PlanStep {
    action = Names.of(action);
    args = args.stream().map(Names::ofArgument).toList();
  }

  /** Such as {@code move(room_one, room_two)}. */
  @Override
  public String toString() {
    return Names.call(action, args);
  }
}

package gastown.goals.internal.execution;

import gastown.goals.internal.model.Model;
import gastown.planner.Atom;
import gastown.planner.PlanStep;
import gastown.planner.Transition;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/** Which steps of a plan may be under way together. */
final class Interference {
  private Interference() {}

  /**
   * Whether the order of the two could matter. A fact that both remove and add again counts, and so
   * serves as a lock.
   */
  static boolean between(Transition earlier, Transition later) {
    return overlap(earlier.adds(), later.preconditions())
        || undoes(earlier, later)
        || undoes(later, earlier);
  }

  private static boolean undoes(Transition one, Transition other) {
    return overlap(one.removes(), other.preconditions()) || overlap(one.removes(), other.adds());
  }

  private static boolean overlap(List<Atom> some, List<Atom> others) {
    return !Collections.disjoint(some, others);
  }

  /** All that a step and the steps of its sequence need and change. */
  static Transition footprint(Model model, PlanStep step) {
    List<Transition> parts =
        model.partsOf(step).stream().map(Model.Part::step).map(model::effectOf).toList();
    Function<Function<Transition, List<Atom>>, List<Atom>> all =
        which -> parts.stream().map(which).flatMap(List::stream).toList();
    return new Transition(
        step.action(),
        List.of(),
        all.apply(Transition::preconditions),
        all.apply(Transition::adds),
        all.apply(Transition::removes));
  }
}

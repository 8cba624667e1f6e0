package gastown.planner;

import java.util.List;
import java.util.function.UnaryOperator;

/**
 * What an action needs and changes. Its removes come before its adds, so a fact that is in both
 * stays true.
 */
public record Transition(
    String name,
    List<Parameter> parameters,
    List<Atom> preconditions,
    List<Atom> adds,
    List<Atom> removes) {
  public Transition {
    name = Names.of(name);
    parameters = List.copyOf(parameters);
    preconditions = List.copyOf(preconditions);
    adds = List.copyOf(adds);
    removes = List.copyOf(removes);
  }

  /** The arguments, with the step's objects in place of this transition's parameters. */
  public List<String> bind(List<String> arguments, PlanStep step) {
    List<String> variables =
        parameters.stream().map(parameter -> Names.VARIABLE + parameter.name()).toList();
    return arguments.stream()
        .map(
            argument ->
                variables.contains(argument)
                    ? step.args().get(variables.indexOf(argument))
                    : argument)
        .toList();
  }

  /** What the step needs and changes: this transition, with no parameters left. */
  public Transition groundedBy(PlanStep step) {
    UnaryOperator<List<Atom>> ground =
        atoms ->
            atoms.stream()
                .map(atom -> new Atom(atom.fluent(), bind(atom.arguments(), step)))
                .toList();
    return new Transition(
        name, List.of(), ground.apply(preconditions), ground.apply(adds), ground.apply(removes));
  }
}

package gastown.goals.internal.model;

import gastown.planner.Domain;
import gastown.planner.Entity;
import gastown.planner.PlanStep;
import gastown.planner.Problem;
import gastown.planner.Transition;
import gastown.text.internal.Fields;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a world's files say.
 *
 * @param task the domain with all objects, and the start and the goal that the world was made with
 */
public record Model(
    Problem task, Map<String, Binding> bindings, Map<String, Binding.Script> probes) {
  private static final int MAX_PARTS = 200;

  /** Each of the {@code domain}'s files adds to those before it. */
  public static Model read(List<Source> domain, @Nullable Source task) {
    Domain whole = Domain.parse(domain.get(0).name(), domain.get(0).text());
    for (Source more : domain.subList(1, domain.size())) {
      whole = whole.extendedBy(more.name(), more.text());
    }
    Model model =
        new Model(
            task == null
                ? new Problem(whole, whole.world(List.of()), List.of())
                : Problem.parse(whole, task.name(), task.text()),
            new HashMap<>(),
            new LinkedHashMap<>());
    domain.forEach(model::bind);
    return model;
  }

  private void bind(Source source) {
    Fields top = source.toml();
    top.table("fluents")
        .entries()
        .forEach(
            (name, node) ->
                Optional.of(Fields.of(top.file(), node).text("probe"))
                    .filter(script -> !script.isBlank())
                    .ifPresent(
                        script -> probes.put(name, new Binding.Script(script, source.folder()))));
    top.table("transitions")
        .entries()
        .forEach(
            (name, node) -> {
              Transition transition = domain().transition(name);
              Binding.read(domain(), transition, Fields.of(top.file(), node), source.folder())
                  .ifPresent(binding -> bindings.put(name, binding));
              Fields.of(top.file(), node)
                  .checked(
                      "sequence",
                      () ->
                          partsOf(
                              new PlanStep(
                                  name,
                                  transition.parameters().stream()
                                      .map(parameter -> "?" + parameter.name())
                                      .toList())));
            });
  }

  public Domain domain() {
    return task.domain();
  }

  /** With further objects. */
  public Model with(List<Entity> objects) {
    Domain.Builder builder = domain().toBuilder();
    objects.forEach(builder::object);
    return objects.isEmpty()
        ? this
        : new Model(new Problem(builder.build(), task.start(), task.goal()), bindings, probes);
  }

  public Optional<Binding> bindingOf(PlanStep step) {
    return Optional.ofNullable(bindings.get(step.action()));
  }

  /** Whether the search may use it. */
  public boolean isPlanned(PlanStep step) {
    return bindingOf(step).map(Binding::planned).orElse(true);
  }

  public List<String> unbound() {
    return domain().transitions().stream()
        .map(Transition::name)
        .filter(name -> !bindings.containsKey(name))
        .toList();
  }

  /** What it needs and changes. */
  public Transition effectOf(PlanStep step) {
    return domain().transition(step.action()).groundedBy(step);
  }

  public Arguments argumentsOf(PlanStep step) {
    return Arguments.of(domain(), domain().transition(step.action()).parameters(), step.args());
  }

  /** The steps of its sequence, each after those of its own, and last the step itself. */
  public List<PlanStep> partsOf(PlanStep step) {
    List<PlanStep> parts = new ArrayList<>();
    addParts(step, parts, 0);
    return parts;
  }

  private void addParts(PlanStep step, List<PlanStep> parts, int depth) {
    if (depth + parts.size() > MAX_PARTS) {
      throw new Refusal(
          "this sequence contains itself, or has more than " + MAX_PARTS + " steps. Shorten it.");
    }
    if (bindingOf(step).map(Binding::means).orElse(null) instanceof Binding.Sequence sequence) {
      Transition transition = domain().transition(step.action());
      sequence
          .steps()
          .forEach(
              part ->
                  addParts(
                      new PlanStep(part.action(), transition.bind(part.args(), step)),
                      parts,
                      depth + 1));
    }
    parts.add(step);
  }
}

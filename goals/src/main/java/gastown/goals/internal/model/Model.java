package gastown.goals.internal.model;

import gastown.planner.Atom;
import gastown.planner.Domain;
import gastown.planner.Entity;
import gastown.planner.ObjectType;
import gastown.planner.PlanStep;
import gastown.planner.Problem;
import gastown.planner.Transition;
import gastown.planner.World;
import gastown.text.internal.Fields;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a world's files say.
 *
 * @param task the domain with all objects, and the start and the goal that the world was made with
 */
public record Model(
    Problem task, Map<String, Binding> bindings, Map<String, Binding.Script> probes) {
  private static final int MAX_PARTS = 200;

  /**
   * {@code needs} must hold as it begins: its own preconditions, and those of each sequence that it
   * opens.
   */
  public record Part(PlanStep step, List<Atom> needs) {}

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
              Fields.of(top.file(), node).checked("sequence", () -> partsOf(inGeneral(transition)));
            });
  }

  private static PlanStep inGeneral(Transition transition) {
    return new PlanStep(
        transition.name(),
        transition.parameters().stream().map(parameter -> "?" + parameter.name()).toList());
  }

  /** The problem for the search, in which a sequence needs and changes all that its steps do. */
  public Problem problem(World start, List<Atom> goal) {
    if (bindings.values().stream()
        .noneMatch(binding -> binding.means() instanceof Binding.Sequence)) {
      return new Problem(domain(), start, goal);
    }
    Domain.Builder builder = Domain.named(domain().name());
    domain().types().stream().skip(1).forEach(builder::type);
    builder.extend(ObjectType.OBJECT, domain().fieldsOf(ObjectType.OBJECT));
    domain().objects().forEach(builder::object);
    domain().fluents().forEach(builder::fluent);
    for (Transition transition : domain().transitions()) {
      Transition whole = wholeEffectOf(inGeneral(transition));
      builder.transition(
          new Transition(
              transition.name(),
              transition.parameters(),
              whole.preconditions(),
              whole.adds(),
              whole.removes()));
    }
    return new Problem(builder.build(), start, goal);
  }

  /** What it needs before its sequence, and what it has changed after it. */
  public Transition wholeEffectOf(PlanStep step) {
    Set<Atom> needs = new LinkedHashSet<>();
    Set<Atom> adds = new LinkedHashSet<>();
    Set<Atom> removes = new LinkedHashSet<>();
    for (Part part : partsOf(step)) {
      part.needs.stream().filter(fact -> !adds.contains(fact)).forEach(needs::add);
      Transition own = effectOf(part.step);
      own.removes().forEach(adds::remove);
      removes.addAll(own.removes());
      adds.addAll(own.adds());
    }
    return new Transition(
        step.action(), List.of(), List.copyOf(needs), List.copyOf(adds), List.copyOf(removes));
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
  public List<Part> partsOf(PlanStep step) {
    List<Part> parts = new ArrayList<>();
    addParts(step, List.of(), parts, 0);
    return parts;
  }

  private void addParts(PlanStep step, List<Atom> opened, List<Part> parts, int depth) {
    if (depth + parts.size() > MAX_PARTS) {
      throw new Refusal(
          "this sequence contains itself, or has more than " + MAX_PARTS + " steps. Shorten it.");
    }
    List<Atom> needs =
        Stream.concat(opened.stream(), effectOf(step).preconditions().stream()).toList();
    if (bindingOf(step).map(Binding::means).orElse(null) instanceof Binding.Sequence sequence) {
      for (PlanStep part : sequence.steps()) {
        addParts(
            new PlanStep(part.action(), domain().transition(step.action()).bind(part.args(), step)),
            needs,
            parts,
            depth + 1);
        needs = List.of();
      }
    }
    parts.add(new Part(step, needs));
  }
}

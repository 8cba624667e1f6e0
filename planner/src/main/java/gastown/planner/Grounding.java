package gastown.planner;

import static java.util.Objects.requireNonNull;

import gastown.planner.internal.Allowance;
import gastown.planner.internal.Pruning;
import gastown.planner.internal.Strips;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the steps that could ever be taken, were nothing ever removed. Each new fact is joined with
 * those before it, so tuples of objects are never enumerated blindly.
 */
final class Grounding {
  private static final int UNBOUND = -1;
  private static final int BYTES_PER_FACT = 250;
  private static final int BYTES_PER_STEP = 400;
  private static final int BYTES_PER_MENTION = 32;

  /** A fact or a step in numbers: its fluent or transition, and then its objects. */
  @SuppressWarnings("ArrayRecordComponent") // Its own methods compare the contents.
  private record Tuple(int[] numbers) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Tuple tuple && Arrays.equals(numbers, tuple.numbers);
    }

    @Override
    public int hashCode() {
      int hash = 0;
      for (int number : numbers) {
        hash = (hash + number) * 0x9E3779B1;
      }
      return hash;
    }
  }

  /**
   * An atom is its fluent and then its terms: an object, or the complement of a parameter's place.
   */
  private record Schema(
      int number, List<BitSet> fitting, List<int[]> needs, List<int[]> adds, List<int[]> removes) {}

  @SuppressWarnings("ArrayRecordComponent") // Triggers are never compared.
  private record Trigger(Schema schema, int[] need) {}

  private final Problem problem;
  private final Predicate<PlanStep> usable;
  private final Allowance allowance;
  private final List<Entity> objects;
  private final List<Transition> transitions;
  private final Map<String, Integer> objectNumbers = new HashMap<>();
  private final Map<String, Integer> fluentNumbers = new HashMap<>();
  private final Map<List<String>, BitSet> fittingOfTypes = new HashMap<>();
  private final List<Schema> schemas = new ArrayList<>();
  private final Map<Tuple, Integer> factNumbers = new HashMap<>();
  private final List<int[]> facts = new ArrayList<>();

  // The facts that have been joined so far, by fluent, and by the object in one of their places.
  private final Map<Long, List<int[]>> index = new HashMap<>();
  private final Set<Tuple> tried = new HashSet<>();
  private final List<int[]> steps = new ArrayList<>();
  private final int initialFacts;

  Grounding(Problem problem, Predicate<PlanStep> usable, Allowance allowance) {
    this.problem = problem;
    this.usable = usable;
    this.allowance = allowance;
    objects = problem.domain().objects();
    transitions = problem.domain().transitions();
    objects.forEach(object -> objectNumbers.put(object.name(), objectNumbers.size()));
    problem
        .domain()
        .fluents()
        .forEach(fluent -> fluentNumbers.put(fluent.name(), fluentNumbers.size()));
    transitions.forEach(transition -> schemas.add(compile(transition)));
    // Sorted, so that a plan does not depend on the order in which a world lists its facts.
    problem.start().facts().stream()
        .map(fact -> encode(fact, List.of()))
        .sorted(Arrays::compare)
        .forEach(this::reach);
    initialFacts = facts.size();
    saturate();
    steps.sort(Arrays::compare);
  }

  private Schema compile(Transition transition) {
    List<String> variables =
        transition.parameters().stream()
            .map(parameter -> Names.VARIABLE + parameter.name())
            .toList();
    Function<List<Atom>, List<int[]>> encoded =
        atoms -> atoms.stream().distinct().map(atom -> encode(atom, variables)).toList();
    return new Schema(
        schemas.size(),
        transition.parameters().stream().map(this::fitting).toList(),
        encoded.apply(transition.preconditions()),
        encoded.apply(transition.adds()),
        encoded.apply(transition.removes()));
  }

  private BitSet fitting(Parameter parameter) {
    return fittingOfTypes.computeIfAbsent(
        parameter.types(),
        any -> {
          BitSet fitting = new BitSet();
          for (int object = 0; object < objects.size(); object++) {
            allowance.step();
            fitting.set(object, problem.domain().fits(objects.get(object).type(), parameter));
          }
          return fitting;
        });
  }

  private int[] encode(Atom atom, List<String> variables) {
    return IntStream.concat(
            IntStream.of(requireNonNull(fluentNumbers.get(atom.fluent()))),
            atom.arguments().stream()
                .mapToInt(
                    argument -> objectNumbers.getOrDefault(argument, ~variables.indexOf(argument))))
        .toArray();
  }

  private void reach(int[] fact) {
    if (factNumbers.putIfAbsent(new Tuple(fact), facts.size()) == null) {
      allowance.take(BYTES_PER_FACT);
      facts.add(fact);
    }
  }

  private void saturate() {
    Map<Integer, List<Trigger>> triggers = new HashMap<>();
    for (Schema schema : schemas) {
      schema.needs.forEach(
          need ->
              triggers
                  .computeIfAbsent(need[0], any -> new ArrayList<>())
                  .add(new Trigger(schema, need)));
      if (schema.needs.isEmpty()) {
        join(schema, unbound(schema), List.of());
      }
    }
    for (int next = 0; next < facts.size(); next++) {
      int[] fact = facts.get(next);
      for (int place = 0; place < fact.length; place++) {
        index
            .computeIfAbsent(keyOf(fact[0], place, fact[place]), any -> new ArrayList<>())
            .add(fact);
      }
      for (Trigger trigger : triggers.getOrDefault(fact[0], List.of())) {
        match(
            trigger.schema,
            unbound(trigger.schema),
            trigger.need,
            List.of(fact),
            trigger.schema.needs);
      }
    }
  }

  private static int[] unbound(Schema schema) {
    int[] binding = new int[schema.fitting.size()];
    Arrays.fill(binding, UNBOUND);
    return binding;
  }

  private static long keyOf(int fluent, int place, int object) {
    return ((long) fluent << 38 | (long) place << 32 | object) * 0x9E3779B97F4A7C15L;
  }

  private static int valueOf(int term, int[] binding) {
    return term >= 0 ? term : binding[~term];
  }

  /** Goes on with each of the candidates that fits the need. */
  private void match(
      Schema schema, int[] binding, int[] need, List<int[]> candidates, List<int[]> open) {
    List<int[]> rest = new ArrayList<>(open);
    rest.remove(need);
    for (int[] fact : candidates) {
      allowance.step();
      int[] longer = binding.clone();
      boolean fits = true;
      for (int place = 1; fits && place < need.length; place++) {
        if (valueOf(need[place], longer) == UNBOUND
            && schema.fitting.get(~need[place]).get(fact[place])) {
          longer[~need[place]] = fact[place];
        }
        fits = valueOf(need[place], longer) == fact[place];
      }
      if (fits) {
        join(schema, longer, rest);
      }
    }
  }

  /**
   * Takes the need with the fewest candidates next; and when none is left, every object for a
   * parameter that no need binds.
   */
  private void join(Schema schema, int[] binding, List<int[]> open) {
    if (open.isEmpty()) {
      complete(schema, binding, 0);
      return;
    }
    int[] best = open.get(0);
    List<int[]> fewest = candidates(best, binding);
    for (int i = 1; i < open.size() && !fewest.isEmpty(); i++) {
      List<int[]> own = candidates(open.get(i), binding);
      if (own.size() < fewest.size()) {
        best = open.get(i);
        fewest = own;
      }
    }
    match(schema, binding, best, fewest, open);
  }

  private List<int[]> candidates(int[] need, int[] binding) {
    List<int[]> fewest = index.getOrDefault(keyOf(need[0], 0, need[0]), List.of());
    for (int place = 1; place < need.length; place++) {
      int object = valueOf(need[place], binding);
      List<int[]> own =
          object == UNBOUND ? fewest : index.getOrDefault(keyOf(need[0], place, object), List.of());
      fewest = own.size() < fewest.size() ? own : fewest;
    }
    return fewest;
  }

  private void complete(Schema schema, int[] binding, int place) {
    allowance.step();
    if (place == binding.length) {
      add(schema, binding);
    } else if (binding[place] != UNBOUND) {
      complete(schema, binding, place + 1);
    } else {
      BitSet fitting = schema.fitting.get(place);
      for (int object = fitting.nextSetBit(0);
          object >= 0;
          object = fitting.nextSetBit(object + 1)) {
        binding[place] = object;
        complete(schema, binding, place + 1);
      }
      binding[place] = UNBOUND;
    }
  }

  private void add(Schema schema, int[] binding) {
    int[] step = new int[binding.length + 1];
    step[0] = schema.number;
    System.arraycopy(binding, 0, step, 1, binding.length);
    if (tried.add(new Tuple(step))) {
      allowance.take(
          BYTES_PER_STEP
              + (long) BYTES_PER_MENTION
                  * (schema.needs.size() + schema.adds.size() + schema.removes.size()));
      if (usable.equals(Planner.ANY_STEP) || usable.test(stepOf(step))) {
        steps.add(step);
        schema.adds.forEach(atom -> reach(ground(atom, step)));
      }
    }
  }

  private static int[] ground(int[] atom, int[] step) {
    int[] fact = atom.clone();
    for (int place = 1; place < fact.length; place++) {
      fact[place] = atom[place] >= 0 ? atom[place] : step[1 + ~atom[place]];
    }
    return fact;
  }

  private PlanStep stepOf(int[] step) {
    return new PlanStep(
        transitions.get(step[0]).name(),
        Arrays.stream(step).skip(1).mapToObj(object -> objects.get(object).name()).toList());
  }

  /** The goal's facts that no steps at all can make true. */
  List<Atom> unreachable() {
    return problem.goal().stream()
        .filter(fact -> !factNumbers.containsKey(new Tuple(encode(fact, List.of()))))
        .toList();
  }

  PlanStep step(int number) {
    return stepOf(steps.get(number));
  }

  Pruning pruned() {
    List<Strips.Operator> operators = new ArrayList<>();
    for (int[] step : steps) {
      allowance.step();
      Schema schema = schemas.get(step[0]);
      operators.add(
          new Strips.Operator(
              numbersOf(schema.needs, step),
              numbersOf(schema.adds, step),
              numbersOf(schema.removes, step)));
    }
    return new Pruning(
        facts.size(),
        initialFacts,
        operators,
        numbersOf(
            problem.goal().stream().map(fact -> encode(fact, List.of())).toList(), new int[1]));
  }

  /** Without repeats, and without the facts that can never hold. */
  private int[] numbersOf(List<int[]> atoms, int[] step) {
    int[] numbers = new int[atoms.size()];
    Arrays.setAll(
        numbers, i -> factNumbers.getOrDefault(new Tuple(ground(atoms.get(i), step)), -1));
    Arrays.sort(numbers);
    int count = 0;
    for (int number : numbers) {
      if (number >= 0 && (count == 0 || numbers[count - 1] != number)) {
        numbers[count++] = number;
      }
    }
    return Arrays.copyOf(numbers, count);
  }
}

package gastown.planner;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;

/** Compares the planner with a breadth-first search that tries every tuple of objects. */
class SearchPropertiesTest {
  private static final List<String> OBJECTS = List.of("a", "b", "c");

  private record Rule(List<String> needs, List<String> adds, List<String> removes) {}

  private static List<String> atoms(Random random, int least, int most, List<String> terms) {
    Supplier<String> term = () -> terms.get(random.nextInt(terms.size()));
    return random
        .ints(least + random.nextInt(most - least + 1), 0, 6)
        .mapToObj(
            kind ->
                kind < 2
                    ? "(flag" + kind + ")"
                    : kind < 5
                        ? "(one" + kind + " " + term.get() + ")"
                        : "(two " + term.get() + " " + term.get() + ")")
        .toList();
  }

  @Property(tries = 600, seed = "10")
  void agreesWithBreadthFirstSearch(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> terms = List.of("?x", "?y", "?x", "a");
    List<Rule> rules =
        Stream.generate(
                () ->
                    new Rule(
                        atoms(random, 1, 2, terms),
                        atoms(random, 1, 2, terms),
                        atoms(random, 1, 3, terms)))
            .limit(3 + random.nextInt(3))
            .toList();
    List<String> start = atoms(random, 3, 6, OBJECTS);
    List<Set<Set<String>>> layers = layers(rules, start);
    // A goal made by chance mostly has no plan, so most are taken from a far state.
    List<String> goal =
        random.nextInt(3) == 0
            ? atoms(random, 1, 4, OBJECTS)
            : List.copyOf(layers.get(layers.size() - 1).iterator().next());
    String domain =
        "(define (domain d) (:types small) (:constants a b - small) (:predicates (flag0) (flag1) (one2 ?o) (one3 ?o) (one4 ?o) (two ?o ?p))"
            + IntStream.range(0, rules.size())
                .mapToObj(
                    i ->
                        "(:action r%d :parameters (?y - small ?x) :precondition (and %s) :effect (and %s (not %s)))"
                            .formatted(
                                i,
                                String.join("", rules.get(i).needs),
                                String.join("", rules.get(i).adds),
                                String.join(") (not ", rules.get(i).removes)))
                .collect(Collectors.joining())
            + ")";
    String task =
        "(define (problem p) (:objects c) (:init %s) (:goal (and %s)))"
            .formatted(String.join("", start), String.join("", goal));
    Problem problem = Problem.parse(Domain.parse("domain", domain), "task", task);

    int shortest =
        IntStream.range(0, layers.size())
            .filter(
                length -> layers.get(length).stream().anyMatch(state -> state.containsAll(goal)))
            .findFirst()
            .orElse(-1);
    Statistics.collect(shortest < 0 ? "none" : shortest > 3 ? "long" : "short");
    Statistics.coverage(
        seen ->
            Stream.of("none", "long", "short")
                .forEach(kind -> seen.check(kind).count(count -> count > 50)));
    for (Planner planner : List.of(Planner.FAST, Planner.OPTIMAL)) {
      Outcome outcome = planner.solve(problem);
      assertThat(outcome)
          .isInstanceOf(shortest < 0 ? Outcome.Impossible.class : Outcome.Found.class);
      if (outcome instanceof Outcome.Found plan) {
        assertThat(new Validator(domain, task).faultOf(plan.steps())).isEmpty();
        assertThat(plan.steps().size())
            .isBetween(shortest, planner == Planner.OPTIMAL ? shortest : Integer.MAX_VALUE);
      }
    }
  }

  /** Every state that can be reached, by the fewest steps to it. */
  private static List<Set<Set<String>>> layers(List<Rule> rules, List<String> start) {
    List<Rule> steps =
        rules.stream()
            .flatMap(
                rule ->
                    OBJECTS.stream()
                        .flatMap(
                            x ->
                                Stream.of("a", "b")
                                    .map(
                                        y -> {
                                          UnaryOperator<List<String>> ground =
                                              atoms ->
                                                  atoms.stream()
                                                      .map(
                                                          atom ->
                                                              atom.replace("?x", x)
                                                                  .replace("?y", y))
                                                      .toList();
                                          return new Rule(
                                              ground.apply(rule.needs),
                                              ground.apply(rule.adds),
                                              ground.apply(rule.removes));
                                        })))
            .distinct()
            .toList();
    List<Set<Set<String>>> layers = new ArrayList<>();
    Set<String> seen = new HashSet<>(Set.of(new TreeSet<>(start).toString()));
    for (Set<Set<String>> layer = Set.of(new TreeSet<>(start)); !layer.isEmpty(); ) {
      layers.add(layer);
      Set<Set<String>> next = new LinkedHashSet<>();
      layer.forEach(
          state ->
              steps.stream()
                  .filter(step -> state.containsAll(step.needs))
                  .forEach(
                      step -> {
                        Set<String> after = new TreeSet<>(state);
                        step.removes.forEach(after::remove);
                        after.addAll(step.adds);
                        if (seen.add(after.toString())) {
                          next.add(after);
                        }
                      }));
      layer = next;
    }
    return layers;
  }
}

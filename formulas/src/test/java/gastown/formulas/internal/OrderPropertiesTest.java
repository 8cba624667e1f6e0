package gastown.formulas.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class OrderPropertiesTest {
  private static final Place HERE = new Place("test", 1);

  /** Each step may need any that was made before it, and they are listed in any order. */
  private static List<Step> graph(Random random, String prefix, int most) {
    List<Step> steps = new ArrayList<>();
    for (int i = 1 + random.nextInt(most); i > 0; i--) {
      steps.add(
          Step.of(
              HERE,
              prefix + i,
              Map.of(),
              steps.stream().filter(any -> random.nextInt(3) == 0).map(Step::id).toList()));
    }
    Collections.shuffle(steps, random);
    return steps;
  }

  private static Set<String> allBefore(List<Step> steps, String id) {
    Set<String> found = new HashSet<>();
    Deque<String> pending = new ArrayDeque<>(List.of(id));
    while (!pending.isEmpty()) {
      String next = pending.remove();
      steps.stream()
          .filter(step -> step.id().equals(next))
          .flatMap(step -> step.needs().stream())
          .filter(found::add)
          .forEach(pending::add);
    }
    return found;
  }

  @Property(tries = 300, seed = "1")
  void orderAndReadinessRespectEveryEdge(@ForAll Random random) {
    List<Step> steps = graph(random, "s", 15);
    StepGraph graph = new StepGraph(steps);
    Set<String> done = new HashSet<>();

    for (Step step : graph.order()) {
      assertThat(done).containsAll(step.needs());
      assertThat(graph.ready(done))
          .contains(step)
          .allMatch(ready -> done.containsAll(ready.needs()) && !done.contains(ready.id()));
      done.add(step.id());
    }
    assertThat(done).hasSameSizeAs(steps);
  }

  @Property(tries = 200, seed = "2")
  void expansionKeepsEveryDependencyAndAddsNone(@ForAll Random random) {
    List<Step> steps = graph(random, "s", 8);
    Map<String, List<Step>> blocks = new HashMap<>();
    steps.stream()
        .filter(any -> random.nextBoolean())
        .forEach(step -> blocks.put(step.id(), graph(random, step.id() + ".", 4)));

    List<Step> expanded =
        Splicing.replace(steps, step -> Optional.ofNullable(blocks.get(step.id())));

    for (Step step : expanded) {
      String origin = step.id().split("\\.")[0];
      Set<String> expected =
          new HashSet<>(allBefore(blocks.getOrDefault(origin, List.of()), step.id()));
      expanded.stream()
          .map(Step::id)
          .filter(id -> allBefore(steps, origin).contains(id.split("\\.")[0]))
          .forEach(expected::add);
      assertThat(allBefore(expanded, step.id())).isEqualTo(expected);
    }
  }

  @Property(tries = 200, seed = "3")
  void leavingStepsOutKeepsTheOrderOfTheRest(@ForAll Random random) {
    List<Step> steps = graph(random, "s", 12);
    Set<String> gone =
        steps.stream()
            .map(Step::id)
            .filter(any -> random.nextBoolean())
            .collect(Collectors.toSet());

    List<Step> left = Splicing.without(steps, step -> gone.contains(step.id()));

    assertThat(left).hasSize(steps.size() - gone.size());
    for (Step step : left) {
      Set<String> expected = allBefore(steps, step.id());
      expected.removeAll(gone);
      assertThat(allBefore(left, step.id())).isEqualTo(expected);
    }
  }
}

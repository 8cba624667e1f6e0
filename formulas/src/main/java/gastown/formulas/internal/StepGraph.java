package gastown.formulas.internal;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Cycles;
import gastown.text.internal.Suggestions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The order of some steps. A step starts when what it needs has ended and its parent has started,
 * and ends after its children.
 */
public final class StepGraph {
  private static final String START = "<";
  private static final String END = ">";

  private final Map<String, Step> byId = new LinkedHashMap<>();
  private final Map<String, List<String>> children = new HashMap<>();

  /** Refuses a repeated id, an unknown one, and a cycle. */
  public StepGraph(List<Step> steps) {
    requireUniqueIds(steps);
    steps.forEach(step -> byId.put(step.id(), step));
    for (Step step : steps) {
      for (String need : step.needs()) {
        if (!byId.containsKey(need)) {
          throw step.place()
              .problem(
                  "step \"%s\" needs unknown step: %s.%s"
                      .formatted(step.id(), need, Suggestions.didYouMean(need, byId.keySet())));
        }
      }
      Optional.ofNullable(step.parent())
          .ifPresent(
              parent -> children.computeIfAbsent(parent, any -> new ArrayList<>()).add(step.id()));
    }
    Cycles.find(moments(), this::before)
        .ifPresent(
            moments -> {
              List<String> ids =
                  moments.stream().map(moment -> moment.substring(1)).distinct().toList();
              throw step(ids.get(0))
                  .place()
                  .problem(
                      "cycle detected involving step: %s (%s). Remove one of those needs."
                          .formatted(
                              ids.get(0),
                              Cycles.describe(
                                  Stream.concat(ids.stream(), Stream.of(ids.get(0))).toList())));
            });
  }

  static void requireUniqueIds(List<Step> steps) {
    Map<String, Step> seen = new HashMap<>();
    for (Step step : steps) {
      Step first = seen.putIfAbsent(step.id(), step);
      if (first != null) {
        throw step.place()
            .problem(
                "duplicate step id: %s, first used at %s:%d. Give each step its own."
                    .formatted(step.id(), first.place().file(), first.place().line()));
      }
    }
  }

  private Step step(String id) {
    return requireNonNull(byId.get(id));
  }

  private List<String> moments() {
    return byId.keySet().stream().flatMap(id -> Stream.of(START + id, END + id)).toList();
  }

  private List<String> before(String moment) {
    Step step = step(moment.substring(1));
    return moment.startsWith(START)
        ? Stream.concat(
                step.needs().stream().map(END::concat),
                Stream.ofNullable(step.parent()).map(START::concat))
            .toList()
        : Stream.concat(
                Stream.of(START + step.id()),
                children.getOrDefault(step.id(), List.of()).stream().map(END::concat))
            .toList();
  }

  /** The steps in an order in which they can end, and otherwise as they are written. */
  public List<Step> order() {
    List<String> moments = moments();
    Map<String, Integer> position = new HashMap<>();
    Map<String, Integer> missing = new HashMap<>();
    Map<String, List<String>> after = new HashMap<>();
    Queue<String> free =
        new PriorityQueue<>(Comparator.comparing(moment -> position.getOrDefault(moment, 0)));
    for (String moment : moments) {
      position.put(moment, position.size());
      missing.put(moment, before(moment).size());
      before(moment)
          .forEach(earlier -> after.computeIfAbsent(earlier, any -> new ArrayList<>()).add(moment));
    }
    moments.stream().filter(moment -> before(moment).isEmpty()).forEach(free::add);
    List<Step> order = new ArrayList<>();
    while (!free.isEmpty()) {
      String moment = free.remove();
      if (moment.startsWith(END)) {
        order.add(step(moment.substring(1)));
      }
      after.getOrDefault(moment, List.of()).stream()
          .filter(later -> missing.merge(later, -1, Integer::sum) == 0)
          .forEach(free::add);
    }
    return order;
  }

  /** The steps that are not done, and could be now. */
  public List<Step> ready(Set<String> done) {
    return byId.values().stream()
        .filter(
            step ->
                !done.contains(step.id())
                    && done.containsAll(children.getOrDefault(step.id(), List.of()))
                    && mayStart(step, done))
        .toList();
  }

  private boolean mayStart(Step step, Set<String> done) {
    return done.containsAll(step.needs())
        && (step.parent() == null || mayStart(step(step.parent()), done));
  }
}

package gastown.formulas.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts blocks in steps' places, and takes steps out, without losing a dependency. */
final class Splicing {
  private Splicing() {}

  /**
   * Replaces each step that has a block. The block's entries wait as the step did; whoever needed
   * the step needs every exit; its condition covers the block; and its children move under the last
   * exit.
   */
  static List<Step> replace(List<Step> steps, Function<Step, Optional<List<Step>>> blockOf) {
    Limits made = new Limits();
    Map<String, List<Step>> blocks = new HashMap<>();
    Map<String, List<String>> exitsOf = new HashMap<>();
    for (Step step : steps) {
      blockOf
          .apply(step)
          .ifPresent(
              block -> {
                block.forEach(made::count);
                // This also refuses a cycle, in which a block would have no entry or no exit.
                Set<String> ids = idsOf(block);
                var unused =
                    new StepGraph(
                        block.stream()
                            .map(
                                inner ->
                                    inner.rewired(
                                        need -> ids.contains(need) ? List.of(need) : List.of()))
                            .toList());
                blocks.put(step.id(), block);
                exitsOf.put(step.id(), exits(block));
              });
    }
    Function<String, List<String>> instead = id -> exitsOf.getOrDefault(id, List.of(id));
    Limits limits = new Limits();
    List<Step> spliced = new ArrayList<>();
    for (Step old : steps) {
      List<String> parents = old.parent() == null ? List.of() : instead.apply(old.parent());
      Step outer =
          old.rewired(instead).under(parents.isEmpty() ? null : parents.get(parents.size() - 1));
      List<Step> block = blocks.get(old.id());
      (block == null ? Stream.of(outer) : placed(block, outer, instead))
          .map(limits::count)
          .forEach(spliced::add);
    }
    return spliced;
  }

  /** A block may reuse the id of the step that it replaces, and then means its own step by that. */
  private static Stream<Step> placed(
      List<Step> block, Step old, Function<String, List<String>> instead) {
    Set<String> own = idsOf(block);
    Set<String> entries = Set.copyOf(entries(block));
    return block.stream()
        .map(step -> step.rewired(need -> own.contains(need) ? List.of(need) : instead.apply(need)))
        .map(
            step ->
                step.parent() == null
                    ? step.under(old.parent()).onlyIf(old.rules().conditions())
                    : step)
        .map(step -> entries.contains(step.id()) ? step.waitingAs(old) : step);
  }

  private static Set<String> idsOf(List<Step> block) {
    return block.stream().map(Step::id).collect(Collectors.toSet());
  }

  /** The top-level steps that need nothing in the block. */
  static List<String> entries(List<Step> block) {
    Set<String> own = idsOf(block);
    return block.stream()
        .filter(step -> step.parent() == null && step.needs().stream().noneMatch(own::contains))
        .map(Step::id)
        .toList();
  }

  /** The top-level steps that nothing in the block needs. */
  static List<String> exits(List<Step> block) {
    Set<String> needed =
        block.stream().flatMap(step -> step.needs().stream()).collect(Collectors.toSet());
    return block.stream()
        .filter(step -> step.parent() == null && !needed.contains(step.id()))
        .map(Step::id)
        .toList();
  }

  /** Takes steps out, with their children. Whoever needed one needs what it needed. */
  static List<Step> without(List<Step> steps, Predicate<Step> goes) {
    Map<String, Step> byId = steps.stream().collect(Collectors.toMap(Step::id, step -> step));
    Function<Step, List<Step>> line =
        step ->
            Stream.iterate(
                    step,
                    Objects::nonNull,
                    inner -> inner.parent() == null ? null : byId.get(inner.parent()))
                .toList();
    Set<String> chosen = steps.stream().filter(goes).map(Step::id).collect(Collectors.toSet());
    if (chosen.isEmpty()) {
      return steps;
    }
    Limits limits = new Limits();
    Map<String, List<String>> inherited = new HashMap<>();
    Function<String, List<String>> instead = id -> inherited.getOrDefault(id, List.of(id));
    for (Step step : new StepGraph(steps).order()) {
      if (line.apply(step).stream().anyMatch(above -> chosen.contains(above.id()))) {
        // It could start only when its parents had.
        inherited.put(
            step.id(),
            limits
                .count(
                    step.needingAlso(
                            line.apply(step).stream()
                                .flatMap(above -> above.needs().stream())
                                .toList())
                        .rewired(instead))
                .needs());
      }
    }
    Limits left = new Limits();
    return steps.stream()
        .filter(step -> !inherited.containsKey(step.id()))
        .map(step -> left.count(unawaited(step, inherited.keySet()).rewired(instead)))
        .toList();
  }

  /** A spawner that is gone has no children to wait for. */
  private static Step unawaited(Step step, Set<String> gone) {
    Step.Rules rules = step.rules();
    return step.ruled(
        new Step.Rules(
            rules.gates(),
            rules.waits().stream().filter(wait -> !gone.contains(wait.spawner())).toList(),
            rules.conditions(),
            rules.unfolding()));
  }
}

package gastown.formulas.internal;

import gastown.text.internal.Fields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts an aspect's steps before and after those that it targets. No edge is removed. */
record Advice(StepReader reader) {
  static Predicate<String> glob(String pattern) {
    List<String> parts = List.of(pattern.split("\\*", -1));
    return id -> {
      int at = parts.get(0).length();
      for (String part : parts.subList(Math.min(1, parts.size() - 1), parts.size() - 1)) {
        at = at < 0 || id.indexOf(part, at) < 0 ? -1 : id.indexOf(part, at) + part.length();
      }
      String last = parts.get(parts.size() - 1);
      return parts.size() == 1
          ? id.equals(pattern)
          : at >= 0
              && id.startsWith(parts.get(0))
              && id.endsWith(last)
              && id.length() - last.length() >= at;
    };
  }

  /** Only steps that were there before the aspect are advised. */
  List<Step> apply(List<Step> steps, List<Fields> rules) {
    Set<String> existing = steps.stream().map(Step::id).collect(Collectors.toSet());
    List<Step> advised = steps;
    for (Fields rule : Cook.atMostMaxRules(rules)) {
      rule.knowing("target around before after", reader.warn());
      Fields around = rule.table("around").knowing("before after", reader.warn());
      Function<String, List<Step>> side =
          key ->
              Stream.concat(rule.tables(key).stream(), around.tables(key).stream())
                  .map(reader::one)
                  .toList();
      advised =
          apply(
              advised,
              glob(rule.required("target", "advice")).and(existing::contains),
              side.apply("before"),
              side.apply("after"));
    }
    return advised;
  }

  private static List<Step> apply(
      List<Step> steps, Predicate<String> targets, List<Step> before, List<Step> after) {
    Map<String, String> lastAfter = new HashMap<>();
    steps.stream()
        .filter(step -> targets.test(step.id()) && !after.isEmpty())
        .forEach(step -> lastAfter.put(step.id(), about(step, after.get(after.size() - 1)).id()));
    Limits limits = new Limits();
    List<Step> advised = new ArrayList<>();
    for (Step old : steps) {
      Step step =
          old.needingAlso(
              old.needs().stream()
                  .flatMap(need -> Stream.ofNullable(lastAfter.get(need)))
                  .toList());
      List<Step> chain =
          !targets.test(step.id())
              ? List.of(step)
              : Stream.of(
                      before.stream().map(one -> about(step, one)),
                      Stream.of(step),
                      after.stream().map(one -> about(step, one)))
                  .flatMap(some -> some)
                  .toList();
      for (int i = 0; i < chain.size(); i++) {
        advised.add(
            limits.count(
                chain.get(i).needingAlso(i == 0 ? step.needs() : List.of(chain.get(i - 1).id()))));
      }
    }
    return advised;
  }

  private static Step about(Step target, Step advice) {
    Map<String, String> values = Map.of("step.id", target.id(), "step.title", target.title());
    UnaryOperator<String> fill =
        text -> Placeholders.fillEither(text, name -> Optional.ofNullable(values.get(name)));
    return advice
        .renamed(fill)
        .reworded(fill)
        .under(target.parent())
        .onlyIf(target.rules().conditions());
  }
}

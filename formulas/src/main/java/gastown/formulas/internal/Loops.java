package gastown.formulas.internal;

import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a loop's iterations out, each after the last. */
final class Loops {
  private Loops() {}

  /** {@code known} fills in the variables of its count or range. */
  static List<Step> unrolled(Step step, Step.Loop loop, UnaryOperator<String> known) {
    long[] range = range(step, loop, known);
    if (range[1] - range[0] >= Limits.MAX_STEPS || range[1] - range[0] < 0) {
      throw Limits.tooLarge(step.place());
    }
    Set<String> own = loop.body().stream().map(Step::id).collect(Collectors.toSet());
    Limits limits = new Limits();
    List<Step> steps = new ArrayList<>();
    List<String> earlier = List.of();
    for (long number = 1; number <= range[1] - range[0] + 1; number++) {
      String prefix = step.id() + ".iter" + number + ".";
      Optional<String> value = Optional.of(Long.toString(range[0] + number - 1));
      List<Step> iteration =
          loop.body().stream()
              .map(
                  inner ->
                      inner
                          .renamed(id -> own.contains(id) ? prefix + id : id)
                          .reworded(
                              text ->
                                  Placeholders.fillEither(
                                      text,
                                      name -> value.filter(any -> name.equals(loop.variable())))))
              .toList();
      List<String> entries = Splicing.entries(iteration);
      for (Step inner : iteration) {
        steps.add(limits.count(entries.contains(inner.id()) ? inner.needingAlso(earlier) : inner));
      }
      earlier = Splicing.exits(iteration);
    }
    if (!loop.until().isEmpty()) {
      steps.set(
          0,
          steps
              .get(0)
              .labelled(
                  "loop:"
                      + Json.object()
                          .put("max", Integer.parseInt(loop.max()))
                          .put("until", loop.until())));
    }
    return steps;
  }

  private static long[] range(Step step, Step.Loop loop, UnaryOperator<String> known) {
    String text =
        known.apply(
            !loop.range().isEmpty()
                ? loop.range()
                : "1.." + (loop.count().isEmpty() ? "1" : loop.count()));
    long[] ends =
        Stream.of(text.split("\\.\\.", -1))
            .map(Arithmetic::of)
            .mapToLong(end -> end.orElse(Long.MIN_VALUE))
            .toArray();
    if (ends.length != 2 || ends[0] == Long.MIN_VALUE || ends[0] > ends[1]) {
      throw step.place()
          .problem(
              "malformed loop: '%s' is not a range of whole numbers from low to high, such as 1..2^{n}-1. Correct it, or give its variables with --var."
                  .formatted(Printable.line(text, 100)));
    }
    return ends;
  }
}

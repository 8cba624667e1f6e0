package gastown.formulas.internal;

import gastown.text.internal.Refusal;

/** Counts what cooking makes, and refuses before that is too much. */
final class Limits {
  static final int MAX_STEPS = 20_000;
  static final int MAX_EDGES = 200_000;
  static final int MAX_DEPTH = 5;
  static final int MAX_RULES = 200;
  private static final long MAX_TEXT = 64L << 20;

  private int steps;
  private long edges;
  private long text;

  Step count(Step step) {
    edges += step.needs().size();
    text += step.texts().values().stream().mapToLong(String::length).sum();
    if (++steps > MAX_STEPS || edges > MAX_EDGES) {
      throw tooLarge(step.place());
    }
    requireText(text);
    return step;
  }

  static Refusal tooLarge(Place place) {
    return place.problem(
        "this takes the formula past the limit of %d steps or %d dependencies. Split it."
            .formatted(MAX_STEPS, MAX_EDGES));
  }

  static void requireText(long length) {
    if (length > MAX_TEXT) {
      throw new Refusal(
          "the formula's text grows past the limit of "
              + (MAX_TEXT >> 20)
              + " MB. Shorten it, or repeat it less often.");
    }
  }
}

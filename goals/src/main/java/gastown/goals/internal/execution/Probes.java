package gastown.goals.internal.execution;

import static java.util.Objects.requireNonNull;

import gastown.goals.internal.model.Arguments;
import gastown.goals.internal.model.Binding;
import gastown.goals.internal.model.Model;
import gastown.goals.internal.world.PlanWorld;
import gastown.planner.Atom;
import gastown.planner.World;
import gastown.sessions.internal.agents.Scripts;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Observes facts by their fluents' commands. Exit code 0 means true and 1 false. */
public final class Probes {
  private static final int MAX_FACTS = 1000;

  /** {@code unknown} has, for each fact whose probe gave no answer, the reason. */
  public record Sighting(Set<Atom> holding, Set<Atom> absent, Map<Atom, String> unknown) {

    /** The world with the facts as they were seen, and an event for each surprise. */
    public PlanWorld into(PlanWorld world, World believed) {
      PlanWorld seen = world.with(believed.changed(absent, holding));
      for (Atom fact : Stream.concat(holding.stream(), absent.stream()).toList()) {
        seen =
            believed.facts().contains(fact) == holding.contains(fact)
                ? seen
                : seen.noting("observed", fact.toString(), "is " + holding.contains(fact));
      }
      for (var fact : unknown.entrySet()) {
        seen =
            seen.noting(
                "observed",
                fact.getKey().toString(),
                "its probe "
                    + fact.getValue()
                    + ", so it stays "
                    + believed.facts().contains(fact.getKey()));
      }
      return seen;
    }
  }

  private Probes() {}

  static List<Atom> factsOf(Model model) {
    List<Atom> facts =
        model.probes().keySet().stream()
            .flatMap(fluent -> model.domain().factsOf(fluent).stream())
            .toList();
    if (facts.size() > MAX_FACTS) {
      throw new Refusal(
          "the probes would run for %d facts after every step, and the limit is %d. Give their fluents narrower types."
              .formatted(facts.size(), MAX_FACTS));
    }
    return facts;
  }

  /** Of the facts that pass the test. */
  public static Sighting look(
      PlanWorld world, Map<String, String> environment, Predicate<Atom> wanted) {
    Model model = world.model();
    Sighting seen =
        new Sighting(new LinkedHashSet<>(), new LinkedHashSet<>(), new LinkedHashMap<>());
    factsOf(model).stream()
        .filter(wanted)
        .forEach(
            fact -> {
              Binding.Script probe = requireNonNull(model.probes().get(fact.fluent()));
              Map<String, String> own = new HashMap<>(environment);
              own.putAll(
                  variables(
                      world,
                      probe,
                      Arguments.of(
                          model.domain(),
                          model.domain().fluent(fact.fluent()).parameters(),
                          fact.arguments())));
              try {
                OptionalInt code =
                    Scripts.probe(probe.text(), Path.of(world.blueprint().directory()), own);
                if (code.isEmpty() || code.getAsInt() > 1) {
                  seen.unknown.put(
                      fact,
                      code.isEmpty() ? "took too long" : "ended with exit code " + code.getAsInt());
                } else {
                  (code.getAsInt() == 0 ? seen.holding : seen.absent).add(fact);
                }
              } catch (UncheckedIOException e) {
                seen.unknown.put(fact, "could not start (" + Failures.describe(e) + ")");
              }
            });
    return seen;
  }

  /** What a step's or a probe's command gets. */
  static Map<String, String> variables(
      PlanWorld world, Binding.Script script, Arguments arguments) {
    Map<String, String> variables = arguments.variables();
    variables.put("GT_PLAN_SESSION", world.name());
    variables.put("GT_PLAN_DIR", script.folder());
    return variables;
  }
}

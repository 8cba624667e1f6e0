package gastown.goals.internal.execution;

import gastown.goals.internal.model.Binding;
import gastown.goals.internal.model.Block;
import gastown.goals.internal.model.Model;
import gastown.goals.internal.model.Searches;
import gastown.goals.internal.world.Execution;
import gastown.goals.internal.world.PlanWorld;
import gastown.planner.Atom;
import gastown.planner.Outcome;
import gastown.planner.PlanStep;
import gastown.planner.Planner;
import gastown.planner.Transition;
import gastown.planner.World;
import gastown.text.internal.Digests;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Works out an executing world's next state: takes in the steps that have ended, observes, plans if
 * it has no plan, and gives flights to the steps that can start. It stores and starts nothing.
 */
final class Turn {
  private final Performers performers;
  private final BooleanSupplier cancelled;
  private final Model model;
  private final Execution.Orders orders;
  private final List<Execution.Slot> slots;
  private final Map<String, Integer> failures;
  private PlanWorld world;
  private World facts;
  private int block;
  private boolean planned;
  private int replans;
  private @Nullable String givenUp;

  Turn(Performers performers, BooleanSupplier cancelled) {
    this.performers = performers;
    this.cancelled = cancelled;
    world = performers.world();
    model = world.model();
    facts = world.facts(model.domain());
    Execution execution = world.running().orElseThrow();
    orders = execution.orders();
    slots = new ArrayList<>(execution.slots());
    failures = new TreeMap<>(execution.failures());
    block = execution.block();
    planned = execution.planned();
    replans = execution.replans();
  }

  /** Nothing new starts unless it {@code mayStart}. */
  PlanWorld take(boolean mayStart) {
    takeInEndings();
    if (mayStart && slots.isEmpty() && givenUp == null) {
      beginBlock();
    }
    if (mayStart && givenUp == null) {
      startWhatCan();
    }
    Execution next =
        new Execution(
            orders,
            Execution.Status.RUNNING,
            "",
            block,
            planned,
            replans,
            List.copyOf(slots),
            failures);
    if (givenUp != null) {
      return world
          .with(facts)
          .with(next.ended(Execution.Status.FAILED, givenUp))
          .noting("gave_up", "", givenUp);
    }
    return block < orders.blocks().size()
        ? world.with(facts).with(next)
        : world
            .with(facts)
            .with(next.ended(Execution.Status.SUCCEEDED, ""))
            .noting("succeeded", "", "");
  }

  private PlanStep stepOf(Execution.Slot slot) {
    return model.domain().step(slot.step());
  }

  static PlanStep partOf(Model model, Execution.Slot slot) {
    return model.partsOf(model.domain().step(slot.step())).get(slot.part()).step();
  }

  private void note(String kind, Object subject, String detail) {
    world = world.noting(kind, subject.toString(), detail);
  }

  private void takeInEndings() {
    Map<Execution.Slot, Performers.Fate> over = new LinkedHashMap<>();
    for (Execution.Slot slot : slots) {
      Execution.Flight flight = slot.flight();
      if (flight != null) {
        PlanStep part = partOf(model, slot);
        over.put(
            slot,
            flight.result() != null
                ? new Performers.Ended(flight.result())
                : performers.fateOf(part, model.bindingOf(part).orElseThrow(), flight));
      }
    }
    over.values().removeIf(Performers.Pending.class::isInstance);
    if (!over.isEmpty()) {
      over.forEach(this::believe);
      World expected = facts;
      observe(over.keySet());
      over.forEach(this::moveOn);
      reconsider(!expected.equals(facts));
    }
  }

  private void believe(Execution.Slot slot, Performers.Fate fate) {
    PlanStep part = partOf(model, slot);
    if (fate instanceof Performers.Ended ended) {
      facts =
          model
              .domain()
              .told(
                  ended.result().ok() ? facts.after(model.effectOf(part)) : facts,
                  ended.result().facts());
      note(ended.result().ok() ? "done" : "failed", part, ended.result().detail());
    } else if (fate instanceof Performers.Interrupted interrupted) {
      note("interrupted", part, interrupted.why());
    }
  }

  /** Once the probes have had their say. */
  private void moveOn(Execution.Slot slot, Performers.Fate fate) {
    PlanStep part = partOf(model, slot);
    Transition effect = model.effectOf(part);
    if (fate instanceof Performers.Ended ended) {
      Optional<Atom> belied =
          Stream.concat(effect.adds().stream(), effect.removes().stream())
              .filter(fact -> facts.facts().contains(fact) != effect.adds().contains(fact))
              .findFirst();
      if (!ended.result().ok()) {
        fail(slot, ended.result().detail());
      } else if (belied.isPresent()) {
        String why =
            "it has ended well, but "
                + belied.get()
                + " was seen to be "
                + facts.facts().contains(belied.get());
        note("failed", part, why);
        fail(slot, why);
      } else {
        advance(slot, 1);
      }
      return;
    }
    List<Atom> probed =
        effect.adds().stream().filter(fact -> model.probes().containsKey(fact.fluent())).toList();
    boolean done = !probed.isEmpty() && facts.lacking(probed).isEmpty();
    if (done) {
      facts = facts.after(effect);
      note("done", part, "as its probes show");
    }
    advance(slot, done ? 1 : 0);
  }

  private void advance(Execution.Slot slot, int parts) {
    int place = slots.indexOf(slot);
    slots.remove(place);
    if (slot.part() + parts < model.partsOf(stepOf(slot)).size()) {
      slots.add(place, new Execution.Slot(slot.step(), slot.part() + parts, null));
    }
  }

  private void fail(Execution.Slot slot, String why) {
    slots.remove(slot);
    Stream.of(slot.step(), partOf(model, slot).toString())
        .distinct()
        .forEach(step -> failures.merge(step, 1, Integer::sum));
    dropPlan();
    if (current().action() != null) {
      givenUp = slot.step() + " has failed: " + why;
    }
  }

  /** What has begun goes on. The next plan is made once that has ended. */
  private void dropPlan() {
    slots.removeIf(slot -> slot.flight() == null && slot.part() == 0);
  }

  private Block current() {
    return orders.blocks().get(block);
  }

  private List<Atom> goal() {
    return current().goal().stream().map(model.domain()::fact).toList();
  }

  /** A fact that a step under way may be changing just now is left until that has ended. */
  private void observe(Set<Execution.Slot> over) {
    if (!orders.simulate() && !model.probes().isEmpty()) {
      Set<Atom> inFlux =
          slots.stream()
              .filter(slot -> slot.flight() != null && !over.contains(slot))
              .map(slot -> Interference.footprint(model, stepOf(slot)))
              .flatMap(own -> Stream.concat(own.adds().stream(), own.removes().stream()))
              .collect(Collectors.toSet());
      world =
          Probes.look(
                  world,
                  performers.sponsor().environment(),
                  fact -> !inFlux.contains(fact) && !cancelled.getAsBoolean())
              .into(world, facts);
      facts = world.facts(model.domain());
    }
  }

  /**
   * Drops a plan that no longer leads to the goal; and after a surprise, the steps that it no
   * longer needs.
   */
  private void reconsider(boolean surprised) {
    if (current().action() != null) {
      return;
    }
    for (int place = slots.size() - 1; surprised && place >= 0; place--) {
      List<Execution.Slot> shorter = new ArrayList<>(slots);
      Execution.Slot left = shorter.remove(place);
      if (left.flight() == null && left.part() == 0 && leadsToGoal(shorter)) {
        slots.remove(place);
      }
    }
    if (!leadsToGoal(slots)) {
      dropPlan();
    }
  }

  private boolean leadsToGoal(List<Execution.Slot> plan) {
    Set<Atom> expected = new HashSet<>(facts.facts());
    for (Execution.Slot slot : plan) {
      Transition effect = model.wholeEffectOf(stepOf(slot));
      if (slot.flight() == null
          && slot.part() == 0
          && !expected.containsAll(effect.preconditions())) {
        return false;
      }
      effect.removes().forEach(expected::remove);
      expected.addAll(effect.adds());
    }
    return expected.containsAll(goal());
  }

  /** Moves on past the blocks that are done, and gets steps for the first that is not. */
  private void beginBlock() {
    for (; block < orders.blocks().size(); block++) {
      if (!planned) {
        observe(Set.of());
      }
      String action = current().action();
      if (action != null && !planned) {
        slots.add(new Execution.Slot(action, 0, null));
        planned = true;
        return;
      }
      if (!facts.lacking(goal()).isEmpty()) {
        plan();
        return;
      }
      planned = false;
    }
  }

  /** A step that has failed is avoided, and tried again only if there is no other way. */
  private void plan() {
    if (planned && replans == orders.maxReplans()) {
      givenUp =
          "the goal does not hold after "
              + replans
              + " replans, which is the limit (--max-replans).";
      return;
    }
    replans += planned ? 1 : 0;
    Outcome outcome = search(binding -> 0);
    if (!(outcome instanceof Outcome.Found) && !failures.isEmpty()) {
      outcome = search(Binding::retries);
    }
    givenUp =
        Searches.problemOf(outcome)
            .map(
                problem ->
                    failures.isEmpty()
                        ? problem
                        : "after the failure of "
                            + String.join(", ", failures.keySet())
                            + ", "
                            + problem)
            .orElse(null);
    if (outcome instanceof Outcome.Found found) {
      note(
          "planned",
          planned ? "again" : "",
          found.steps().stream().map(PlanStep::toString).collect(Collectors.joining(", ")));
      found.steps().forEach(step -> slots.add(new Execution.Slot(step.toString(), 0, null)));
    }
    planned = true;
  }

  private Outcome search(ToIntFunction<Binding> failuresAllowed) {
    Planner planner =
        (orders.optimal() ? Planner.OPTIMAL : Planner.FAST)
            .using(
                step ->
                    model.isPlanned(step)
                        && (failures.isEmpty()
                            || model.partsOf(step).stream()
                                .map(Model.Part::step)
                                .allMatch(
                                    part ->
                                        failures.getOrDefault(part.toString(), 0)
                                            <= model
                                                .bindingOf(part)
                                                .map(failuresAllowed::applyAsInt)
                                                .orElse(0))));
    return Searches.solve(planner, model.problem(facts, goal()), cancelled);
  }

  private void startWhatCan() {
    long free = orders.parallel() - slots.stream().filter(slot -> slot.flight() != null).count();
    List<Transition> earlier = new ArrayList<>();
    for (int place = 0; place < slots.size() && free > 0; place++) {
      Execution.Slot slot = slots.get(place);
      Transition own = Interference.footprint(model, stepOf(slot));
      if (slot.flight() == null
          && earlier.stream().noneMatch(other -> Interference.between(other, own))) {
        slots.set(place, new Execution.Slot(slot.step(), slot.part(), flightFor(slot)));
        free--;
      }
      earlier.add(own);
    }
  }

  /** One that needs nothing started has its result at once. */
  private Execution.Flight flightFor(Execution.Slot slot) {
    PlanStep part = partOf(model, slot);
    Execution.Flight flight =
        new Execution.Flight(Digests.randomHex(3), Instant.now().toString(), null, null);
    Optional<Binding> binding =
        model
            .bindingOf(part)
            .filter(found -> !orders.simulate() && !(found.means() instanceof Binding.Sequence));
    List<Atom> needed = model.partsOf(stepOf(slot)).get(slot.part()).needs();
    Optional<Atom> lacking =
        facts.lacking(needed).stream().filter(any -> !orders.unchecked()).findFirst();
    try {
      lacking.ifPresent(
          fact -> {
            throw new Refusal("its precondition " + fact + " is false");
          });
      binding.ifPresent(found -> note("started", part, performers.whereIs(part, found, flight)));
      return binding.isPresent()
          ? flight
          : flight.with(
              new Execution.Result(true, orders.simulate() ? "simulated" : "", List.of()));
    } catch (Refusal e) {
      return flight.with(Execution.Result.failure(Failures.describe(e)));
    }
  }
}

package gastown.goals.internal.world;

import gastown.goals.internal.model.Model;
import gastown.goals.internal.model.Source;
import gastown.planner.Atom;
import gastown.planner.Domain;
import gastown.planner.Entity;
import gastown.planner.Problem;
import gastown.planner.World;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.PlanRecord;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One named world.
 *
 * @param selected whether commands mean it when they name none
 * @param trace its latest events, the oldest first
 */
public record PlanWorld(
    int version,
    Blueprint blueprint,
    boolean selected,
    Situation situation,
    @Nullable Execution execution,
    List<Event> trace) {
  private static final int VERSION = 1;
  private static final int EVENTS_KEPT = 500;
  private static final int MODELS_KEPT = 8;
  private static final Map<Blueprint, Model> MODELS = new ConcurrentHashMap<>();

  /**
   * What it was made from, which never changes.
   *
   * @param rig takes its agents' tasks, unless one names another
   * @param directory where its commands run
   */
  public record Blueprint(
      String name, String rig, String directory, List<Source> domain, @Nullable Source task) {
    Model model() {
      if (MODELS.size() > MODELS_KEPT) {
        MODELS.clear();
      }
      return MODELS.computeIfAbsent(this, any -> Model.read(domain, task));
    }
  }

  /** {@code objects} are those that were added later. */
  public record Situation(List<Entity> objects, List<String> facts, List<String> goal) {}

  /**
   * {@code kind} is planned, started, done, failed, observed, interrupted, held, succeeded,
   * cancelled or gave_up.
   */
  public record Event(int number, String time, String kind, String subject, String detail) {}

  static PlanWorld of(Blueprint blueprint) {
    Problem task = blueprint.model().task();
    return new PlanWorld(
        VERSION,
        blueprint,
        true,
        new Situation(
            List.of(),
            textsOf(task.start().facts()),
            task.goal().stream().map(Atom::toString).toList()),
        null,
        List.of());
  }

  static PlanWorld of(PlanRecord record) {
    if (record.content().path("version").asInt() != VERSION) {
      throw new Refusal(
          "the session "
              + record.name()
              + " has a format that this version cannot read. Upgrade gastown.");
    }
    return Json.convert(record.content(), PlanWorld.class);
  }

  PlanRecord toRecord() {
    return new PlanRecord(name(), running().isPresent(), Json.tree(this));
  }

  private static List<String> textsOf(Set<Atom> facts) {
    return facts.stream().map(Atom::toString).sorted().toList();
  }

  public String name() {
    return blueprint.name;
  }

  public Model model() {
    return blueprint.model().with(situation.objects);
  }

  public World facts(Domain domain) {
    return new World(
        situation.facts.stream()
            .map(domain::fact)
            .collect(Collectors.toCollection(LinkedHashSet::new)));
  }

  public List<String> requireGoal() {
    if (situation.goal.isEmpty()) {
      throw new Refusal(
          "the session "
              + name()
              + " has no goal. Set one with `gt plan goal \"FLUENT(OBJECT, OBJECT)\"`.");
    }
    return situation.goal;
  }

  public Optional<Execution> running() {
    return Optional.ofNullable(execution)
        .filter(found -> found.status() == Execution.Status.RUNNING);
  }

  PlanWorld select(boolean chosen) {
    return new PlanWorld(version, blueprint, chosen, situation, execution, trace);
  }

  private PlanWorld with(Situation changed) {
    return new PlanWorld(version, blueprint, selected, changed, execution, trace);
  }

  public PlanWorld with(World facts) {
    return with(new Situation(situation.objects, textsOf(facts.facts()), situation.goal));
  }

  public PlanWorld with(Execution changed) {
    return new PlanWorld(version, blueprint, selected, situation, changed, trace);
  }

  public PlanWorld withGoal(List<String> goal) {
    Domain domain = model().domain();
    return with(
        new Situation(
            situation.objects,
            situation.facts,
            goal.stream().map(text -> domain.fact(text).toString()).distinct().toList()));
  }

  /** The fluents that are true by default are so for the new objects too. */
  public PlanWorld withObjects(List<Entity> more) {
    Model before = model();
    Domain after = before.with(more).domain();
    Set<Atom> defaults =
        after.world(List.of()).changed(before.domain().world(List.of()).facts(), List.of()).facts();
    return with(new Situation(
            Stream.concat(situation.objects.stream(), more.stream()).distinct().toList(),
            situation.facts,
            situation.goal))
        .with(facts(after).changed(List.of(), defaults));
  }

  /** The number of its last event; 0 if it has none. */
  public int lastEvent() {
    return trace.isEmpty() ? 0 : trace.get(trace.size() - 1).number;
  }

  public List<Event> after(int number) {
    return trace.stream().filter(event -> event.number > number).toList();
  }

  public PlanWorld noting(String kind, String subject, String detail) {
    Event event =
        new Event(
            lastEvent() + 1,
            Instant.now().truncatedTo(ChronoUnit.MILLIS).toString(),
            kind,
            subject,
            Printable.line(detail, 1000));
    return new PlanWorld(
        version,
        blueprint,
        selected,
        situation,
        execution,
        Stream.concat(
                trace.stream().skip(Math.max(0, trace.size() + 1 - EVENTS_KEPT)), Stream.of(event))
            .toList());
  }
}

package gastown.planner;

import gastown.text.internal.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The types, objects, fluents and transitions of a world. It is immutable and valid.
 *
 * <pre>{@code
 * Domain warehouse = Domain.read(Path.of("warehouse.toml"));
 * warehouse.transition("pick").preconditions().forEach(System.out::println);
 * }</pre>
 *
 * Every method that takes a name or a text throws {@link PlanException} if that is not valid.
 */
public final class Domain {
  private static final int MAX_FACTS_OF_FLUENT = 100_000;
  private static final int MAX_PARAMETERS = 32;
  private static final int MAX_PRECONDITIONS = 500;
  private static final int MAX_TYPE_DEPTH = 50;

  private final String name;
  private final Map<String, ObjectType> types = new LinkedHashMap<>();
  private final Map<String, Entity> objects = new LinkedHashMap<>();
  private final Map<String, Fluent> fluents = new LinkedHashMap<>();
  private final Map<String, Transition> transitions = new LinkedHashMap<>();

  private Domain(String name) {
    this.name = Names.of(name);
    types.put(ObjectType.OBJECT, new ObjectType(ObjectType.OBJECT, Map.of()));
  }

  private Domain(Domain other) {
    name = other.name;
    types.putAll(other.types);
    objects.putAll(other.objects);
    fluents.putAll(other.fluents);
    transitions.putAll(other.transitions);
  }

  public static Builder named(String name) {
    return new Builder(new Domain(name));
  }

  /** Reads TOML or PDDL, told apart by their content. */
  public static Domain read(Path file) {
    TextFile text = PlanException.reading(() -> TextFile.read(file));
    return parse(text.name(), text.text());
  }

  /** As {@link #read}. {@code source} stands for the text in messages. */
  public static Domain parse(String source, String text) {
    return Readers.domain(source, text, null);
  }

  /** This domain with what a further text adds to it. */
  public Domain extendedBy(String source, String text) {
    return Readers.domain(source, text, this);
  }

  /** For additions, which leave this domain as it is. */
  public Builder toBuilder() {
    return new Builder(new Domain(this));
  }

  public String name() {
    return name;
  }

  public List<ObjectType> types() {
    return List.copyOf(types.values());
  }

  public List<Entity> objects() {
    return List.copyOf(objects.values());
  }

  public List<Fluent> fluents() {
    return List.copyOf(fluents.values());
  }

  public List<Transition> transitions() {
    return List.copyOf(transitions.values());
  }

  public ObjectType type(String name) {
    return Names.find(types, "type", name);
  }

  public Entity object(String name) {
    return Names.find(objects, "object", name);
  }

  public Fluent fluent(String name) {
    return Names.find(fluents, "fluent", name);
  }

  public Transition transition(String name) {
    return Names.find(transitions, "transition", name);
  }

  /** The fields of a type, with those that it inherits. */
  public Map<String, ValueType> fieldsOf(String type) {
    Map<String, ValueType> fields = new TreeMap<>();
    lineOf(type).forEach(kind -> fields.putAll(kind.fields()));
    return fields;
  }

  /** The type, and all that it is a kind of. */
  private List<ObjectType> lineOf(String type) {
    List<ObjectType> line = new ArrayList<>(List.of(type(type)));
    while (!line.get(line.size() - 1).name().equals(ObjectType.OBJECT)) {
      line.add(type(line.get(line.size() - 1).parent()));
    }
    return line;
  }

  boolean fits(String type, Parameter parameter) {
    return lineOf(type).stream().anyMatch(kind -> parameter.types().contains(kind.name()));
  }

  /** Reads a fact such as {@code box_at(room_one, box_a)}, and checks its arguments. */
  public Atom fact(String text) {
    return atom(text, List.of());
  }

  Atom atom(String text, List<Parameter> scope) {
    return checked(Calls.parse(text, typed -> fluent(typed).parameters(), scope), scope);
  }

  /** Reads a step such as {@code move(room_one, room_two)}, and checks its arguments. */
  public PlanStep step(String text) {
    return step(text, List.of());
  }

  /** The same for a step whose arguments may also be these parameters. */
  public PlanStep step(String text, List<Parameter> scope) {
    Atom call = Calls.parse(text, typed -> transition(typed).parameters(), scope);
    check(call, transition(call.fluent()).parameters(), scope);
    return new PlanStep(call.fluent(), call.arguments());
  }

  Atom checked(Atom atom, List<Parameter> scope) {
    check(atom, fluent(atom.fluent()).parameters(), scope);
    return atom;
  }

  private void check(Atom call, List<Parameter> places, List<Parameter> scope) {
    Supplier<String> form =
        () -> Names.call(call.fluent(), places.stream().map(Parameter::toString).toList());
    if (places.size() != call.arguments().size()) {
      throw new PlanException(
          "%s has the wrong number of arguments: %d, where %s takes %d."
              .formatted(call, call.arguments().size(), form.get(), places.size()));
    }
    for (int i = 0; i < places.size(); i++) {
      String argument = call.arguments().get(i);
      Parameter place = places.get(i);
      boolean variable = argument.startsWith(Names.VARIABLE);
      List<String> its =
          !variable
              ? List.of(object(argument).type())
              : Names.find(
                  scope.stream()
                      .collect(
                          Collectors.toMap(
                              one -> Names.VARIABLE + one.name(),
                              Parameter::types,
                              (one, same) -> one)),
                  "parameter",
                  argument);
      // PDDL lets a parameter be of a wider type than its place.
      if (its.stream()
          .noneMatch(
              type ->
                  fits(type, place)
                      || (variable
                          && place.types().stream()
                              .anyMatch(narrow -> fits(narrow, new Parameter("any", type)))))) {
        throw new PlanException(
            "in %s, %s has the wrong type: %s, where %s takes %s."
                .formatted(
                    call,
                    argument,
                    String.join("|", its),
                    form.get(),
                    String.join("|", place.types())));
      }
    }
  }

  /** Every fact that the fluent can make of the objects. Refuses more than 100,000. */
  public List<Atom> factsOf(String fluent) {
    List<List<String>> tuples = List.of(List.of());
    for (Parameter place : fluent(fluent).parameters()) {
      List<String> fitting =
          objects.values().stream()
              .filter(object -> fits(object.type(), place))
              .map(Entity::name)
              .toList();
      if ((long) tuples.size() * fitting.size() > MAX_FACTS_OF_FLUENT) {
        throw new PlanException(
            fluent
                + " has over 100,000 facts, which is too many for a default or a probe. Give it narrower types.");
      }
      tuples =
          tuples.stream()
              .flatMap(
                  tuple ->
                      fitting.stream()
                          .map(object -> Stream.concat(tuple.stream(), Stream.of(object)).toList()))
              .toList();
    }
    return tuples.stream().map(tuple -> new Atom(fluent, tuple)).toList();
  }

  /**
   * The world in which the defaults and these facts hold. {@code not FACT} takes a default away.
   */
  public World world(List<String> facts) {
    return told(
        new World(
            fluents.values().stream()
                .filter(Fluent::byDefault)
                .flatMap(fluent -> factsOf(fluent.name()).stream())
                .collect(Collectors.toCollection(LinkedHashSet::new))),
        facts);
  }

  /** The world once it is known that each of these holds, or after {@code not}, does not. */
  public World told(World world, List<String> facts) {
    Set<Atom> holding = new LinkedHashSet<>();
    Set<Atom> denied = new LinkedHashSet<>();
    for (String text : facts) {
      String positive = Readers.withoutNot(text);
      Atom fact = fact(positive);
      (positive.equals(text) ? holding : denied).add(fact);
      if (holding.contains(fact) && denied.contains(fact)) {
        throw new PlanException(fact + " is given as true and as false. Leave one out.");
      }
    }
    return world.changed(denied, holding);
  }

  /** Adds to a domain. What is added may refer only to what has been added before. */
  public static final class Builder {
    private final Domain draft;

    private Builder(Domain draft) {
      this.draft = draft;
    }

    /** As it stands, for checking against. */
    Domain draft() {
      return draft;
    }

    public Builder type(ObjectType type) {
      if (draft.lineOf(type.parent()).size() > MAX_TYPE_DEPTH) {
        throw new PlanException(
            "the type " + type.name() + " is more than 50 below object. Flatten the types.");
      }
      put(draft.types, "type", type.name(), new ObjectType(type.name(), type.parent(), Map.of()));
      return extend(type.name(), type.fields());
    }

    /** Gives a type further fields. It cannot lose or change one. */
    public Builder extend(String type, Map<String, ValueType> fields) {
      ObjectType old = draft.type(type);
      Map<String, ValueType> all = new TreeMap<>(old.fields());
      new ObjectType(type, fields)
          .fields()
          .forEach(
              (field, kind) -> {
                boolean taken =
                    draft.types.keySet().stream()
                        .anyMatch(
                            other ->
                                draft.fits(other, new Parameter("any", type))
                                    && draft.fieldsOf(other).getOrDefault(field, kind) != kind);
                if (taken) {
                  throw new PlanException(
                      "the field %s of %s has another type already. An extension only adds fields."
                          .formatted(field, old.name()));
                }
                all.put(field, kind);
              });
      draft.types.put(old.name(), new ObjectType(old.name(), old.parent(), all));
      return this;
    }

    /** Adds an object. Its values may also be given as text. */
    public Builder object(Entity object) {
      Map<String, ValueType> fields = draft.fieldsOf(object.type());
      Map<String, Object> values = new TreeMap<>();
      object
          .values()
          .forEach(
              (field, value) ->
                  values.put(
                      field,
                      Names.find(fields, "field of " + object.type(), field).cast(field, value)));
      return put(
          draft.objects, "object", object.name(), new Entity(object.name(), object.type(), values));
    }

    public Builder fluent(Fluent fluent) {
      check(fluent.name(), fluent.parameters());
      return put(draft.fluents, "fluent", fluent.name(), fluent);
    }

    public Builder transition(Transition transition) {
      check(transition.name(), transition.parameters());
      if (transition.parameters().stream().map(Parameter::name).distinct().count()
          < transition.parameters().size()) {
        throw new PlanException(transition.name() + " has two parameters of one name. Rename one.");
      }
      if (transition.preconditions().size() > MAX_PRECONDITIONS) {
        throw new PlanException(transition.name() + " has more than 500 preconditions. Split it.");
      }
      Stream.of(transition.preconditions(), transition.adds(), transition.removes())
          .flatMap(List::stream)
          .forEach(atom -> draft.checked(atom, transition.parameters()));
      return put(draft.transitions, "transition", transition.name(), transition);
    }

    void check(String owner, List<Parameter> parameters) {
      if (parameters.size() > MAX_PARAMETERS) {
        throw new PlanException(owner + " has more than 32 parameters. Split it.");
      }
      parameters.forEach(parameter -> parameter.types().forEach(draft::type));
    }

    private <T> Builder put(Map<String, T> known, String kind, String name, T value) {
      T old = known.putIfAbsent(name, value);
      if (old != null && !old.equals(value)) {
        throw new PlanException(
            "the %s '%s' is declared twice. Remove or rename one.".formatted(kind, name));
      }
      return this;
    }

    public Domain build() {
      return new Domain(draft);
    }
  }
}

package gastown.planner;

import gastown.text.internal.Fields;
import gastown.text.internal.Node;
import gastown.text.internal.TextFile;
import gastown.text.internal.TomlReader;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads domains and tasks in TOML. An unknown key is refused, as a misspelt precondition would let
 * a step run too early.
 */
record TomlFormat(TextFile file) {
  /** Those who carry steps out read these. */
  private static final String BINDING_KEYS =
      "description run sequence task servant timeout retries planned";

  private static final Map<String, ValueType> VALUE_TYPES =
      Map.of(
          "float",
          ValueType.FLOAT,
          "int",
          ValueType.INT,
          "text",
          ValueType.TEXT,
          "string",
          ValueType.TEXT,
          "str",
          ValueType.TEXT,
          "bool",
          ValueType.BOOL,
          "list",
          ValueType.LIST);

  Domain domain(@Nullable Domain base) {
    Fields top =
        Fields.of(file, TomlReader.read(file))
            .only("version name description types objects fluents transitions");
    requireVersion(top);
    Domain.Builder builder =
        base == null
            ? at(1, () -> Domain.named(top.required("name", "a domain")))
            : base.toBuilder();
    addTypes(builder, top);
    addObjects(builder, top);
    Set<String> earlier =
        Stream.concat(
                builder.draft().fluents().stream().map(fluent -> "fluent " + fluent.name()),
                builder.draft().transitions().stream().map(one -> "transition " + one.name()))
            .collect(Collectors.toSet());
    top.table("fluents")
        .entries()
        .forEach(
            (name, node) -> {
              Fields own = Fields.of(file, node).only("params default probe description");
              if (!earlier.contains("fluent " + name) || own.has("params") || own.has("default")) {
                at(
                    node.line(),
                    () ->
                        builder.fluent(
                            new Fluent(name, parameters(builder, own), own.flag("default"))));
              }
            });
    top.table("transitions")
        .entries()
        .forEach(
            (name, node) -> {
              Fields own =
                  Fields.of(file, node).only("params preconditions adds removes " + BINDING_KEYS);
              if (!earlier.contains("transition " + name)
                  || Stream.of("params", "preconditions", "adds", "removes").anyMatch(own::has)) {
                List<Parameter> scope = parameters(builder, own);
                Function<String, List<Atom>> atoms =
                    key -> each(own, key, text -> builder.draft().atom(positive(text), scope));
                at(
                    node.line(),
                    () ->
                        builder.transition(
                            new Transition(
                                name,
                                scope,
                                atoms.apply("preconditions"),
                                atoms.apply("adds"),
                                atoms.apply("removes"))));
              }
            });
    return builder.build();
  }

  Problem problem(Domain domain) {
    Fields top =
        Fields.of(file, TomlReader.read(file))
            .only("version name description objects start goal blocks");
    requireVersion(top);
    Domain.Builder builder = domain.toBuilder();
    addObjects(builder, top);
    Domain whole = builder.build();
    var unused = each(top, "start", text -> whole.fact(Readers.withoutNot(text)));
    return new Problem(
        whole,
        at(top.lineOf("start"), () -> whole.world(top.texts("start"))),
        each(top, "goal", text -> whole.fact(positive(text))));
  }

  private static void requireVersion(Fields top) {
    if (!top.text("version").matches("1?")) {
      throw top.problem("version", "this gastown reads only version 1 of the format. Upgrade it.");
    }
  }

  private static String positive(String text) {
    if (!Readers.withoutNot(text).equals(text)) {
      throw new PlanException(
          "`not` is supported only in `start`. Declare a fluent for the opposite.");
    }
    return text;
  }

  private <T> T at(int line, Supplier<T> reading) {
    return PlanException.at(file, line, reading);
  }

  private <T> List<T> each(Fields table, String key, Function<String, T> read) {
    return table.items(key).stream()
        .map(item -> at(item.line(), () -> read.apply(table.textOf(key, item))))
        .toList();
  }

  private void addTypes(Domain.Builder builder, Fields top) {
    Map<String, ObjectType> known =
        builder.draft().types().stream().collect(Collectors.toMap(ObjectType::name, type -> type));
    Map<ObjectType, Integer> added = new LinkedHashMap<>();
    top.table("types")
        .entries()
        .forEach(
            (name, node) -> {
              Fields own = Fields.of(file, node).only("parent fields description");
              Map<String, ValueType> fields = new HashMap<>();
              own.table("fields")
                  .entries()
                  .forEach(
                      (field, kind) ->
                          fields.put(
                              field,
                              at(
                                  kind.line(),
                                  () ->
                                      Names.find(
                                          VALUE_TYPES,
                                          "type of value (float, int, text, bool or list)",
                                          own.textOf(field, kind)))));
              if (known.containsKey(name)
                  && (!own.has("parent")
                      || own.text("parent").equalsIgnoreCase(known.get(name).parent()))) {
                at(node.line(), () -> builder.extend(name, fields));
              } else {
                added.put(
                    at(
                        node.line(),
                        () ->
                            new ObjectType(
                                name,
                                own.has("parent") ? own.text("parent") : ObjectType.OBJECT,
                                fields)),
                    node.line());
              }
            });
    Readers.addTypes(file, builder, added, false);
  }

  private void addObjects(Domain.Builder builder, Fields top) {
    top.table("objects")
        .entries()
        .forEach(
            (name, node) -> {
              Fields own =
                  node instanceof Node.Mapping
                      ? Fields.of(file, node)
                      : new Fields(file, node.line(), Map.of("type", node));
              Map<String, Object> values = new HashMap<>();
              own.entries()
                  .forEach(
                      (field, value) ->
                          values.put(
                              field,
                              value instanceof Node.Sequence
                                  ? value.toJson().toString()
                                  : own.textOf(field, value)));
              values.remove("type");
              at(
                  node.line(),
                  () ->
                      builder.object(new Entity(name, own.required("type", "an object"), values)));
            });
  }

  private List<Parameter> parameters(Domain.Builder builder, Fields owner) {
    Fields table = owner.table("params");
    return table.entries().keySet().stream()
        .map(
            name ->
                at(
                    table.lineOf(name),
                    () -> {
                      Parameter parameter = new Parameter(name, table.texts(name));
                      builder.check(name, List.of(parameter));
                      return parameter;
                    }))
        .toList();
  }
}

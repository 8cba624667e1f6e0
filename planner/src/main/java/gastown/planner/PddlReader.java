package gastown.planner;

import gastown.text.internal.TextFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads PDDL's STRIPS subset with types, and refuses the rest by name. */
record PddlReader(TextFile file) {
  private static final Map<String, String> UNSUPPORTED =
      Map.of(
          "not",
          "negative conditions",
          "or",
          "disjunctions",
          "imply",
          "disjunctions",
          "forall",
          "quantifiers",
          "exists",
          "quantifiers",
          "when",
          "conditional effects",
          "=",
          "equality and numbers",
          "increase",
          "numbers",
          "decrease",
          "numbers",
          "assign",
          "numbers");

  /** A name of a typed list. */
  private record Typed(Expression name, List<String> types) {}

  Domain domain(@Nullable Domain base) {
    Expression root = Expression.of(file);
    String name = titleOf(root, "domain");
    Domain.Builder builder = base == null ? at(root, () -> Domain.named(name)) : base.toBuilder();
    requireKnown(root, Set.of(":requirements", ":types", ":constants", ":predicates", ":action"));
    Map<ObjectType, Integer> types = new LinkedHashMap<>();
    typed(contentOf(root, ":types")).stream()
        .filter(type -> !type.name.word().equals(ObjectType.OBJECT))
        .forEach(
            type ->
                types.put(
                    at(type.name, () -> new ObjectType(type.name.word(), onlyType(type), Map.of())),
                    type.name.line()));
    Readers.addTypes(file, builder, types, true);
    addObjects(builder, contentOf(root, ":constants"));
    contentOf(root, ":predicates")
        .forEach(
            predicate ->
                at(
                    predicate,
                    () ->
                        builder.fluent(
                            new Fluent(headOf(predicate), parameters(predicate.rest()), false))));
    sections(root, ":action")
        .forEach(action -> at(action, () -> builder.transition(transition(builder, action))));
    return builder.build();
  }

  Problem problem(Domain domain) {
    Expression root = Expression.of(file);
    var unused = titleOf(root, "problem");
    requireKnown(root, Set.of(":domain", ":requirements", ":objects", ":init", ":goal"));
    contentOf(root, ":domain").stream()
        .filter(named -> !named.word().equals(domain.name()))
        .forEach(
            named -> {
              throw file.problem(
                  named.line(),
                  "this task is for the domain '%s', not for '%s'. Give that domain."
                      .formatted(named.word(), domain.name()));
            });
    if (contentOf(root, ":goal").isEmpty()) {
      throw file.problem(root.line(), "the task has no (:goal …). Add one.");
    }
    Domain.Builder builder = domain.toBuilder();
    addObjects(builder, contentOf(root, ":objects"));
    Domain whole = builder.build();
    List<Atom> start =
        contentOf(root, ":init").stream().map(fact -> atom(whole, fact, List.of())).toList();
    List<Atom> goal =
        contentOf(root, ":goal").stream()
            .flatMap(this::conjuncts)
            .map(fact -> atom(whole, fact, List.of()))
            .toList();
    return new Problem(whole, whole.world(List.of()).changed(List.of(), start), goal);
  }

  private <T> T at(Expression place, Supplier<T> reading) {
    return PlanException.at(file, place.line(), reading);
  }

  private String titleOf(Expression root, String kind) {
    Expression title = root.rest().isEmpty() ? root : root.rest().get(0);
    if (!title.head().equals(kind) || title.items().size() != 2) {
      throw file.problem(
          title.line(),
          "expected (%s NAME) here. The domain's file comes first, and then the task's."
              .formatted(kind));
    }
    return title.items().get(1).word();
  }

  private void requireKnown(Expression root, Set<String> known) {
    contentOf(root, ":requirements").stream()
        .filter(word -> !word.word().matches(":strips|:typing"))
        .forEach(
            word -> {
              throw file.problem(
                  word.line(),
                  "the requirement %s is not supported. Only :strips and :typing are."
                      .formatted(word.word()));
            });
    root.rest().stream()
        .skip(1)
        .filter(section -> !known.contains(section.head()))
        .forEach(
            section -> {
              throw file.problem(
                  section.line(),
                  "the section '%s' is not supported. This file may have %s."
                      .formatted(
                          section.head() + section.word(),
                          String.join(", ", new TreeSet<>(known))));
            });
  }

  private static Stream<Expression> sections(Expression root, String name) {
    return root.items().stream().filter(section -> section.head().equals(name));
  }

  private static List<Expression> contentOf(Expression root, String name) {
    return sections(root, name).flatMap(section -> section.rest().stream()).toList();
  }

  private String headOf(Expression list) {
    if (list.head().isEmpty()) {
      throw file.problem(list.line(), "expected (NAME ARGUMENT …) here.");
    }
    return list.head();
  }

  private List<Typed> typed(List<Expression> words) {
    List<Typed> all = new ArrayList<>();
    List<Expression> names = new ArrayList<>();
    for (Iterator<Expression> rest = words.iterator(); rest.hasNext(); ) {
      Expression word = rest.next();
      if (word.isList() || (word.word().equals("-") && (!rest.hasNext() || names.isEmpty()))) {
        throw file.problem(word.line(), "expected names here, and then - TYPE.");
      }
      if (word.word().equals("-")) {
        Expression type = rest.next();
        List<String> types =
            type.head().equals("either")
                ? type.rest().stream().map(Expression::word).toList()
                : List.of(type.word());
        names.forEach(name -> all.add(new Typed(name, types)));
        names.clear();
      } else {
        names.add(word);
      }
    }
    names.forEach(name -> all.add(new Typed(name, List.of(ObjectType.OBJECT))));
    return all;
  }

  private String onlyType(Typed typed) {
    if (typed.types.size() != 1) {
      throw file.problem(
          typed.name.line(),
          "`either` is supported only for parameters. Give " + typed.name.word() + " one type.");
    }
    return typed.types.get(0);
  }

  private void addObjects(Domain.Builder builder, List<Expression> words) {
    typed(words)
        .forEach(
            object ->
                at(
                    object.name,
                    () -> builder.object(new Entity(object.name.word(), onlyType(object)))));
  }

  private List<Parameter> parameters(List<Expression> words) {
    return typed(words).stream()
        .map(
            typed -> {
              if (!typed.name.word().startsWith(Names.VARIABLE)) {
                throw file.problem(
                    typed.name.line(),
                    "a parameter's name starts with a question mark. Write ?"
                        + typed.name.word()
                        + ".");
              }
              return at(
                  typed.name, () -> new Parameter(typed.name.word().substring(1), typed.types));
            })
        .toList();
  }

  private Transition transition(Domain.Builder builder, Expression action) {
    Map<String, Expression> parts = new HashMap<>();
    List<Expression> items = action.items();
    for (int i = 2; i < items.size(); i += 2) {
      Expression key = items.get(i);
      if (!key.word().matches(":parameters|:precondition|:effect")
          || i + 1 == items.size()
          || !items.get(i + 1).isList()
          || parts.put(key.word(), items.get(i + 1)) != null) {
        throw file.problem(
            key.line(),
            "'%s' is not expected here. An action has :parameters, :precondition and :effect, each once and with a list."
                .formatted(key.word() + key.head()));
      }
    }
    Expression none = new Expression(action.line(), "", List.of());
    String name = items.size() < 2 ? "" : items.get(1).word();
    List<Parameter> scope = parameters(parts.getOrDefault(":parameters", none).items());
    at(
        parts.getOrDefault(":parameters", none),
        () -> {
          builder.check(name, scope);
          return scope;
        });
    Function<Expression, Atom> read = expression -> atom(builder.draft(), expression, scope);
    Map<Boolean, List<Expression>> effects =
        conjuncts(parts.getOrDefault(":effect", none))
            .collect(Collectors.partitioningBy(effect -> effect.head().equals("not")));
    return new Transition(
        name,
        scope,
        conjuncts(parts.getOrDefault(":precondition", none)).map(read).toList(),
        effects.getOrDefault(false, List.of()).stream().map(read).toList(),
        effects.getOrDefault(true, List.of()).stream()
            .map(
                effect ->
                    read.apply(
                        effect.items().size() == 2
                            ? effect.items().get(1)
                            : new Expression(effect.line(), "", List.of())))
            .toList());
  }

  private Stream<Expression> conjuncts(Expression condition) {
    return condition.head().equals("and") || (condition.isList() && condition.items().isEmpty())
        ? condition.rest().stream().flatMap(this::conjuncts)
        : Stream.of(condition);
  }

  private Atom atom(Domain domain, Expression list, List<Parameter> scope) {
    String head = headOf(list);
    if (UNSUPPORTED.containsKey(head) || list.rest().stream().anyMatch(Expression::isList)) {
      throw file.problem(
          list.line(),
          "(%s …) is not supported: there are no %s. Use plain facts, joined by `and`."
              .formatted(head, UNSUPPORTED.getOrDefault(head, "nested terms")));
    }
    return at(
        list,
        () ->
            domain.checked(
                new Atom(head, list.rest().stream().map(Expression::word).toList()), scope));
  }
}

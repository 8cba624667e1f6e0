package gastown.planner;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Replays a plan on PDDL text. It shares no code with the planner: it has its own reader, and facts
 * are lists of words.
 */
final class Validator {
  private final Map<Object, List<Object>> actions = new HashMap<>();
  private final Map<Object, Object> typeOf = new HashMap<>();
  private final Map<Object, Object> parentOf = new HashMap<>();
  private final Set<Object> facts = new HashSet<>();
  private Object goal;

  Validator(String domain, String task) {
    for (Object part :
        Stream.of(domain, task).flatMap(text -> list(read(text)).stream().skip(2)).toList()) {
      List<Object> rest = list(part).subList(1, list(part).size());
      switch ((String) list(part).get(0)) {
        case ":types" -> parentOf.putAll(typed(rest));
        case ":constants", ":objects" -> typeOf.putAll(typed(rest));
        case ":action" -> actions.put(rest.get(0), rest);
        case ":init" -> facts.addAll(rest);
        case ":goal" -> goal = rest.get(0);
        default -> {}
      }
    }
  }

  /** The first thing that is wrong with the plan. */
  Optional<String> faultOf(List<PlanStep> plan) {
    for (PlanStep step : plan) {
      List<Object> action = actions.get(step.action());
      Map<Object, Object> binding = new HashMap<>();
      for (var parameter : typed(list(after(action, ":parameters"))).entrySet()) {
        String object = step.args().get(binding.size());
        binding.put(parameter.getKey(), object);
        if (Stream.iterate(
                typeOf.get(object),
                Objects::nonNull,
                type -> type.equals("object") ? null : parentOf.getOrDefault(type, "object"))
            .noneMatch(parameter.getValue()::equals)) {
          return Optional.of(step + " has a wrong type");
        }
      }
      if (!facts.containsAll(parts(bound(after(action, ":precondition"), binding)))) {
        return Optional.of(step + " is not allowed");
      }
      List<Object> effects = parts(bound(after(action, ":effect"), binding));
      effects.stream()
          .map(Validator::list)
          .filter(effect -> effect.get(0).equals("not"))
          .forEach(effect -> facts.remove(effect.get(1)));
      effects.stream().filter(effect -> !list(effect).get(0).equals("not")).forEach(facts::add);
    }
    return facts.containsAll(parts(goal))
        ? Optional.empty()
        : Optional.of("the goal does not hold");
  }

  private static Object after(List<Object> items, String key) {
    return items.contains(key) ? items.get(items.indexOf(key) + 1) : List.of();
  }

  private static List<Object> parts(Object condition) {
    List<Object> items = list(condition);
    return items.isEmpty()
        ? items
        : items.get(0).equals("and") ? items.subList(1, items.size()) : List.of(condition);
  }

  private static Object bound(Object tree, Map<Object, Object> binding) {
    return tree instanceof List<?> items
        ? items.stream().map(item -> bound(item, binding)).toList()
        : binding.getOrDefault(tree, tree);
  }

  private static Map<Object, Object> typed(List<Object> words) {
    Map<Object, Object> types = new LinkedHashMap<>();
    for (int i = 0; i < words.size(); i++) {
      int dash = words.subList(i, words.size()).indexOf("-");
      if (dash == 0) {
        i++;
      } else {
        types.put(words.get(i), dash < 0 ? "object" : words.get(i + dash + 1));
      }
    }
    return types;
  }

  @SuppressWarnings("unchecked")
  private static List<Object> list(Object tree) {
    return (List<Object>) tree;
  }

  private static Object read(String text) {
    return read(
        Arrays.asList(
                text.toLowerCase(Locale.ROOT)
                    .replaceAll(";.*", "")
                    .replaceAll("[()]", " $0 ")
                    .strip()
                    .split("\\s+"))
            .iterator());
  }

  private static Object read(Iterator<String> tokens) {
    String token = tokens.next();
    if (!token.equals("(")) {
      return token;
    }
    List<Object> items = new ArrayList<>();
    for (Object item = read(tokens); !item.equals(")"); item = read(tokens)) {
      items.add(item);
    }
    return items;
  }
}

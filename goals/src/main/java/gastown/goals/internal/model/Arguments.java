package gastown.goals.internal.model;

import gastown.planner.Domain;
import gastown.planner.Entity;
import gastown.planner.Parameter;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The objects of a step or a fact, by their parameters' names, as its command, task or servant gets
 * them.
 */
public record Arguments(Map<String, Entity> byName) {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{\\s*+([^{}\\s]++)\\s*+}}");

  public static Arguments of(Domain domain, List<Parameter> parameters, List<String> objects) {
    Map<String, Entity> byName = new LinkedHashMap<>();
    parameters.forEach(
        parameter -> byName.put(parameter.name(), domain.object(objects.get(byName.size()))));
    return new Arguments(byName);
  }

  /**
   * Each parameter's, and PARAMETER.FIELD for its values. Refuses two that would be one variable.
   */
  static Set<String> namesOf(Domain domain, List<Parameter> parameters) {
    Set<String> names = new TreeSet<>();
    parameters.forEach(
        parameter -> {
          names.add(parameter.name());
          parameter
              .types()
              .forEach(
                  type ->
                      domain
                          .fieldsOf(type)
                          .keySet()
                          .forEach(field -> names.add(parameter.name() + "." + field)));
        });
    Map<String, String> byVariable = new HashMap<>();
    names.forEach(
        name ->
            byVariable.merge(
                variableOf(name),
                name,
                (one, other) -> {
                  throw new Refusal(
                      "%s and %s would both be the variable %s. Rename one."
                          .formatted(one, other, variableOf(name)));
                }));
    return names;
  }

  private static String variableOf(String name) {
    return "GT_ARG_" + name.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
  }

  /** Refuses a placeholder that nothing could fill. */
  static String checked(String template, Domain domain, List<Parameter> parameters) {
    Set<String> known = namesOf(domain, parameters);
    PLACEHOLDER
        .matcher(template)
        .results()
        .filter(found -> !known.contains(found.group(1).toLowerCase(Locale.ROOT)))
        .findFirst()
        .ifPresent(
            found -> {
              throw new Refusal(
                  "%s stands for nothing. There are: %s."
                      .formatted(found.group(), String.join(", ", known)));
            });
    return template;
  }

  /** Each object's name under its parameter's, and each of its values under PARAMETER.FIELD. */
  private Map<String, String> texts() {
    Map<String, String> texts = new TreeMap<>();
    byName.forEach(
        (name, object) ->
            object
                .values()
                .forEach((field, value) -> texts.put(name + "." + field, textOf(value))));
    byName.forEach((name, object) -> texts.put(name, object.name()));
    return texts;
  }

  public static String textOf(Object value) {
    return value instanceof List<?> ? Json.tree(value).toString() : value.toString();
  }

  /** For prose. A command gets {@link #variables} instead, which no shell reads as code. */
  public String fill(String template) {
    Map<String, String> texts = texts();
    return PLACEHOLDER
        .matcher(template)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    texts.getOrDefault(found.group(1).toLowerCase(Locale.ROOT), "")));
  }

  public Map<String, String> variables() {
    Map<String, String> variables = new TreeMap<>();
    texts().forEach((name, text) -> variables.put(variableOf(name), text));
    return variables;
  }

  /** Shell that sets the variables, for where no environment can be given. */
  public static String exports(Map<String, String> variables) {
    return variables.entrySet().stream()
        .map(one -> "export " + one.getKey() + "='" + one.getValue().replace("'", "'\\''") + "'\n")
        .collect(Collectors.joining());
  }
}

package gastown.planner;

import static java.util.Objects.requireNonNullElse;

import gastown.text.internal.Printable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a fact or a step as people write it. */
final class Calls {
  private static final Pattern USUAL = Pattern.compile("([^\\s(),]++)\\s*+(?:\\(([^()]*+)\\))?");
  private static final Pattern PDDL = Pattern.compile("\\(\\s*+([^\\s(),]++)([^(),]*+)\\)");

  private Calls() {}

  /**
   * Arguments may be named, as in {@code move(end=b, start=a)}. One that is among the {@code scope}
   * is that parameter.
   */
  static Atom parse(
      String text, Function<String, List<Parameter>> parametersOf, List<Parameter> scope) {
    Matcher usual = USUAL.matcher(text.strip());
    Matcher found = usual.matches() ? usual : PDDL.matcher(text.strip());
    if (!found.matches()) {
      throw new PlanException(
          "'"
              + Printable.line(text, 80)
              + "' cannot be read. Write NAME(ARGUMENT, ARGUMENT), in quotes.");
    }
    String inner = requireNonNullElse(found.group(2), "").strip();
    List<String> arguments =
        inner.isEmpty()
            ? List.of()
            : Arrays.stream(inner.split(found.equals(usual) ? "," : "\\s+", -1))
                .map(String::strip)
                .toList();
    List<Parameter> parameters = parametersOf.apply(found.group(1));
    return new Atom(
        found.group(1),
        (inner.contains("=") ? inOrder(arguments, parameters) : arguments)
            .stream()
                .map(
                    argument ->
                        scope.stream()
                                .anyMatch(parameter -> parameter.name().equalsIgnoreCase(argument))
                            ? Names.VARIABLE + argument
                            : argument)
                .toList());
  }

  private static List<String> inOrder(List<String> arguments, List<Parameter> parameters) {
    Map<String, String> byName = new HashMap<>();
    arguments.stream()
        .map(argument -> argument.split("=", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> byName.put(pair[0].strip().toLowerCase(Locale.ROOT), pair[1].strip()));
    List<String> names = parameters.stream().map(Parameter::name).toList();
    if (arguments.size() != names.size() || !byName.keySet().equals(Set.copyOf(names))) {
      throw new PlanException(
          "named arguments must be just these: "
              + String.join(", ", names)
              + ". Name all of them, or none.");
    }
    return names.stream().map(byName::get).toList();
  }
}

package gastown.commands.internal;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What a program's commands say of themselves. The reference, the man page and the completions are
 * made from it.
 */
public record Guide(String program, String purpose, List<Entry> entries) {
  /**
   * An option or an operand. {@code names} is empty for an operand, and {@code label} for an option
   * without a value.
   */
  record Argument(List<String> names, String label, String description) {
    static Argument of(ArgSpec spec) {
      String description = String.join(" ", spec.description());
      if (spec instanceof OptionSpec option) {
        return new Argument(
            List.of(option.names()),
            option.arity().max() == 0 ? "" : option.paramLabel(),
            (option.required() ? "Required. " : "") + description);
      }
      String label = spec.paramLabel() + (spec.isMultiValue() ? "..." : "");
      return new Argument(
          List.of(), spec.arity().min() == 0 ? "[" + label + "]" : label, description);
    }

    String form() {
      return (String.join(", ", names) + " " + label).strip();
    }
  }

  record Entry(
      String path,
      List<String> otherNames,
      String description,
      List<Argument> operands,
      List<Argument> options) {
    static Entry of(String path, List<String> otherNames, CommandSpec spec) {
      return new Entry(
          path,
          otherNames,
          String.join(" ", spec.usageMessage().description()),
          spec.positionalParameters().stream()
              .filter(one -> !one.hidden())
              .map(Argument::of)
              .toList(),
          spec.options().stream().filter(one -> !one.hidden()).map(Argument::of).toList());
    }

    String usage(String program) {
      return Stream.concat(Stream.of(program, path), operands.stream().map(Argument::label))
          .collect(Collectors.joining(" "));
    }

    String text(String program, String quote) {
      return description
          + (otherNames.isEmpty()
              ? ""
              : otherNames.stream()
                  .map(name -> quote + program + " " + name + quote)
                  .collect(Collectors.joining(", ", " Also: ", ".")));
    }
  }

  /** The options that all its commands have, bar a few that are not about its work. */
  private List<Argument> common() {
    return entries.get(0).options.stream()
        .filter(
            option ->
                entries.stream().filter(entry -> entry.options.contains(option)).count()
                    > entries.size() * 0.9)
        .toList();
  }

  private static List<Argument> ownOf(Entry entry, List<Argument> common) {
    return Stream.concat(
            entry.operands.stream(),
            entry.options.stream().filter(option -> !common.contains(option)))
        .toList();
  }

  private Stream<Entry> sorted() {
    return entries.stream().sorted(Comparator.comparing(Entry::path));
  }

  public String markdown() {
    List<Argument> common = common();
    Function<List<Argument>, String> list =
        arguments ->
            arguments.stream()
                    .map(one -> "\n- `" + one.form() + "`: " + one.description)
                    .collect(Collectors.joining())
                + (arguments.isEmpty() ? "" : "\n");
    return "# %s\n\n%s\n\nThis page is made from the commands; see [Architecture](../architecture.md#adding-a-command). Every command takes:\n%s"
            .formatted(program, purpose, list.apply(common))
        + sorted()
            .map(
                entry ->
                    "\n## `"
                        + entry.usage(program)
                        + "`\n\n"
                        + entry.text(program, "`")
                        + "\n"
                        + list.apply(ownOf(entry, common)))
            .collect(Collectors.joining());
  }

  public String manPage(String version) {
    List<Argument> common = common();
    Function<List<Argument>, String> list =
        arguments ->
            arguments.stream()
                .map(
                    one -> ".TP\n\\fB" + roff(one.form()) + "\\fR\n" + roff(one.description) + "\n")
                .collect(Collectors.joining());
    return ".TH %s 1 \"\" \"gastown %s\"\n.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.B %3$s\nCOMMAND [OPTIONS]\n.SH OPTIONS\n%s.SH COMMANDS\n"
            .formatted(
                program.toUpperCase(Locale.ROOT),
                version,
                program,
                roff(purpose),
                list.apply(common))
        + sorted()
            .map(
                entry ->
                    ".SS "
                        + roff(entry.usage(program))
                        + "\n"
                        + roff(entry.text(program, ""))
                        + "\n"
                        + list.apply(ownOf(entry, common)))
            .collect(Collectors.joining())
        + ".SH SEE ALSO\ngt(1), bd(1), and the manual in share/doc/gastown.\n";
  }

  private static String roff(String text) {
    return "\\&"
        + text.replace("\\", "\\e").replace("-", "\\-").replace("…", "...").replace("\n", " ");
  }
}

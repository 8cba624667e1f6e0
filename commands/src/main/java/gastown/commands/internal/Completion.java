package gastown.commands.internal;

import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The command that gives a shell its completions. The script that it prints calls it again for each
 * press of Tab.
 */
@Command(
    description = {
      "Print the script that gives bash, zsh or fish its completions.",
      "An installed package has them in place already."
    })
public final class Completion<S> extends Action<S> {
  /** By shell. PROGRAM stands for the program's name. */
  private static final Map<String, String> SCRIPTS =
      Map.of(
          "bash",
              """
          _PROGRAM_complete() {
            local IFS=$'\\n' word
            COMPREPLY=()
            while read -r word; do COMPREPLY+=("$word"); done < <(PROGRAM completion --words -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
          }
          complete -o default -F _PROGRAM_complete PROGRAM
          """,
          "zsh",
              """
          #compdef PROGRAM
          _PROGRAM() {
            local -a found
            found=(${(f)"$(PROGRAM completion --words -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
            if (( ${#found} )); then compadd -a found; else _files; fi
          }
          if [ "$funcstack[1]" = _PROGRAM ]; then _PROGRAM "$@"; else compdef _PROGRAM PROGRAM; fi
          """,
          "fish",
              """
          complete -c PROGRAM -a '(set -l last (commandline -ct); PROGRAM completion --words -- (commandline -opc)[2..-1] "$last" 2>/dev/null)'
          """);

  private static final int MAX_IDS = 500;
  private static final Pattern TAKES_ID =
      Pattern.compile("\\b(ID|BEAD|AGENT|EPIC|DEPENDS_ON|MOLECULE|MISSION|GATE)\\b");

  @Parameters(arity = "1..*", paramLabel = "SHELL", description = "bash, zsh or fish.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--words",
      description = "For the script: print what the last of these words may become.")
  boolean completing;

  private final Program<S> program;
  private final BiFunction<S, Console, Stream<String>> ids;

  /** {@code ids} gives those of the beads that are worth offering. */
  public Completion(Program<S> program, BiFunction<S, Console, Stream<String>> ids) {
    this.program = program;
    this.ids = ids;
  }

  public static String script(String shell, String program) {
    if (!SCRIPTS.containsKey(shell)) {
      throw new Refusal("there are completions for bash, zsh and fish, not for '" + shell + "'.");
    }
    return SCRIPTS.get(shell).replace("PROGRAM", program);
  }

  @Override
  protected boolean repeatable() {
    return true;
  }

  @Override
  protected void run(S services, Console console) {
    if (!completing) {
      String script = script(String.join(" ", words), program.name());
      console.report(() -> Map.of("script", script), () -> script);
      return;
    }
    String start = words.get(words.size() - 1);
    // What an import has brought may be any text, and the shell would put it on the command line as
    // it is.
    List<String> found =
        candidates(services, console, start)
            .filter(word -> word.startsWith(start) && word.matches("[\\w.-]+"))
            .distinct()
            .limit(MAX_IDS)
            .sorted()
            .toList();
    console.report(() -> found, () -> String.join("\n", found));
  }

  private Stream<String> candidates(S services, Console console, String start) {
    List<String> rest = new ArrayList<>(words.subList(0, words.size() - 1));
    String path = program.takePath(rest);
    Stream<String> below = rest.isEmpty() ? program.wordsAfter(path) : Stream.empty();
    Optional<Guide.Entry> command = program.describe(path);
    if (command.isEmpty()) {
      return below;
    }
    if (start.startsWith("-")) {
      return command.get().options().stream().flatMap(option -> option.names().stream());
    }
    Optional<Guide.Argument> open =
        command.get().options().stream()
            .filter(
                option ->
                    !rest.isEmpty()
                        && !option.label().isEmpty()
                        && option.names().contains(rest.get(rest.size() - 1)))
            .findFirst();
    boolean takesId =
        open.map(List::of).orElse(command.get().operands()).stream()
            .anyMatch(argument -> TAKES_ID.matcher(argument.label()).find());
    return takesId ? Stream.concat(below, ids.apply(services, console)) : below;
  }
}

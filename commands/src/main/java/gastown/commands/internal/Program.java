package gastown.commands.internal;

import static java.util.Objects.requireNonNull;

import gastown.client.internal.Home;
import gastown.client.internal.Invocation;
import gastown.git.internal.GitException;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/**
 * A program's table of commands. Only the command that is called is built, and parsers are reused:
 * building one costs more than most commands do.
 */
public final class Program<S> {
  private static final Logger LOG = LoggerFactory.getLogger(Program.class);

  private record Entry<S>(Supplier<Action<S>> factory, Queue<CommandLine> idle) {}

  private final String name;
  private final String purpose;
  private final Set<String> globalOptionsWithValue;
  private final Map<String, Entry<S>> commands = new LinkedHashMap<>();
  private final Map<String, String> aliases = new HashMap<>();
  private final Set<String> groups = new HashSet<>(Set.of(""));
  private final Map<String, String> remedies = new HashMap<>();
  private final Map<String, Object> errorFields = new HashMap<>();
  private boolean abbreviations;
  private final Set<String> forRemotePolecats = new TreeSet<>();

  /** {@code globalOptionsWithValue} may stand, with their values, before the command's name. */
  public Program(String name, String purpose, Set<String> globalOptionsWithValue) {
    this.name = name;
    this.purpose = purpose;
    this.globalOptionsWithValue = globalOptionsWithValue;
  }

  /** {@code path} is the command's words, such as "dep add". */
  public Program<S> with(String path, Supplier<Action<S>> factory, String... otherNames) {
    commands.put(path, new Entry<>(factory, new ConcurrentLinkedQueue<>()));
    Arrays.stream(otherNames).forEach(alias -> aliases.put(alias, path));
    for (int end = path.indexOf(' '); end > 0; end = path.indexOf(' ', end + 1)) {
      groups.add(path.substring(0, end));
    }
    return this;
  }

  /**
   * Commands that users know from elsewhere and that this program lacks, with what to do instead.
   */
  public Program<S> lacking(Map<String, String> remedyOfPath) {
    remedies.putAll(remedyOfPath);
    return this;
  }

  /** The only commands that a polecat on another machine may call. */
  public Program<S> forRemotePolecats(String paths) {
    forRemotePolecats.addAll(List.of(paths.split(", ", -1)));
    return this;
  }

  /** Another name for a group of commands. */
  public Program<S> withAlias(String alias, String group) {
    aliases.put(alias, group);
    return this;
  }

  /** Lets the start of a command's name stand for it, if it starts no other. */
  public Program<S> withAbbreviations() {
    abbreviations = true;
    return this;
  }

  /** A field that each error in JSON has besides its message. */
  public Program<S> withErrorField(String key, Object value) {
    errorFields.put(key, value);
    return this;
  }

  /** Runs the invocation's command, and gives its exit code. */
  public int run(Invocation invocation, S services) {
    List<String> rest = new ArrayList<>(invocation.request().arguments());
    boolean askedForHelp = !rest.isEmpty() && rest.get(0).equals("help");
    if (askedForHelp) {
      rest.remove(0);
      rest.add("--help");
    }
    Console early = new Console(invocation, rest.contains("--json"));
    String path = takePath(rest);
    Entry<S> entry = commands.get(path);
    if (entry == null) {
      return guarded(early, () -> listCommands(path, rest, early));
    }
    if (early.environment().containsKey(Home.WORKER_VARIABLE)
        && !forRemotePolecats.contains(path)) {
      return fail(
          early,
          "a polecat on a worker cannot run `%s %s`. It has: %s."
              .formatted(name, path, String.join(", ", forRemotePolecats)));
    }
    CommandLine parser =
        Objects.requireNonNullElseGet(entry.idle().poll(), () -> parserFor(path, entry));
    try {
      return runParsed(parser, rest, invocation, services);
    } catch (ParameterException e) {
      return fail(early, "%s. See `%s %s --help`.".formatted(plainly(e), name, path));
    } finally {
      entry.idle().add(parser);
    }
  }

  private static String plainly(ParameterException e) {
    return Failures.describe(e)
        .replaceFirst(
            "(?s)^Value for option option '(.+?)' \\((.+?)\\) should be in KEY=VALUE format but was (.*)",
            "$1 takes $2, and '$3' has no =");
  }

  private int runParsed(
      CommandLine parser, List<String> arguments, Invocation invocation, S services) {
    parse(parser, arguments);
    if (parser.isUsageHelpRequested()) {
      invocation.out(parser.getUsageMessage(CommandLine.Help.Ansi.OFF));
      return 0;
    }
    Action<S> action = parser.getCommand();
    Console console = new Console(invocation, action.json);
    if (!action.repeatable()) {
      invocation.onLoss(List.of());
    }
    return guarded(console, () -> action.run(services, console));
  }

  /** Text such as "- first item" is no option, though picocli would take it for an unknown one. */
  private static void parse(CommandLine parser, List<String> arguments) {
    boolean hasListItem =
        arguments.stream().anyMatch(word -> word.startsWith("- ")) && !arguments.contains("--");
    parser.setUnmatchedOptionsArePositionalParams(hasListItem);
    for (var positional : parser.parseArgs(arguments.toArray(String[]::new)).matchedPositionals()) {
      for (String word : positional.originalStringValues()) {
        if (hasListItem && word.matches("(?s)-\\S.*")) {
          throw new ParameterException(parser, "Unknown option: '" + word + "'");
        }
      }
    }
  }

  private int guarded(Console console, Runnable command) {
    try {
      command.run();
      return console.finish();
    } catch (Refusal | GitException | UncheckedIOException | InvalidPathException e) {
      return fail(console, Failures.describe(e));
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError | LinkageError e) {
      LOG.error("A {} command failed", name, e);
      return fail(
          console,
          "gastown failed unexpectedly ("
              + Failures.describe(e)
              + "). `gt daemon logs` has the details; please report it.");
    }
  }

  private int fail(Console console, String message) {
    Map<String, Object> error = new TreeMap<>(errorFields);
    error.put("error", message);
    console.report(() -> error, () -> "");
    console.note("Error: " + message);
    return 1;
  }

  /** Removes the command's words from the arguments, and gives them. */
  String takePath(List<String> arguments) {
    String path = "";
    for (int i = 0; i < arguments.size(); ) {
      String word = arguments.get(i);
      String longer =
          aliases.getOrDefault((path + " " + word).strip(), (path + " " + word).strip());
      if (!word.isBlank()
          && (commands.containsKey(longer)
              || groups.contains(longer)
              || remedies.containsKey(longer))) {
        path = longer;
        arguments.remove(i);
      } else if (completion(path, word).isPresent()) {
        arguments.set(i, completion(path, word).orElseThrow());
      } else if (word.startsWith("-") && !word.equals("--") && groups.contains(path)) {
        i += globalOptionsWithValue.contains(word) ? 2 : 1;
      } else {
        break;
      }
    }
    return path;
  }

  /** After a whole command, a word is an argument, whatever it starts. */
  private Optional<String> completion(String group, String word) {
    if (!abbreviations || word.isBlank() || commands.containsKey(group)) {
      return Optional.empty();
    }
    String start = group.isEmpty() ? "" : group + " ";
    List<String> found =
        Stream.concat(commands.keySet().stream(), remedies.keySet().stream())
            .filter(path -> path.startsWith(start + word))
            .map(path -> path.substring(start.length()).split(" ", -1)[0])
            .distinct()
            .toList();
    return found.size() == 1 && found.get(0).startsWith(word)
        ? Optional.of(found.get(0))
        : Optional.empty();
  }

  String name() {
    return name;
  }

  /** The next word of each command of the group. */
  Stream<String> wordsAfter(String group) {
    return below(group).stream()
        .map(path -> path.substring(group.isEmpty() ? 0 : group.length() + 1).split(" ", -1)[0]);
  }

  Optional<Guide.Entry> describe(String path) {
    return Optional.ofNullable(commands.get(path))
        .map(
            entry ->
                Guide.Entry.of(
                    path,
                    aliases.entrySet().stream()
                        .filter(alias -> alias.getValue().equals(path))
                        .map(Map.Entry::getKey)
                        .sorted()
                        .toList(),
                    parserFor(path, entry).getCommandSpec()));
  }

  public Guide guide() {
    return new Guide(
        name,
        purpose,
        commands.keySet().stream().flatMap(path -> describe(path).stream()).toList());
  }

  private List<String> below(String group) {
    String start = group.isEmpty() ? "" : group + " ";
    return commands.keySet().stream().filter(path -> path.startsWith(start)).toList();
  }

  private void listCommands(String group, List<String> rest, Console console) {
    String invoked = (name + " " + group).strip();
    if (remedies.containsKey(group)) {
      throw new Refusal("this %s has no `%s`. %s".formatted(name, invoked, remedies.get(group)));
    }
    for (int i = 0; i < rest.size(); i += globalOptionsWithValue.contains(rest.get(i)) ? 2 : 1) {
      String word = rest.get(i);
      if (!word.startsWith("-")
          || (i == rest.size() - 1 && !Set.of("-h", "--help", "--json").contains(word))) {
        List<String> known = wordsAfter(group).toList();
        throw new Refusal(
            "unknown command '%s %s'.%s `%s --help` lists the commands."
                .formatted(invoked, word, Suggestions.didYouMean(word, known), invoked));
      }
    }
    Map<String, String> summaries = new LinkedHashMap<>();
    below(group)
        .forEach(
            path ->
                summaries.put(
                    path,
                    requireNonNull(commands.get(path))
                        .factory()
                        .get()
                        .getClass()
                        .getAnnotation(Command.class)
                        .description()[0]));
    console.report(
        () -> summaries,
        () ->
            "Usage: %s COMMAND [OPTIONS]\n%s\n%s\n\n`%s COMMAND --help` shows a command's options."
                .formatted(
                    invoked,
                    group.isEmpty() ? purpose + "\n" : "",
                    Table.of(
                        summaries.entrySet().stream()
                            .map(row -> List.of("  " + row.getKey(), row.getValue()))
                            .toList()),
                    invoked));
  }

  private CommandLine parserFor(String path, Entry<S> entry) {
    CommandLine parser = new CommandLine(entry.factory().get());
    parser.setCommandName(name + " " + path);
    parser
        .getCommandSpec()
        .usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(true)
        .width(100)
        .longOptionsMaxWidth(30);
    if (groups.contains(path)) {
      parser
          .getCommandSpec()
          .usageMessage()
          .footer(
              "",
              "See also: "
                  + below(path).stream()
                      .map(other -> name + " " + other)
                      .collect(Collectors.joining(", ")));
    }
    // Users' text stays text: no @file, no ${variable}, and a value may look like an option.
    return parser
        .setExpandAtFiles(false)
        .setInterpolateVariables(false)
        .setAllowOptionsAsOptionParameters(true)
        .setOverwrittenOptionsAllowed(true);
  }
}

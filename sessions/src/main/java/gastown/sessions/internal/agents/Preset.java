package gastown.sessions.internal.agents;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.sessions.internal.SessionSpec;
import gastown.text.internal.Secrets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** A coding CLI, started as its definition says. */
public record Preset(String name, Definition definition) implements Agent {
  // Linux limits one argument to 128 KB.
  private static final int MAX_ARGUMENT_BYTES = 100_000;

  public enum Login {
    LOGGED_IN,
    LOGGED_OUT,
    NOT_INSTALLED,
    /** It is installed, and we know no way to ask it. */
    UNKNOWN
  }

  @Override
  public List<String> command(Run run) {
    boolean headless = isHeadless(run.interactive());
    List<String> words = new ArrayList<>(definition.words(Field.COMMAND));
    words.addAll(headless ? definition.words(Field.HEADLESS_SUBCOMMAND) : List.of());
    boolean subcommand = definition.text(Field.RESUME_STYLE).equals("subcommand");
    words.addAll(subcommand ? conversation(run) : List.of());
    List<String> options = options(headless);
    words.addAll(dialect().map(cli -> cli.hooked(options, run)).orElse(options));
    model(run.model()).ifPresent(model -> words.addAll(flagged(Field.MODEL_FLAG, model)));
    words.addAll(subcommand ? List.of() : conversation(run));
    if (!takesPrompt(run.interactive())) {
      return words;
    }
    words.addAll(definition.words(headless ? Field.HEADLESS_PROMPT_FLAG : Field.PROMPT_FLAG));
    return switch (headless ? definition.text(Field.HEADLESS_PROMPT_MODE) : "") {
      case "stdin" -> Scripts.running("exec \"$@\" <\"$GT_PROMPT_FILE\"", words);
      case "file" -> Scripts.running("exec \"$@\" \"$GT_PROMPT_FILE\" </dev/null", words);
      default -> {
        words.add(asArgument(run.prompt()));
        yield headless ? Scripts.running("exec \"$@\" </dev/null", words) : words;
      }
    };
  }

  private List<String> options(boolean headless) {
    return (headless
            ? Stream.of(Field.ARGS, Field.HEADLESS_ARGS, Field.HEADLESS_OUTPUT_FLAG)
            : Stream.of(Field.ARGS, Field.INTERACTIVE_ARGS))
        .flatMap(field -> definition.words(field).stream())
        .toList();
  }

  private List<String> conversation(Run run) {
    return run.from()
        .map(
            from -> {
              if (from.fork() && has(Field.FORK_FLAG)) {
                return flagged(Field.FORK_FLAG, from.conversation());
              }
              List<String> resume = flagged(Field.RESUME_FLAG, from.conversation());
              return from.fork()
                  ? Stream.concat(resume.stream(), Stream.of("--fork-session")).toList()
                  : resume;
            })
        .orElseGet(() -> flagged(Field.SESSION_ID_FLAG, run.newConversation()));
  }

  private List<String> flagged(Field flag, String value) {
    return has(flag)
        ? Stream.concat(definition.words(flag).stream(), Stream.of(value)).toList()
        : List.of();
  }

  private static String asArgument(String prompt) {
    return prompt.getBytes(UTF_8).length <= MAX_ARGUMENT_BYTES
        ? prompt
        : prompt.lines().findFirst().orElse("")
            + "\nYour instructions are long. Read all of the file that $GT_PROMPT_FILE names.";
  }

  /** A definition that says nothing of a headless form has one form for both. */
  private boolean isHeadless(boolean interactive) {
    return !interactive
        && definition.fields().keySet().stream()
            .anyMatch(field -> field.key.startsWith("non_interactive."));
  }

  /** If not, the prompt has to be typed. */
  public boolean takesPrompt(boolean interactive) {
    return isHeadless(interactive) || !definition.text(Field.PROMPT_MODE).equals("none");
  }

  public Optional<String> model(Optional<String> chosen) {
    return chosen.or(
        () -> Optional.of(definition.text(Field.MODEL)).filter(text -> !text.isEmpty()));
  }

  /** Whether we choose a new conversation's id. */
  public boolean takesConversationId() {
    return has(Field.SESSION_ID_FLAG);
  }

  public boolean takesModel() {
    return has(Field.MODEL_FLAG);
  }

  public boolean canResume() {
    return has(Field.RESUME_FLAG);
  }

  public boolean canFork() {
    return !definition.text(Field.SUPPORTS_FORK).equals("false")
        && (has(Field.FORK_FLAG) || (canResume() && has(Field.SUPPORTS_FORK)));
  }

  private boolean has(Field field) {
    return !definition.text(field).isEmpty();
  }

  @Override
  public Ear ear(boolean interactive) {
    if (dialect().filter(Dialect::hasHooks).isPresent()) {
      return Ear.HOOKS;
    }
    return isHeadless(interactive) ? Ear.NONE : Ear.KEYBOARD;
  }

  @Override
  public Optional<SessionSpec.Ready> keyboard(boolean interactive) {
    int delay = has(Field.READY_DELAY) ? Integer.parseInt(definition.text(Field.READY_DELAY)) : 0;
    return isHeadless(interactive)
        ? Optional.empty()
        : Optional.of(new SessionSpec.Ready(definition.text(Field.READY_PROMPT).strip(), delay));
  }

  @Override
  public Optional<Dialect> dialect() {
    return Dialect.named(definition.text(Field.HOOKS_PROVIDER))
        .filter(any -> !definition.text(Field.SUPPORTS_HOOKS).equals("false"));
  }

  public String program() {
    return definition.words(Field.COMMAND).get(0);
  }

  public List<String> arguments() {
    return Stream.concat(
            definition.words(Field.COMMAND).stream().skip(1), definition.words(Field.ARGS).stream())
        .toList();
  }

  @Override
  public String summary() {
    return String.join(" ", flagged(Field.COMMAND, definition.text(Field.ARGS))).strip();
  }

  /** The command with which the CLI logs its user in; empty if it has none. */
  public List<String> loginCommand() {
    return definition.fields().containsKey(Field.LOGIN)
        ? Stream.concat(Stream.of(program()), definition.words(Field.LOGIN).stream()).toList()
        : List.of();
  }

  public Login login(Path directory, Map<String, String> environment) {
    Map<String, String> own = new HashMap<>(environment);
    own.putAll(definition.environment());
    if (!Scripts.isInstalled(program(), directory, own)) {
      return Login.NOT_INSTALLED;
    }
    if (!has(Field.LOGIN_CHECK)) {
      return own.getOrDefault(definition.text(Field.KEY_VARIABLE), "").isEmpty()
          ? Login.UNKNOWN
          : Login.LOGGED_IN;
    }
    OptionalInt code = Scripts.probe(definition.text(Field.LOGIN_CHECK), directory, own, program());
    if (code.isEmpty()) {
      return Login.UNKNOWN;
    }
    return code.getAsInt() == 0 ? Login.LOGGED_IN : Login.LOGGED_OUT;
  }

  @Override
  public Optional<String> problem(Path directory, Map<String, String> environment) {
    return switch (login(directory, environment)) {
      case LOGGED_IN, UNKNOWN -> Optional.empty();
      case NOT_INSTALLED -> Optional.of(notInstalled());
      case LOGGED_OUT ->
          Optional.of(
              "%s is not logged in. Run `gt auth login %s`%s."
                  .formatted(
                      name,
                      name,
                      has(Field.KEY_VARIABLE)
                          ? ", or set " + definition.text(Field.KEY_VARIABLE)
                          : ""));
    };
  }

  public String notInstalled() {
    return "%s is not on PATH. Install it%s, or choose another agent."
        .formatted(
            program(), has(Field.INSTALL) ? " with `" + definition.text(Field.INSTALL) + "`" : "");
  }

  /** Without the variables of its definition that hold keys. */
  public Preset withoutSecrets() {
    return new Preset(
        name, new Definition(definition.fields(), Secrets.without(definition.environment())));
  }
}

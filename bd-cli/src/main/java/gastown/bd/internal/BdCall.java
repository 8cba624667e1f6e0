package gastown.bd.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Times;
import gastown.beads.internal.Transaction;
import gastown.beads.internal.ledger.Ledger;
import gastown.beads.internal.ledger.Ledgers;
import gastown.beads.internal.ledger.Routes;
import gastown.beads.internal.ledger.Workspace;
import gastown.client.internal.Home;
import gastown.commands.internal.Console;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Verdicts;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.text.internal.Suggestions;
import gastown.text.internal.TextFile;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One call of a {@code bd} command: its ledger, its actor, and its way of answering. */
final class BdCall {
  static final int SCHEMA_VERSION = 1;

  private final Bd bd;
  private final Console console;
  private final Path directory;
  private final BdAction flags;
  private @Nullable Workspace home;
  private @Nullable Workspace workspace;
  private @Nullable Ledger ledger;

  BdCall(Bd bd, Console console, Path directory, BdAction flags) {
    this.bd = bd;
    this.console = console;
    this.directory = directory;
    this.flags = flags;
  }

  Bd bd() {
    return bd;
  }

  Console console() {
    return console;
  }

  Path directory() {
    return directory;
  }

  /** The one that {@link #route} last chose, or else the caller's. */
  Workspace workspace() {
    return workspace == null ? home() : workspace;
  }

  private Workspace home() {
    if (home == null) {
      Optional<String> database =
          Optional.of(flags.database)
              .filter(path -> !path.isEmpty())
              .or(() -> variable("BEADS_DB").filter(path -> variable("BEADS_DIR").isEmpty()));
      home =
          database.isPresent()
              ? Ledgers.placeFor(
                  Workspace.ofDatabase(directory.resolve(database.get()).normalize()), Map.of())
              : Ledgers.placeFor(directory, console.environment());
    }
    return home;
  }

  /** Turns the call to the ledger that the id belongs to, and gives the id. */
  String route(String typed) {
    Optional<Workspace> found =
        bd.ledgers().routes(home()).isEmpty() || isAtHome(typed)
            ? Optional.empty()
            : bd.ledgers().route(home(), typed);
    if (variable("BD_DEBUG_ROUTING").filter(value -> !value.equals("0")).isPresent()) {
      console.note(
          "[routing] %s -> %s (%s)"
              .formatted(
                  typed,
                  found.orElse(home()).beadsFolder(),
                  found.filter(other -> !other.equals(home())).isPresent()
                      ? "by the town's routes"
                      : "the ledger here"));
    }
    turnTo(found.orElse(home()));
    return typed;
  }

  private boolean isAtHome(String id) {
    return bd.ledgers().in(home(), console.environment()).read().find(id).isPresent();
  }

  /** For a command that is one transaction, and so works on one ledger. */
  void routeAll(List<String> ids) {
    if (ids.stream().map(this::route).map(any -> workspace().gitFolder()).distinct().count() > 1) {
      throw new Refusal("these beads are in different rigs. Run the command once for each rig.");
    }
  }

  void routeToRig(String name) {
    Routes routes =
        bd.ledgers()
            .routes(home())
            .orElseThrow(
                () ->
                    new Refusal(
                        "--rig is for a town that `gt install` made, and this folder is in none. Leave it out."));
    turnTo(
        routes.workspace(
            routes.all().stream()
                .filter(
                    route ->
                        route.rig().equalsIgnoreCase(name)
                            || route.prefix().equalsIgnoreCase(name.replaceFirst("-?$", "-")))
                .findFirst()
                .orElseThrow(
                    () ->
                        new Refusal(
                            "there is no rig '%s'.%s `gt rig list` shows them."
                                .formatted(
                                    name,
                                    Suggestions.didYouMean(
                                        name,
                                        routes.all().stream().map(Routes.Route::rig).toList()))))));
  }

  /** An empty list at the top of a town must not pass for all of it. */
  void routeToRigOrSay(@Nullable String rig) {
    if (rig != null) {
      routeToRig(rig);
    } else if (!console.json()
        && workspace().gitFolder().startsWith(workspace().beadsFolder())
        && bd.ledgers().routes(workspace()).isPresent()) {
      console.noteAfterResult("These are the town's own beads. For a rig's, give --rig RIG.");
    }
  }

  private void turnTo(Workspace other) {
    if (!other.equals(workspace())) {
      workspace = other;
      ledger = null;
    }
  }

  Ledger ledger() {
    if (ledger == null) {
      ledger = bd.ledgers().in(workspace(), console.environment());
    }
    return ledger;
  }

  Beads beads() {
    return ledger().read();
  }

  void requireWritable() {
    if (flags.readOnly) {
      throw new Refusal("this command changes the ledger, which --readonly forbids.");
    }
  }

  <T> T write(Function<Transaction, T> edit) {
    requireWritable();
    return ledger()
        .write(
            actor(),
            variable(Home.TOKEN_VARIABLE).isEmpty()
                ? edit
                : AgentEdits.checked(edit, variable(Home.WORKER_VARIABLE).isPresent()));
  }

  /** With {@code dryRun}, gives what the edit would give, and stores nothing. */
  <T> T write(boolean dryRun, Function<Transaction, T> edit) {
    return dryRun ? edit.apply(new Transaction(beads(), actor(), Instant.now())) : write(edit);
  }

  /** One transaction for each bead; see {@link #forEach}. */
  List<Bead> editEach(List<String> ids, String verb, BiFunction<Transaction, Bead, Bead> edit) {
    return forEach(
        ids,
        typed ->
            write(
                transaction -> {
                  Bead bead = Ids.forWriting(transaction.beads(), typed);
                  transaction.describe(verb + " " + bead.id());
                  return transaction.put(edit.apply(transaction, bead));
                }));
  }

  String actor() {
    return Optional.ofNullable(flags.actor)
        .filter(name -> !name.isBlank())
        .or(() -> variable("BEADS_ACTOR"))
        .or(() -> variable("BD_ACTOR"))
        .or(() -> bd.userNames().of(workspace(), console.environment()))
        .or(() -> variable("USER"))
        .orElse("unknown");
  }

  Optional<String> variable(String name) {
    return Optional.ofNullable(console.environment().get(name)).filter(value -> !value.isBlank());
  }

  Caller caller() {
    return bd.towns().identify(directory, console.environment());
  }

  /** See {@link Verdicts#takesOverClose}. */
  boolean closeMeansDone(Bead bead, Optional<String> reason) {
    requireWritable();
    return Verdicts.takesOverClose(bd.towns(), caller(), bead, reason);
  }

  /** Remembers the bead for {@link #orLastTouched}. Agents share a ledger, and so take no part. */
  void touched(Bead bead) {
    if (variable(Home.TOKEN_VARIABLE).isEmpty()) {
      bd.lastTouched().put(bd.ledgers().of(home()), bead);
    }
  }

  List<String> orLastTouched(List<String> ids) {
    return !ids.isEmpty()
        ? ids
        : List.of(
            Optional.ofNullable(bd.lastTouched().get(ledger()))

                // A sync may have given its id to another bead.
                .filter(
                    bead ->
                        variable(Home.TOKEN_VARIABLE).isEmpty()
                            && beads()
                                .findAnywhere(bead.id())
                                .filter(bead::isVersionOf)
                                .isPresent())
                .map(Bead::id)
                .orElseThrow(
                    () ->
                        new Refusal(
                            "no id was given, and you have touched no bead lately. Give an id.")));
  }

  Instant time(String typed) {
    ZoneId zone =
        variable("TZ")
            .map(name -> name.replaceFirst("^:", ""))
            .filter(ZoneId.getAvailableZoneIds()::contains)
            .map(ZoneId::of)
            .orElseGet(ZoneId::systemDefault);
    return Times.parse(typed, ZonedDateTime.now(zone).truncatedTo(ChronoUnit.SECONDS));
  }

  /** A file as the caller sees it; "-" is standard input. */
  TextFile file(String name, int maxBytes) {
    return console.read(
        name.equals("-") || flags.directory.isEmpty() ? name : directory.resolve(name).toString(),
        maxBytes);
  }

  /** A file's text, made fit for the ledger. */
  String read(String name) {
    TextFile file = file(name, TextFile.MAX_BYTES);
    file.warning().ifPresent(console::warn);
    return fit(file.text());
  }

  /** Free text on its way into the ledger, and from there to a remote. */
  String fit(String text) {
    String safe = Secrets.redact(text, console.environment());
    if (!safe.equals(text)) {
      console.warn(
          "the text held the value of a secret variable, which was replaced by [redacted].");
    }
    return safe;
  }

  Optional<String> fitIfGiven(@Nullable String text) {
    return Optional.ofNullable(text).map(this::fit);
  }

  /** Text that may be typed, or come from a file or standard input, but only one of those. */
  Optional<String> text(String what, @Nullable String typed, @Nullable String file, boolean stdin) {
    List<String> files =
        Stream.concat(Stream.ofNullable(file), stdin ? Stream.of("-") : Stream.empty())
            .distinct()
            .toList();
    if (files.size() + (typed == null ? 0 : 1) > 1) {
      throw new Refusal(what + " is given twice. Give it as text or as a file, not both.");
    }
    return files.stream().findFirst().map(this::read).or(() -> fitIfGiven(typed));
  }

  /** As Beads does, goes on past an id that fails, and fails only if every id does. */
  <T> List<T> forEach(List<String> ids, Function<String, T> action) {
    List<T> results = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    for (String id : ids) {
      try {
        results.add(action.apply(route(id)));
      } catch (Refusal e) {
        problems.add(Failures.describe(e));
      }
    }
    if (results.isEmpty()) {
      throw new Refusal(problems.stream().distinct().collect(Collectors.joining("\n")));
    }
    problems.forEach(problem -> console.note("Error: " + problem));
    return results;
  }

  void report(Supplier<JsonNode> json, Supplier<String> text) {
    console.report(() -> versioned(json.get()), text);
  }

  /** Reports a change; {@code --quiet} leaves the text out. */
  void confirm(Supplier<JsonNode> json, Supplier<String> text) {
    report(json, () -> flags.quiet ? "" : text.get());
  }

  /** Reports changed beads, each as "Verb id". */
  void confirmEach(String verb, List<Bead> beads) {
    confirm(
        () -> BeadJson.records(beads),
        () -> BeadText.lines(beads, bead -> verb + " " + bead.id(), ""));
  }

  /** At most {@code limit} of them, 0 for all. Says so if there are more. */
  <T> List<T> first(int limit, Stream<T> found) {
    if (limit < 0) {
      throw new Refusal("--limit must be 0, for all, or more.");
    }
    List<T> some = limit == 0 ? found.toList() : found.limit(limit + 1L).toList();
    if (limit == 0 || some.size() <= limit) {
      return some;
    }
    console.noteAfterResult("Showing the first " + limit + ". Use --limit 0 to see all.");
    return some.subList(0, limit);
  }

  void list(Beads beads, List<Bead> shown, String ifNone) {
    report(
        () -> BeadJson.array(shown, bead -> BeadJson.listed(beads, bead)),
        () -> shown.isEmpty() ? ifNone : BeadText.rows(shown));
  }

  private static JsonNode versioned(JsonNode json) {
    return json instanceof ObjectNode object ? object.put("schema_version", SCHEMA_VERSION) : json;
  }
}

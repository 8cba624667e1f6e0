package gastown.town.internal.rigs;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.git.internal.Git;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.JsonReader;
import gastown.text.internal.Node;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.text.internal.TextFile;
import gastown.text.internal.WatchedFile;
import gastown.town.internal.Charter;
import gastown.town.internal.Layout;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A town's {@code mayor/rigs.json}, which says what folders are its rigs. */
public final class RigList {
  private static final String VERSION = "1";
  private static final Pattern NAME = Pattern.compile("[a-z0-9][a-z0-9_-]{0,39}");
  private static final Pattern RESERVED =
      Pattern.compile(
          "hq|mayor|deacon|overseer|human|crew|polecats?(-.*)?|witness|refinery|settings|config|plugins|directives|templates");

  private final Path town;
  private final WatchedFile file;
  private final Supplier<Optional<SortedMap<String, JsonNode>>> listed;

  public RigList(Path town) {
    this.town = town;
    this.file = new WatchedFile(town.resolve("mayor/rigs.json"));
    this.listed = file.parsedBy(source -> Collections.unmodifiableSortedMap(parse(source)));
  }

  /** Addresses are in small letters, and so are rigs' folders. */
  public static String checkedName(String typed) {
    String name = typed.toLowerCase(Locale.ROOT);
    if (!NAME.matcher(name).matches()) {
      throw new Refusal(
          "a rig cannot be named '%s'. Give a name of up to 40 letters, digits, '-' and '_', not a path: `gt rig add NAME URL`."
              .formatted(Printable.line(typed, 100)));
    }
    if (RESERVED.matcher(name).matches()) {
      throw new Refusal(
          "a rig cannot be named '" + name + "', which the town uses itself. Choose another name.");
    }
    return name;
  }

  public Path file() {
    return file.path();
  }

  /** Each rig's entry, by its name. */
  public SortedMap<String, JsonNode> read() {
    return listed
        .get()
        .orElseThrow(() -> new Refusal(file() + " is missing. Run `gt doctor --fix`."));
  }

  private static SortedMap<String, JsonNode> parse(TextFile source) {
    List<Node> documents = JsonReader.read(source);
    Map<String, Node> top = documents.size() == 1 ? source.entries(documents.get(0)) : Map.of();
    if (top.get("version") instanceof Node.Scalar version && !version.text().equals(VERSION)) {
      throw source.problem(
          version.line(), "this gastown reads rigs of version " + VERSION + " only. Upgrade it.");
    }
    Node listed = top.get("rigs");
    if (listed == null) {
      throw source.problem(
          1,
          "this must be one object, with the rigs under \"rigs\". Correct it, or run `gt doctor --fix`.");
    }
    SortedMap<String, JsonNode> rigs = new TreeMap<>();
    source
        .entries(listed)
        .forEach(
            (name, entry) -> {
              try {
                rigs.put(checkedName(name), entry.toJson());
              } catch (Refusal e) {
                throw source.problem(entry.line(), Failures.describe(e));
              }
            });
    return rigs;
  }

  /** The folders that hold a rig, whether or not they are listed. */
  public List<String> onDisk() {
    return Stream.of(requireNonNullElse(town.toFile().list(), new String[0]))
        .filter(
            name ->
                NAME.matcher(name).matches()
                    && Charter.in(Layout.ofRig(town, name).gitFolder()).isPresent())
        .sorted()
        .toList();
  }

  public void change(Consumer<SortedMap<String, JsonNode>> edit) {
    SortedMap<String, JsonNode> rigs = new TreeMap<>(read());
    edit.accept(rigs);
    write(rigs);
  }

  public void write(SortedMap<String, JsonNode> rigs) {
    AtomicFile.write(
        file(),
        Json.pretty(
            Json.object().put("version", Integer.parseInt(VERSION)).set("rigs", Json.tree(rigs))));
  }

  /** The entry for a rig that is in its folder. Addresses are written without their logins. */
  public static ObjectNode entry(Git inRepository, String prefix) {
    Optional<String> origin = inRepository.config("remote.origin.url").map(Secrets::withoutLogins);
    Optional<String> upstream =
        inRepository.config("remote.upstream.url").map(Secrets::withoutLogins);
    ObjectNode entry = Json.object().put("git_url", upstream.or(() -> origin).orElse(""));
    upstream.flatMap(any -> origin).ifPresent(url -> entry.put("push_url", url));
    entry
        .put("added_at", Instant.now().truncatedTo(ChronoUnit.SECONDS).toString())
        .putObject("beads")
        .put("prefix", prefix);
    return entry;
  }
}

package gastown.beads.internal.ledger;

import gastown.beads.internal.Ids;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Json;
import gastown.text.internal.JsonReader;
import gastown.text.internal.Node;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.text.internal.WatchedFile;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A town's {@code .beads/routes.jsonl}, which says what ledger the ids of each prefix are in. */
public final class Routes {
  public static final String RIG_REPOSITORY = ".repo.git";

  /**
   * {@code prefix} ends in a hyphen. {@code path} starts with the rig's folder, or is "." for the
   * town's own beads.
   */
  public record Route(String prefix, String path) {
    public String rig() {
      return path.split("/", -1)[0];
    }
  }

  private final Path town;
  private final WatchedFile file;
  private final Supplier<Optional<List<Route>>> routes;

  public Routes(Path town) {
    this.town = town;
    this.file = new WatchedFile(town.resolve(".beads/routes.jsonl"));
    this.routes =
        file.parsedBy(
            source ->
                JsonReader.read(source).stream()
                    .map(line -> route(source, line))
                    .sorted(Comparator.comparing(route -> -route.prefix().length()))
                    .toList());
  }

  /** The town whose own ledger, or one of whose rigs' ledgers, is in this repository. */
  public static Optional<Path> townOf(Path gitFolder) {
    return Optional.of(gitFolder)
        .filter(folder -> folder.endsWith(RIG_REPOSITORY) || folder.endsWith(".beads/ledger.git"))
        .map(Path::getParent)
        .map(Path::getParent)
        .filter(town -> town.resolve("mayor/town.json").toFile().exists());
  }

  /** The longest prefix first. */
  public List<Route> all() {
    return routes
        .get()
        .orElseThrow(() -> new Refusal(file.path() + " is missing. Run `gt doctor --fix`."));
  }

  private static Route route(TextFile source, Node line) {
    Map<String, Node> fields = source.entries(line);
    if (fields.get("prefix") instanceof Node.Scalar prefix
        && fields.get("path") instanceof Node.Scalar path
        && Ids.isPrefix(prefix.text())
        && path.text().matches("\\.|\\w.*")) {
      return new Route(Ids.checkedPrefix(prefix.text()) + "-", path.text());
    }
    throw source.problem(
        line.line(),
        "a route needs a `prefix`, and a `path` inside the town. `gt doctor --fix` writes them anew.");
  }

  public void write(List<Route> routes) {
    AtomicFile.write(
        file.path(),
        routes.stream().map(route -> Json.tree(route) + "\n").collect(Collectors.joining()));
  }

  public Path file() {
    return file.path();
  }

  public Workspace workspace(Route route) {
    return route.rig().equals(".")
        ? Workspace.outsideGit(town)
        : Workspace.ofRig(town.resolve(route.rig()));
  }
}

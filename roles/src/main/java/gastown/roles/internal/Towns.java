package gastown.roles.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.ledger.Ledgers;
import gastown.client.internal.Build;
import gastown.client.internal.Home;
import gastown.git.internal.GitFolder;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Workers;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.Sessions;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.Founding;
import gastown.town.internal.Layout;
import gastown.town.internal.rigs.Installation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The daemon's towns. It remembers each one that it supervises, for the next daemon to resume. */
public final class Towns {
  private static final Logger LOG = LoggerFactory.getLogger(Towns.class);
  private static final int MAX_CALLERS = 32;

  private record Known(int version, List<String> gitFolders) {}

  private final Home home;
  private final Ledgers ledgers;
  private final Consumer<Supervisor> onOpen;
  private final Sessions sessions;
  private final Function<Town, Workers> workers;
  private final Path knownFile;
  private final Map<Path, Town> open = new ConcurrentHashMap<>();
  private final Map<Path, Map<String, String>> recentCallers = new LinkedHashMap<>();

  /** {@code onOpen} may give each rig further patrols. */
  public Towns(
      Home home,
      Build build,
      Ledgers ledgers,
      Consumer<Supervisor> onOpen,
      Function<Town, Workers> workers) {
    this.workers = workers;
    this.onOpen = onOpen;
    this.home = home;
    this.ledgers = ledgers;
    this.sessions = new Sessions(home, build, () -> supervisors().forEach(Supervisor::wake));
    this.knownFile = home.root().resolve("towns.json");
  }

  private Stream<Supervisor> supervisors() {
    return open.values().stream().flatMap(town -> town.all().stream());
  }

  public Sessions sessions() {
    return sessions;
  }

  public Caller identify(Path directory, Map<String, String> environment) {
    String token = environment.getOrDefault(Home.TOKEN_VARIABLE, "");
    if (token.isEmpty()) {
      return new Caller(directory, environment, Optional.empty());
    }
    Session session =
        sessions.labelled(Presence.TOKEN, token).stream()
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal(
                        "This agent's session has ended, or belongs to another GT_HOME. A person can unset "
                            + Home.TOKEN_VARIABLE
                            + "."));
    return new Caller(directory, environment, Optional.of(session));
  }

  /** Keeps a person's environment at hand, for work in that town that has lost its own. */
  public void noteCall(Path directory, Map<String, String> environment) {
    if (environment.containsKey(Home.TOKEN_VARIABLE)) {
      return;
    }
    synchronized (recentCallers) {
      Path place = placeOf(directory, environment);
      recentCallers.remove(place);
      recentCallers.put(place, environment);
      if (recentCallers.size() > MAX_CALLERS) {
        recentCallers.remove(recentCallers.keySet().iterator().next());
      }
    }
  }

  private Optional<Map<String, String>> latestCallerIn(Path gitFolder) {
    synchronized (recentCallers) {
      return recentCallers.entrySet().stream()
          .filter(
              call ->
                  Layout.around(call.getKey())
                      .filter(found -> found.gitFolder().equals(gitFolder))
                      .isPresent())
          .map(Map.Entry::getValue)
          .reduce((earlier, later) -> later);
    }
  }

  public Founding found(Caller caller, Optional<String> prefix) {
    caller.requirePerson("make a town");
    synchronized (this) {
      return Founding.of(caller.directory(), caller.environment(), prefix, ledgers);
    }
  }

  public Installation install(Caller caller, Path folder, Installation.Wishes wishes) {
    caller.requirePerson("make a town");
    synchronized (this) {
      maintain();
      return Installation.of(folder, caller.environment(), wishes, ledgers);
    }
  }

  /**
   * The directory that says which town and rig a person means: their own, unless GT_TOWN_ROOT is
   * elsewhere.
   */
  private static Path placeOf(Path directory, Map<String, String> environment) {
    String chosen = environment.getOrDefault("GT_TOWN_ROOT", "");
    try {
      Path root = chosen.isEmpty() ? directory : directory.resolve(chosen).toRealPath();
      return directory.startsWith(root) ? directory : root;
    } catch (IOException e) {
      return directory.resolve(chosen);
    }
  }

  /**
   * An agent's own rig; for a person, the rig around their directory, or else their town's
   * headquarters.
   */
  public Optional<Supervisor> around(Caller caller) {
    Optional<Path> own = caller.session().map(session -> Path.of(session.label(Presence.TOWN)));
    Path place = own.orElseGet(() -> placeOf(caller.directory(), caller.environment()));
    return (own.isPresent() ? Layout.ofTownWith(place) : Layout.around(place))
        .map(this::at)
        .map(town -> town.isInstalled() ? rigAround(town, place) : town.headquarters());
  }

  private static Supervisor rigAround(Town town, Path place) {
    town.refresh();
    Path top = town.layout().top();
    // A person may have made a worktree of a rig anywhere.
    Path inside =
        place.startsWith(top) ? place : GitFolder.around(place).map(GitFolder::common).orElse(top);
    return town.rigs().stream()
        .filter(rig -> inside.startsWith(rig.rig().layout().folder()))
        .findFirst()
        .orElse(town.headquarters());
  }

  public Supervisor of(Caller caller) {
    return around(caller)
        .orElseThrow(
            () ->
                new Refusal(
                    caller.environment().getOrDefault("GT_TOWN_ROOT", "").isEmpty()
                        ? caller.directory()
                            + " is not in a town. Run `gt init` in a git repository first, or `gt install` for many."
                        : "GT_TOWN_ROOT names "
                            + caller.environment().get("GT_TOWN_ROOT")
                            + ", which is not a town. Correct or unset it."));
  }

  private Town at(Layout layout) {
    Path gitFolder = layout.gitFolder();
    Town running = open.get(gitFolder);
    if (running != null && running.headquarters().rig().isInPlace()) {
      return running;
    }
    synchronized (this) {
      // All of them: this may be one of them, under a new name.
      maintain();
      Town town = open.get(gitFolder);
      if (town == null) {
        remember(gitFolder);
        town =
            new Town(
                layout,
                new Town.Services(
                    home, ledgers, sessions, () -> latestCallerIn(gitFolder), onOpen, workers));
        open.put(gitFolder, town);
        // A session may have ended while the town could not be told.
        town.all().forEach(Supervisor::wake);
      }
      return town;
    }
  }

  /** Its folder was deleted or moved, or another has taken its place. */
  private synchronized void closeIfGone(Path gitFolder) {
    Town town = open.get(gitFolder);
    if (town != null && !town.headquarters().rig().isInPlace()) {
      open.remove(gitFolder);
      town.abandon();
    }
  }

  /** Takes up the work of the daemon before this one. */
  public void resumeKnown() {
    for (Path gitFolder : known()) {
      try {
        Layout.ofTownWith(gitFolder).ifPresent(this::at);
      } catch (RuntimeException e) {
        LOG.warn("The town of {} cannot be resumed: {}", gitFolder, Failures.describe(e));
      }
    }
  }

  /** Whether this home has never had a town. */
  public boolean knowsNone() {
    return known().isEmpty();
  }

  private List<Path> known() {
    Optional<ObjectNode> json =
        Files.exists(knownFile)
            ? Json.parseObject(TextFile.read(knownFile).text())
            : Optional.empty();
    return json.stream()
        .flatMap(object -> Json.convert(object, Known.class).gitFolders().stream())
        .map(Path::of)
        .toList();
  }

  private void remember(Path gitFolder) {
    List<Path> known = known();
    if (!known.contains(gitFolder)) {
      List<String> folders =
          Stream.concat(known.stream().filter(Files::exists), Stream.of(gitFolder))
              .map(Path::toString)
              .toList();
      AtomicFile.write(knownFile, Json.pretty(new Known(1, folders)));
    }
  }

  /** Background upkeep, to be called every few seconds. */
  public void maintain() {
    open.keySet().forEach(this::closeIfGone);
    open.values().forEach(Town::maintain);
  }

  public boolean haveWork() {
    return supervisors()
        .anyMatch(
            supervisor -> supervisor.outlook().hasWork() || supervisor.timetable().hasPlans());
  }

  public List<Path> roots() {
    return open.values().stream().map(town -> town.layout().top()).sorted().toList();
  }

  /** Stops the patrols, and ends every watch. Agents go on. */
  public void close() {
    open.values().forEach(Town::close);
  }
}

package gastown.roles.internal.patrol;

import gastown.beads.internal.Bead;
import gastown.beads.internal.ledger.Ledgers;
import gastown.beads.internal.ledger.Workspace;
import gastown.client.internal.Home;
import gastown.git.internal.GitException;
import gastown.roles.internal.launch.Workers;
import gastown.sessions.internal.Sessions;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.Charter;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.rigs.Installation;
import gastown.town.internal.rigs.RigFolder;
import gastown.town.internal.rigs.RigList;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A town's supervisors: that of its headquarters, which has the mayor, the overseer's mail and the
 * convoys, and one for each rig. A single repository is its own headquarters.
 */
public final class Town {
  private static final Logger LOG = LoggerFactory.getLogger(Town.class);

  /**
   * What the daemon lends to a town.
   *
   * @param latestCaller the environment of a person who has run a command in it
   * @param onOpen may give each supervisor further patrols
   */
  public record Services(
      Home home,
      Ledgers ledgers,
      Sessions sessions,
      Supplier<Optional<Map<String, String>>> latestCaller,
      Consumer<Supervisor> onOpen,
      Function<Town, Workers> workers) {}

  /** A bead, and the supervisor of its ledger. */
  public record Held(Supervisor supervisor, Bead bead) {}

  private final Layout layout;
  private final Services services;
  private final RigList list;
  private final Signal passes = new Signal();
  private final Object dispatching = new Object();
  private final Object changingRigs = new Object();
  private final SortedMap<String, Supervisor> rigs = new ConcurrentSkipListMap<>();
  private final SortedMap<String, String> troubles = new ConcurrentSkipListMap<>();
  private final Queue<String> news = new ConcurrentLinkedQueue<>();
  private final Supervisor headquarters;
  private volatile List<Supervisor> all = List.of();
  private volatile Workers workers = Workers.NONE;

  public Town(Layout layout, Services services) {
    this.layout = layout;
    this.services = services;
    this.list = new RigList(layout.top());
    headquarters = supervise(layout);
    all = List.of(headquarters);
    // Before any patrol runs, which would start again what runs on other machines.
    workers = services.workers().apply(this);
    if (isInstalled()) {
      refresh();
    } else {
      rigs.put(headquarters.rig().name(), headquarters);
    }
    start(headquarters);
  }

  private Supervisor supervise(Layout place) {
    Rig rig = new Rig(place, services.ledgers());
    try {
      return new Supervisor(rig, this);
    } catch (RuntimeException e) {
      rig.close();
      throw e;
    }
  }

  private void start(Supervisor supervisor) {
    supervisor.start();
    services.onOpen().accept(supervisor);
  }

  /** Brings the rigs in line with the list of them. One that cannot be opened holds up no other. */
  public synchronized void refresh() {
    if (!isInstalled() || headquarters.isClosed()) {
      return;
    }
    Collection<String> names = listed();
    rigs().stream()
        .map(Supervisor::rig)
        .filter(rig -> !names.contains(rig.name()) || !rig.layout().gitFolder().toFile().exists())
        .forEach(rig -> drop(rig.name()));
    troubles.keySet().removeIf(name -> !name.equals(Layout.HEADQUARTERS) && !names.contains(name));
    List<Supervisor> opened =
        names.stream()
            .filter(name -> !rigs.containsKey(name))
            .flatMap(name -> open(name).stream())
            .toList();
    if (!opened.isEmpty()) {
      // All are known before any dispatches, as they share the town's limits.
      recount();
      opened.forEach(this::start);
      all.forEach(Supervisor::wake);
    }
  }

  private Collection<String> listed() {
    try {
      Set<String> names = list.read().keySet();
      troubles.remove(Layout.HEADQUARTERS);
      return names;
    } catch (Refusal | UncheckedIOException e) {
      troubles.put(Layout.HEADQUARTERS, Failures.describe(e));
      return list.onDisk();
    }
  }

  private Optional<Supervisor> open(String name) {
    Layout place = Layout.ofRig(layout.top(), name);
    try {
      Optional<Path> before =
          Charter.in(place.gitFolder()).flatMap(any -> new RigFolder(place).relink());
      before.ifPresent(
          old ->
              news.add(
                  "the rig %s was at %s. Its worktrees now point to %s."
                      .formatted(name, old, place.folder())));
      Supervisor supervisor = supervise(place);
      before
          .filter(old -> Charter.in(Workspace.ofRig(old).gitFolder()).isPresent())
          .ifPresent(
              old -> {
                supervisor
                    .rig()
                    .pause(
                        "it is a copy of "
                            + old
                            + ", and both would land the same work. Run `gt resume` to go on here.");
                news.add("the rig " + name + " is a copy, and is paused until `gt resume`.");
              });
      rigs.put(name, supervisor);
      troubles.remove(name);
      return Optional.of(supervisor);
    } catch (Refusal | GitException | UncheckedIOException e) {
      if (!Failures.describe(e).equals(troubles.put(name, Failures.describe(e)))) {
        LOG.warn("The rig {} cannot be opened: {}", place.folder(), Failures.describe(e));
      }
      return Optional.empty();
    }
  }

  /** Ends a rig's patrols and sessions. */
  private void drop(String name) {
    Supervisor supervisor = rigs.remove(name);
    recount();
    if (supervisor != null) {
      supervisor.abandon();
      services.ledgers().close(supervisor.rig().layout().gitFolder());
    }
  }

  private void recount() {
    all = Stream.concat(Stream.of(headquarters), rigs.values().stream()).toList();
  }

  /** Lets go of the rigs whose folders have gone. */
  public synchronized void maintain() {
    if (isInstalled()) {
      rigs().stream()
          .map(Supervisor::rig)
          .filter(rig -> !rig.isInPlace())
          .forEach(rig -> drop(rig.name()));
      refresh();
    }
  }

  /** Runs an addition or removal of a rig, one at a time. */
  public <T> T changingRigs(Supplier<T> change) {
    synchronized (changingRigs) {
      return change.get();
    }
  }

  /** False for a single repository. */
  public boolean isInstalled() {
    return layout.kind() == Layout.Kind.HEADQUARTERS;
  }

  public Layout layout() {
    return layout;
  }

  public Services services() {
    return services;
  }

  public Workers workers() {
    return workers;
  }

  Optional<Supervisor> supervisorOf(Rig rig) {
    return all.stream().filter(own -> own.rig().equals(rig)).findFirst();
  }

  public String name() {
    return isInstalled() ? Installation.nameOf(layout.top()) : layout.name();
  }

  public RigList list() {
    return list;
  }

  public Supervisor headquarters() {
    return headquarters;
  }

  /** Those with code, by name. */
  public List<Supervisor> rigs() {
    return List.copyOf(rigs.values());
  }

  /** The headquarters, and then the rigs. */
  public List<Supervisor> all() {
    return all;
  }

  /** Why a rig cannot be opened, by its name; under "hq", why the list of them cannot be read. */
  public SortedMap<String, String> troubles() {
    return new TreeMap<>(troubles);
  }

  /** What a person should be told once. */
  public List<String> takeNews() {
    return Stream.generate(news::poll).takeWhile(Objects::nonNull).toList();
  }

  /** Nothing if there is no such rig; throws if there is, but it cannot be opened. */
  public Optional<Supervisor> findRig(String typed) {
    String name = typed.toLowerCase(Locale.ROOT).replaceFirst("/$", "");
    if (troubles.containsKey(name) && !name.equals(Layout.HEADQUARTERS)) {
      throw new Refusal("the rig " + name + " cannot be opened: " + troubles.get(name));
    }
    return Optional.ofNullable(rigs.get(name));
  }

  public Supervisor rig(String typed) {
    return findRig(typed)
        .orElseThrow(
            () ->
                new Refusal(
                    "there is no rig '%s'.%s %s"
                        .formatted(
                            typed,
                            Suggestions.didYouMean(typed, rigs.keySet()),
                            !isInstalled()
                                ? "This town's one rig is " + headquarters.rig().name() + "."
                                : rigs.isEmpty()
                                    ? "Add one with `gt rig add NAME URL`."
                                    : "The rigs are: " + String.join(", ", rigs.keySet()) + ".")));
  }

  /** The bead with exactly this id. */
  public Optional<Held> find(String id) {
    for (Supervisor supervisor : all) {
      Optional<Bead> bead = supervisor.rig().ledger().glance().find(id);
      if (bead.isPresent()) {
        return Optional.of(new Held(supervisor, bead.get()));
      }
    }
    return Optional.empty();
  }

  /** The supervisor in whose ledger a box's mail is kept. */
  public Supervisor homeOf(Mailbox box) {
    return rigs.getOrDefault(box.address().split("/", -1)[0], headquarters);
  }

  /** Raised after each pass of any of its supervisors. */
  public Signal passes() {
    return passes;
  }

  /** Held while a rig takes slots, which all rigs share. */
  Object dispatching() {
    return dispatching;
  }

  List<Supervisor> besides(Rig rig) {
    return all.stream().filter(other -> !other.rig().equals(rig)).toList();
  }

  /** Stops the patrols. Agents go on. */
  public synchronized void close() {
    all.forEach(Supervisor::close);
    workers.close();
  }

  /** Its folder is gone, so its agents have nothing to work on. */
  public synchronized void abandon() {
    all.forEach(Supervisor::abandon);
    workers.close();
    if (isInstalled()) {
      all.forEach(supervisor -> services.ledgers().close(supervisor.rig().layout().gitFolder()));
    }
  }
}

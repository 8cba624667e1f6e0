package gastown.beads.internal.ledger;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.git.internal.GitException;
import gastown.git.internal.Repositories;
import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The daemon's open ledgers: one, and so one writer, for each repository. */
public final class Ledgers {
  private static final Logger LOG = LoggerFactory.getLogger(Ledgers.class);

  private final Map<Path, Ledger> open = new ConcurrentHashMap<>();
  private final Map<Path, Routes> routesOfTown = new ConcurrentHashMap<>();

  /** The ledger that commands in this directory use. */
  public Ledger at(Path directory, Map<String, String> environment) {
    return in(placeFor(directory, environment), environment);
  }

  /** The workspace's ledger. A fresh clone takes its remote's. */
  public Ledger in(Workspace workspace, Map<String, String> environment) {
    Ledger ledger =
        opened(workspace)
            .filter(found -> found.exists() || Sync.adopt(found, environment))
            .orElseThrow(() -> noLedger(workspace));
    prepare(workspace);
    return ledger;
  }

  /** Whether there is a ledger here or on a remote, as far as can be told without the network. */
  public boolean exists(Workspace workspace) {
    try {
      return opened(workspace)
          .filter(ledger -> ledger.exists() || Sync.hasSeenRemote(ledger))
          .isPresent();
    } catch (GitException e) {
      return false; // A repository that cannot hold one.
    }
  }

  private Optional<Ledger> opened(Workspace workspace) {
    return workspace.gitFolder().toFile().exists() ? Optional.of(of(workspace)) : Optional.empty();
  }

  static Refusal noLedger(Workspace workspace) {
    return new Refusal(
        "no beads ledger found for "
            + workspace.top()
            + (Files.exists(workspace.exportFile())
                ? ". Run `bd init` to adopt the beads in .beads/issues.jsonl."
                : ". Run `bd init` or `gt init` first, or `bd sync` if the remote has one."));
  }

  /** Lets Beads' other tools find the workspace, and see its changes. */
  void prepare(Workspace workspace) {
    if (of(workspace).beacon().shineIn(workspace.beadsFolder())) {
      try {
        workspace.createFolder();
      } catch (UncheckedIOException e) {
        LOG.warn("{} cannot be made: {}", workspace.beadsFolder(), Failures.describe(e));
      }
    }
  }

  public Ledger of(Workspace workspace) {
    return open.computeIfAbsent(
        workspace.gitFolder(), folder -> new Ledger(folder, id -> abroad(workspace, id)));
  }

  /** The routes of the town that the workspace belongs to. */
  public Optional<Routes> routes(Workspace workspace) {
    return Routes.townOf(workspace.gitFolder())
        .map(town -> routesOfTown.computeIfAbsent(town, Routes::new));
  }

  /**
   * The workspace, in the same town, that a typed id belongs to: the one that has it, or else the
   * one for its prefix. Beads keep their ids when they are imported or moved, so the prefix may
   * mislead.
   */
  public Optional<Workspace> route(Workspace from, String id) {
    Optional<Routes> routes =
        routes(from).filter(any -> id.contains("-") && !id.startsWith("external:"));
    if (routes.isEmpty()) {
      return Optional.empty();
    }
    List<Routes.Route> all = routes.get().all();
    Optional<Workspace> byPrefix =
        all.stream()
            .filter(route -> id.startsWith(route.prefix()))
            .findFirst()
            .map(routes.get()::workspace);
    return byPrefix
        .filter(workspace -> glance(workspace).find(id).isPresent())
        .or(
            () ->
                all.stream()
                    .map(routes.get()::workspace)
                    .filter(workspace -> has(workspace, id))
                    .findFirst())
        .or(() -> byPrefix);
  }

  private boolean has(Workspace workspace, String id) {
    try {
      return glance(workspace).find(id).isPresent();
    } catch (Refusal | GitException e) {
      return false; // One rig that is broken must not hide the others' beads.
    }
  }

  private Beads glance(Workspace workspace) {
    return opened(workspace)
        .orElseThrow(
            () -> new Refusal(workspace.gitFolder() + " is gone. `gt doctor` says what to do."))
        .glance();
  }

  private Optional<Beads> abroad(Workspace from, String id) {
    try {
      return route(from, id)
          .filter(other -> !other.gitFolder().equals(from.gitFolder()))
          .map(this::glance);
    } catch (Refusal | GitException | UncheckedIOException e) {
      // What cannot be seen may be unfinished, so it goes on blocking.
      return Optional.of(
          Beads.EMPTY.with(
              Bead.create(
                  id,
                  Printable.line("Unreadable: " + Failures.describe(e), 120),
                  "gastown",
                  Instant.EPOCH)));
    }
  }

  /** For a repository that is about to be moved. */
  public void close(Path gitFolder) {
    Ledger ledger = open.remove(gitFolder);
    if (ledger != null) {
      ledger.close();
    }
  }

  /** Where a ledger for this directory is, or would be made. */
  public static Workspace placeFor(Path directory, Map<String, String> environment) {
    return Workspace.find(directory, environment).orElseGet(() -> Workspace.outsideGit(directory));
  }

  /** A ledger that is about to be started, in a repository of its own if the project has none. */
  synchronized Ledger creating(Workspace workspace) {
    if (!Files.exists(workspace.gitFolder())) {
      workspace.createFolder();
      Repositories.createBare(workspace.gitFolder());
    }
    Ledger ledger = of(workspace);
    workspace.createFolder();
    prepare(workspace);
    return ledger;
  }

  /** Background upkeep, to be called every few seconds. */
  public void maintain() {
    open.forEach(
        (folder, ledger) -> {
          try {
            if (Files.isDirectory(folder)) {
              ledger.maintain();
            } else if (open.remove(folder, ledger)) {
              ledger.close();
            }
          } catch (RuntimeException e) {
            LOG.warn("Upkeep of the ledger in {} failed", folder, e);
          }
        });
  }
}

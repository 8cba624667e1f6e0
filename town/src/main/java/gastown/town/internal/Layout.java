package gastown.town.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.beads.internal.ledger.Ledgers;
import gastown.beads.internal.ledger.Routes;
import gastown.beads.internal.ledger.Workspace;
import gastown.formulas.internal.Delivery;
import gastown.formulas.internal.Provision;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.town.internal.settings.SettingsFile;
import gastown.town.internal.work.Seat;
import gastown.town.internal.worktrees.Sites;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Where a rig keeps things. What must never arrive through git, or be lost to {@code git clean}, is
 * inside the git folder.
 *
 * @param top the town's folder
 * @param root the checkout in which git runs, and from which files are copied into worktrees
 * @param folder holds the settings and prompts
 */
public record Layout(Kind kind, Path top, Path root, Path folder, Path gitFolder) {
  public static final String HEADQUARTERS = "hq";
  static final String FOLDER = ".gastown";

  public enum Kind {
    /** A user's own repository, which {@code gt init} has made a town of one rig. */
    CHECKOUT,
    /**
     * What a town that {@code gt install} made has besides its rigs: a ledger and a mayor, but no
     * code.
     */
    HEADQUARTERS,
    /** A rig of such a town, whose work lands on a remote. */
    RIG
  }

  public static Layout ofCheckout(Path root, Path gitFolder) {
    return new Layout(Kind.CHECKOUT, root, root, root.resolve(FOLDER), gitFolder);
  }

  public static Layout ofHeadquarters(Path town) {
    return new Layout(Kind.HEADQUARTERS, town, town, town, Workspace.outsideGit(town).gitFolder());
  }

  public static Layout ofRig(Path town, String name) {
    Path folder = town.resolve(name);
    return new Layout(
        Kind.RIG, town, folder.resolve("mayor/rig"), folder, Workspace.ofRig(folder).gitFolder());
  }

  /** Whether {@code gt install} has made a town of the folder. */
  public static boolean isTown(Path folder) {
    return folder.resolve("mayor/town.json").toFile().exists()
        && Charter.in(ofHeadquarters(folder).gitFolder).isPresent();
  }

  /** The headquarters, or the one rig, of the town that a directory is in. */
  public static Optional<Layout> around(Path directory) {
    return GitFolder.around(directory)
        .flatMap(found -> ofTownWith(found.common()))
        .or(
            () ->
                Stream.iterate(directory, Objects::nonNull, Path::getParent)
                    .filter(Layout::isTown)
                    .findFirst()
                    .map(Layout::ofHeadquarters));
  }

  /** The same for the town that a repository belongs to. */
  public static Optional<Layout> ofTownWith(Path gitFolder) {
    if (gitFolder.endsWith(Routes.RIG_REPOSITORY) || gitFolder.endsWith(".beads/ledger.git")) {
      return Routes.townOf(gitFolder).filter(Layout::isTown).map(Layout::ofHeadquarters);
    }
    return Charter.in(gitFolder)
        .map(charter -> ofCheckout(gitFolder.resolve(charter.root()).normalize(), gitFolder));
  }

  /** The rig's name in agents' addresses. */
  public String name() {
    return switch (kind) {
      case CHECKOUT -> Ids.prefixFor(root);
      case HEADQUARTERS -> HEADQUARTERS;
      case RIG -> String.valueOf(folder.getFileName());
    };
  }

  public Workspace workspace() {
    return switch (kind) {
      case CHECKOUT -> Ledgers.placeFor(root, Map.of());
      case HEADQUARTERS -> Workspace.outsideGit(top);
      case RIG -> Workspace.ofRig(folder);
    };
  }

  /** Holds what nobody edits and git should not see. */
  public Path runtime() {
    return kind == Kind.CHECKOUT ? folder : folder.resolve(".runtime");
  }

  public Path settingsFile() {
    return folder.resolve(kind == Kind.CHECKOUT ? "config.yaml" : "settings/config.json");
  }

  SettingsFile checkoutSettings() {
    return SettingsFile.ofCheckout(
        settingsFile(), gitFolder.resolve("gastown/confirmed-settings"), this::mayTrackSettings);
  }

  /** A checkout writes its files before its index, so while one runs the index cannot tell. */
  private boolean mayTrackSettings() {
    Path lock = gitFolder.resolve("index.lock");
    for (int waits = 0; waits < 100 && Files.exists(lock); waits++) {
      LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
    }
    return Files.exists(lock)
        || !new Git(root, System.getenv())
            .run("ls-files", "--", ":(icase)" + FOLDER, ":(exclude)" + FOLDER + "/*.md")
            .isEmpty();
  }

  public Sites sites() {
    return new Sites(
        runtime().resolve("worktrees"), Optional.of(folder).filter(any -> kind == Kind.RIG));
  }

  /** A bead's prompts, and the last output of each of its sessions. */
  public Path logs(String beadId) {
    return logs().resolve(Seat.slug(beadId));
  }

  public Path logsOfAgent(String name) {
    return logs().resolve("@" + name);
  }

  /** The rig's own prompt for a role, or else its town's. */
  public Optional<Path> template(String name) {
    return ownFiles("templates/" + name + ".md").reduce((town, rig) -> rig);
  }

  /** The town's addition to a role's prompt, and then the rig's. */
  public List<Path> directives(String name) {
    return ownFiles("directives/" + name + ".md").toList();
  }

  private Stream<Path> ownFiles(String path) {
    return (kind == Kind.RIG ? Stream.of(top, folder) : Stream.of(folder))
        .map(place -> place.resolve(path))
        .filter(file -> file.toFile().exists());
  }

  /** The working directory of a session that has no worktree. */
  public Path errand(String name) {
    return runtime().resolve("errands").resolve(name);
  }

  public Path plans() {
    return runtime().resolve("plans");
  }

  /** Where a bead's polecat writes its report. */
  public Path reportOf(Bead bead) {
    Path own = reports().resolve(bead.text(Delivery.PATH).replace('\0', '_')).normalize();
    return own.startsWith(reports()) && !own.equals(reports())
        ? own
        : reports().resolve(Seat.slug(bead.id()) + ".md");
  }

  public Path reports() {
    return runtime().resolve("reports");
  }

  /** The rig's overlay for a formula, or else its town's. */
  public Optional<Path> overlay(String formula) {
    return ownFiles("formula-overlays/" + Seat.slug(formula) + ".toml").reduce((town, rig) -> rig);
  }

  /** The folders of pluggable molecules, the town's first. */
  public List<Path> molecules() {
    return ownFiles("molecules").toList();
  }

  public Path plugins() {
    return folder.resolve("plugins");
  }

  /** The town's copies of the built-in formulas and molecules. */
  public Provision provision() {
    return new Provision(
        top.resolve(".beads/formulas"),
        (kind == Kind.CHECKOUT ? folder : top).resolve("molecules"));
  }

  public Path logbook() {
    return gitFolder.resolve("gastown/sessions.jsonl");
  }

  Path switchFile(Duty duty) {
    return gitFolder.resolve("gastown/" + duty.label() + "-off");
  }

  public Path logs() {
    return runtime().resolve("logs");
  }

  Path holdFile() {
    return gitFolder.resolve("gastown/held");
  }

  Path pauseFile() {
    return gitFolder.resolve("gastown/paused");
  }

  public Path supervisorLock() {
    return gitFolder.resolve("gastown/supervisor.lock");
  }
}

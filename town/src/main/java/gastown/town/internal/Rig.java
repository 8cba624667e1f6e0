package gastown.town.internal;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Transaction;
import gastown.beads.internal.ledger.Ledger;
import gastown.beads.internal.ledger.Ledgers;
import gastown.beads.internal.ledger.Workspace;
import gastown.formulas.internal.molecules.Molecule;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.History;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Integration;
import gastown.town.internal.post.RigBead;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.SettingsFile;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import gastown.town.internal.worktrees.Mirror;
import gastown.town.internal.worktrees.Origin;
import gastown.town.internal.worktrees.Seating;
import gastown.town.internal.worktrees.TargetBranch;
import gastown.town.internal.worktrees.Worktrees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** One repository, with its ledger and its agents. It holds state and starts nothing. */
public final class Rig implements AutoCloseable {
  private static final String REMOTE = "origin/";

  private final String id;
  private final String name;
  private final Origin remote;
  private final Layout layout;
  private final GitFolder repository;
  private final Workspace workspace;
  private final Ledger ledger;
  private final History history;
  private final SettingsFile settings;
  private final Worktrees worktrees;
  private final Seating seating;
  private final Object landing = new Object();
  private boolean landingsRecorded;
  private final AtomicReference<Board> board = new AtomicReference<>(Board.EMPTY);
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();

  public Rig(Layout layout, Ledgers ledgers) {
    this.layout = layout;
    Path gitFolder = layout.gitFolder();
    name = layout.name();
    id =
        Charter.in(gitFolder)
            .orElseThrow(
                () ->
                    new Refusal(
                        "%s is missing, or was not made by `gt rig add`. Put it back, or run `gt rig remove %s --force` and add the rig again."
                            .formatted(gitFolder, name)))
            .id();
    repository =
        GitFolder.at(layout.kind() == Layout.Kind.CHECKOUT ? layout.root() : gitFolder)
            .orElseThrow(
                () ->
                    new Refusal(
                        "The town's checkout "
                            + layout.root()
                            + " is gone. Run `gt init` in another."));
    workspace = layout.workspace();
    ledger = ledgers.in(workspace, Map.of());
    history = new History(gitFolder);
    remote = new Origin(history);
    settings = settingsOf(layout, ledgers);
    worktrees = new Worktrees(layout.sites(), history);
    seating = new Seating(layout.root(), worktrees, history);
    ledger.listen(
        (beads, changedIds) -> {
          board.set(requireNonNull(board.get()).after(beads, changedIds, id));
          listeners.forEach(Runnable::run);
        });
  }

  private static SettingsFile settingsOf(Layout layout, Ledgers ledgers) {
    RigBead bead = new RigBead(layout.name());
    Workspace headquarters = Workspace.outsideGit(layout.top());
    return switch (layout.kind()) {
      case CHECKOUT -> layout.checkoutSettings();
      case HEADQUARTERS -> SettingsFile.ofTown(layout.top());
      case RIG ->
          SettingsFile.ofRig(
              layout.top(), bead, () -> bead.labelsIn(ledgers.of(headquarters).glance()));
    };
  }

  /** False once its repository has been deleted or moved, or another has taken its place. */
  public boolean isInPlace() {
    return Charter.in(layout.gitFolder()).map(Charter::id).equals(Optional.of(id));
  }

  /** False for a town's headquarters. */
  public boolean hasCode() {
    return layout.kind() != Layout.Kind.HEADQUARTERS;
  }

  /** The remote on which its work lands, unless that is a local branch. */
  public Optional<Origin> origin() {
    return Optional.of(remote).filter(any -> layout.kind() == Layout.Kind.RIG);
  }

  /** Where pull requests go, also from a user's own checkout. */
  public Origin remote() {
    return remote;
  }

  /** See {@link Mirror}. */
  public void followOrigin(Git git) {
    if (origin().isPresent()) {
      new Mirror(target(settings.forShowing().text(Setting.DEFAULT_BRANCH)), layout.root())
          .follow(git);
    }
  }

  public String id() {
    return id;
  }

  /** The rig's name in agents' addresses. */
  public String name() {
    return name;
  }

  public Layout layout() {
    return layout;
  }

  public Workspace workspace() {
    return workspace;
  }

  public Ledger ledger() {
    return ledger;
  }

  public History history() {
    return history;
  }

  public SettingsFile settings() {
    return settings;
  }

  public Worktrees worktrees() {
    return worktrees;
  }

  public Seating seating() {
    return seating;
  }

  /**
   * Runs the action at a moment when no change is between its last check and being recorded as
   * landed.
   */
  public <T> T betweenLandings(Supplier<T> action) {
    synchronized (landing) {
      // A daemon may have died, or a write have failed, just after a target had moved.
      if (!landingsRecorded) {
        board().jobs().forEach(this::closeIfLanded);
      }
      landingsRecorded = false;
      T result = action.get();
      landingsRecorded = true;
      return result;
    }
  }

  /** Closes a bead whose approved commit is on its target. False if it is not such a one. */
  public boolean closeIfLanded(Job job) {
    Optional<String> commit =
        job.work()
            .handedIn()
            .filter(
                any ->
                    job.stage() instanceof Stage.Merging
                        || (job.stage() instanceof Stage.Reviewed reviewed
                            && !reviewed.proposed()));
    Optional<String> merge =
        commit.flatMap(
            id ->
                target(job.work().order().target())
                    .landingOf(id, job.work().occupiedSeat().base()));
    if (merge.isPresent()) {
      target(job.work().order().target()).noteLanded();
      move(name() + "/refinery", job.id(), new Move.Land(commit.orElseThrow(), merge.get()));
    }
    return merge.isPresent();
  }

  /** What becomes of a branch, at this commit, that no worktree needs any more. */
  public Seating.Fate fateOf(String branch, String commit) {
    return Fates.of(this, branch, commit);
  }

  public Set<Duty> dutiesOff() {
    return Arrays.stream(Duty.values())
        .filter(duty -> layout.switchFile(duty).toFile().exists())
        .collect(Collectors.toSet());
  }

  /** Whether that changed anything. */
  public boolean switchDuty(Duty duty, boolean on) {
    boolean changes = dutiesOff().contains(duty) == on;
    if (on) {
      layout.switchFile(duty).toFile().delete();
    } else {
      AtomicFile.write(layout.switchFile(duty), "");
    }
    listeners.forEach(Runnable::run);
    return changes;
  }

  /** Where branches are local, {@link #remoteName} gives the name of the remote's. */
  public TargetBranch target(String branch) {
    return origin().isEmpty() && branch.startsWith(REMOTE)
        ? new TargetBranch(
            branch.substring(REMOTE.length()), repository, history, Optional.of(remote))
        : new TargetBranch(branch, repository, history, origin());
  }

  public String remoteName(String branch) {
    return origin().isPresent() ? branch : REMOTE + branch;
  }

  public Board board() {
    ledger.read();
    return requireNonNull(board.get());
  }

  /**
   * As of the last read or write, so a ledger that has become unreadable does not fail its
   * neighbours.
   */
  public Board lastBoard() {
    return requireNonNull(board.get());
  }

  /** Runs after each change to the ledger. It must be quick. */
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  public void change(String actor, Consumer<Transaction> edit) {
    ledger.write(
        actor,
        transaction -> {
          edit.accept(transaction);
          return true;
        });
  }

  /** Makes the move as one transaction. False if it came late, and so changed nothing. */
  public boolean move(String actor, String beadId, Move move) {
    return ledger.write(actor, transaction -> move(transaction, beadId, move));
  }

  public boolean move(Transaction transaction, String beadId, Move move) {
    Optional<Bead> bead = transaction.beads().find(beadId);
    Optional<Work> before = bead.flatMap(Work::of).filter(work -> work.town().equals(id));
    Optional<Work> after = before.map(move::applyTo);
    if (after.equals(before)) {
      return false;
    }
    Bead moved =
        transaction.put(after.orElseThrow().onto(bead.orElseThrow(), name(), transaction.now()));
    if (after.get().delivered()) {
      Edits.closeFinishedMolecules(transaction, moved);
    }
    if (after.get().stage() instanceof Stage.Cancelled && moved.isClosed()) {
      Molecule.heldBy(transaction.beads(), moved)
          .ifPresent(molecule -> molecule.close(transaction, beadId + " was closed"));
    }
    if (after.get().stage() instanceof Stage.Landed && bead.get().isEpic()) {
      Integration.in(transaction.beads(), beadId)
          .ifPresent(landed -> redirectFrom(landed, transaction));
    }
    transaction.describe(
        beadId
            + ": "
            + before.orElseThrow().stage().label()
            + " -> "
            + after.get().stage().label());
    return true;
  }

  /** What is unfinished of an epic goes to the base of its integration branch instead. */
  public void redirectFrom(Integration integration, Transaction transaction) {
    transaction.beads().descendants(integration.epic()).stream()
        .flatMap(part -> Integration.in(transaction.beads(), part.id()).stream())
        .filter(inner -> inner.base().equals(integration.branch()))
        .toList()
        .forEach(
            inner ->
                new Integration(inner.epic(), inner.branch(), integration.base(), inner.createdAt())
                    .put(transaction, id));
    Optional<Order> proposed =
        transaction
            .beads()
            .find(integration.epic())
            .flatMap(Work::of)
            .map(Work::order)
            .filter(order -> order.proposal() != null);
    Move redirect =
        new Move.Redirect(
            integration.branch(),
            proposed.map(Order::target).orElse(integration.base()),
            proposed.map(Order::proposal).orElse(null));
    transaction
        .beads()
        .descendants(integration.epic())
        .forEach(task -> move(transaction, task.id(), redirect));
  }

  /** Why the rig is paused, if it is. */
  public Optional<String> pause() {
    return hold()
        .map(how -> "the rig is %sed. Run `gt rig un%1$s %s`.".formatted(how, name))
        .or(() -> textOf(layout.pauseFile()));
  }

  /** "park" or "dock", for a pause that no resume and no sling ends. */
  public Optional<String> hold() {
    return textOf(layout.holdFile());
  }

  public void hold(Optional<String> how) {
    how.ifPresentOrElse(
        text -> AtomicFile.write(layout.holdFile(), text), layout.holdFile().toFile()::delete);
    listeners.forEach(Runnable::run);
  }

  private static Optional<String> textOf(Path file) {
    try {
      return file.toFile().exists() ? Optional.of(Files.readString(file)) : Optional.empty();
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void pause(String reason) {
    AtomicFile.write(layout.pauseFile(), reason);
    listeners.forEach(Runnable::run);
  }

  /** False if it was not paused. */
  public boolean resume() {
    try {
      boolean wasPaused = Files.deleteIfExists(layout.pauseFile());
      listeners.forEach(Runnable::run);
      return wasPaused;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    history.close();
  }
}

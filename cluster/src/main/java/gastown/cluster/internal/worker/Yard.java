package gastown.cluster.internal.worker;

import static java.util.Objects.requireNonNullElse;

import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Shuttle;
import gastown.git.internal.Git;
import gastown.git.internal.History;
import gastown.git.internal.Repack;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Json;
import gastown.text.internal.TextFile;
import gastown.town.internal.work.Seat;
import gastown.town.internal.worktrees.Checkpoint;
import gastown.town.internal.worktrees.Collector;
import gastown.town.internal.worktrees.Handin;
import gastown.town.internal.worktrees.Origin;
import gastown.town.internal.worktrees.Seating;
import gastown.town.internal.worktrees.Sites;
import gastown.town.internal.worktrees.Worktrees;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A worker's clone of one rig, with a worktree for each session. They are used again, for their
 * caches.
 */
final class Yard {
  /** What could not be pushed waits under here, by the name that it is to have on the remote. */
  private static final String UNPUSHED = "refs/gastown/unpushed/";

  private final Path folder;
  private final Path repository;

  private final Git git;
  private final History history;
  private final Worktrees worktrees;
  private final Seating seating;
  private final Set<String> taken = new HashSet<>();
  private final Object fetching = new Object();
  private String url = "";
  private boolean mayPush;

  /** Files that git does not have, such as {@code .env}, are copied from {@code copiesFrom}. */
  Yard(Path folder, Map<String, String> environment, Path copiesFrom) {
    this.folder = folder;

    repository = folder.resolve("repo.git");
    repository.toFile().mkdirs();
    git = new Git(repository, environment);
    git.run("init", "--quiet", "--bare");
    // A branch that no worktree can be on, as git would count this one as checked out.
    git.run("symbolic-ref", "HEAD", "refs/heads/gastown-none");
    history = new History(repository);
    worktrees = new Worktrees(Sites.allIn(folder.resolve("worktrees")), history);
    seating = new Seating(copiesFrom, worktrees, history);
  }

  private Shuttle shuttle() {
    return new Shuttle(git, "origin", repository);
  }

  Path worktree(String slot) {
    return worktrees.path(slot);
  }

  /** Holds a session's prompt and report, outside its worktree. */
  Path papers(String slot) {
    return folder.resolve("papers").resolve(slot);
  }

  private Path note(String slot) {
    return papers(slot).resolve("code.json");
  }

  synchronized String takeSlot() {
    return IntStream.iterate(1, number -> number + 1)
        .mapToObj(number -> "slot-" + number)
        .filter(taken::add)
        .findFirst()
        .orElseThrow();
  }

  /** Puts the slot's worktree at the start of the session. */
  void furnish(String slot, String bead, Assignment assignment) {
    Assignment.Code code = assignment.code();
    fetch(code);
    // What is left of an earlier session of the bead has been pushed or saved, and may be out of
    // date.
    history.tip(code.branch()).ifPresent(old -> worktrees.dropBranch(git, code.branch(), old));
    seating.take(
        git,
        bead,
        new Seat(slot, code.branch(), code.start()),
        assignment.furnishing(),
        (branch, commit) -> Seating.Fate.SAVE_AND_DELETE);
    if (code.resumed()) {
      Checkpoint.reopen(git.in(worktree(slot)));
    }
    AtomicFile.write(note(slot), Json.pretty(code));
  }

  private void fetch(Assignment.Code code) {
    synchronized (fetching) {
      if (!url.equals(code.url())) {
        git.run("config", "--", "remote.origin.url", code.url());
        git.run("config", "remote.origin.fetch", "+refs/heads/*:" + Origin.REFS + "*");
        url = code.url();
        mayPush = false;
      }
      if (!Stream.of(code.start(), code.target()).allMatch(commit -> history.has(commit, commit))) {
        shuttle()
            .fetch(
                code.refspecs().stream()
                    .map(
                        ref ->
                            ref.startsWith("refs/heads/")
                                ? "+"
                                    + ref
                                    + ":"
                                    + Origin.REFS
                                    + ref.substring("refs/heads/".length())
                                : ref)
                    .toList());
      }
      if (!targetOf(code).equals(history.at(code.targetRef()).orElse(""))) {
        git.run("update-ref", code.targetRef(), code.target());
      }
      // Before any agent is paid for work that could not leave this machine.
      if (!mayPush) {
        shuttle().push(Map.of(code.refs() + "probe", code.start()));
        mayPush = true;
      }
    }
  }

  /** The latest that is known here, which the polecat may have merged. */
  private String targetOf(Assignment.Code code) {
    return history
        .at(code.targetRef())
        .filter(tip -> history.has(tip, code.target()))
        .orElse(code.target());
  }

  Optional<String> tipOf(Assignment.Code code) {
    return history.tip(code.branch());
  }

  boolean contains(String commit, String other) {
    return history.contains(commit, other);
  }

  /** False if an agent has damaged the worktree beyond repair. */
  boolean mend(String slot) {
    return Worktrees.mended(git, worktree(slot)).isPresent();
  }

  Checkpoint checkpoint(String slot) {
    var unused = mend(slot);
    return Checkpoint.of(git.in(worktree(slot)), history, worktree(slot));
  }

  Handin collect(String slot, Assignment assignment) {
    Map<String, String> identity = new HashMap<>(assignment.startup().variables());
    identity.keySet().removeIf(name -> !name.matches("GIT_(AUTHOR|COMMITTER)_.*"));
    Assignment.Code code = assignment.code();
    return new Collector(
            git.in(worktree(slot)).with(identity), history, worktree(slot), assignment.fence())
        .collect(new Seat(slot, code.branch(), code.start()), targetOf(code), assignment.message());
  }

  void push(Map<String, String> commitOfRef) {
    shuttle().push(commitOfRef);
  }

  /** For {@link #pushLate}. */
  void keep(Map<String, String> commitOfRef) {
    commitOfRef.forEach(
        (ref, commit) -> git.run("-c", "core.fsync=all", "update-ref", UNPUSHED + ref, commit));
  }

  /** Pushes what sessions that are over could not. False if there was nothing. */
  boolean pushLate() {
    Map<String, String> waiting = history.refs(UNPUSHED);
    waiting.forEach(
        (ref, commit) -> {
          push(Map.of(ref.substring(UNPUSHED.length()), commit));
          git.run("update-ref", "-d", ref, commit);
        });
    return !waiting.isEmpty();
  }

  /** Each fetch and each checkpoint leaves loose objects, and our git runs no gc. */
  void packIfDue() {
    if (Repack.hasManyLooseObjects(repository)) {
      git.run(Repack.arguments());
    }
  }

  /** Drops a worktree's uncommitted files, which have been pushed. */
  void tidy(String slot) {
    git.in(worktree(slot)).attempt("reset", "--quiet", "--hard");
    git.in(worktree(slot)).attempt("clean", "-fdq");
  }

  /**
   * Unless all of it is {@code saved}, what the worktree holds is kept in this clone, under {@code
   * refs/gastown/rescue}.
   */
  void vacate(String slot, boolean saved) {
    seating.vacate(
        git, slot, (branch, commit) -> saved ? Seating.Fate.DELETE : Seating.Fate.SAVE_AND_DELETE);
    Stream.ofNullable(papers(slot).toFile().listFiles())
        .flatMap(Arrays::stream)
        .forEach(File::delete);
    synchronized (this) {
      taken.remove(slot);
    }
  }

  /** The slots in which a worker that was killed had sessions. They count as taken. */
  synchronized Map<String, Assignment.Code> leftBehind() {
    Map<String, Assignment.Code> codeOfSlot = new HashMap<>();
    for (String slot :
        requireNonNullElse(folder.resolve("papers").toFile().list(), new String[0])) {
      Optional.of(note(slot))
          .filter(Files::exists)
          .flatMap(file -> Json.parseObject(TextFile.read(file).text()))
          .ifPresent(json -> codeOfSlot.put(slot, Json.convert(json, Assignment.Code.class)));
    }
    taken.addAll(codeOfSlot.keySet());
    return codeOfSlot;
  }
}

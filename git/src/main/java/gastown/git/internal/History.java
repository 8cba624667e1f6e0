package gastown.git.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.revwalk.filter.RevFilter;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.TreeFilter;
import org.eclipse.jgit.util.FS;

/** Reads branches and commits, and writes commits, without starting git. */
public final class History implements AutoCloseable {
  private static final int QUESTIONS_PER_WALK = 200;

  private final Repository repository;
  private final RevWalk walk;
  private long questions;

  public History(Path commonFolder) {
    this.repository = Repositories.open(commonFolder);
    this.walk = new RevWalk(repository);
  }

  public Path gitFolder() {
    return repository.getDirectory().toPath();
  }

  /** The commit that a local branch points at. */
  public Optional<String> tip(String branch) {
    return at(Constants.R_HEADS + branch);
  }

  /** The commit that a ref, given by its full name, points at. */
  public Optional<String> at(String name) {
    if (!Repository.isValidRefName(name)) {
      return Optional.empty();
    }
    return reading(() -> Repositories.tip(repository, name).map(ObjectId::name));
  }

  /** The branch that the repository's own HEAD names, whether or not it has commits. */
  public Optional<String> headBranch() {
    return reading(
        () ->
            Optional.ofNullable(repository.exactRef(Constants.HEAD))
                .filter(Ref::isSymbolic)
                .map(head -> Repository.shortenRefName(head.getTarget().getName())));
  }

  /** The local branches whose names start with the prefix, with their commits. */
  public Map<String, String> branches(String prefix) {
    return refs(Constants.R_HEADS + prefix).entrySet().stream()
        .collect(
            Collectors.toMap(ref -> Repository.shortenRefName(ref.getKey()), Map.Entry::getValue));
  }

  /** The same for refs, by their full names. */
  public Map<String, String> refs(String prefix) {
    return reading(
        () ->
            repository.getRefDatabase().getRefsByPrefix(prefix).stream()
                .filter(ref -> ref.getObjectId() != null)
                .collect(
                    Collectors.toMap(
                        Ref::getName, ref -> requireNonNull(ref.getObjectId()).name())));
  }

  /** Whether one of the refs whose full names start with the prefix contains the commit. */
  public boolean isBelow(String prefix, String commit) {
    return reading(() -> repository.getRefDatabase().getRefsByPrefix(prefix)).stream()
        .map(Ref::getObjectId)
        .anyMatch(tip -> tip != null && contains(tip.name(), commit));
  }

  public boolean hasPath(String commit, String path) {
    return has(commit, commit) && reading(() -> repository.resolve(commit + ":" + path) != null);
  }

  /** Whether the tip has the commit, and more. */
  public boolean isBeyond(String tip, String commit) {
    return !tip.equals(commit) && contains(tip, commit);
  }

  public boolean contains(String tip, String commit) {
    return walk(walk -> walk.isMergedInto(parse(walk, commit), parse(walk, tip)));
  }

  /** As {@link #contains}, for a commit that may have been pruned long ago. */
  public boolean has(String tip, String commit) {
    return reading(() -> repository.getObjectDatabase().has(ObjectId.fromString(commit)))
        && contains(tip, commit);
  }

  /** The oldest commit on the first-parent line of {@code tip} that contains the commit. */
  public String firstContaining(String tip, String commit) {
    return walk(
        walk -> {
          RevCommit found = parse(walk, tip);
          while (found.getParentCount() > 0
              && walk.isMergedInto(parse(walk, commit), walk.parseCommit(found.getParent(0)))) {
            found = found.getParent(0);
          }
          return found.name();
        });
  }

  /** Whether one of the local branches that count contains the commit. */
  public boolean isOnBranch(Predicate<String> counts, String commit) {
    // Most often it is on the branch that is checked out, and no others need to be read.
    Predicate<String> holds =
        branch ->
            counts.test(branch) && tip(branch).filter(tip -> contains(tip, commit)).isPresent();
    return headBranch().filter(holds).isPresent() || branches("").keySet().stream().anyMatch(holds);
  }

  /**
   * The latest commit on the first-parent line from {@code tip} down to {@code base} whose message
   * has the text.
   */
  public Optional<String> findMessage(String tip, String base, String text) {
    return reading(
        () -> {
          try (RevWalk line = new RevWalk(repository)) {
            line.setFirstParent(true);
            line.markStart(parse(line, tip));
            if (repository.getObjectDatabase().has(ObjectId.fromString(base))) {
              line.markUninteresting(parse(line, base));
            }
            for (RevCommit commit : line) {
              if (commit.getFullMessage().contains(text)) {
                return Optional.of(commit.name());
              }
            }
            return Optional.empty();
          }
        });
  }

  /**
   * What a commit changes.
   *
   * @param gitlinks for each path that now points at a commit of another repository, that commit
   */
  public record Delta(List<String> paths, List<String> added, Map<String, String> gitlinks) {}

  /** Counted from where the commit left the history of {@code tip}; nothing if they share none. */
  public Optional<Delta> delta(String commit, String tip) {
    return walk(
        walk -> {
          RevCommit changed = parse(walk, commit);
          walk.setRevFilter(RevFilter.MERGE_BASE);
          walk.markStart(List.of(changed, parse(walk, tip)));
          RevCommit base = walk.next();
          return base == null ? Optional.empty() : Optional.of(between(base, changed));
        });
  }

  private Delta between(RevCommit base, RevCommit changed) throws IOException {
    List<String> paths = new ArrayList<>();
    List<String> added = new ArrayList<>();
    Map<String, String> gitlinks = new TreeMap<>();
    try (TreeWalk diff = new TreeWalk(repository)) {
      diff.reset(base.getTree(), changed.getTree());
      diff.setRecursive(true);
      diff.setFilter(TreeFilter.ANY_DIFF);
      while (diff.next()) {
        paths.add(diff.getPathString());
        if (diff.getFileMode(0).equals(FileMode.MISSING)) {
          added.add(diff.getPathString());
        }
        if (diff.getFileMode(1).equals(FileMode.GITLINK)) {
          gitlinks.put(diff.getPathString(), diff.getObjectId(1).name());
        }
      }
    }
    return new Delta(paths, added, gitlinks);
  }

  /** Whether the checkout's index may have git overlook changes to some file. */
  public boolean mayHideChanges(GitFolder checkout) {
    return mayIndex(checkout, entry -> entry.isAssumeValid() || entry.isSkipWorkTree());
  }

  /** Whether another repository may have been added inside the checkout. */
  public boolean mayHoldRepository(GitFolder checkout) {
    return mayIndex(checkout, entry -> entry.getFileMode().equals(FileMode.GITLINK));
  }

  private static boolean mayIndex(GitFolder checkout, Predicate<DirCacheEntry> which) {
    try {
      DirCache index = DirCache.read(checkout.own().resolve("index").toFile(), FS.DETECTED);
      return IntStream.range(0, index.getEntryCount()).mapToObj(index::getEntry).anyMatch(which);
    } catch (IOException e) {
      return true; // It is of a form that only git reads.
    }
  }

  /** The commit that a checkout of this repository is at. */
  public Optional<String> head(GitFolder checkout) {
    String head = checkout.head();
    return ObjectId.isId(head) ? Optional.of(head) : checkout.branch().flatMap(this::tip);
  }

  /** Writes a commit, durably, and moves no branch. */
  public String commit(
      String tree, List<String> parents, Identity committer, String author, String message) {
    CommitBuilder commit = new CommitBuilder();
    commit.setTreeId(ObjectId.fromString(tree));
    commit.setParentIds(parents.stream().map(ObjectId::fromString).toList());
    commit.setAuthor(new PersonIdent(author, committer.email()));
    commit.setCommitter(new PersonIdent(committer.name(), committer.email()));
    commit.setMessage(message + "\n");
    try {
      byte[] content = commit.build();
      ObjectId id = new ObjectInserter.Formatter().idFor(Constants.OBJ_COMMIT, content);
      LooseObjects loose = new LooseObjects(repository);
      loose.write(id, Constants.OBJ_COMMIT, content);
      try (FileChannel file = FileChannel.open(loose.file(id))) {
        file.force(true);
      }
      return id.name();
    } catch (IOException e) {
      throw new GitException(
          "Cannot write to " + repository.getDirectory() + ": " + e.getMessage(), e);
    }
  }

  private static RevCommit parse(RevWalk walk, String commit) throws IOException {
    return walk.parseCommit(ObjectId.fromString(commit));
  }

  private interface Question<T> {
    T ask(RevWalk walk) throws IOException;
  }

  private interface Reading<T> {
    T get() throws IOException;
  }

  /** Questions come in runs about the same recent commits, so the walk keeps them for a while. */
  private synchronized <T> T walk(Question<T> question) {
    if (questions++ % QUESTIONS_PER_WALK == 0) {
      walk.dispose();
    }
    walk.reset();
    walk.setRevFilter(RevFilter.ALL);
    walk.setRetainBody(false);
    return reading(() -> question.ask(walk));
  }

  private <T> T reading(Reading<T> reading) {
    try {
      return reading.get();
    } catch (IOException e) {
      throw new GitException("Cannot read " + repository.getDirectory() + ": " + e.getMessage(), e);
    }
  }

  @Override
  public synchronized void close() {
    walk.close();
    repository.close();
  }
}

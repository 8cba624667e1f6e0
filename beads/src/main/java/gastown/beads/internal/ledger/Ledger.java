package gastown.beads.internal.ledger;

import gastown.beads.internal.Beads;
import gastown.beads.internal.Config;
import gastown.beads.internal.Transaction;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.Repository;
import org.jspecify.annotations.Nullable;

/**
 * One ledger: reads come from memory, and each write is a commit that is durable before it returns.
 * Writers that arrive together share one fsync and one move of the branch.
 */
public final class Ledger implements AutoCloseable {
  public static final String BRANCH = "gt-ledger";

  private static final int MAX_LOST_RACES = 50;
  private static final Duration QUIET_BEFORE_CHECKPOINT = Duration.ofSeconds(10);
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMinutes(5);
  private static final long MAX_JOURNAL_BYTES = 16 * 1024 * 1024;

  private final Store store;
  private final String place;
  private final Beacon beacon = new Beacon();
  private final ReentrantLock writer = new ReentrantLock();
  private final Queue<Write<?>> waiting = new ConcurrentLinkedQueue<>();
  private final List<BiConsumer<Beads, Collection<String>>> listeners =
      new CopyOnWriteArrayList<>();
  private volatile Snapshot current;
  private volatile @Nullable Beads latest;
  private volatile Instant lastWrite = Instant.now();
  private Instant nextUpkeep = Instant.MIN;

  /** Something that reads or writes the repository. */
  interface Access<T> {
    T get() throws IOException;
  }

  /** Work on a draft, which may be asked for again on a newer one. */
  interface Drafting<T> {
    T on(Draft draft) throws IOException;
  }

  Ledger(Path gitFolder, Function<String, Optional<Beads>> abroad) {
    current = new Snapshot(Revision.NONE, Revision.NONE, Beads.EMPTY.seeing(abroad));
    store = new Store(gitFolder);
    place = "the " + BRANCH + " branch of " + gitFolder;
    try {
      store.recover();
    } catch (IOException e) {
      store.close();
      throw failure("recover", e);
    }
  }

  boolean exists() {
    return !tip(Line.SHARED).equals(ObjectId.zeroId());
  }

  /** Starts the ledger, with the edit in its first commit. Nothing if it exists already. */
  <T> Optional<T> create(String prefix, String actor, Function<Transaction, T> edit) {
    return change(
        draft -> {
          if (draft.head().shared().exists()) {
            return Optional.empty();
          }
          Transaction transaction = new Transaction(draft.head().beads(), actor, Instant.now());
          Config.SETTINGS.set(transaction, Config.PREFIX, prefix);
          transaction.describe("init with prefix " + prefix);
          T result = edit.apply(transaction);
          draft.add(transaction, Optional.empty());
          return Optional.of(result);
        });
  }

  /** Every bead as of now. */
  public Beads read() {
    return snapshot().beads();
  }

  /**
   * Every bead as of the last read or write. Once the ledger is loaded this takes no lock, so
   * another ledger's writer may call it.
   */
  public Beads glance() {
    Beads seen = latest;
    return seen == null ? read() : seen;
  }

  Snapshot snapshot() {
    Snapshot seen = current;
    boolean fresh =
        tip(Line.SHARED).equals(seen.shared().commit())
            && tip(Line.LOCAL).equals(seen.local().commit());
    return existing(fresh ? seen : exclusively(this::refresh));
  }

  /**
   * Applies the edit as one commit, or throws and changes nothing. The edit may run again if
   * another process wrote first, and on another thread, so it must have no other effects.
   */
  public <T> T write(String actor, Function<Transaction, T> edit) {
    Write<T> write = new Write<>(actor, edit);
    waiting.add(write);
    return exclusively(
        () -> {
          if (!write.isDone()) {
            commitWaiting();
          }
          return write.result();
        });
  }

  /**
   * Tells the listener of every bead now, and then of each change, in order, before its writer
   * returns. The listener must be quick and must not write. Gives what ends the listening.
   */
  public Runnable listen(BiConsumer<Beads, Collection<String>> listener) {
    exclusively(
        () -> {
          Beads beads = read();
          listener.accept(beads, beads.ids());
          return listeners.add(listener);
        });
    return () -> exclusively(() -> listeners.remove(listener));
  }

  /** Empties the journal once writing has paused, or it has grown large. */
  void maintain() {
    long bytes = store.journalBytes();
    boolean quiet = lastWrite.plus(QUIET_BEFORE_CHECKPOINT).isBefore(Instant.now());
    if ((bytes > MAX_JOURNAL_BYTES || (bytes > 0 && quiet)) && Instant.now().isAfter(nextUpkeep)) {
      // Each failure on a full disk leaves a piece of a pack behind, so it is not tried again soon.
      nextUpkeep = Instant.now().plus(PAUSE_AFTER_FAILURE);
      checkpoint();
      nextUpkeep = Instant.MIN;
    }
  }

  void checkpoint() {
    attempt(
        "pack",
        () -> {
          store.checkpoint();
          return true;
        });
  }

  /** Rewrites what a prune has taken, before something other than this class reads the objects. */
  void repair() {
    attempt(
        "repair",
        () -> {
          store.restoreObjects();
          return true;
        });
  }

  private void commitWaiting() {
    List<Write<?>> group = new ArrayList<>();
    for (Write<?> write = waiting.poll(); write != null; write = waiting.poll()) {
      group.add(write);
    }
    try {
      change(
          draft -> {
            existing(draft.head());
            group.forEach(write -> write.applyTo(draft));
            return true;
          });
      group.forEach(Write::acknowledge);
    } catch (RuntimeException e) {
      group.forEach(write -> write.fail(e));
    }
  }

  /** Stores what the work drafts, starting over whenever another process was first. */
  <T> T change(Drafting<T> work) {
    return exclusively(
        () -> {
          for (int races = 0; races < MAX_LOST_RACES; races++) {
            Draft draft = new Draft(refresh());
            T result = attempt("read", () -> work.on(draft));
            Journal.Entry entry = draft.toEntry();
            if (entry.steps().isEmpty()) {
              return result;
            }
            lastWrite = Instant.now();
            if (attempt("write", () -> store.advance(entry))) {
              publish(draft.head(), draft.changedIds());
              beacon.flash();
              return result;
            }
          }
          throw new Refusal(
              "Another program keeps moving " + place + ". Try again when it has finished.");
        });
  }

  /** Catches up with refs that something else has moved. */
  private Snapshot refresh() {
    ObjectId shared = tip(Line.SHARED);
    ObjectId local = tip(Line.LOCAL);
    if (shared.equals(current.shared().commit()) && local.equals(current.local().commit())) {
      return current;
    }
    try (ObjectReader objects = store.repository().newObjectReader()) {
      RevisionReader reader = new RevisionReader(objects, place);
      Snapshot found =
          attempt(
              "read",
              () -> reader.read(reader.read(current, Line.SHARED, shared), Line.LOCAL, local));
      // Listeners must not take a deleted branch for the end of all their work.
      if (found.shared().exists()) {
        publish(found, reader.changedIds());
      }
      return found;
    }
  }

  private Snapshot existing(Snapshot snapshot) {
    if (!snapshot.shared().exists()) {
      throw new Refusal(
          "%s is gone. Bring it back with `git branch %s %s`, or start anew with `bd init`."
              .formatted(place, BRANCH, current.shared().commit().name()));
    }
    return snapshot;
  }

  private void publish(Snapshot snapshot, Collection<String> changedIds) {
    // Before the listeners, which may wake somebody who glances.
    latest = snapshot.beads();
    listeners.forEach(listener -> listener.accept(snapshot.beads(), changedIds));
    current = snapshot;
  }

  private ObjectId tip(Line line) {
    return attempt("read", () -> store.tip(line));
  }

  Repository repository() {
    return store.repository();
  }

  Beacon beacon() {
    return beacon;
  }

  String place() {
    return place;
  }

  <T> T attempt(String verb, Access<T> access) {
    try {
      return access.get();
    } catch (IOException e) {
      throw failure(verb, e);
    }
  }

  private <T> T exclusively(Supplier<T> action) {
    writer.lock();
    try {
      return action.get();
    } finally {
      writer.unlock();
    }
  }

  private Refusal failure(String verb, IOException cause) {
    String remedy =
        cause instanceof MissingObjectException || cause instanceof CorruptObjectException
            ? "Fetch it again from another clone, or move the branch back to a commit that is whole."
            : "Check its permissions and the free space.";
    return new Refusal(
        "Cannot %s %s: %s. Nothing was changed. %s"
            .formatted(verb, place, Failures.describe(cause), remedy));
  }

  @Override
  public void close() {
    store.close();
  }
}

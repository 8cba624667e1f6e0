package gastown.beads.internal.ledger;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;

/** Reads a ledger's transactions, each time those since the time before. */
public final class Trail {
  /** One transaction. */
  public record Entry(Instant time, String actor, String summary) {}

  private final Ledger ledger;
  private Snapshot seen = Snapshot.NONE;

  public Trail(Ledger ledger) {
    this.ledger = ledger;
  }

  /** At most the latest {@code limit} of them, the oldest first. */
  public List<Entry> next(int limit) {
    var unused = ledger.read();
    Snapshot now = ledger.snapshot();
    // A transaction that touches both lines is a commit on each.
    Set<Entry> found = new LinkedHashSet<>();
    for (Line line : Line.values()) {
      if (now.of(line).exists() && !now.of(line).commit().equals(seen.of(line).commit())) {
        found.addAll(ledger.attempt("read", () -> read(seen.of(line), now.of(line), limit)));
      }
    }
    seen = now;
    return found.stream()
        .sorted(Comparator.comparing(Entry::time))
        .skip(Math.max(0, found.size() - limit))
        .toList();
  }

  /** A repair reads the whole journal while writers wait, so it is made only when it is needed. */
  private List<Entry> read(Revision from, Revision to, int limit) throws IOException {
    try {
      return between(from, to, limit);
    } catch (MissingObjectException e) {
      ledger.repair();
      return between(from, to, limit);
    }
  }

  private List<Entry> between(Revision from, Revision to, int limit) throws IOException {
    List<Entry> entries = new ArrayList<>();
    try (RevWalk walk = new RevWalk(ledger.repository())) {
      walk.markStart(walk.parseCommit(to.commit()));
      if (from.exists() && walk.getObjectReader().has(from.commit())) {
        walk.markUninteresting(walk.parseCommit(from.commit()));
      }
      for (RevCommit commit = walk.next();
          commit != null && entries.size() < limit;
          commit = walk.next()) {
        entries.add(
            new Entry(
                Commits.timeOf(commit),
                commit.getAuthorIdent().getName(),
                commit.getShortMessage()));
      }
    }
    return entries;
  }
}

package gastown.town.internal.post;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The runs of something that recurs: a plugin, or a scheduled molecule.
 *
 * @param since when it was first seen, from which its schedule counts
 * @param runs the latest, the newest first
 */
public record Cadence(
    String name, String since, int runCount, @Nullable String lastSuccess, List<Run> runs) {
  public static final String SUCCESS = "success";
  public static final String DUE = "due";
  public static final String RUNNING = "running";
  private static final int RUNS_KEPT = 50;

  /** {@code result} is due, running, success or failure. */
  public record Run(
      int number, String startedAt, @Nullable String endedAt, String result, String detail) {}

  public Cadence {
    requireNonNull(since);
    runs = List.copyOf(runs);
  }

  public static Cadence first(String name, Instant now) {
    return new Cadence(name, now.toString(), 0, null, List.of());
  }

  static Optional<Cadence> of(Bead bead) {
    return Registry.valueOf(bead, Registry.Kind.CADENCE, Cadence.class);
  }

  public static Optional<Cadence> in(Beads beads, String name) {
    return Registry.named(beads, Registry.Kind.CADENCE, name).flatMap(Cadence::of);
  }

  public Optional<Run> last() {
    return runs.stream().findFirst();
  }

  public Optional<Instant> lastStart() {
    return last().map(run -> Instant.parse(run.startedAt()));
  }

  /** The run that has not ended. */
  public Optional<Run> open() {
    return last().filter(run -> run.endedAt() == null);
  }

  /** With a new run, unless one is open. */
  public Cadence begun(Instant now) {
    return open().isPresent()
        ? this
        : new Cadence(
            name,
            since,
            runCount + 1,
            lastSuccess,
            Stream.concat(
                    Stream.of(new Run(runCount + 1, now.toString(), null, DUE, "")), runs.stream())
                .limit(RUNS_KEPT)
                .toList());
  }

  /** With its last run at that result. */
  public Cadence at(String result, String detail, Instant now) {
    Run run = runs.get(0);
    Run changed =
        new Run(
            run.number(),
            run.startedAt(),
            result.equals(RUNNING) ? null : now.toString(),
            result,
            detail);
    return new Cadence(
        name,
        since,
        runCount,
        result.equals(SUCCESS) ? run.startedAt() : lastSuccess,
        Stream.concat(Stream.of(changed), runs.stream().skip(1)).toList());
  }

  public Cadence put(Transaction transaction, String town) {
    Registry.putNamed(transaction, town, Registry.Kind.CADENCE, name, this);
    transaction.describe(name + ": " + last().map(Run::result).orElse("seen"));
    return this;
  }
}

package gastown.roles.internal.patrol;

import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The order in which approved changes are taken. */
public final class MergeQueue {
  // What has waited this long goes before what is one priority higher, so that nothing starves.
  private static final Duration ONE_PRIORITY = Duration.ofMinutes(10);

  private MergeQueue() {}

  public static List<Job> inTurn(Board board) {
    return board.jobs().stream()
        .filter(job -> job.stage() instanceof Stage.Merging && !job.bead().isClosed())
        .sorted(
            Comparator.comparing(
                job ->
                    job.bead().updatedAt().plus(ONE_PRIORITY.multipliedBy(job.bead().priority()))))
        .toList();
  }

  /** One that must go {@code alone} goes last, so that it keeps no other waiting. */
  static List<Job> batch(List<Job> waiting, Set<String> alone, int size) {
    // A pull request stands by itself, and so is tested by itself.
    Optional<Job> next = waiting.stream().filter(job -> !alone.contains(job.id())).findFirst();
    if (next.filter(job -> job.work().order().proposal() != null).isPresent()) {
      return next.stream().toList();
    }
    // What needs no checks waits for none.
    boolean untested =
        waiting.stream()
            .anyMatch(
                job ->
                    job.work().order().proposal() == null
                        && job.work().order().untested()
                        && !alone.contains(job.id()));
    List<Job> together =
        waiting.stream()
            .filter(job -> !alone.contains(job.id()) && job.work().order().untested() == untested)
            .filter(job -> job.work().order().proposal() == null)
            .limit(size)
            .toList();
    return together.isEmpty() ? waiting.stream().limit(1).toList() : together;
  }
}

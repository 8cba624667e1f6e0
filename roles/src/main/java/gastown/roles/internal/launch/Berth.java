package gastown.roles.internal.launch;

import gastown.town.internal.work.Job;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A machine that has slots for polecats.
 *
 * @param worker empty for this one
 * @param labels null if beads' {@code worker:} labels are not heeded
 * @param unfit for each agent that could not be started there just now, the reason
 */
public record Berth(
    String worker, int slots, @Nullable Set<String> labels, Map<String, String> unfit) {
  public static final String HERE = "";
  private static final String LABEL = "worker:";

  /** This machine, in a town that has no other. */
  public static Berth only(int slots) {
    return new Berth(HERE, slots, null, Map.of());
  }

  /** Whether it is this machine, in a town without Redis. */
  public boolean isOnly() {
    return labels == null;
  }

  /** The labels that a bead asks of its worker. */
  public static List<String> neededBy(Job job) {
    return job.bead().labels().stream()
        .filter(label -> label.startsWith(LABEL))
        .map(label -> label.substring(LABEL.length()))
        .toList();
  }

  /** Whether it could take the job, were a slot free. */
  public boolean suits(Job job) {
    return slots > 0
        && (labels == null || labels.containsAll(neededBy(job)))
        && !unfit.containsKey(job.work().order().agent());
  }
}

package gastown.cluster.internal.wire;

import gastown.roles.internal.launch.Startup;
import gastown.town.internal.worktrees.Fence;
import gastown.town.internal.worktrees.Furnishing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One polecat's session, for a worker to run.
 *
 * @param message for the commit of what the polecat leaves uncommitted
 * @param reportFile where the coordinator keeps its report
 * @param report what earlier sessions have written there
 */
public record Assignment(
    Startup startup,
    Code code,
    Furnishing furnishing,
    Fence fence,
    String message,
    String reportFile,
    @Nullable String report) {
  /**
   * Where its code comes from and goes to.
   *
   * @param rig tells the repository from others
   * @param refspecs fetch the two commits
   * @param targetRef the full name under which the polecat finds the target
   * @param workRef the remote's ref that takes its checkpoints and its commit
   */
  public record Code(
      String rig,
      String url,
      List<String> refspecs,
      String branch,
      String start,
      boolean resumed,
      String targetRef,
      String target,
      String workRef) {
    /** The start of the names of all its refs. */
    public String refs() {
      return workRef.substring(0, workRef.lastIndexOf('/') + 1);
    }

    /** Takes what the work does not contain, and is only ever rescued. */
    public String asideRef() {
      return refs() + "aside";
    }
  }
}

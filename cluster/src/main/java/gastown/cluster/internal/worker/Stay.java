package gastown.cluster.internal.worker;

import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Packet;
import gastown.roles.internal.patrol.Submissions;
import gastown.text.internal.Secrets;
import gastown.town.internal.worktrees.Checkpoint;
import gastown.town.internal.worktrees.Handin;
import java.nio.file.Path;
import java.util.Map;

/** One session's use of a worktree in a {@link Yard}, and what has been pushed of it. */
final class Stay {
  private final Yard yard;
  private final Assignment assignment;
  private final String slot;
  private String pushedContent = "";
  private String pushedCommit;
  private boolean saved;

  Stay(Yard yard, Assignment assignment) {
    this.yard = yard;
    this.assignment = assignment;
    this.slot = yard.takeSlot();
    this.pushedCommit = assignment.code().start();
  }

  void furnish(String bead) {
    yard.furnish(slot, bead, assignment);
  }

  Path worktree() {
    return yard.worktree(slot);
  }

  Path promptFile() {
    return yard.papers(slot).resolve("prompt.md");
  }

  private Path reportFile() {
    return yard.papers(slot).resolve("report.md");
  }

  String localised(String text) {
    return text.replace(assignment.reportFile(), reportFile().toString());
  }

  synchronized void checkpoint() {
    saved = false;
    Checkpoint now = yard.checkpoint(slot);
    if (!now.content().equals(pushedContent)) {
      push(now.commit());
      pushedContent = now.content();
    }
    saved = now.complete();
  }

  /**
   * Commits and pushes as {@code gt done} needs. Secrets of the environment are blanked in the
   * report.
   */
  synchronized Packet.Yield collect(Map<String, String> environment) {
    saved = false;
    String report =
        Submissions.readReport(reportFile())
            .map(text -> Secrets.redact(text, environment))
            .orElse(null);
    Handin handin = yard.collect(slot, assignment);
    if (handin instanceof Handin.Commit commit) {
      push(commit.id());
      pushedContent = "";
      saved = true;
      return new Packet.Yield(commit.id(), null, report);
    }
    checkpoint();
    return new Packet.Yield(null, ((Handin.Unfinished) handin).problem(), report);
  }

  private void push(String commit) {
    if (!commit.equals(pushedCommit)) {
      yard.push(assignment.code(), commit);
      pushedCommit = commit;
    }
  }

  synchronized void vacate() {
    yard.vacate(slot, saved);
  }
}

package gastown.cluster.internal.worker;

import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Packet;
import gastown.git.internal.GitException;
import gastown.roles.internal.patrol.Submissions;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.town.internal.worktrees.Checkpoint;
import gastown.town.internal.worktrees.Handin;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One session's use of a worktree in a {@link Yard}, and what has been pushed of it. */
final class Stay {
  private final Yard yard;
  private final String slot;
  private final Assignment.Code code;
  private final Map<String, String> pushed = new HashMap<>();
  private Map<String, String> unpushed = Map.of();
  private String pushedContent = "";
  private boolean whole;
  private volatile @Nullable String problem;

  Stay(Yard yard, String slot, Assignment.Code code) {
    this.yard = yard;
    this.slot = slot;
    this.code = code;
    pushed.put(code.workRef(), code.start());
  }

  void furnish(String bead, Assignment assignment) {
    yard.furnish(slot, bead, assignment);
    Optional.ofNullable(assignment.report())
        .ifPresent(text -> AtomicFile.write(reportFile(), text));
  }

  Path worktree() {
    return yard.worktree(slot);
  }

  boolean hasWorktree() {
    return yard.mend(slot);
  }

  Path promptFile() {
    return yard.papers(slot).resolve("prompt.md");
  }

  Path reportFile() {
    return yard.papers(slot).resolve("report.md");
  }

  /** With the environment's secrets blanked. */
  @Nullable String report(Map<String, String> environment) {
    return Submissions.readReport(reportFile())
        .map(text -> Secrets.redact(text, environment))
        .orElse(null);
  }

  /** Why the last push has failed, if it has. */
  @Nullable String problem() {
    return problem;
  }

  synchronized void checkpoint() {
    whole = false;
    Checkpoint now = yard.checkpoint(slot);
    if (!now.content().equals(pushedContent)) {
      push(now.toGoOnFrom(yard.tipOf(code)), now.commit());
      pushedContent = now.content();
    }
    whole = now.complete();
  }

  /** Commits and pushes as {@code gt done} needs. */
  synchronized Packet.Yield collect(Assignment assignment, Map<String, String> environment) {
    whole = false;
    Handin handin = yard.collect(slot, assignment);
    if (handin instanceof Handin.Commit commit) {
      pushedContent = "";
      push(commit.id(), commit.id());
      whole = true;
      return new Packet.Yield(commit.id(), null, report(environment));
    }
    if (hasWorktree()) {
      checkpoint();
    }
    return new Packet.Yield(null, ((Handin.Unfinished) handin).problem(), report(environment));
  }

  /**
   * What the {@code work} lacks of the worktree, or of a branch that the agent has left, is put
   * aside.
   */
  private void push(String work, String worktree) {
    Map<String, String> wanted = new HashMap<>(Map.of(code.workRef(), work));
    Stream.concat(Stream.of(worktree), yard.tipOf(code).stream())
        .filter(commit -> !yard.contains(work, commit))
        .findFirst()
        .ifPresent(commit -> wanted.put(code.asideRef(), commit));
    wanted.entrySet().removeAll(pushed.entrySet());
    unpushed = wanted;
    try {
      if (!wanted.isEmpty()) {
        yard.push(wanted);
      }
    } catch (Refusal | GitException e) {
      problem = Failures.describe(e);
      throw e;
    }
    pushed.putAll(wanted);
    unpushed = Map.of();
    problem = null;
  }

  synchronized void vacate() {
    yard.keep(unpushed);
    if (whole && !pushedContent.isEmpty()) {
      yard.tidy(slot);
    }
    yard.vacate(slot, whole);
  }
}

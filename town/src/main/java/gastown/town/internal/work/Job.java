package gastown.town.internal.work;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Readiness;
import gastown.formulas.internal.molecules.Molecule;
import gastown.text.internal.Printable;
import java.util.Comparator;
import java.util.List;

/** A slung bead together with its work. */
public record Job(Bead bead, Work work) {
  /** By priority, and among equals as the backlog lists them. */
  public static final Comparator<Job> IN_TURN =
      Comparator.<Job>comparingInt(job -> job.bead().priority())
          .thenComparing(Job::bead, Bead.OLDEST_FIRST);

  public String id() {
    return bead.id();
  }

  public Stage stage() {
    return work.stage();
  }

  /**
   * The beads that hold it back: its own blockers, or else what its molecule's open steps wait for.
   */
  public List<String> waitsFor(Beads beads) {
    List<String> own = Readiness.blockers(beads, bead);
    return own.isEmpty() ? Molecule.heldBy(beads, bead).map(Molecule::awaited).orElse(own) : own;
  }

  /** For what its agent has left uncommitted. */
  public String commitMessage() {
    return Printable.line(bead.title()) + "\n\nBead: " + id();
  }

  /** Whether a polecat could ever take the bead: narrower than Beads' "ready". */
  public static boolean isTask(Bead bead) {
    return !bead.isEpic() && !bead.isTemplate() && IssueType.isWork(bead.type());
  }
}

package gastown.roles.internal.flows;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Link;
import gastown.town.internal.Rig;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One run of a pluggable molecule, and what has become of its findings.
 *
 * @param categories how many findings have each label
 * @param fixed the findings whose change has landed
 */
public record ReviewRun(
    String id,
    String molecule,
    String rig,
    String scope,
    String createdAt,
    long stepsDone,
    int steps,
    int findings,
    Map<String, Long> categories,
    long closed,
    long fixed,
    @Nullable Double fixRate) {
  /** The oldest first. */
  public static List<ReviewRun> all(Rig rig, String molecule) {
    Beads beads = rig.board().beads();
    return beads.all().stream()
        .filter(bead -> bead.text(Workflows.RUN_OF).equals(molecule))
        .sorted(Bead.OLDEST_FIRST)
        .map(root -> of(rig, beads, root))
        .toList();
  }

  private static ReviewRun of(Rig rig, Beads beads, Bead root) {
    String molecule = root.text(Workflows.RUN_OF);
    List<Bead> steps =
        beads.children(root.id()).stream()
            .filter(step -> step.text(Bead.FORMULA).equals(molecule))
            .toList();
    List<Bead> found =
        steps.stream()
            .flatMap(step -> Link.up(beads, step).stream())
            .filter(link -> link.edge().type().equals(Edge.DISCOVERED_FROM))
            .map(Link::other)
            .distinct()
            .toList();
    long fixed =
        found.stream()
            .filter(
                bead ->
                    bead.isClosed()
                        && Work.of(bead)
                            .filter(work -> work.stage() instanceof Stage.Landed)
                            .isPresent())
            .count();
    return new ReviewRun(
        root.id(),
        molecule,
        rig.name(),
        root.text("scope"),
        root.text("created_at"),
        steps.stream().filter(Bead::isClosed).count(),
        steps.size(),
        found.size(),
        found.stream()
            .flatMap(bead -> bead.labels().stream())
            .collect(Collectors.groupingBy(label -> label, TreeMap::new, Collectors.counting())),
        found.stream().filter(Bead::isClosed).count(),
        fixed,
        found.isEmpty() ? null : Double.valueOf(Math.round(100.0 * fixed / found.size()) / 100.0));
  }
}

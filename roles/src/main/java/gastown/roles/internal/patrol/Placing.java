package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.Berth;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides on which machine each of a rig's polecats runs, within the slots that all rigs share. */
final class Placing {
  private final List<Berth> berths;
  private final Map<String, Integer> used = new HashMap<>();
  private final Map<String, String> berthOfBead = new HashMap<>();
  private final List<Job> homeless = new ArrayList<>();

  /**
   * Places what is at work already. {@code before} is the last pass's decision, on which a start
   * may be under way.
   */
  Placing(Scene scene, Map<String, String> before, List<Slots> otherRigs) {
    berths = scene.policy().berths();
    otherRigs.forEach(
        rig -> rig.berthOfBead().values().forEach(berth -> used.merge(berth, 1, Integer::sum)));
    scene.sessions().stream()
        .map(Presence::new)
        .filter(presence -> presence.role() == Role.POLECAT)
        .forEach(presence -> give(presence.mailbox().bead(), presence.worker().orElse(Berth.HERE)));
    List<Job> starting =
        scene.board().jobs().stream()
            .filter(
                job ->
                    job.stage() instanceof Stage.Working
                        && job.work().member().isEmpty()
                        && !berthOfBead.containsKey(job.id()))
            .toList();
    for (Job job : starting) {
      Optional.ofNullable(before.get(job.id()))
          .filter(worker -> scene.unavailable().contains(job.id()) || suits(worker, job))
          .ifPresent(worker -> give(job.id(), worker));
    }
    for (Job job : starting) {
      if (!berthOfBead.containsKey(job.id())
          && !place(job)
          && !scene.unavailable().contains(job.id())) {
        homeless.add(job);
      }
    }
  }

  /**
   * The worker that has the most slots free; this machine only if none has one. False if there is
   * no slot.
   */
  boolean place(Job job) {
    Optional<Berth> best =
        berths.stream()
            .filter(berth -> free(berth) > 0 && berth.suits(job))
            .max(
                Comparator.comparingInt(
                    berth -> berth.worker().equals(Berth.HERE) ? 0 : free(berth)));
    best.ifPresent(berth -> give(job.id(), berth.worker()));
    return best.isPresent();
  }

  private boolean suits(String worker, Job job) {
    return berths.stream().anyMatch(berth -> berth.worker().equals(worker) && berth.suits(job));
  }

  private int free(Berth berth) {
    return berth.slots() - used.getOrDefault(berth.worker(), 0);
  }

  private void give(String bead, String berth) {
    if (berthOfBead.putIfAbsent(bead, berth) == null) {
      used.merge(berth, 1, Integer::sum);
    }
  }

  Map<String, String> berthOfBead() {
    return berthOfBead;
  }

  /** The jobs that have lost their machine, and must queue for another. */
  List<Job> homeless() {
    return homeless;
  }

  /** Why no machine could take the job, even with all slots free. */
  static Optional<String> lack(Scene scene, Job job) {
    List<Berth> berths = scene.policy().berths();
    if (!(job.stage() instanceof Stage.Queued)
        || Routing.boundTo(job).isPresent()
        || berths.stream().anyMatch(berth -> berth.suits(job))) {
      return Optional.empty();
    }
    List<String> labels = Berth.neededBy(job);
    return berths.stream()
        .flatMap(
            berth ->
                Stream.ofNullable(berth.unfit().get(job.work().order().agent()))
                    .map(why -> "the worker " + berth.worker() + " could not start it: " + why))
        .findFirst()
        .or(
            () ->
                Optional.of(
                    "waits for a worker"
                        + (labels.isEmpty()
                            ? ""
                            : " with the label " + String.join(" and ", labels))
                        + "; see `gt worker list`"));
  }
}

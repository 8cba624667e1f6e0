package gastown.roles.internal.convoys;

import gastown.beads.internal.Bead;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Locator;
import gastown.roles.internal.Tracking;
import gastown.roles.internal.Unsling;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Convoy;
import gastown.town.internal.post.Integration;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A swarm is an epic with an integration branch and a convoy. It goes by the id of either. */
public record Swarms(Town town) {
  public List<Convoy> all() {
    return new Convoys(town).all().stream().filter(convoy -> convoy.swarm().isPresent()).toList();
  }

  /** Of an epic's swarms, the latest. */
  public Convoy find(Supervisor here, String typed) {
    Optional<Convoy> own =
        new Tracking(town).find(typed).filter(convoy -> convoy.swarm().isPresent());
    return own.or(() -> ofEpic(new Locator(here).bead(typed).bead().id()))
        .orElseThrow(
            () ->
                new Refusal(
                    "%s is no swarm. `gt swarm list` shows them, and `gt swarm create --epic %1$s` makes one."
                        .formatted(typed)));
  }

  private Optional<Convoy> ofEpic(String id) {
    return all().stream()
        .filter(convoy -> convoy.swarm().orElseThrow().epic().equals(id))
        .reduce((earlier, later) -> later);
  }

  /** An epic that has an open swarm keeps it. */
  public Convoy create(
      Supervisor rig, Caller caller, Bead epic, List<String> workers, Optional<String> base) {
    if (Tracking.tasksOf(new Town.Held(rig, epic)).isEmpty()) {
      throw new Refusal(
          "the epic %s has no tasks. Add some with `bd create TITLE --parent %1$s`."
              .formatted(epic.id()));
    }
    Integration integration = new Integrations(rig).create(caller, epic, Optional.empty(), base);
    Rig headquarters = town.headquarters().rig();
    Convoy.Manifest manifest =
        new Convoy.Manifest(
            List.of(),
            null,
            List.of(),
            "mr",
            null,
            new Convoy.Swarm(
                rig.rig().name(),
                epic.id(),
                integration.branch(),
                integration.base(),
                workers.stream().distinct().toList()),
            false);
    return ofEpic(epic.id())
        .filter(convoy -> !convoy.bead().isClosed())
        .orElseGet(
            () ->
                headquarters
                    .ledger()
                    .write(
                        caller.mailbox().address(),
                        transaction ->
                            Convoy.create(transaction, headquarters.id(), epic.title(), manifest)));
  }

  /**
   * Takes its unfinished work back, and gives the beads. Its branch stays, with all that has landed
   * on it.
   */
  public List<String> cancel(Caller caller, Convoy convoy) {
    caller.requirePersonOrMayor("cancel a swarm");
    if (state(convoy).equals("landed")) {
      throw new Refusal(convoy.id() + " has landed, so there is nothing to cancel.");
    }
    // Closed first, so that it feeds no more.
    town.headquarters()
        .rig()
        .change(
            caller.mailbox().address(), transaction -> convoy.close(transaction, Convoy.CANCELLED));
    Convoy.Swarm swarm = convoy.swarm().orElseThrow();
    Supervisor rig = town.rig(swarm.rig());
    Set<String> ids =
        Stream.concat(new Tracking(town).idsOf(convoy).stream(), Stream.of(swarm.epic()))
            .collect(Collectors.toSet());
    // Those that wait go first, or they would start in the slots that the others leave.
    List<Job> jobs =
        rig.rig().board().jobs().stream()
            .filter(job -> ids.contains(job.id()))
            .sorted(Comparator.comparing(job -> job.work().seat() != null))
            .toList();
    jobs.forEach(job -> Unsling.of(rig, caller, job, false));
    return jobs.stream().map(Job::id).toList();
  }

  /** created, active, merging, landed, cancelled or closed. */
  public String state(Convoy convoy) {
    Optional<Stage> epic =
        town.find(convoy.swarm().orElseThrow().epic())
            .flatMap(held -> Work.of(held.bead()))
            .map(Work::stage);
    if (convoy.bead().text("close_reason").equals(Convoy.CANCELLED)) {
      return "cancelled";
    }
    if (epic.filter(stage -> stage instanceof Stage.Landed || stage instanceof Stage.Merging)
        .isPresent()) {
      return epic.orElseThrow().label();
    }
    if (convoy.bead().isClosed()) {
      return "closed";
    }
    return Progress.of(town, convoy).tracked().stream().anyMatch(bead -> bead.stage() != null)
        ? "active"
        : "created";
  }
}

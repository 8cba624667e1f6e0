package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Transaction;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Integration;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Move;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A person's ways into the merge queue. */
public final class Submitting {
  private Submitting() {}

  /** {@code bead} is made if none is named. */
  public record Request(
      Optional<String> branch,
      Optional<String> bead,
      Optional<Integer> priority,
      SlingRequest options) {}

  /** Sends a branch through the gate that agents' work goes through. No agent ever changes it. */
  public static Job submit(Supervisor supervisor, Caller caller, Request request) {
    caller.requirePerson("submit a branch");
    Rig rig = supervisor.rig();
    Optional<Bead> named = request.bead().map(typed -> Ids.forWriting(rig.board().beads(), typed));
    String branch =
        request
            .branch()
            .or(
                () ->
                    named
                        .flatMap(Work::of)
                        .filter(work -> !work.finished())
                        .map(Work::seat)
                        .map(Seat::branch))
            .or(
                () ->
                    GitFolder.around(caller.directory())
                        .filter(found -> found.common().equals(rig.layout().gitFolder()))
                        .flatMap(GitFolder::branch))
            .orElseThrow(
                () ->
                    new Refusal(
                        "this folder is on no branch of "
                            + rig.name()
                            + ". Name one with --branch."));
    String commit =
        rig.history()
            .tip(branch)
            .orElseThrow(
                () ->
                    new Refusal(
                        "there is no local branch '" + branch + "'. `git branch` lists them."));
    Optional<Job> existing =
        rig.board().jobs().stream()
            .filter(
                job ->
                    job.work().seat() != null && job.work().occupiedSeat().branch().equals(branch))
            .findFirst();
    if (existing.filter(job -> job.work().submitted().equals(Optional.of(commit))).isPresent()) {
      return existing.get();
    }
    if (existing
        .filter(
            job ->
                job.stage() instanceof Stage.Reviewed reviewed && reviewed.commit().equals(commit))
        .isPresent()) {
      return retry(supervisor, caller, existing.get().id());
    }
    return enter(supervisor, caller, request, branch, named.or(() -> existing.map(Job::bead)));
  }

  private static Job enter(
      Supervisor supervisor, Caller caller, Request request, String branch, Optional<Bead> known) {
    Rig rig = supervisor.rig();
    Sponsor sponsor = caller.sponsorIn(rig);
    var unused = SlingPart.fetch(rig, sponsor);
    Order order = orderFor(rig, request.options(), known, sponsor);
    supervisor.forge().vet(order, sponsor);
    String tip = rig.target(order.target()).tip();
    String commit = rig.history().tip(branch).orElseThrow();
    if (rig.history().delta(commit, tip).filter(delta -> !delta.paths().isEmpty()).isEmpty()) {
      throw new Refusal(
          "%s has no change that %s lacks. Commit on a branch made from %2$s, and submit that."
              .formatted(branch, order.target()));
    }
    requireReviewer(rig, order, sponsor);
    String title = subjectOf(rig, caller, commit);
    Function<Transaction, Job> edit =
        transaction -> {
          Bead bead =
              known
                  .map(old -> transaction.beads().get(old.id()))
                  .orElseGet(
                      () ->
                          Edits.create(
                              transaction,
                              title.isBlank() ? branch : title,
                              Optional.empty(),
                              Optional.empty(),
                              false));
          if (bead.isClosed()
              || !Job.isTask(bead)
              || Work.of(bead).filter(work -> work.underWay() && !work.isByHand()).isPresent()) {
            throw new Refusal(
                "%s is closed, no task, or in an agent's hands. Name another, or take it back with `gt unsling %1$s`."
                    .formatted(bead.id()));
          }
          Work work =
              Work.byHand(
                  rig.id(), order, Seat.byHand(bead.id(), branch, tip), commit, Work.of(bead));
          transaction.describe("submit " + branch + " as " + bead.id());
          return new Job(
              transaction.put(
                  work.onto(
                      bead.with("priority", request.priority().orElse(bead.priority())),
                      rig.name(),
                      transaction.now())),
              work);
        };
    return rig.betweenLandings(
        () ->
            supervisor
                .sponsors()
                .sponsoring(
                    order.sling(),
                    sponsor,
                    () -> rig.ledger().write(sponsor.identity().name(), edit)));
  }

  private static Order orderFor(
      Rig rig, SlingRequest options, Optional<Bead> bead, Sponsor sponsor) {
    Settings settings = rig.settings().current();
    Order asked = options.toOrder(settings, Instant.now());
    Order order =
        bead.flatMap(found -> Integration.above(rig.board().beads(), found))
            .filter(any -> options.onto().isEmpty())
            .map(epic -> settings.flag(Setting.LAND_ON_INTEGRATION) ? epic.branch() : epic.base())
            .map(target -> asked.between(target, target))
            .orElse(asked);
    return Landings.of(rig, sponsor.environment())
        .aimed(
            rig.board().beads(),
            bead.map(Bead::parents).orElse(List.of()),
            order,
            options.onto().isPresent());
  }

  private static void requireReviewer(Rig rig, Order order, Sponsor sponsor) {
    Settings settings = rig.settings().current();
    Optional<String> problem =
        Optional.ofNullable(order.reviewer())
            .flatMap(
                name ->
                    settings.problemOf(
                        settings.agent(name), rig.layout().root(), sponsor.environment()));
    if (problem.isPresent()) {
      throw new Refusal(problem.get() + " Or skip the review with --no-review.");
    }
  }

  /** Has a change that was approved tested again, or else lets the bead go on as it can. */
  public static Job retry(Supervisor supervisor, Caller caller, String typed) {
    caller.requirePerson("retry a change");
    Rig rig = supervisor.rig();
    Job job = unfinished(rig, typed);
    Sponsor sponsor = caller.sponsorIn(rig);
    String by = sponsor.identity().name();
    boolean moved =
        supervisor
            .sponsors()
            .sponsoring(
                job.work().order().sling(),
                sponsor,
                () ->
                    rig.move(by, job.id(), new Move.Retry(by))
                        || rig.move(by, job.id(), new Move.Resume()));
    if (!moved && job.work().submitted().isEmpty()) {
      throw new Refusal(
          "%s has no change to try again: it is %s. %s"
              .formatted(
                  job.id(),
                  job.stage().label(),
                  job.work().isByHand()
                      ? "Run `gt mq submit` on its branch."
                      : "`gt why " + job.id() + "` says more."));
    }
    supervisor.retryHeld();
    Bead bead = rig.board().beads().get(job.id());
    return new Job(bead, Work.of(bead).orElseThrow());
  }

  public static Job unfinished(Rig rig, String typed) {
    Bead bead = Ids.forWriting(rig.board().beads(), typed);
    return rig.board()
        .job(bead.id())
        .orElseThrow(
            () ->
                new Refusal(
                    "%s is not slung here: its state is %s. `gt why %1$s` says more."
                        .formatted(
                            bead.id(),
                            Work.of(bead)
                                .filter(Work::finished)
                                .map(work -> work.stage().label())
                                .orElse(bead.status()))));
  }

  private static String subjectOf(Rig rig, Caller caller, String commit) {
    return Printable.line(
        caller.withoutSecrets(
            new Git(rig.layout().root(), caller.environment())
                .run("log", "-1", "--format=%s", commit)),
        120);
  }
}

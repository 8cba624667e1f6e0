package gastown.roles.internal.convoys;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.beads.internal.ledger.Ledger;
import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Landings;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Integration;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.BranchTemplate;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import gastown.town.internal.worktrees.TargetBranch;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A rig's integration branches. An epic lands as a person's own branch does: as its own bead's
 * work, through the merge queue. Its tasks have been reviewed one by one, so it needs only the
 * checks.
 */
public record Integrations(Supervisor supervisor) {
  /** With {@code force}, tasks that are unfinished go on towards the base instead. */
  public record Landing(boolean force, boolean skipTests, boolean dryRun) {}

  public static void serve(Supervisor supervisor) {
    if (supervisor.rig().hasCode()) {
      supervisor.timetable().followUp(new Integrations(supervisor)::pass);
    }
  }

  private Rig rig() {
    return supervisor.rig();
  }

  public Bead epic(String typed) {
    Bead bead = Ids.forWriting(rig().board().beads(), typed);
    if (!bead.isEpic()) {
      throw new Refusal(
          "%s is a %s, not an epic. Make it one with `bd update %1$s --type epic`."
              .formatted(bead.id(), bead.type()));
    }
    if (!rig().hasCode()) {
      throw new Refusal(
          bead.id()
              + " belongs to no rig, and so has no branch. Make the epic in one, with `bd create --rig RIG --type epic`.");
    }
    return bead;
  }

  public Integration of(Bead epic) {
    return Integration.in(rig().board().beads(), epic.id())
        .orElseThrow(
            () ->
                new Refusal(
                    epic.isClosed()
                        ? "%s is closed (%s), and has no integration branch any more."
                            .formatted(epic.id(), Printable.line(epic.text("close_reason"), 200))
                        : "%s has no integration branch. Make one with `gt mq integration create %1$s`."
                            .formatted(epic.id())));
  }

  /** Safe to repeat. */
  public Integration create(
      Caller caller, Bead epic, Optional<String> template, Optional<String> base) {
    caller.requirePersonOrMayor("make an integration branch");
    if (epic.isClosed()) {
      throw new Refusal("%s is closed. `bd reopen %1$s` opens it again.".formatted(epic.id()));
    }
    Sponsor sponsor = caller.sponsorIn(rig());
    Git git = sponsor.git(rig().layout().root(), sponsor.identity().name());
    rig().origin().ifPresent(origin -> origin.fetch(git));
    Optional<String> wanted =
        template.map(
            typed ->
                new BranchTemplate(BranchTemplate.checkedForEpics("--branch", typed))
                    .nameForEpic(epic, sponsor.identity().name()));
    Optional<Integration> before = Integration.in(rig().board().beads(), epic.id());
    before
        .filter(
            old ->
                !wanted.orElse(old.branch()).equals(old.branch())
                    || !base.orElse(old.base()).equals(old.base()))
        .ifPresent(
            old -> {
              throw new Refusal(
                  "%s has the integration branch %s already, made from %s. Land that first."
                      .formatted(epic.id(), old.branch(), old.base()));
            });
    Integration integration = before.orElseGet(() -> planned(epic, wanted, base, sponsor));
    String tip = rig().target(integration.base()).tip();
    // The record comes first: a branch without one would pass for somebody else's.
    supervisor
        .sponsors()
        .sponsoring(
            integration.sponsorKey(),
            sponsor,
            () ->
                rig()
                    .ledger()
                    .write(
                        caller.mailbox().address(),
                        transaction -> integration.put(transaction, rig().id())));
    TargetBranch branch = rig().target(integration.branch());
    try {
      if (branch.find().isEmpty() && !branch.create(git, tip)) {
        throw new Refusal(
            "somebody has just made the branch " + branch.name() + ". Name another with --branch.");
      }
    } catch (Refusal | GitException e) {
      if (before.isEmpty()) {
        rig().change(caller.mailbox().address(), integration::remove);
      }
      throw e;
    }
    return integration;
  }

  private Integration planned(
      Bead epic, Optional<String> wanted, Optional<String> base, Sponsor sponsor) {
    Settings settings = rig().settings().current();
    String usual =
        new BranchTemplate(settings.text(Setting.INTEGRATION_TEMPLATE))
            .nameForEpic(epic, sponsor.identity().name());
    String branch =
        wanted.orElse(
            rig().target(usual).find().isPresent() ? usual + "-" + Seat.slug(epic.id()) : usual);
    if (rig().target(branch).find().isPresent()
        || branch.equals(Ledger.BRANCH)
        || branch.matches("polecat(/.*)?")) {
      throw new Refusal(
          "the branch " + branch + " exists, or its name is reserved. Name another with --branch.");
    }
    String from =
        base.or(() -> Integration.above(rig().board().beads(), epic).map(Integration::branch))
            .orElse(settings.text(Setting.DEFAULT_BRANCH));
    return new Integration(
        epic.id(), branch, from, Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
  }

  /** The epic's tasks that were slung before it had the branch, and land elsewhere. */
  public List<String> strays(Integration integration) {
    Board board = rig().board();
    return board.beads().descendants(integration.epic()).stream()
        .filter(task -> Integration.above(board.beads(), task).equals(Optional.of(integration)))
        .flatMap(task -> board.job(task.id()).stream())
        .filter(job -> !job.work().order().target().equals(integration.branch()))
        .map(Job::id)
        .toList();
  }

  /** Puts the branch into the merge queue, and gives how it stood. Safe to repeat. */
  public EpicState land(Caller caller, Bead epic, Landing how) {
    caller.requirePersonOrMayor("land an epic");
    if (how.force() || how.skipTests()) {
      caller.requirePerson("land an epic that is unfinished or untested");
    }
    Integration integration = of(epic);
    Sponsor sponsor = caller.sponsorIn(rig());
    rig()
        .origin()
        .ifPresent(
            origin -> origin.fetch(sponsor.git(rig().layout().root(), sponsor.identity().name())));
    EpicState state = EpicState.of(supervisor, integration);
    if (epic.isClosed()) {
      throw new Refusal(
          "%s is closed. To land its branch, first run `bd reopen %1$s`.".formatted(epic.id()));
    }
    List<String> unfinished =
        Stream.concat(state.openChildren().stream(), state.pendingMrs().stream())
            .distinct()
            .toList();
    if (!unfinished.isEmpty() && !how.force()) {
      throw new Refusal(
          "%s is not finished: %s. `gt wait %1$s` waits for that; with --force, what the branch has lands now, and the rest goes to %s."
              .formatted(
                  epic.id(),
                  Printable.line(String.join(", ", unfinished), 300),
                  integration.base()));
    }
    if (!state.lostMrs().isEmpty() && !(how.force() && state.commit() != null)) {
      throw new Refusal(
          "%s was reset, rebased or deleted, and lacks the commits of %s. `gt rescue restore ID` brings one back. If it has their changes all the same, give --force."
              .formatted(
                  integration.branch(), Printable.line(String.join(", ", state.lostMrs()), 300)));
    }
    if (rig()
        .history()
        .has(rig().target(integration.base()).tip(), rig().target(integration.branch()).tip())) {
      throw new Refusal(
          "%s has no commit that %s lacks. If the epic is done, close it with `bd close --force %s`."
              .formatted(integration.branch(), integration.base(), epic.id()));
    }
    if (!how.dryRun()) {
      submit(
          integration,
          sponsor,
          how,
          caller
              .presence()
              .map(agent -> agent.mailbox().address())
              .orElse(sponsor.identity().name()));
      supervisor.retryHeld();
    }
    return state;
  }

  private Order orderFor(Integration integration, Sponsor sponsor, Landing how) {
    Order plain =
        new Order(
            Order.slingAt(Instant.now()),
            new Shell().name(),
            null,
            null,
            null,
            integration.base(),
            1,
            false,
            null,
            false,
            null,
            null,
            how.skipTests(),
            null,
            null);
    return Landings.of(rig(), sponsor.environment())
        .aimed(rig().board().beads(), List.of(), plain, true);
  }

  private void submit(Integration integration, Sponsor sponsor, Landing how, String actor) {
    Order order = orderFor(integration, sponsor, how);
    String commit = rig().target(integration.branch()).tip();
    Seat seat =
        Seat.byHand(
            integration.epic(), integration.branch(), rig().target(integration.base()).tip());
    rig()
        .betweenLandings(
            () ->
                supervisor
                    .sponsors()
                    .sponsoring(
                        order.sling(),
                        sponsor,
                        () ->
                            rig()
                                .ledger()
                                .write(
                                    actor,
                                    transaction -> {
                                      Bead epic = transaction.beads().get(integration.epic());
                                      Optional<Work> before = Work.of(epic);
                                      if (!epic.isClosed()
                                          && before
                                              .filter(
                                                  work ->
                                                      work.submitted().equals(Optional.of(commit))
                                                          && work.order().untested()
                                                              == how.skipTests())
                                              .isEmpty()) {
                                        transaction.put(
                                            Work.byHand(rig().id(), order, seat, commit, before)
                                                .onto(epic, rig().name(), transaction.now()));
                                        transaction.describe(
                                            "submit "
                                                + integration.branch()
                                                + " as "
                                                + epic.id()
                                                + (how.force() ? ", by force" : "")
                                                + (how.skipTests() ? ", without the checks" : ""));
                                      }
                                      return epic;
                                    })));
  }

  private Optional<Instant> pass() {
    Board board = rig().board();
    for (Integration integration : board.registry().integrations()) {
      Optional<Bead> epic = board.beads().find(integration.epic());
      if (epic.isEmpty()) {
        rig().change(actor(), integration::remove);
      } else if (epic.get().isClosed()) {
        supervisor.attempt(
            "tidying of " + integration.branch(), () -> tidy(integration, epic.get()));
      } else if (isDue(board, integration, epic.get())) {
        supervisor.attempt("landing of " + integration.branch(), () -> landIfReady(integration));
      }
    }
    return Optional.empty();
  }

  /**
   * A landing that has failed is tried again only for a new commit, and one that a person took back
   * not at all.
   */
  private boolean isDue(Board board, Integration integration, Bead epic) {
    Optional<String> tip = rig().target(integration.branch()).find();
    return board.beads().descendants(epic.id()).stream()
            .allMatch(
                task ->
                    task.isClosed()
                        || (!Job.isTask(task)
                            && Integration.in(board.beads(), task.id()).isEmpty()))
        && Work.of(epic)
            .map(
                work ->
                    work.stage() instanceof Stage.Escalated
                        && !Optional.ofNullable(work.setback()).map(Setback::commit).equals(tip))
            .orElse(true);
  }

  private void landIfReady(Integration integration) {
    if (rig().settings().current().flag(Setting.INTEGRATION_AUTO_LAND)
        && rig().pause().isEmpty()
        && EpicState.of(supervisor, integration).readyToLand()) {
      submit(
          integration,
          supervisor.sponsors().of(integration.sponsorKey()),
          new Landing(false, false, false),
          actor());
    }
  }

  /**
   * Only a branch that holds nothing but what has landed is deleted. That of an epic closed by hand
   * stays.
   */
  private void tidy(Integration integration, Bead epic) {
    TargetBranch branch = rig().target(integration.branch());
    Optional<String> landed =
        Work.of(epic)
            .map(Work::stage)
            .flatMap(
                stage ->
                    stage instanceof Stage.Landed done
                        ? Optional.of(done.commit())
                        : Optional.empty());
    if (landed.isEmpty()
        || rig().board().jobs().stream()
            .anyMatch(
                job ->
                    job.work().order().target().equals(branch.name())
                        || job.work().order().start().equals(branch.name()))) {
      return;
    }
    if (branch.find().equals(landed) && rig().settings().current().flag(Setting.DELETE_MERGED)) {
      try {
        var unused =
            branch.delete(
                supervisor
                    .sponsors()
                    .of(integration.sponsorKey())
                    .git(rig().layout().root(), actor()),
                landed.get());
      } catch (Refusal e) {
        // Many remotes let nobody delete a branch, and one that is left does no harm.
      }
    }
    rig().change(actor(), integration::remove);
  }

  private String actor() {
    return Role.REFINERY.address(rig().name());
  }
}

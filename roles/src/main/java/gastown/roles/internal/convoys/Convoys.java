package gastown.roles.internal.convoys;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Priority;
import gastown.beads.internal.Readiness;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Adoption;
import gastown.roles.internal.Audience;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Locator;
import gastown.roles.internal.SlingPart;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.Tracking;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Convoy;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Integration;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import gastown.town.internal.post.Registry;
import gastown.town.internal.post.Severity;
import gastown.town.internal.terms.Terms;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Work;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Makes and closes a town's convoys, and as a patrol feeds them their ready work. */
public record Convoys(Town town) {
  private static final String ACTOR = "convoy";

  /** {@code listeners} are addresses, as typed. */
  public record Request(
      String title,
      List<String> beads,
      Optional<String> owner,
      List<String> listeners,
      String merge) {}

  public static void serve(Supervisor supervisor) {
    if (supervisor.equals(supervisor.town().headquarters())) {
      supervisor.timetable().followUp(new Convoys(supervisor.town())::pass);
    }
  }

  private Rig rig() {
    return town.headquarters().rig();
  }

  public Convoy find(String typed) {
    return new Tracking(town)
        .find(typed)
        .orElseThrow(
            () ->
                new Refusal(
                    "there is no convoy '" + typed + "'. `gt convoy list --all` shows them."));
  }

  /** The closed ones too, the oldest first. */
  public List<Convoy> all() {
    return rig().board().beads().all().stream()
        .filter(Bead::isBookkeeping)
        .sorted(Bead.OLDEST_FIRST)
        .flatMap(bead -> Convoy.of(bead).stream())
        .toList();
  }

  public Convoy create(Supervisor here, Caller caller, Request request) {
    caller.requirePersonOrMayor("make a convoy");
    requireRight(caller, request.merge());
    Optional<String> owner = request.owner().map(typed -> lastingAddress(here, typed));
    Convoy.Manifest manifest =
        new Convoy.Manifest(
            tasks(here, request.beads()),
            owner.orElse(null),
            Stream.concat(
                    owner.stream(),
                    request.listeners().stream().map(typed -> lastingAddress(here, typed)))
                .toList(),
            request.merge(),
            null,
            null,
            caller.presence().isPresent());
    return rig()
        .ledger()
        .write(
            caller.mailbox().address(),
            transaction ->
                Convoy.create(
                    transaction, rig().id(), caller.withoutSecrets(request.title()), manifest));
  }

  /** One that has closed is opened again. */
  public Convoy add(Supervisor here, Caller caller, Convoy convoy, List<String> beads) {
    caller.requirePersonOrMayor("add to a convoy");
    requireRight(caller, convoy.manifest().merge());
    if (convoy.manifest().terms() != null && convoy.manifest().terms().needPerson()) {
      caller.requirePerson("add to a convoy whose agents, review or budget a person chose");
    }
    convoy
        .swarm()
        .ifPresent(
            swarm -> {
              throw new Refusal(
                  "%s is the swarm of the epic %s. Add to that with `bd update ID --parent %2$s`."
                      .formatted(convoy.id(), swarm.epic()));
            });
    List<String> ids = tasks(here, beads);
    return convoy.manifest().tracked().containsAll(ids)
        ? convoy
        : rig()
            .ledger()
            .write(
                caller.mailbox().address(),
                transaction ->
                    convoy.change(
                        transaction,
                        rig().id(),
                        manifest -> manifest.trackingAlso(ids, caller.presence().isPresent())));
  }

  private static void requireRight(Caller caller, String merge) {
    if (merge.equals("direct")) {
      caller.requirePerson("have work land without its review and checks");
    }
  }

  private static List<String> tasks(Supervisor here, List<String> typed) {
    return typed.stream()
        .map(new Locator(here)::bead)
        .flatMap(
            held -> {
              List<String> ids = Tracking.tasksOf(held);
              if (Registry.holds(held.bead()) || ids.isEmpty()) {
                throw new Refusal(
                    held.bead().id()
                        + " is no task, and no epic with tasks. `bd list` shows what a convoy can track.");
              }
              return ids.stream();
            })
        .toList();
  }

  private static String lastingAddress(Supervisor here, String typed) {
    new Audience(here).requireOne(typed);
    Addressee found = new Locator(here).find(typed);
    if (!found.mailbox().bead().isEmpty()
        || (found.role().isEmpty() && !found.mailbox().equals(Mailbox.OVERSEER))) {
      throw new Refusal(
          typed + " will not be there to read it. Name the overseer, the mayor, or a named agent.");
    }
    return found.address();
  }

  public Convoy close(Caller caller, Convoy convoy, Optional<String> reason, boolean force) {
    caller.requirePersonOrMayor("close a convoy");
    Progress progress = Progress.of(town, convoy);
    if (!convoy.bead().isClosed() && !force && progress.completed() < progress.tracked().size()) {
      throw new Refusal(
          "%s is not finished: %s. With --force it is closed all the same, and its slung beads go on."
              .formatted(convoy.id(), progress.outcome()));
    }
    return close(progress, reason.map(caller::reason).orElse(progress.outcome()));
  }

  /**
   * The mail goes first, and has a fixed id, so that a crash in between neither loses nor repeats
   * it.
   */
  private Convoy close(Progress progress, String reason) {
    Convoy convoy = progress.convoy();
    boolean landed = progress.tracked().stream().allMatch(Progress.Tracked::hasDelivered);
    Letter letter =
        new Letter(
            new Mailbox("mayor/", ""),
            "Convoy "
                + (landed ? "landed: " : "closed: ")
                + Printable.line(convoy.bead().title(), 100),
            "%s: %s.\n`gt convoy status %1$s` lists its beads.".formatted(convoy.id(), reason),
            Priority.DEFAULT,
            "notification");
    for (String address :
        convoy.bead().isClosed() ? List.<String>of() : convoy.manifest().listeners()) {
      Mailbox box = new Mailbox(address, "");
      Rig home = town.homeOf(box).rig();
      home.change(
          ACTOR,
          transaction ->
              Message.sendOnce(
                  transaction,
                  home.id(),
                  letter,
                  box,
                  Message.Sending.PLAIN,
                  convoy.id()
                      + " "
                      + convoy.bead().createdAt()
                      + " "
                      + convoy.manifest().tracked().size()));
    }
    // A bead that was added meanwhile keeps it open.
    return rig()
        .ledger()
        .write(
            ACTOR,
            transaction ->
                transaction
                    .beads()
                    .find(convoy.id())
                    .flatMap(Convoy::of)
                    .filter(now -> !now.manifest().tracked().equals(convoy.manifest().tracked()))
                    .orElseGet(() -> convoy.close(transaction, reason)));
  }

  /** A swarm is finished with its epic, which closes when its branch has landed. */
  public boolean isFinished(Convoy convoy) {
    List<String> ids =
        convoy.swarm().map(swarm -> List.of(swarm.epic())).orElse(convoy.manifest().tracked());
    return !ids.isEmpty()
        && ids.stream()
            .allMatch(
                id ->
                    town.find(id)
                        .map(held -> held.bead().isClosed())
                        .orElseGet(() -> town.troubles().isEmpty()));
  }

  private Optional<Instant> pass() {
    Adoption.finish(town, ACTOR);
    for (Convoy convoy : new Tracking(town).open()) {
      if (isFinished(convoy)) {
        Progress progress = Progress.of(town, convoy);
        town.headquarters()
            .attempt("closing of " + convoy.id(), () -> close(progress, progress.outcome()));
      } else if (convoy.manifest().terms() != null) {
        feed(convoy, convoy.manifest().terms());
      }
    }
    return Optional.empty();
  }

  /**
   * A convoy's other beads follow once the first has landed. One that a person has taken back is
   * not slung again.
   */
  private void feed(Convoy convoy, Terms terms) {
    List<Town.Held> beads =
        new Tracking(town).idsOf(convoy).stream().flatMap(id -> town.find(id).stream()).toList();
    List<Town.Held> ready = beads.stream().filter(Convoys::isFodder).toList();
    if (ready.isEmpty()
        || (convoy.swarm().isEmpty()
            && beads.stream()
                .noneMatch(held -> Work.of(held.bead()).filter(Work::delivered).isPresent()))) {
      return;
    }
    for (Town.Held held : ready) {
      String id = held.bead().id();
      town.headquarters()
          .attempt("feeding of " + id, () -> sling(held, terms))
          .ifPresent(
              reason ->
                  raise(
                      new Escalation.Alarm(
                          "The convoy %s cannot start %s".formatted(convoy.id(), id),
                          reason + " `gt sling " + id + "` starts it on other terms.",
                          Severity.MEDIUM,
                          "mayor",
                          id,
                          "once feed " + id + " " + terms.sling())));
    }
  }

  private static boolean isFodder(Town.Held held) {
    Bead bead = held.bead();
    Rig rig = held.supervisor().rig();
    return !bead.isClosed()
        && rig.lastBoard().job(bead.id()).isEmpty()
        && rig.hasCode()
        && Job.isTask(bead)
        && bead.assignee().isEmpty()
        && bead.text(Integration.ADDED_BY).isEmpty()
        && Work.of(bead).isEmpty()
        && Readiness.isReady(rig.ledger().glance(), bead, Instant.now())
        && rig.pause().isEmpty();
  }

  private void sling(Town.Held held, Terms terms) {
    SlingPart part =
        SlingPart.asOfLastFetch(
            held.supervisor(),
            town.headquarters().sponsors().of(terms.sling()),
            SlingRequest.under(terms, List.of(held.bead().id())),
            Instant.parse(terms.sling()));
    part.requireNoProblem();
    var unused = part.write(ACTOR);
  }

  private void raise(Escalation.Alarm alarm) {
    rig().change(ACTOR, transaction -> alarm.raiseOnce(transaction, rig().id()));
  }
}

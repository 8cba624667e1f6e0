package gastown.missions.internal.pulls;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Link;
import gastown.beads.internal.Readiness;
import gastown.formulas.internal.molecules.Gates;
import gastown.formulas.internal.molecules.Molecule;
import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.missions.internal.github.Accounts;
import gastown.missions.internal.github.Outage;
import gastown.roles.internal.Landings;
import gastown.roles.internal.deacon.GateCheck;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Severity;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Proposal;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Repository;
import gastown.town.internal.work.Trouble;
import gastown.town.internal.work.Work;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Looks at a rig's pull requests and GitHub gates, each at its interval. It runs no model. */
public final class Watcher {
  private static final Duration SOON = Duration.ofSeconds(5);

  /**
   * A change of {@code state} calls for a look at once. {@code look} says whether the next should
   * come soon.
   */
  private record Subject(Bead bead, Object state, Duration interval, BooleanSupplier look) {}

  private record Due(Object state, Instant time) {}

  private final Supervisor supervisor;
  private final Rig rig;
  private final Accounts accounts;
  private final Map<String, Due> dues = new HashMap<>();
  private final Map<String, Integer> outages = new HashMap<>();

  private Watcher(Supervisor supervisor, Accounts accounts) {
    this.supervisor = supervisor;
    this.rig = supervisor.rig();
    this.accounts = accounts;
  }

  public static void serve(Supervisor supervisor, Accounts accounts) {
    Watcher watcher = new Watcher(supervisor, accounts);
    supervisor.forge().vetWith(watcher::vet);
    supervisor.timetable().apart("watch of GitHub", watcher::pass);
  }

  private void vet(Proposal terms, Sponsor sponsor) {
    try {
      JsonNode repository = accounts.open(terms.repository(), sponsor.environment(), SOON).get("");
      if (!repository.at("/permissions/push").asBoolean(true)
          || repository.path("archived").asBoolean()) {
        throw new Refusal(
            "the token has no permission to push to %s, or that is archived. Use one with write access."
                .formatted(terms.repository().path()));
      }
      Git git = sponsor.git(rig.layout().root(), actor());
      rig.remote().fetch(git, Duration.ofMinutes(1));
      rig.remote().requirePushable(git, rig.target(rig.remoteName(terms.base())).tip());
    } catch (Outage e) {
      // Being offline must not keep work from starting.
    }
  }

  private Optional<Instant> pass() {
    List<Subject> subjects = subjects();
    dues.keySet()
        .retainAll(
            subjects.stream().map(subject -> subject.bead().id()).collect(Collectors.toSet()));
    outages.keySet().retainAll(dues.keySet());
    for (Subject subject : subjects) {
      Due due = dues.get(subject.bead().id());
      if (due == null
          || !due.state().equals(subject.state())
          || !due.time().isAfter(Instant.now())) {
        dues.put(subject.bead().id(), new Due(subject.state(), look(subject)));
      }
    }
    return dues.values().stream()
        .map(Due::time)
        .min(Comparator.naturalOrder())
        .map(time -> Collections.max(List.of(time, Instant.now())));
  }

  private List<Subject> subjects() {
    Board board = rig.lastBoard();
    List<Job> jobs =
        board.jobs().stream()
            .filter(
                job ->
                    job.work().order().proposal() != null
                        && !job.bead().isClosed()
                        && (job.work().proposed().isPresent() || PullRequest.of(job.bead()).open()))
            .toList();
    List<Bead> gates =
        board.registry().gates().stream()
            .filter(gate -> !gate.isClosed() && Gates.isOnGitHub(gate))
            .toList();
    if ((jobs.isEmpty() && gates.isEmpty()) || rig.pause().isPresent()) {
      return List.of();
    }
    Set<Duty> off = rig.dutiesOff();
    boolean landing =
        !off.contains(Duty.REFINERY)
            && supervisor.lastReadableSettings().flag(Setting.QUEUE_ENABLED);
    return Stream.concat(
            jobs.stream().filter(any -> landing).map(job -> ofJob(board, job)),
            gates.stream()
                .filter(any -> !off.contains(Duty.DEACON))
                .map(gate -> ofGate(board, gate)))
        .toList();
  }

  private Subject ofJob(Board board, Job job) {
    Proposal terms = requireNonNull(job.work().order().proposal());
    Object state =
        List.of(
            job.work().proposed(),
            job.work().run(),
            Readiness.blockers(board.beads(), job.bead()),
            supervisor.forge().retries());
    return new Subject(
        job.bead(),
        state,
        terms.interval(),
        () -> {
          Sponsor sponsor = supervisor.sponsors().of(job.work().order().sling());
          return new Shepherd(
                  rig,
                  job,
                  terms,
                  accounts.open(terms.repository(), sponsor.environment(), Duration.ZERO),
                  sponsor.git(rig.layout().root(), actor()))
              .step();
        });
  }

  private Subject ofGate(Board board, Bead gate) {
    Optional<Order> order =
        waiters(board.beads(), gate)
            .flatMap(bead -> board.job(bead.id()).stream())
            .map(job -> job.work().order())
            .findFirst();
    Optional<Proposal> terms = order.map(Order::proposal);
    return new Subject(
        gate,
        supervisor.forge().retries(),
        terms
            .map(Proposal::interval)
            .orElseGet(() -> supervisor.lastReadableSettings().time(Setting.WATCH_INTERVAL)),
        () -> {
          Map<String, String> environment =
              order
                  .map(found -> supervisor.sponsors().of(found.sling()).environment())
                  .orElseGet(supervisor.sponsors()::anyEnvironment);
          Repository repository =
              terms
                  .map(Proposal::repository)
                  .orElseGet(() -> Landings.requireRepository(rig, environment));
          GateCheck check =
              new GateReader(accounts.open(repository, environment, Duration.ZERO)).check(gate);
          if (check.state() == GateCheck.State.FAILED) {
            throw new Refusal(
                check.detail() + ". `bd gate resolve " + gate.id() + "` opens it all the same.");
          }
          if (check.state() == GateCheck.State.PASSED) {
            // What waited for it must start from what it has brought.
            terms.ifPresent(any -> rig.remote().fetch(new Git(rig.layout().root(), environment)));
            rig.change(
                actor(), transaction -> Gates.resolve(transaction, gate.id(), check.detail()));
          }
          return false;
        });
  }

  /** Gives when to look again. */
  private Instant look(Subject subject) {
    try {
      boolean soon = subject.look().getAsBoolean();
      outages.remove(subject.bead().id());
      note(subject.bead(), Optional.empty());
      return Instant.now()
          .plus(soon ? Collections.min(List.of(SOON, subject.interval())) : subject.interval());
    } catch (Outage e) {
      note(
          subject.bead(),
          Optional.of(new Trouble(e.getMessage() + "; it is asked again by itself", true)));
      // The client's own gaps start over whenever any request succeeds.
      int count = outages.merge(subject.bead().id(), 1, Integer::sum);
      return Collections.max(
          List.of(e.until(), Instant.now().plusMillis(125L << Math.min(count, 11))));
    } catch (Refusal | GitException e) {
      note(subject.bead(), Optional.of(new Trouble(Failures.describe(e), false)));
      return Instant.now().plus(subject.interval());
    }
  }

  private void note(Bead seen, Optional<Trouble> trouble) {
    if (!Trouble.of(seen).equals(trouble)) {
      rig.change(
          actor(),
          transaction ->
              transaction
                  .beads()
                  .find(seen.id())
                  .ifPresent(
                      bead -> {
                        transaction.put(bead.with(Trouble.FIELD, trouble.orElse(null)));
                        trouble
                            .filter(
                                found -> !found.passes() && holdsUpWork(transaction.beads(), bead))
                            .ifPresent(
                                found ->
                                    new Escalation.Alarm(
                                            bead.id() + " is held up on GitHub",
                                            found.text(),
                                            Severity.HIGH,
                                            "refinery",
                                            bead.id(),
                                            "once github " + bead.id() + " " + found.text())
                                        .raiseOnce(transaction, rig.id()));
                        transaction.describe(
                            bead.id()
                                + ": "
                                + trouble
                                    .map(found -> Printable.line(found.text(), 200))
                                    .orElse("GitHub answers again"));
                      }));
    }
  }

  /** A gate that holds up no slung work is nobody's emergency. */
  private static boolean holdsUpWork(Beads beads, Bead bead) {
    return Stream.concat(Stream.of(bead), waiters(beads, bead))
        .anyMatch(one -> Work.of(one).isPresent());
  }

  /** For a molecule's step, the bead that has the molecule. */
  private static Stream<Bead> waiters(Beads beads, Bead gate) {
    return Link.up(beads, gate).stream()
        .map(Link::other)
        .map(step -> Molecule.holderOf(beads, step).orElse(step));
  }

  private String actor() {
    return Role.REFINERY.address(rig.name());
  }
}

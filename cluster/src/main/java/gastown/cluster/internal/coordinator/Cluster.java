package gastown.cluster.internal.coordinator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Packet;
import gastown.git.internal.GitException;
import gastown.roles.internal.Caller;
import gastown.roles.internal.launch.Berth;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Startup;
import gastown.roles.internal.launch.Workers;
import gastown.roles.internal.patrol.Submissions;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import gastown.town.internal.worktrees.Handin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A town's Redis and its workers. Until {@code redis.url} is set it has neither, and costs nothing.
 */
public final class Cluster implements Workers {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
  private static final Duration TIME_TO_PUSH = Duration.ofMinutes(15);
  private static final Duration UNFIT_FOR = Duration.ofSeconds(30);

  /** One worker, as reports show it. {@code state} is "ready" or "draining". */
  public record State(
      String name,
      String state,
      int slots,
      int free,
      List<String> labels,
      List<String> beads,
      List<String> problems) {}

  private record Unfit(String worker, String rig, String agent) {}

  private record Excuse(String reason, Instant until) {}

  private final Town town;
  private final Path folder;
  private final Roster roster;
  private final RemoteSessions sessions;
  private final Calls calls;
  private final Map<Supervisor, Parcels> parcels = new ConcurrentHashMap<>();
  private final Map<Unfit, Excuse> unfit = new ConcurrentHashMap<>();
  private final AtomicBoolean leftovers = new AtomicBoolean(true);
  private volatile @Nullable Switchboard switchboard;
  private @Nullable Thread connection;
  private CompletableFuture<Void> sweep = CompletableFuture.completedFuture(null);
  private Instant nextSweep = Instant.EPOCH;

  public Cluster(Town town) {
    this.town = town;
    folder = Access.file(town, "leases");
    calls = new Calls(town.services().home(), this::tell);
    roster =
        new Roster(
            folder,
            new Roster.Listeners(this::note, this::call, this::wake, () -> leftovers.set(true)));
    sessions = new RemoteSessions(roster, this::fileAway);
    town.services().sessions().include(sessions);
  }

  public static Cluster of(Town town) {
    return (Cluster) town.workers();
  }

  /** Has the town follow its settings. */
  public static void serve(Supervisor supervisor) {
    if (supervisor.equals(supervisor.town().headquarters())) {
      supervisor.timetable().followUp(of(supervisor.town())::follow);
    }
  }

  /** The daemon stays for as long as it has workers. */
  private synchronized Optional<Instant> follow() {
    if (!Access.isWanted(town)) {
      roster.lose(any -> true);
    } else if (connection == null || !connection.isAlive()) {
      switchboard = new Switchboard(town, roster, this::sweepIfDue);
      connection = new Thread(switchboard, "redis " + town.name());
      connection.start();
    }
    return roster.profiles().stream().findAny().map(any -> Instant.MAX);
  }

  @Override
  public void close() {
    town.services().sessions().exclude(sessions);
  }

  /** Why Redis cannot be used, if it should be. */
  public Optional<String> trouble() {
    return Optional.ofNullable(switchboard)
        .flatMap(Switchboard::trouble)
        .filter(any -> Access.isWanted(town));
  }

  public boolean hasRedis() {
    return Access.isWanted(town);
  }

  /** After a rotation, nothing counts that is sealed with the old one. */
  public String token(Caller caller, boolean rotate) {
    caller.requirePerson("see the workers' token");
    if (!rotate) {
      return Access.tokenOf(town);
    }
    String token = Access.rotate(town);
    roster.disconnect();
    roster.lose(any -> true);
    return token;
  }

  public List<State> workers() {
    Map<String, List<String>> beads =
        roster.leases().stream()
            .filter(Lease::isRunning)
            .map(Lease::presence)
            .collect(
                Collectors.groupingBy(
                    agent -> agent.worker().orElseThrow(),
                    Collectors.mapping(agent -> agent.mailbox().bead(), Collectors.toList())));
    return roster.profiles().stream()
        .map(
            profile -> {
              List<String> own = beads.getOrDefault(profile.name(), List.of());
              return new State(
                  profile.name(),
                  profile.draining() ? "draining" : "ready",
                  profile.slots(),
                  profile.draining() ? 0 : Math.max(0, profile.slots() - own.size()),
                  profile.labels().stream().sorted().toList(),
                  own,
                  excuses(key -> key.worker.equals(profile.name())).values().stream()
                      .distinct()
                      .toList());
            })
        .sorted(Comparator.comparing(State::name))
        .toList();
  }

  /** Has the workers leave: {@code now}, or when their work is done. */
  public void sendAway(List<String> names, boolean now) {
    List<String> known = roster.profiles().stream().map(Packet.Profile::name).toList();
    for (String name : names) {
      if (!known.contains(name)) {
        throw new Refusal(
            "there is no worker '%s'.%s `gt worker list` shows them."
                .formatted(name, Suggestions.didYouMean(name, known)));
      }
    }
    names.forEach(name -> roster.sendAway(name, now));
  }

  /** By agent. */
  private Map<String, String> excuses(Predicate<Unfit> which) {
    Map<String, String> reasons = new HashMap<>();
    unfit.forEach(
        (key, excuse) -> {
          if (which.test(key)) {
            reasons.put(key.agent, excuse.reason);
          }
        });
    return reasons;
  }

  @Override
  public List<Berth> berths(Rig rig) {
    int here = town.headquarters().lastReadableSettings().count(Setting.LOCAL_SLOTS);
    if (!Access.isWanted(town)) {
      return List.of(Berth.only(here));
    }
    return Stream.concat(
            Stream.of(new Berth(Berth.HERE, here, Set.of(), Map.of())),
            roster.profiles().stream()
                .map(
                    profile ->
                        new Berth(
                            profile.name(),
                            profile.draining() ? 0 : profile.slots(),
                            profile.labels(),
                            excuses(
                                key ->
                                    key.worker.equals(profile.name())
                                        && key.rig.equals(rig.id())))))
        .toList();
  }

  @Override
  public void start(String worker, Job job, String commit, Startup startup) {
    if (sessions.has(startup.sessionId())) {
      throw new Refusal(job.id() + " has a session on a worker already.");
    }
    Supervisor supervisor = supervisorOf(job.work().town()).orElseThrow();
    Rig rig = supervisor.rig();
    Settings settings = rig.settings().current();
    Path report = rig.layout().reportOf(job.bead());
    leftovers.set(true);
    folder.toFile().mkdirs();
    parcelsOf(supervisor)
        .pack(
            job,
            commit,
            startup.stint().id(),
            code ->
                roster.grant(
                    worker,
                    rig.id(),
                    job.work().occupiedSeat(),
                    new Assignment(
                        startup.forExport(),
                        code,
                        settings.furnishing(),
                        settings.fence(),
                        job.commitMessage(),
                        report.toString(),
                        Submissions.readReport(report).orElse(null))));
  }

  @Override
  public Optional<Handin> collect(String sessionId) {
    return roster
        .ofSession(sessionId)
        .map(
            lease -> {
              Supervisor supervisor = supervisorOf(lease.deed().rig()).orElseThrow();
              Packet.Yield yield =
                  lease
                      .ending()
                      .map(
                          ending ->
                              requireNonNullElse(
                                  ending.yield(),
                                  new Packet.Yield(
                                      null,
                                      lease.pushProblem().orElse("its session has ended"),
                                      null)))
                      .orElseGet(
                          () ->
                              Json.convert(
                                  Json.parse(
                                      new String(
                                          roster.ask(
                                              lease, Packet.Ask.COLLECT, new byte[0], TIME_TO_PUSH),
                                          UTF_8)),
                                  Packet.Yield.class));
              new Tidings(supervisor, lease).keepReport(yield.report());
              return yield.commit() == null
                  ? new Handin.Unfinished(String.valueOf(yield.problem()))
                  : parcelsOf(supervisor).take(lease, yield.commit());
            });
  }

  private Optional<Supervisor> supervisorOf(String rigId) {
    return town.rigs().stream()
        .filter(supervisor -> supervisor.rig().id().equals(rigId))
        .findFirst();
  }

  private Parcels parcelsOf(Supervisor supervisor) {
    return parcels.computeIfAbsent(supervisor, Parcels::new);
  }

  private void tell(Lease lease, Packet packet) {
    roster.tell(lease, packet);
  }

  private void call(Lease lease, Packet.Call call) {
    supervisorOf(lease.deed().rig())
        .ifPresentOrElse(
            supervisor -> calls.take(supervisor, lease, call),
            () ->
                tell(
                    lease,
                    Packet.Result.refused(
                        call.id(), "this session's rig is gone. You can stop now.")));
  }

  private void note(Lease lease, Packet.Update update) {
    Presence agent = lease.presence();
    Optional<Supervisor> supervisor = supervisorOf(lease.deed().rig());
    supervisor
        .filter(any -> lease.isRunning())
        .ifPresent(found -> new Tidings(found, lease).record(update.account()));
    Optional.ofNullable(update.ending())
        .map(Packet.Ending::failure)
        .ifPresent(
            reason ->
                unfit.put(
                    new Unfit(agent.worker().orElseThrow(), lease.deed().rig(), agent.agent()),
                    new Excuse(reason, Instant.now().plus(UNFIT_FOR))));
    if (lease.note(update)) {
      supervisor.ifPresent(Supervisor::wake);
    }
  }

  private void wake() {
    town.all().forEach(Supervisor::wake);
  }

  private void fileAway(Lease lease) {
    synchronized (lease.branch()) {
      lease.lose();
      supervisorOf(lease.deed().rig())
          .filter(supervisor -> !supervisor.isClosed())
          .map(this::parcelsOf)
          .ifPresent(own -> own.takeLast(lease));
      roster.release(lease);
    }
    leftovers.set(true);
  }

  private void sweepIfDue() {
    if (unfit.values().removeIf(excuse -> excuse.until.isBefore(Instant.now()))) {
      wake();
    }
    // A town that has never lent a bead asks its remotes nothing.
    if (sweep.isDone()
        && Instant.now().isAfter(nextSweep)
        && leftovers.getAndSet(false)
        && Files.exists(folder)) {
      nextSweep =
          Instant.now()
              .plus(town.headquarters().lastReadableSettings().time(Setting.LEASE).dividedBy(3));
      parcels.keySet().retainAll(town.rigs());
      sweep =
          CompletableFuture.runAsync(
              () -> town.rigs().forEach(this::sweep),
              task -> new Thread(task, "leftovers").start());
    }
  }

  private void sweep(Supervisor supervisor) {
    try {
      parcelsOf(supervisor).sweep(() -> roster.leases().stream().map(lease -> lease.deed().refs()));
    } catch (Refusal | GitException e) {
      LOG.warn(
          "Workers' refs stay on the remote of {} for now: {}",
          supervisor.rig().name(),
          Failures.describe(e));
      CompletableFuture.delayedExecutor(1, TimeUnit.MINUTES).execute(() -> leftovers.set(true));
    }
  }
}

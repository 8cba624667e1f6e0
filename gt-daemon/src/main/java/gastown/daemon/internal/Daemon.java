package gastown.daemon.internal;

import static java.util.Objects.requireNonNullElse;

import gastown.bd.internal.Bd;
import gastown.beads.internal.ledger.Ledgers;
import gastown.client.internal.AgentCommandShims;
import gastown.client.internal.Build;
import gastown.client.internal.Connection;
import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.client.internal.Invocation;
import gastown.client.internal.Listener;
import gastown.client.internal.Request;
import gastown.client.internal.Service;
import gastown.cluster.internal.coordinator.Cluster;
import gastown.dashboard.internal.Dashboards;
import gastown.git.internal.Repositories;
import gastown.goals.internal.execution.Executions;
import gastown.gt.internal.GtProgram;
import gastown.gt.internal.call.Gt;
import gastown.missions.internal.Mission;
import gastown.missions.internal.github.Accounts;
import gastown.missions.internal.pulls.Watcher;
import gastown.roles.internal.Towns;
import gastown.roles.internal.convoys.Convoys;
import gastown.roles.internal.convoys.Integrations;
import gastown.roles.internal.deacon.Deacon;
import gastown.roles.internal.deacon.GateKeeper;
import gastown.roles.internal.deacon.PluginPatrol;
import gastown.roles.internal.deacon.Schedules;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Failures;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One user's daemon. It may be killed at any moment: all that it knows is in the ledgers, in git
 * and in the session host, so leaving on purpose needs no more than a goodbye to the host.
 */
public final class Daemon {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
  private static final Duration UPKEEP = Duration.ofSeconds(2);
  private static final Duration DEFAULT_IDLE = Duration.ofHours(1);
  private static final Duration SETTLED = Duration.ofSeconds(20);
  private static final Duration DRAIN = Duration.ofSeconds(3);

  private final Home home;
  private final Build build;
  private final String buildId;
  private final Ledgers ledgers = new Ledgers();
  private final Accounts accounts = new Accounts();
  private final Towns towns;
  private final Bd bd;
  private final Listener listener;
  private final Traffic traffic = new Traffic();
  private final Dashboards dashboards = new Dashboards(traffic::touch);

  private Daemon(Home home, Build build) throws IOException {
    this.home = home;
    this.build = build;
    buildId = build.id();
    home.clearTemporary(Service.DAEMON);
    Repositories.keepSettingsIn(home.root());
    AgentCommandShims.install(home, build);
    towns = new Towns(home, build, ledgers, this::givePatrols, Cluster::new);
    bd = new Bd(ledgers, towns, Release.VERSION);
    towns.sessions().attachIfRunning();
    listener = new Listener(home.socket(Service.DAEMON));
  }

  private void givePatrols(Supervisor supervisor) {
    Deacon.serve(supervisor);
    Convoys.serve(supervisor);
    Integrations.serve(supervisor);
    GateKeeper.serve(supervisor);
    Schedules.serve(supervisor);
    PluginPatrol.serve(supervisor);
    Mission.serve(supervisor);
    Watcher.serve(supervisor, accounts);
    Cluster.serve(supervisor);
    Executions.serve(supervisor);
  }

  /** Arguments: the home, and the build's folder. */
  public static void main(String[] arguments) throws IOException {
    Home home = new Home(Path.of(arguments[0]));
    Build build = new Build(Path.of(arguments[1]));
    Optional<FileLock> claim = Service.DAEMON.claim(home);
    if (claim.isPresent()) {
      try (FileLock own = claim.get();
          FileLock inUse = build.markInUse()) {
        new Daemon(home, build).run();
      }
    }
  }

  private void run() throws IOException {
    LOG.info("Started: pid {}, build {}", ProcessHandle.current().pid(), buildId);
    Runtime.getRuntime().addShutdownHook(new Thread(this::stopServing));
    ScheduledExecutorService background = Executors.newSingleThreadScheduledExecutor();
    background.execute(towns::resumeKnown);
    background.execute(() -> prune(build));
    var unused =
        background.scheduleWithFixedDelay(
            this::upkeep, UPKEEP.toSeconds(), UPKEEP.toSeconds(), TimeUnit.SECONDS);
    listener.serve(this::serve);
    // The locks are held until the process ends, which whoever closed the listener sees to.
    new Semaphore(0).acquireUninterruptibly();
  }

  private static void prune(Build build) {
    try {
      build.pruneOthers();
    } catch (IOException e) {
      LOG.warn("Old builds could not be removed: {}", Failures.describe(e));
    }
  }

  private void serve(Connection connection) {
    traffic.enter();
    try {
      Frame first = connection.receive();
      Optional<Request> request = Request.from(first);
      if (first.type() == Frame.WAKE) {
        connection.send(first);
      } else if (request.filter(this::isOurs).isPresent()) {
        execute(new Invocation(request.get(), connection));
      } else {
        // Unanswered, the client starts a daemon of its own build and asks again.
        stopServing();
        leave("replaced by another build");
      }
    } catch (IOException e) {
      LOG.debug("A client went away", e);
    } finally {
      traffic.leave();
    }
  }

  /** An agent keeps the client that it started with, and must not take the daemon back to that. */
  private boolean isOurs(Request request) {
    return request.build().equals(buildId)
        || request.environment().containsKey(Home.TOKEN_VARIABLE);
  }

  private void execute(Invocation invocation) {
    Request request = invocation.request();
    towns.noteCall(Path.of(request.directory()), request.environment());
    if (request.program().equals("bd")) {
      invocation.exit(bd.run(invocation));
      return;
    }
    AtomicBoolean stop = new AtomicBoolean();
    int code =
        GtProgram.run(
            invocation,
            new Gt(
                towns, accounts, dashboards, home, build, Release.VERSION, () -> stop.set(true)));
    if (stop.get()) {
      towns.close();
      stopServing();
      invocation.exit(code);
      leave("asked to stop");
    }
    invocation.exit(code);
  }

  private void upkeep() {
    try {
      ledgers.maintain();
      towns.maintain();
      dashboards.maintain();
    } catch (RuntimeException e) {
      LOG.warn("Upkeep failed", e);
    }
    if (!Files.exists(home.lock(Service.DAEMON))) {
      leave("its home was deleted");
    }
    if (towns.haveWork()) {
      traffic.touch();
    } else if (traffic.hasJustSettled(SETTLED)) {
      // The collector gives memory back only in a full collection, and an idle daemon causes none.
      System.gc();
    } else if (traffic.idleFor(idleLimit())) {
      stopServing();
      leave("nothing to do");
    }
  }

  private static Duration idleLimit() {
    String seconds = requireNonNullElse(System.getenv("GT_DAEMON_IDLE_SECONDS"), "");
    return seconds.matches("\\d{1,9}") ? Duration.ofSeconds(Long.parseLong(seconds)) : DEFAULT_IDLE;
  }

  /** Takes no more commands, and gives those in progress, bar the caller's, a moment to end. */
  private void stopServing() {
    listener.close();
    traffic.awaitAtMost(1, DRAIN);
    towns.sessions().sayGoodbye();
  }

  private static void leave(String why) {
    LOG.info("Stopped: {}", why);
    Runtime.getRuntime().halt(0);
  }
}

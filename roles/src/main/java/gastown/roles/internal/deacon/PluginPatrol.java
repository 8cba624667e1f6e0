package gastown.roles.internal.deacon;

import gastown.client.internal.Home;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Scripts;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.plugins.PluginFolder;
import gastown.town.internal.plugins.PluginGate;
import gastown.town.internal.post.Cadence;
import gastown.town.internal.post.Mailbox;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Looks at plugins' gates, and has those run whose gate is open. That is code, so a shut gate costs
 * nothing.
 */
public final class PluginPatrol {
  private static final Duration RESCAN = Duration.ofSeconds(2);
  private static final Duration CHECK_EVERY = Duration.ofMinutes(1);
  private static final Instant DAEMON_START =
      ProcessHandle.current().info().startInstant().orElseGet(Instant::now);

  private final Supervisor headquarters;
  private final PluginRuns runs;
  private final Map<String, Instant> nextCheck = new HashMap<>();
  private List<TownPlugin> plugins = List.of();
  private Instant nextScan = Instant.EPOCH;

  private PluginPatrol(Supervisor headquarters) {
    this.headquarters = headquarters;
    this.runs = new PluginRuns(headquarters);
  }

  public static void serve(Supervisor supervisor) {
    if (supervisor.equals(supervisor.town().headquarters())) {
      supervisor.timetable().apart("plugins", new PluginPatrol(supervisor)::pass);
    }
  }

  private List<Cadence> cadences() {
    return headquarters.rig().lastBoard().registry().cadences().stream()
        .filter(past -> past.name().startsWith(PluginRuns.KEY))
        .toList();
  }

  private Optional<Instant> pass() {
    List<Instant> times = new ArrayList<>();
    if (Instant.now().isAfter(nextScan)
        || cadences().stream()
            .anyMatch(
                past -> past.open().filter(run -> run.result().equals(Cadence.DUE)).isPresent())) {
      plugins = TownPlugin.inventory(headquarters.town()).plugins();
      nextScan = Instant.now().plus(RESCAN);
    } else {
      times.add(nextScan);
    }
    for (Cadence past : cadences()) {
      if (past.open().isPresent()) {
        headquarters.attempt(
            past.name(),
            () ->
                runs.follow(
                        past,
                        plugins.stream()
                            .filter(plugin -> plugin.key().equals(past.name()))
                            .findFirst())
                    .ifPresent(times::add));
      }
    }
    runs.tidy(cadences());
    if (headquarters.rig().pause().isEmpty()
        && !headquarters.rig().dutiesOff().contains(Duty.DEACON)) {
      plugins.stream()
          .filter(plugin -> plugin.owner().rig().pause().isEmpty())
          .forEach(
              plugin ->
                  headquarters.attempt(
                      "gate of " + plugin.key(), () -> consider(plugin).ifPresent(times::add)));
    }
    return times.stream()
        .min(
            Comparator.comparing((Instant time) -> time.isBefore(Instant.now().minusSeconds(1)))
                .thenComparing(time -> time));
  }

  /** Gives when to look at it again. */
  private Optional<Instant> consider(TownPlugin plugin) {
    Rig rig = headquarters.rig();
    Cadence past =
        plugin
            .past()
            .orElseGet(
                () ->
                    rig.ledger()
                        .write(
                            Mailbox.DEACON.address(),
                            transaction ->
                                Cadence.in(transaction.beads(), plugin.key())
                                    .orElseGet(
                                        () ->
                                            plugin
                                                .file()
                                                .firstCadence(plugin.key(), transaction.now())
                                                .put(transaction, rig.id()))));
    Instant now = Instant.now();
    Instant checkAt = nextCheck.getOrDefault(plugin.key(), Instant.EPOCH);
    Optional<Instant> next =
        plugin.file().gate().next(past).map(time -> time.isAfter(checkAt) ? time : checkAt);
    boolean mustWait =
        past.open().isPresent()
            || (!plugin.file().parallel()
                && plugins.stream()
                    .anyMatch(
                        other ->
                            !other.file().parallel()
                                && other.past().flatMap(Cadence::open).isPresent()));
    if (!mustWait
        && next.filter(now::isBefore).isEmpty()
        && isOpen(plugin, headquarters.sponsors()::deacons)) {
      new PluginFolder(plugin.owner().rig().layout()).requireTrusted();
      runs.begin(plugin);
    } else if (!mustWait
        && plugin.file().gate() instanceof PluginGate.Condition condition
        && next.filter(now::isBefore).isEmpty()) {
      nextCheck.put(
          plugin.key(), now.plus(Collections.min(List.of(CHECK_EVERY, condition.cooldown()))));
      return Optional.ofNullable(nextCheck.get(plugin.key()));
    }
    return next;
  }

  /** Whether its gate is open now. For a condition, that runs its check. */
  public static boolean isOpen(TownPlugin plugin, Supplier<Map<String, String>> environment) {
    Cadence past =
        plugin.past().orElseGet(() -> plugin.file().firstCadence(plugin.key(), Instant.now()));
    PluginGate gate = plugin.file().gate();
    if (gate instanceof PluginGate.Event event) {
      return event.trigger().equals("mail")
          ? plugin
              .owner()
              .town()
              .headquarters()
              .rig()
              .board()
              .registry()
              .inbox(Mailbox.DEACON)
              .stream()
              .anyMatch(
                  mail ->
                      mail.bead()
                          .createdAt()
                          .isAfter(
                              past.lastStart().orElse(Instant.parse(past.since())).plusMillis(1)))
          // A run that a crash of the daemon did not end stands for its next start too.
          : past.last()
              .filter(
                  run ->
                      run.endedAt() == null || Instant.parse(run.endedAt()).isAfter(DAEMON_START))
              .isEmpty();
    }
    if (gate.next(past).filter(time -> !time.isAfter(Instant.now())).isEmpty()) {
      return false;
    }
    return !(gate instanceof PluginGate.Condition condition)
        || holds(plugin, condition, environment.get());
  }

  private static boolean holds(
      TownPlugin plugin, PluginGate.Condition condition, Map<String, String> environment) {
    new PluginFolder(plugin.owner().rig().layout()).requireTrusted();
    Map<String, String> variables = new HashMap<>(environment);
    variables.putAll(plugin.variables());
    Home home = plugin.owner().town().services().home();
    variables.putAll(
        Map.of(
            "GT_HOME",
            home.root().toString(),
            "GT_ROOT",
            plugin.owner().rig().layout().top().toString()));
    variables.merge("PATH", home.bin().toString(), (own, ours) -> own + ":" + ours);
    return Scripts.ask(condition.check(), plugin.directory(), variables)
        .filter(condition::holdsFor)
        .isPresent();
  }
}

package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.Launcher;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Prompts;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Sponsors;
import gastown.roles.internal.launch.Transcripts;
import gastown.roles.internal.logbook.Logbook;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.Sessions;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs one rig's patrols: the mayor and the witness on one thread, with their steps on a pool, and
 * the refinery and the courier on one each. Any change wakes them; a slow timer is the safety net.
 */
public final class Supervisor implements AutoCloseable {
  private static final Duration SAFETY_NET = Rounds.SAFETY_NET;

  private static final int STEP_THREADS = 8;
  private static final String PATROL = "the town's ";

  private static final String COURIER = PATROL + "courier";

  private final Rig rig;
  private final Hands hands;
  private final Courier courier;
  private final Errands errands = new Errands();
  private final Forge forge = new Forge();
  private final Town town;
  private final Claim claim;
  private final Holds holds;
  private final Rounds rounds;
  private final Dispatcher dispatcher;
  private final Timetable timetable;
  private final Signal changes = new Signal();
  private final Signal passes;
  private final Set<String> busy = ConcurrentHashMap.newKeySet();

  private final Lookout lookout;
  private final Refinery refinery;
  private final LostLandings lostLandings;
  private final ScheduledThreadPoolExecutor steps = new ScheduledThreadPoolExecutor(STEP_THREADS);
  // The user's notify command may be slow, and must hold up no agent.
  private final Executor notices =
      new ThreadPoolExecutor(0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>());
  private final Executor couriers = Executors.newCachedThreadPool();
  private volatile Outlook outlook;
  private volatile long outlookMark = -1;
  private volatile boolean closed;

  Supervisor(Rig rig, Town town) {
    this.rig = rig;
    this.town = town;
    passes = town.passes();
    holds = new Holds(rig.origin().isPresent());
    rounds = new Rounds(rig.name(), changes, holds, () -> closed);
    timetable = new Timetable(rounds, PATROL, changes::raise);
    Sessions sessions = town.services().sessions();
    Sponsors sponsors = new Sponsors(rig, sessions, town.services().latestCaller());
    Logbook logbook = new Logbook(rig.layout().logbook());
    Launcher launcher = new Launcher(rig, town.services().home(), sessions, logbook);
    hands =
        new Hands(
            launcher,
            sponsors,
            new Transcripts(sessions, logbook),
            new Prompts(rig),
            new Submissions(launcher, sponsors, town::workers),
            town);
    courier = new Courier(launcher);
    lookout = new Lookout(launcher, errands, town);
    refinery = new Refinery(hands, holds, changes, () -> closed);
    lostLandings = new LostLandings(hands);
    outlook = new Outlook(observe(), false, Optional.empty());
    dispatcher = new Dispatcher(town, hands, holds, outlook.scene());
    claim = Claim.on(rig.layout());
    steps.setKeepAliveTime(1, TimeUnit.MINUTES);
    steps.allowCoreThreadTimeOut(true);
  }

  void start() {
    rig.onChange(changes::raise);
    rounds.repeat(PATROL + Duty.WITNESS.label(), this::patrol, this::publish);
    patrol(
        Duty.REFINERY,
        () -> refinery.pass().orElseGet(() -> lookout.settings().time(Setting.POLL_INTERVAL)));
    rounds.repeat(COURIER, () -> courier.pass(couriers).orElse(SAFETY_NET), mark -> {});
  }

  /** Runs the pass, on a thread of its own, after every change and after the time that it gives. */
  public void patrol(Duty duty, Supplier<Duration> pass) {
    rounds.repeat(PATROL + duty.label(), pass, mark -> {});
  }

  public Timetable timetable() {
    return timetable;
  }

  /**
   * Takes a step of a patrol's own, unless it failed a moment ago. Gives the reason if it keeps
   * failing.
   */
  public Optional<String> attempt(String what, Runnable step) {
    if (!holds.waiting(Instant.now()).contains(PATROL + what)) {
      holds.attempt(PATROL + what, step);
    }
    return Optional.ofNullable(holds.stuck().get(PATROL + what));
  }

  private void publish(long mark) {
    String own = PATROL + Duty.WITNESS.label();
    outlook =
        outlook.troubledBy(
            Stream.of(own, PATROL + Duty.REFINERY.label())
                .map(holds.stuck()::get)
                .filter(Objects::nonNull)
                .findFirst());
    if (holds.stuck().containsKey(own)) {
      dispatcher.yieldSlots();
    }
    outlookMark = holds.has(own) && outlook.trouble().isEmpty() ? outlookMark : mark;
    passes.raise();
  }

  private Duration patrol() {
    attempt("look at its landings", () -> lostLandings.look(rig.board(), Instant.now()));
    Scene scene = observe();
    List<Step> wanted =
        Stream.of(Witness.decide(scene), Crew.decide(scene), Alarms.decide(scene))
            .flatMap(List::stream)
            .toList();
    wanted.stream().filter(step -> !(step instanceof Step.Start)).forEach(this::begin);
    Set<String> inSight =
        scene.worktrees().stream()
            .map(Scene::worktreeKey)
            .collect(Collectors.toCollection(HashSet::new));
    scene.sessions().forEach(session -> inSight.add(Shift.of(session).bead()));
    holds.retain(
        key ->
            Stream.of(PATROL, Crew.key(""), Alarms.key("")).anyMatch(key::startsWith)
                || inSight.contains(key)
                || rig.board().job(key).isPresent());
    outlook = new Outlook(scene, true, outlook.trouble());
    boolean dispatching = dispatcher.pass(scene, lookout.settings().townCap());
    // Not before: the pass may have moved a bead to another machine, or back to the queue.
    wanted.stream().filter(Step.Start.class::isInstance).forEach(this::begin);
    hands.sponsors().prune(lookout.settings());
    outlook = new Outlook(scene, dispatching, Optional.empty());
    return Stream.of(
            lookout.deadlines(), Limits.deadlines(scene), Stream.of(scene.now().plus(SAFETY_NET)))
        .flatMap(times -> times)
        .filter(scene.now()::isBefore)
        .min(Comparator.naturalOrder())
        .map(time -> Duration.between(Instant.now(), time))
        .orElseThrow();
  }

  private Scene observe() {
    Set<String> unavailable = new HashSet<>(busy);
    unavailable.addAll(holds.waiting(Instant.now()));
    unavailable.removeIf(key -> key.startsWith(PATROL));
    Map<String, String> stuck = new HashMap<>(holds.stuck());
    stuck.putAll(refinery.spared());
    return lookout.look(unavailable, stuck);
  }

  private void begin(Step step) {
    if (busy.add(step.key())) {
      (step instanceof Step.Notify ? notices : steps).execute(() -> take(step));
    }
  }

  private void take(Step step) {
    try {
      holds.attempt(step.key(), () -> step.takeWith(hands));
    } finally {
      busy.remove(step.key());
      changes.raise();
    }
  }

  /** What a pass that begins after this call sees. */
  public Outlook freshOutlook() {
    changes.raise();
    long wanted = changes.mark();
    for (long mark = passes.mark(); outlookMark < wanted && !closed; mark = passes.mark()) {
      passes.awaitAfter(mark, SAFETY_NET);
    }
    return outlook;
  }

  /**
   * The same without a further pass, if nothing has happened since the last. No event tells that a
   * chat program has come to rest.
   */
  public Outlook currentOutlook() {
    Outlook last = outlook;
    boolean current =
        rig.ledger().read().equals(last.scene().board().beads())
            && outlookMark == changes.mark()
            && last.scene()
                .everyone()
                .noneMatch(agent -> agent.isPreset() && agent.readsTerminal());
    return current ? outlook : freshOutlook();
  }

  /** What the latest pass saw; {@link #passes} tells of the next. */
  public Outlook outlook() {
    return outlook;
  }

  public Signal passes() {
    return passes;
  }

  public void wake() {
    changes.raise();
  }

  public void retryHeld() {
    holds.clear();
    refinery.forgetRedTargets();
    forge.retry();
    changes.raise();
  }

  /** Gives an agent that is about to say its last word time to end by itself. */
  public void letFinish(Session session) {
    lookout.letFinish(session);
  }

  /** The agent has ended its turn, and will not end by itself. */
  public void noteFinished(Session session) {
    lookout.noteFinished(session);
    changes.raise();
  }

  public Optional<Instant> heartbeat(Duty duty) {
    return rounds.heartbeat(PATROL + duty.label());
  }

  Set<String> discarded() {
    return lookout.discarded();
  }

  public Rig rig() {
    return rig;
  }

  /** For a patrol that must not fail because they are broken: whatever it starts says so. */
  public Settings lastReadableSettings() {
    return lookout.settings();
  }

  public Town town() {
    return town;
  }

  Dispatcher dispatcher() {
    return dispatcher;
  }

  public Sponsors sponsors() {
    return hands.sponsors();
  }

  public Submissions submissions() {
    return hands.submissions();
  }

  public Transcripts transcripts() {
    return hands.transcripts();
  }

  public Launcher launcher() {
    return hands.launcher();
  }

  public Prompts prompts() {
    return hands.prompts();
  }

  public Courier courier() {
    return courier;
  }

  public Forge forge() {
    return forge;
  }

  public Errands errands() {
    return errands;
  }

  /** Waits for a pass that sees the condition. False if it is given up on first. */
  public boolean await(
      Predicate<Outlook> condition, Duration patience, CompletableFuture<?> interruption) {
    Instant deadline = Instant.now().plus(patience);
    var unused = interruption.thenRun(passes::raise);
    long mark = passes.mark();
    for (Outlook seen = freshOutlook(); !condition.test(seen); seen = outlook) {
      if (closed) {
        throw new Refusal("The daemon was stopped. Agents go on; run the command again.");
      }
      if (interruption.isDone() || !Instant.now().isBefore(deadline)) {
        return false;
      }
      passes.awaitAfter(
          mark, Collections.min(List.of(Duration.between(Instant.now(), deadline), SAFETY_NET)));
      mark = passes.mark();
    }
    return true;
  }

  public boolean await(Predicate<Outlook> condition, Duration patience) {
    return await(condition, patience, new CompletableFuture<>());
  }

  public boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    closed = true;
    changes.raise();
    passes.raise();
    claim.release();
  }

  /** For a rig that is gone: ends its sessions too. */
  void abandon() {
    close();
    rig.close();
    for (Presence session : launcher().present()) {
      launcher().host().stop(session.id());
      launcher().host().forget(session.id());
    }
  }
}

package gastown.roles.internal;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Ids;
import gastown.formulas.internal.molecules.Gates;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Convoy;
import gastown.town.internal.post.Cooldown;
import gastown.town.internal.post.Integration;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Follows some beads until nothing more can move. Watching changes nothing about the work. */
public final class Watch {
  public enum End {
    SETTLED,
    TIMED_OUT,
    INTERRUPTED
  }

  public record Result(End end, Summary summary) {}

  private static final Duration SAFETY_NET = Duration.ofSeconds(30);

  private static final Duration LONGEST_REST = Duration.ofMillis(100);

  private record Seen(Bead bead, Optional<Work> work) {}

  private final Town town;
  private final List<String> ids;
  private final Map<String, Seen> seen = new HashMap<>();

  public Watch(Town town, List<String> ids) {
    this.town = town;
    this.ids = ids;
  }

  /**
   * The beads that typed ids stand for; none stands for the latest sling and every unfinished one.
   */
  public static List<String> resolve(Supervisor here, List<String> typed) {
    if (typed.isEmpty()) {
      return slungLately(here.town());
    }
    Tracking tracking = new Tracking(here.town());
    return typed.stream()
        .flatMap(
            id -> {
              Supervisor holder = new Locator(here).ofBead(id);
              Bead bead = Ids.forReading(holder.rig().ledger().read(), id);
              return Convoy.of(bead)
                  .map(
                      convoy ->
                          convoy
                              .swarm()
                              .flatMap(swarm -> here.town().find(swarm.epic()))
                              .map(Watch::partsOf)
                              .orElseGet(() -> tracking.idsOf(convoy).stream()))
                  .orElseGet(() -> partsOf(new Town.Held(holder, bead)));
            })
        .distinct()
        .toList();
  }

  /** An epic counts itself only if its branch is landing, or will by itself. */
  private static Stream<String> partsOf(Town.Held held) {
    Rig rig = held.supervisor().rig();
    Bead bead = held.bead();
    Beads beads = rig.ledger().read();
    boolean itself =
        !bead.isGroup()
            || Work.of(bead).isPresent()
            || (Integration.in(beads, bead.id()).isPresent()
                && rig.settings().forShowing().flag(Setting.INTEGRATION_AUTO_LAND));
    Stream<Bead> tasks =
        !bead.isGroup()
            ? Stream.empty()
            : beads.descendants(bead.id()).stream()
                .filter(
                    task -> Job.isTask(task) && (!task.isClosed() || Work.of(task).isPresent()));
    return Stream.concat(tasks, Stream.of(bead).filter(any -> itself)).map(Bead::id);
  }

  private static List<String> slungLately(Town town) {
    List<Job> jobs =
        town.rigs().stream()
            .map(Supervisor::rig)
            .flatMap(
                rig ->
                    rig.ledger().glance().all().stream()
                        .flatMap(
                            bead ->
                                Work.of(bead)
                                    .filter(work -> work.town().equals(rig.id()))
                                    .map(work -> new Job(bead, work))
                                    .stream()))
            .sorted(Job.IN_TURN)
            .toList();
    Set<String> slings = new HashSet<>();
    jobs.stream()
        .map(job -> job.work().order().sling())
        .max(Comparator.naturalOrder())
        .ifPresent(slings::add);
    jobs.stream()
        .filter(job -> !job.work().finished())
        .forEach(job -> slings.add(job.work().order().sling()));
    return jobs.stream()
        .filter(job -> slings.contains(job.work().order().sling()))
        .map(Job::id)
        .toList();
  }

  /** Gives {@code progress} a summary at the start, and whenever a bead has changed. */
  public Result until(
      Optional<Duration> timeout, CompletableFuture<?> interruption, Consumer<Summary> progress) {
    Instant deadline = timeout.map(Instant.now()::plus).orElse(Instant.MAX);
    var unused = interruption.thenRun(town.passes()::raise);
    concerned().keySet().forEach(Supervisor::retryHeld);
    long mark = town.passes().mark();
    Map<Supervisor, Outlook> outlooks = look(Supervisor::freshOutlook);
    long blocked = 0;
    boolean confirming = false;
    while (true) {
      if (town.headquarters().isClosed()) {
        throw new Refusal(
            "The daemon was stopped. Agents go on; `gt wait` starts it again and watches.");
      }
      Instant began = Instant.now();
      long blockedBefore = blocked;
      blocked = outlooks.values().stream().mapToLong(Watch::obstacles).sum();
      boolean changed = refresh(outlooks);
      if (changed || blocked != blockedBefore) {
        progress.accept(summary(outlooks));
      }
      boolean still = !anyMoves(outlooks);
      Instant now = Instant.now();
      if (still && confirming && !changed) {
        return result(End.SETTLED, outlooks);
      }
      confirming = still;
      if (still) {
        // What has just landed may start more: in another rig, in a convoy, or as an epic's
        // landing.
        Stream.concat(outlooks.keySet().stream(), Stream.of(town.headquarters()))
            .distinct()
            .forEach(rig -> rig.timetable().catchUp());
      } else if (interruption.isDone() || !now.isBefore(deadline)) {
        return result(interruption.isDone() ? End.INTERRUPTED : End.TIMED_OUT, outlooks);
      } else {
        rest(Duration.between(began, now));
        town.passes()
            .awaitAfter(
                mark, Collections.min(List.of(SAFETY_NET, Duration.between(now, deadline))));
      }
      mark = town.passes().mark();
      outlooks = look(still ? Supervisor::freshOutlook : Supervisor::outlook);
    }
  }

  /** A look costs as much as there are beads, and a busy town would ask for a hundred a second. */
  private static void rest(Duration look) {
    LockSupport.parkNanos(Math.min(look.multipliedBy(50).toNanos(), LONGEST_REST.toNanos()));
  }

  private static long obstacles(Outlook outlook) {
    return outlook.scene().everyone().filter(agent -> agent.dialog().isPresent()).count()
        + outlook.scene().board().registry().cooldowns().stream()
            .mapToLong(Cooldown::strikes)
            .sum();
  }

  private Map<Supervisor, Outlook> look(Function<Supervisor, Outlook> how) {
    Map<Supervisor, Outlook> outlooks = new LinkedHashMap<>();
    concerned().keySet().forEach(rig -> outlooks.put(rig, how.apply(rig)));
    return outlooks;
  }

  private boolean anyMoves(Map<Supervisor, Outlook> outlooks) {
    return concerned().entrySet().stream()
        .anyMatch(
            part ->
                outlooks
                    .getOrDefault(part.getKey(), part.getKey().outlook())
                    .anyMoves(part.getValue()));
  }

  /** The watched beads by rig, with those of other rigs that they wait for. */
  private Map<Supervisor, List<String>> concerned() {
    if (!town.isInstalled()) {
      return Map.of(town.headquarters(), ids);
    }
    Map<Supervisor, List<String>> parts = new LinkedHashMap<>();
    Set<String> known = new HashSet<>(ids);
    for (Deque<String> pending = new ArrayDeque<>(ids); !pending.isEmpty(); ) {
      town.find(pending.remove())
          .ifPresent(
              held -> {
                Board board = held.supervisor().rig().lastBoard();
                parts
                    .computeIfAbsent(held.supervisor(), any -> new ArrayList<>())
                    .add(held.bead().id());
                board
                    .job(held.bead().id())
                    .filter(job -> job.stage() instanceof Stage.Queued)
                    .stream()
                    .flatMap(
                        job ->
                            job.waitsFor(board.beads()).stream()
                                .map(
                                    id ->
                                        board
                                            .beads()
                                            .find(id)
                                            .flatMap(Gates::awaitedBead)
                                            .orElse(id)))
                    .filter(known::add)
                    .forEach(pending::add);
              });
    }
    return parts;
  }

  private Result result(End end, Map<Supervisor, Outlook> outlooks) {
    return new Result(
        end,
        summary(outlooks)
            .withCosts(
                outlooks.keySet().stream()
                    .flatMap(rig -> rig.launcher().logbook().all().stream())));
  }

  private boolean refresh(Map<Supervisor, Outlook> outlooks) {
    boolean changed = false;
    for (String id : ids) {
      Seen before = seen.get(id);
      Optional<Bead> bead =
          outlooks.values().stream()
              .flatMap(outlook -> outlook.scene().board().beads().find(id).stream())
              .findFirst()
              .filter(now -> before == null || !before.bead().equals(now));
      if (bead.isPresent()) {
        seen.put(id, new Seen(bead.get(), Work.of(bead.get())));
        changed = true;
      }
    }
    return changed;
  }

  private Summary summary(Map<Supervisor, Outlook> outlooks) {
    List<Bead> beads =
        ids.stream().map(seen::get).filter(Objects::nonNull).map(Seen::bead).toList();
    return Summary.of(
        List.copyOf(outlooks.values()), beads, bead -> requireNonNull(seen.get(bead.id())).work());
  }
}

package gastown.roles.internal.patrol;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Readiness;
import gastown.formulas.internal.molecules.Molecule;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.town.internal.Duty;
import gastown.town.internal.post.Member;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides which queued beads start now, and where. */
final class Mayor {
  /** {@code polecat} is the bead's own if it has been dispatched before. */
  record Assignment(Job job, String polecat) {}

  /** {@code slots} is the rig's share once the assignments have been made. */
  record Decision(List<Assignment> assignments, Slots slots) {}

  private final Scene scene;
  private final Placing placing;
  private final Slots.Neighbours neighbours;
  private final Map<String, String> occupying;
  private final Map<String, Integer> perSling = new HashMap<>();
  private final Map<String, Integer> starting = new HashMap<>();
  private final Map<String, Integer> wanted = new HashMap<>();
  private final Set<String> takenMembers = new HashSet<>();

  private Mayor(Scene scene, Slots.Neighbours neighbours, Placing placing) {
    this.placing = placing;
    this.scene = scene;
    this.neighbours = neighbours;
    this.occupying = occupants(scene);
    occupying.values().forEach(sling -> perSling.merge(sling, 1, Integer::sum));
  }

  static Decision decide(Scene scene, Slots.Neighbours neighbours, Placing placing) {
    if (scene.pause().isPresent()
        || scene.policy().off().contains(Duty.DISPATCH)
        || scene.policy().off().contains(Duty.POLECATS)) {
      return new Decision(List.of(), slotsInUse(scene, placing));
    }
    Mayor mayor = new Mayor(scene, neighbours, placing);
    Supplier<String> freeNames = freeNames(scene);
    List<Assignment> assignments = new ArrayList<>();
    queue(scene).forEach(job -> mayor.assign(job, freeNames).ifPresent(assignments::add));
    return new Decision(assignments, shared(scene, mayor.occupying, mayor.wanted, placing));
  }

  static Slots slotsInUse(Scene scene, Placing placing) {
    return scene.pause().isPresent() || scene.policy().off().contains(Duty.POLECATS)
        ? Slots.NONE
        : shared(scene, occupants(scene), Map.of(), placing);
  }

  /** Work that is stuck must not keep other rigs from theirs. */
  private static Slots shared(
      Scene scene, Map<String, String> occupying, Map<String, Integer> wanted, Placing placing) {
    Map<String, String> moving = new HashMap<>(occupying);
    moving.keySet().removeAll(scene.stuck().keySet());
    return new Slots(moving, wanted, Map.copyOf(placing.berthOfBead()));
  }

  /**
   * With each bead's sling. A polecat keeps its slot until its session has been filed away, and its
   * cost is known.
   */
  private static Map<String, String> occupants(Scene scene) {
    return Stream.concat(
            scene.sessions().stream()
                .map(Shift::of)
                .filter(shift -> shift.role() == Role.POLECAT)
                .map(Shift::bead),
            scene.board().jobs().stream()
                .filter(job -> job.stage() instanceof Stage.Working)
                .map(Job::id))
        .collect(
            Collectors.toMap(
                id -> id,
                id ->
                    scene.board().beads().find(id).flatMap(bead -> slingOf(scene, bead)).orElse(id),
                (one, same) -> one,
                HashMap::new));
  }

  private Optional<Assignment> assign(Job job, Supplier<String> freeNames) {
    Order order = job.work().order();
    int townLimit =
        Math.min(neighbours.townCap(), Math.max(scene.policy().usualPolecats(), order.parallel()));
    int ofSling = perSling.getOrDefault(order.sling(), 0);
    boolean room =
        occupying.size() < Math.min(scene.policy().cap(), townLimit)
            && ofSling < order.parallel()
            && townLimit > wanted.getOrDefault(Slots.TOWN, 0)
            && !wanted.containsKey(order.sling());
    if (!room
        || occupying.containsKey(job.id())
        || !isAllowed(scene, job, starting.getOrDefault(order.sling(), 0))) {
      return Optional.empty();
    }
    Optional<Member> member = Routing.agentFor(scene, job, takenMembers);
    if ((member.isEmpty() && Routing.boundTo(job).isPresent())
        || mustWait(order.sling(), ofSling, order.parallel())
        || mustWait(Slots.TOWN, occupying.size(), townLimit)
        || lacksBerth(job, member)) {
      return Optional.empty();
    }
    occupying.put(job.id(), order.sling());
    perSling.merge(order.sling(), 1, Integer::sum);
    starting.merge(order.sling(), 1, Integer::sum);
    member.map(Member::name).ifPresent(takenMembers::add);
    return Optional.of(
        new Assignment(
            job,
            member
                .map(Member::worktree)
                .or(() -> Optional.ofNullable(job.work().seat()).map(Seat::polecat))
                .orElseGet(freeNames)));
  }

  /** Takes one if not. A named agent has its own. */
  private boolean lacksBerth(Job job, Optional<Member> member) {
    boolean lacks = member.isEmpty() && !placing.place(job);
    if (lacks) {
      wanted.put(Slots.BERTH, 0);
    }
    return lacks;
  }

  /** Notes it if so, for the other rigs to see. */
  private boolean mustWait(String key, int own, int limit) {
    boolean room = neighbours.leaveRoom(key, own, limit);
    if (!room) {
      wanted.put(key, limit);
    }
    return !room;
  }

  private static boolean isAllowed(Scene scene, Job job, int starting) {
    return !scene.unavailable().contains(job.id())
        && canStart(scene, job)
        && Limits.delay(scene, job).isEmpty()
        && Limits.overBudget(scene, job, starting).isEmpty();
  }

  static boolean canStart(Scene scene, Job job) {
    return Readiness.isReady(scene.board().beads(), job.bead(), scene.now())
        && (job.bead().text(Molecule.ATTACHED).isEmpty()
            || job.waitsFor(scene.board().beads()).isEmpty());
  }

  private static Optional<String> slingOf(Scene scene, Bead bead) {
    return scene
        .board()
        .job(bead.id())
        .map(Job::work)
        .or(() -> Work.of(bead))
        .map(work -> work.order().sling());
  }

  /** Work that was sent back goes first: it grows staler with every landing. */
  private static List<Job> queue(Scene scene) {
    return scene.board().jobs().stream()
        .filter(job -> job.stage() instanceof Stage.Queued)
        .sorted(Comparator.comparing(job -> job.work().seat() == null))
        .toList();
  }

  private static Supplier<String> freeNames(Scene scene) {
    Set<String> taken = scene.reservedNames();
    taken.addAll(scene.worktrees());
    Stream<String> fresh =
        IntStream.iterate(1, number -> number + 1)
            .mapToObj(Seat::polecatName)
            .filter(name -> !taken.contains(name) && !taken.contains(Seat.reviewWorktreeOf(name)));
    // One that is still being cleared is worth the moment's wait, as its caches are warm.
    Iterator<String> spare =
        scene.spareWorktrees().stream()
            .filter(name -> !scene.stuck().containsKey(Scene.worktreeKey(name)))
            .toList()
            .iterator();
    Iterator<String> made =
        fresh.filter(name -> !scene.unavailable().contains(Scene.worktreeKey(name))).iterator();
    return () -> spare.hasNext() ? spare.next() : made.next();
  }
}

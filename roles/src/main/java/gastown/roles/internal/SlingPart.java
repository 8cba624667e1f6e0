package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Delivery;
import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Agent;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Integration;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Order;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One rig's part of a sling, checked and ready to be written.
 *
 * @param problem why its agents cannot run
 */
public record SlingPart(
    Supervisor supervisor,
    Order order,
    Sponsor sponsor,
    Function<Transaction, List<Sling.Item>> queue,
    List<Sling.Item> planned,
    List<String> warnings,
    Optional<String> problem) {
  private static final Duration FETCH_PATIENCE = Duration.ofSeconds(30);

  /** {@code prelude} puts beads into the rig's ledger first, in the same transaction. */
  public static SlingPart of(
      Supervisor supervisor,
      Sponsor sponsor,
      SlingRequest request,
      Instant slungAt,
      Consumer<Transaction> prelude) {
    return of(supervisor, sponsor, request, slungAt, prelude, true);
  }

  /** For a patrol, which neither waits for the remote nor asks it again and again. */
  public static SlingPart asOfLastFetch(
      Supervisor supervisor, Sponsor sponsor, SlingRequest request, Instant slungAt) {
    return of(supervisor, sponsor, request, slungAt, transaction -> {}, false);
  }

  private static SlingPart of(
      Supervisor supervisor,
      Sponsor sponsor,
      SlingRequest request,
      Instant slungAt,
      Consumer<Transaction> prelude,
      boolean fetch) {
    Rig rig = supervisor.rig();
    if (rig.hold().isPresent()) {
      throw new Refusal("Nothing was slung: " + rig.pause().orElse(""));
    }
    Settings settings = rig.settings().current();
    Order order = request.toOrder(settings, slungAt);
    Landings landings = Landings.of(rig, sponsor.environment());
    BiFunction<Beads, Bead, Order> orderOf =
        (beads, bead) ->
            landings.aimed(
                beads,
                bead.parents(),
                cast(
                    settings,
                    request,
                    bead,
                    aimed(settings, request, Integration.above(beads, bead), order)),
                request.onto().isPresent());
    Function<Transaction, List<Sling.Item>> queue =
        transaction -> {
          prelude.accept(transaction);
          return new Queueing(rig, request, order, orderOf, transaction).queue();
        };
    Transaction rehearsal =
        new Transaction(rig.ledger().read(), sponsor.identity().name(), Instant.now());
    List<Sling.Item> planned = queue.apply(rehearsal);
    List<Order> orders =
        planned.stream()
            .filter(item -> item.outcome() == Sling.Outcome.QUEUED)
            .map(item -> orderOf.apply(rehearsal.beads(), item.bead()))
            .distinct()
            .toList();
    List<String> warnings = new ArrayList<>(request.backlog().warnings());
    if (fetch && !orders.isEmpty()) {
      orders.forEach(one -> supervisor.forge().vet(one, sponsor));
      fetch(rig, sponsor, orders.stream().anyMatch(one -> one.proposal() != null))
          .ifPresent(warnings::add);
    }
    (orders.isEmpty() ? List.of(order) : orders)
        .stream()
            .flatMap(one -> Stream.of(one.target(), one.start()))
            .distinct()
            .forEach(branch -> Sling.requireTarget(rig, branch));
    SlingWarnings doubts = new SlingWarnings(rig, settings, order);
    warnings.addAll(doubts.about(request, planned, bead -> orderOf.apply(rehearsal.beads(), bead)));
    return new SlingPart(
        supervisor,
        order,
        sponsor,
        queue,
        planned,
        warnings,
        orders.stream()
            .flatMap(one -> Sling.agentProblem(supervisor, settings, one, sponsor).stream())
            .findFirst());
  }

  private static Order aimed(
      Settings settings, SlingRequest request, Optional<Integration> epic, Order order) {
    return epic.filter(any -> request.onto().isEmpty())
        .map(
            found ->
                order.between(
                    settings.flag(Setting.START_FROM_INTEGRATION) ? found.branch() : found.base(),
                    settings.flag(Setting.LAND_ON_INTEGRATION) ? found.branch() : found.base()))
        .orElse(order);
  }

  /** A step may name its agent, and its model's tier. The sling's own flags come first. */
  private static Order cast(Settings settings, SlingRequest request, Bead bead, Order order) {
    boolean reviewed = Delivery.of(bead) != Delivery.REPORT;
    if (bead.text(Bead.FORMULA).isEmpty()
        || request.assignee().isPresent()
        || request.model().isPresent()) {
      return order.castAs(order.agent(), order.model(), reviewed);
    }
    Agent agent =
        settings.agent(
            request.agent().isPresent() || bead.text("agent").isEmpty()
                ? order.agent()
                : bead.text("agent"));
    return order.castAs(
        agent.name(),
        settings
            .modelOf(bead.text("tier"), agent)
            .orElse(agent.name().equals(order.agent()) ? order.model() : null),
        reviewed);
  }

  /** Being offline must not keep work from starting. Gives the warning if it is. */
  public static Optional<String> fetch(Rig rig, Sponsor sponsor) {
    return fetch(rig, sponsor, Landings.areByPullRequest(rig.settings().forShowing()));
  }

  private static Optional<String> fetch(Rig rig, Sponsor sponsor, boolean proposing) {
    Git git = sponsor.git(rig.layout().root(), sponsor.identity().name());
    try {
      if (proposing || rig.origin().isPresent()) {
        rig.remote().fetch(git, FETCH_PATIENCE);
      }
      rig.followOrigin(git);
      return Optional.empty();
    } catch (Refusal | GitException e) {
      return Optional.of(
          Failures.describe(e)
              + " Work starts from the last fetch, and lands once the remote answers.");
    }
  }

  /** A dry run tells of what a real one would refuse. */
  Stream<String> told(boolean dryRun) {
    return Stream.concat(warnings.stream(), problem.filter(any -> dryRun).stream());
  }

  public void requireNoProblem() {
    if (problem.isPresent()) {
      throw new Refusal(problem.get() + " Nothing was slung.");
    }
  }

  /** Queues the work as one transaction. */
  public List<Sling.Item> write(String actor) {
    return supervisor
        .sponsors()
        .sponsoring(order.sling(), sponsor, () -> supervisor.rig().ledger().write(actor, queue));
  }
}

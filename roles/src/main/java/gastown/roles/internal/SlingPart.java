package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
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

  /** {@code adopted} are beads of the headquarters that move into the rig's ledger. */
  public static SlingPart of(
      Supervisor supervisor,
      Sponsor sponsor,
      SlingRequest request,
      Instant slungAt,
      List<Bead> adopted) {
    Rig rig = supervisor.rig();
    if (rig.hold().isPresent()) {
      throw new Refusal("Nothing was slung: " + rig.pause().orElse(""));
    }
    Settings settings = rig.settings().current();
    Order order = request.toOrder(settings, slungAt);
    BiFunction<Beads, Bead, Order> orderOf =
        (beads, bead) ->
            Integration.above(beads, bead)
                .filter(any -> request.onto().isEmpty())
                .map(
                    epic ->
                        order.between(
                            settings.flag(Setting.START_FROM_INTEGRATION)
                                ? epic.branch()
                                : epic.base(),
                            settings.flag(Setting.LAND_ON_INTEGRATION)
                                ? epic.branch()
                                : epic.base()))
                .orElse(order);
    Function<Transaction, List<Sling.Item>> queue =
        transaction -> {
          adopted.stream()
              .filter(bead -> transaction.beads().find(bead.id()).isEmpty())
              .forEach(transaction::store);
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
    if (!orders.isEmpty()) {
      fetch(rig, sponsor).ifPresent(warnings::add);
    }
    Stream.concat(Stream.of(order), orders.stream())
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
        orders.isEmpty() ? Optional.empty() : Sling.agentProblem(rig, settings, order, sponsor));
  }

  /** Being offline must not keep work from starting. Gives the warning if it is. */
  public static Optional<String> fetch(Rig rig, Sponsor sponsor) {
    Git git = sponsor.git(rig.layout().root(), sponsor.identity().name());
    try {
      rig.origin().ifPresent(origin -> origin.fetch(git, FETCH_PATIENCE));
      rig.followOrigin(git);
      return Optional.empty();
    } catch (Refusal | GitException e) {
      return Optional.of(
          Failures.describe(e)
              + " Work starts from the last fetch, and lands once the remote answers.");
    }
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

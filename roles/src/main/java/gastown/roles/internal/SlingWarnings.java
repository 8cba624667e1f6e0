package gastown.roles.internal;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Link;
import gastown.formulas.internal.Delivery;
import gastown.sessions.internal.agents.Dialect;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.TestCommands;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.terms.Budget;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a person should know about their sling, though it can go ahead. */
record SlingWarnings(Rig rig, Settings settings, Order order) {
  List<String> about(
      SlingRequest request, List<Sling.Item> planned, Function<Bead, Order> orderOf) {
    List<String> warnings = new ArrayList<>(settings.warnings());
    warnings.addAll(aboutLimits(request));
    underOtherOrders(planned, orderOf).ifPresent(warnings::add);
    List<Bead> queued =
        planned.stream()
            .filter(item -> item.outcome() == Sling.Outcome.QUEUED)
            .map(Sling.Item::bead)
            .toList();
    queued.stream()
        .flatMap(bead -> needsWorkElsewhere(bead, orderOf.apply(bead)))
        .findFirst()
        .ifPresent(warnings::add);
    if (queued.stream()
            .anyMatch(
                bead ->
                    Delivery.of(bead) != Delivery.REPORT && orderOf.apply(bead).proposal() == null)
        && !order.noMerge()
        && !order.untested()
        && settings.text(Setting.TEST_COMMAND).isEmpty()) {
      warnings.add(
          "no test command is set, so work lands untested. Set one with `gt config set %smerge_queue.test_command \"%s\"`."
              .formatted(
                  rig.origin().isPresent() ? "--rig " + rig.name() + " " : "",
                  TestCommands.suggest(rig.layout().root()).orElse("COMMAND")));
    }
    return warnings;
  }

  /** A limit that cannot be measured is refused if this sling asks for it. */
  private List<String> aboutLimits(SlingRequest request) {
    List<String> warnings = new ArrayList<>();
    Optional<Dialect> cli =
        settings.agent(order.agent()).dialect().filter(any -> order.assignee() == null);
    Predicate<Budget> blind =
        budget ->
            (budget.usd() != null && cli.filter(Dialect::reportsMoney).isEmpty())
                || (budget.tokens() != null && cli.isEmpty());
    String problem =
        "the budget counts money or tokens that %s does not report for a bead. Limit %stime or attempts instead."
            .formatted(
                requireNonNullElse(order.assignee(), order.agent()),
                cli.isPresent() ? "tokens, " : "");
    if (request.budget().filter(blind).isPresent()) {
      throw new Refusal(problem);
    }
    if (!order.agent().equals(new Shell().name())
        && Stream.concat(
                Stream.ofNullable(order.budget()), Stream.of(settings.budget(Setting.BEAD_BUDGET)))
            .anyMatch(blind)) {
      warnings.add(problem);
    }
    if (request.parallel().filter(asked -> asked > settings.polecatCap()).isPresent()) {
      warnings.add(
          "max_workers or scheduler.max_polecats allows only "
              + settings.polecatCap()
              + " polecats at once.");
    }
    rig.dutiesOff().stream()
        .filter(duty -> duty != Duty.DEACON)
        .sorted()
        .map(duty -> duty.excuse(rig.dutiesOff()))
        .distinct()
        .forEach(warnings::add);
    if (!settings.flag(Setting.RUN_TESTS) && !settings.text(Setting.TEST_COMMAND).isEmpty()) {
      warnings.add("merge_queue.run_tests is false, so work lands untested.");
    }
    return warnings;
  }

  private static Optional<String> underOtherOrders(
      List<Sling.Item> planned, Function<Bead, Order> orderOf) {
    return planned.stream()
        .filter(
            item ->
                item.outcome() == Sling.Outcome.UNDER_WAY
                    && Work.of(item.bead())
                        .filter(work -> !work.order().asksTheSameAs(orderOf.apply(item.bead())))
                        .isPresent())
        .findFirst()
        .map(
            item ->
                "work that is under way, such as %s, keeps the agents, models, target and limit of its own sling. To start it anew: `bd close`, `bd reopen`, `gt sling`."
                    .formatted(item.bead().id()));
  }

  private Stream<String> needsWorkElsewhere(Bead bead, Order own) {
    return Link.down(rig.ledger().read(), bead).stream()
        .filter(link -> link.edge().blocks())
        .flatMap(
            link ->
                Work.of(link.other())
                    .filter(
                        work ->
                            work.town().equals(rig.id())
                                && !work.order().target().equals(own.start()))
                    .filter(
                        work ->
                            work.underWay()
                                || (work.stage() instanceof Stage.Landed landed
                                    && !rig.target(own.start()).has(landed.merge())
                                    && !rig.target(own.start()).has(landed.commit())))
                    .map(
                        work ->
                            "this work needs %s, which is for the branch %s. It will start without those changes unless you merge them into %s."
                                .formatted(link.other().id(), work.order().target(), own.start()))
                    .stream());
  }
}

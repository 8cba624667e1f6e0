package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Status;
import gastown.beads.internal.Transaction;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Convoy;
import gastown.town.internal.post.Member;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.terms.Terms;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Work;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code gt sling} did, or with {@code dryRun} would do. */
public record Sling(
    boolean dryRun, Order order, List<Item> items, List<String> convoys, List<String> warnings) {
  /**
   * How to go about it.
   *
   * @param rig the rig that was named, which takes the backlog, and any bead of the headquarters
   * @param convoy whether the beads that no convoy has get a new one
   */
  public record Manner(
      Optional<Supervisor> rig, boolean convoy, boolean dryRun, Optional<Prelude> prelude) {
    public Manner(Optional<Supervisor> rig, boolean convoy, boolean dryRun) {
      this(rig, convoy, dryRun, Optional.empty());
    }

    public static final Manner USUAL = new Manner(Optional.empty(), true, false);
  }

  /**
   * Beads that are poured in the sling's own transaction. The {@code subjects} are slung, and may
   * be among them.
   */
  public record Prelude(List<Town.Held> subjects, Consumer<Transaction> edit) {
    public List<String> ids() {
      return subjects.stream().map(held -> held.bead().id()).toList();
    }

    public Prelude and(Prelude other) {
      return new Prelude(
          Stream.concat(subjects.stream(), other.subjects.stream()).toList(),
          edit.andThen(other.edit));
    }
  }

  public enum Outcome {
    QUEUED,
    UNDER_WAY,
    /** It was not named, so it is not tried again. */
    ESCALATED,
    CLOSED,
    /** Somebody has claimed it or put it off. */
    HELD;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** {@code created} is set if a backlog's task became this bead just now. */
  public record Item(Bead bead, Outcome outcome, boolean created, List<String> waitsFor) {}

  /**
   * Queues the work, as one transaction for each rig. Everything is checked before anything is
   * written.
   */
  public static Sling of(Supervisor here, Caller caller, SlingRequest asked, Manner manner) {
    Town town = here.town();
    Tracking tracking = new Tracking(town);
    Locator locator = new Locator(manner.rig().orElse(here));
    List<Town.Held> named =
        manner.prelude().map(Prelude::subjects).orElseGet(() -> beadsMeant(locator, asked.ids()));
    requireRight(caller, asked, named);
    SlingRequest request = asked.merging(tracking.mergeOf(named));
    Adoption adoption = Adoption.of(town, named);
    Instant now = Instant.now();
    Function<SlingRequest, Consumer<Transaction>> prelude =
        own ->
            transaction -> {
              if (own.ids().stream().anyMatch(adoption.ids()::contains)) {
                adoption.copyInto(transaction);
              }
              manner.prelude().ifPresent(poured -> poured.edit().accept(transaction));
            };
    List<SlingPart> parts = new ArrayList<>();
    byRig(locator, request, named, manner.rig())
        .forEach(
            (rig, own) ->
                parts.add(
                    SlingPart.of(rig, caller.sponsorIn(rig.rig()), own, now, prelude.apply(own))));
    Order order = parts.get(0).order();
    List<String> warnings =
        parts.stream().flatMap(part -> part.told(manner.dryRun())).distinct().toList();
    if (manner.dryRun()) {
      return new Sling(
          true,
          order,
          parts.stream().flatMap(part -> part.planned().stream()).toList(),
          List.of(),
          warnings);
    }
    List<Item> items = write(town, caller, parts, adoption);
    Set<String> words =
        Stream.concat(asked.ids().stream(), named.stream().map(held -> held.bead().id()))
            .collect(Collectors.toSet());
    Optional<Terms> terms =
        Optional.of(request.terms(order.sling())).filter(any -> request.assignee().isEmpty());
    List<String> convoys =
        town.headquarters()
            .sponsors()
            .sponsoring(
                order.sling(),
                parts.get(0).sponsor(),
                () -> tracking.noteSling(items, words, terms, manner.convoy(), caller));
    return new Sling(false, order, items, convoys, warnings);
  }

  private static List<Item> write(
      Town town, Caller caller, List<SlingPart> parts, Adoption adoption) {
    parts.forEach(SlingPart::requireNoProblem);
    Sponsor sponsor = parts.get(0).sponsor();
    String actor =
        caller.presence().map(agent -> agent.mailbox().address()).orElse(sponsor.identity().name());
    List<Item> items = parts.stream().flatMap(part -> part.write(actor).stream()).toList();
    adoption.removeOriginals(actor);
    Stream.concat(parts.stream().map(SlingPart::supervisor), Stream.of(town.headquarters()))
        .distinct()
        .forEach(rig -> Controls.unstop(rig, caller));
    return items;
  }

  private static List<Town.Held> beadsMeant(Locator locator, List<String> words) {
    Tracking tracking = new Tracking(locator.here().town());
    return words.stream().flatMap(typed -> beadsMeant(locator, tracking, typed)).toList();
  }

  /** A convoy stands for those of its beads that are open. */
  private static Stream<Town.Held> beadsMeant(Locator locator, Tracking tracking, String typed) {
    Optional<Convoy> convoy = tracking.find(typed).filter(found -> found.id().equals(typed));
    if (convoy.isEmpty()) {
      return Stream.of(locator.bead(typed));
    }
    List<Town.Held> open =
        tracking.idsOf(convoy.get()).stream()
            .flatMap(id -> tracking.town().find(id).stream())
            .filter(
                held ->
                    !held.bead().isClosed()
                        && (held.bead().status().equals(Status.OPEN)
                            || Work.of(held.bead()).isPresent()))
            .toList();
    if (open.isEmpty()) {
      throw new Refusal(
          "the convoy %s has no open bead. `gt convoy status %1$s` shows what it has."
              .formatted(typed));
    }
    return open.stream();
  }

  private static Map<Supervisor, SlingRequest> byRig(
      Locator locator, SlingRequest request, List<Town.Held> named, Optional<Supervisor> chosen) {
    Supplier<Supervisor> usual = () -> locator.withCode("Name one after the beads");
    Map<Supervisor, List<String>> ids = new LinkedHashMap<>();
    for (Town.Held held : named) {
      Supervisor rig = held.supervisor().rig().hasCode() ? held.supervisor() : usual.get();
      if (chosen.filter(other -> !other.equals(rig)).isPresent()) {
        throw new Refusal(
            "%s belongs to the rig %s, not %s. Leave the rig out, and each bead goes to its own."
                .formatted(held.bead().id(), rig.rig().name(), chosen.get().rig().name()));
      }
      ids.computeIfAbsent(rig, any -> new ArrayList<>()).add(held.bead().id());
    }
    // At the headquarters, "every bead that is ready" means those of every rig.
    Town town = locator.here().town();
    List<Supervisor> whole =
        request.ready()
                && request.backlog().tasks().isEmpty()
                && !locator.here().rig().hasCode()
                && town.rigs().size() > 1
            ? town.rigs().stream().filter(rig -> rig.rig().hold().isEmpty()).toList()
            : request.ready() || !request.backlog().tasks().isEmpty()
                ? List.of(usual.get())
                : List.of();
    whole.forEach(rig -> ids.putIfAbsent(rig, List.of()));
    if (ids.isEmpty()) {
      throw new Refusal(
          "there is nothing to sling, or every rig is parked. `gt rig list` shows them.");
    }
    Map<Supervisor, SlingRequest> parts = new LinkedHashMap<>();
    ids.forEach((rig, own) -> parts.put(rig, request.narrowedTo(own, whole.contains(rig))));
    return parts;
  }

  /** The mayor may sling, and a named agent to itself, but neither may loosen the gate. */
  private static void requireRight(Caller caller, SlingRequest request, List<Town.Held> named) {
    if (request.onto().isPresent()
        || request.extras().force()
        || named.stream().anyMatch(held -> Work.of(held.bead()).isPresent())) {
      caller.requirePersonOrMayor("choose the target, or sling work a second time");
    }
    if (request.assignee().isEmpty()
        || !request
            .assignee()
            .map(Member::name)
            .equals(caller.presence().flatMap(Presence::member))) {
      caller.requirePersonOrMayor("sling work");
    }
    if (!request.review().equals(SlingRequest.Review.DEFAULT)
        || request.agent().isPresent()
        || request.extras().untested()
        || request.budget().isPresent()) {
      caller.requirePerson("choose the agents or the budget, or skip the review");
    }
  }

  /** Refuses what would stop the sling later, before a model is paid to plan it. */
  public static void checkAhead(Supervisor supervisor, Caller caller, SlingRequest request) {
    Rig rig = supervisor.rig();
    Settings settings = rig.settings().current();
    Order order = request.toOrder(settings, Instant.now());
    requireTarget(rig, order.target());
    agentProblem(supervisor, settings, order, caller.sponsorIn(rig))
        .ifPresent(
            problem -> {
              throw new Refusal(problem + " Nothing was slung.");
            });
  }

  static void requireTarget(Rig rig, String branch) {
    if (rig.origin().isEmpty()
        && rig.history().tip(branch).isEmpty()
        && rig.history().headBranch().equals(Optional.of(branch))) {
      throw new Refusal(
          "the branch "
              + branch
              + " has no commits yet, so there is nothing to start from. Make a first commit.");
    }
    var unused = rig.target(branch).tip();
    if (rig.history().tip("polecat").isPresent()) {
      throw new Refusal(
          "your branch 'polecat' is in the way of the agents' branches, polecat/…. Rename it with `git branch -m`.");
    }
  }

  /** A worker looks for its own agent when it gets the work. */
  static Optional<String> agentProblem(
      Supervisor supervisor, Settings settings, Order order, Sponsor sponsor) {
    Rig rig = supervisor.rig();
    boolean runsHere =
        order.assignee() != null
            || supervisor.town().headquarters().lastReadableSettings().count(Setting.LOCAL_SLOTS)
                > 0;
    return Stream.concat(
            Stream.of(order.agent()).filter(any -> runsHere), Stream.ofNullable(order.reviewer()))
        .distinct()
        .flatMap(
            name ->
                settings
                    .problemOf(settings.agent(name), rig.layout().root(), sponsor.environment())
                    .stream())
        .findFirst();
  }

  /** The beads that {@code --wait} waits for. */
  public List<String> watched() {
    return items.stream()
        .filter(item -> item.outcome() != Outcome.CLOSED)
        .map(item -> item.bead().id())
        .toList();
  }
}

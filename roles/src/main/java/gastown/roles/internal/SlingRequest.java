package gastown.roles.internal;

import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Refusal;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.post.Member;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.terms.Budget;
import gastown.town.internal.terms.Terms;
import gastown.town.internal.work.Order;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What a person asks {@code gt sling} for.
 *
 * @param ids beads and epics, as typed
 * @param ready whether to add every bead that is ready
 * @param assignee the named agent that is to do it all
 */
public record SlingRequest(
    List<String> ids,
    boolean ready,
    Backlog backlog,
    Optional<Integer> parallel,
    Optional<String> agent,
    Optional<String> model,
    Review review,
    Optional<String> onto,
    boolean interactive,
    Optional<Member> assignee,
    boolean noMerge,
    Optional<Budget> budget,
    Extras extras) {

  /**
   * What few slings ask for.
   *
   * @param untested whether the work lands without the checks
   * @param note is added to each task
   * @param force whether a bead is taken from whoever has claimed it or put it off
   */
  public record Extras(boolean untested, Optional<String> note, boolean force) {
    public static final Extras NONE = new Extras(false, Optional.empty(), false);
  }

  /** For more beads of a convoy. */
  public static SlingRequest under(Terms terms, List<String> ids) {
    return new SlingRequest(
        ids,
        false,
        Backlog.NONE,
        Optional.ofNullable(terms.parallel()),
        Optional.ofNullable(terms.agent()),
        Optional.ofNullable(terms.model()),
        new Review(
            terms.noReview(),
            Optional.ofNullable(terms.reviewer()),
            Optional.ofNullable(terms.reviewerModel())),
        Optional.ofNullable(terms.onto()),
        terms.interactive(),
        Optional.empty(),
        terms.noMerge(),
        Optional.ofNullable(terms.budget()),
        new Extras(terms.untested(), Optional.empty(), false));
  }

  Terms terms(String sling) {
    return new Terms(
        sling,
        parallel.orElse(null),
        agent.orElse(null),
        model.orElse(null),
        review.off(),
        review.agent().orElse(null),
        review.model().orElse(null),
        onto.orElse(null),
        interactive,
        noMerge,
        extras.untested(),
        budget.orElse(null));
  }

  /**
   * "mr" is the usual way; "local" leaves the work on its branch; "direct" skips the review and the
   * checks.
   */
  public static String checkedMerge(String typed) {
    if (!typed.matches("(?i)mr|direct|local")) {
      throw new Refusal("--merge must be mr, direct or local, not '" + typed + "'.");
    }
    return typed.toLowerCase(Locale.ROOT);
  }

  public SlingRequest merging(String way) {
    boolean direct = way.equals("direct");
    if (direct && (noMerge || review.agent().isPresent() || review.model().isPresent())) {
      throw new Refusal(
          "a direct merge has no review, and leaves nothing for you to merge. Leave out --no-merge and the --witness flags.");
    }
    return new SlingRequest(
        ids,
        ready,
        backlog,
        parallel,
        agent,
        model,
        direct ? Review.NONE : review,
        onto,
        interactive,
        assignee,
        noMerge || way.equals("local"),
        budget,
        new Extras(direct || extras.untested(), extras.note(), extras.force()));
  }

  public SlingRequest onto(String branch) {
    return new SlingRequest(
        ids,
        ready,
        backlog,
        parallel,
        agent,
        model,
        review,
        Optional.of(branch),
        interactive,
        assignee,
        noMerge,
        budget,
        extras);
  }

  public SlingRequest byAgent(Optional<String> name) {
    return new SlingRequest(
        ids,
        ready,
        backlog,
        parallel,
        name,
        model,
        review,
        onto,
        interactive,
        assignee,
        noMerge,
        budget,
        extras);
  }

  public SlingRequest givenTo(Optional<Member> member) {
    return new SlingRequest(
        ids,
        ready,
        backlog,
        parallel,
        agent,
        model,
        review,
        onto,
        interactive,
        member,
        noMerge,
        budget,
        extras);
  }

  /** Only these beads; with {@code rest}, also the backlog and what is ready. */
  public SlingRequest narrowedTo(List<String> some, boolean rest) {
    return new SlingRequest(
        some,
        ready && rest,
        rest ? backlog : Backlog.NONE,
        parallel,
        agent,
        model,
        review,
        onto,
        interactive,
        assignee,
        noMerge,
        budget,
        extras);
  }

  /** With all else left to the settings. */
  public static SlingRequest of(Backlog backlog, Review review, Optional<String> onto) {
    return new SlingRequest(
        List.of(),
        false,
        backlog,
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        review,
        onto,
        false,
        Optional.empty(),
        false,
        Optional.empty(),
        Extras.NONE);
  }

  public record Review(boolean off, Optional<String> agent, Optional<String> model) {
    public static final Review NONE = new Review(true, Optional.empty(), Optional.empty());
    public static final Review DEFAULT = new Review(false, Optional.empty(), Optional.empty());
  }

  public SlingRequest with(Backlog other) {
    return new SlingRequest(
        ids,
        ready,
        other,
        parallel,
        agent,
        model,
        review,
        onto,
        interactive,
        assignee,
        noMerge,
        budget,
        extras);
  }

  /** Fills in what was left to the settings, and refuses flags that would have no effect. */
  public Order toOrder(Settings settings, Instant now) {
    if (assignee.isPresent() && (agent.isPresent() || model.isPresent() || interactive)) {
      throw new Refusal(
          assignee.get().name()
              + " has its own agent and model. Leave out --agent, --polecat-model and --interactive.");
    }
    if (assignee.filter(Member::isMayor).isPresent()) {
      throw new Refusal("the mayor hands work out, and does none. Leave it out, or use --goal.");
    }
    Settings.Casting polecat =
        settings.cast("polecat", agent.or(() -> assignee.map(Member::cli)), model);
    if (interactive && polecat.agent() instanceof Shell) {
      throw new Refusal(
          "the shell agent has no interactive form. Leave out --interactive, or choose another --agent.");
    }
    int limit = parallel.orElse(settings.count(Setting.MAX_POLECATS));
    if (limit < 1 || limit > Setting.MAX_COUNT) {
      throw new Refusal(
          "--parallel must be from 1 to " + Setting.MAX_COUNT + ", not " + limit + ".");
    }
    Optional<Settings.Casting> reviewer = reviewer(settings, polecat.agent());
    return new Order(
        Order.slingAt(now),
        polecat.agent().name(),
        polecat.model().orElse(null),
        reviewer.map(cast -> cast.agent().name()).orElse(null),
        reviewer.flatMap(Settings.Casting::model).orElse(null),
        onto.orElse(settings.text(Setting.DEFAULT_BRANCH)),
        Math.min(limit, settings.polecatCap()),
        interactive,
        assignee.map(Member::name).orElse(null),
        noMerge,
        Optional.of(budget.orElse(settings.budget(Setting.RUN_BUDGET)))
            .filter(limits -> !limits.equals(Budget.NONE))
            .orElse(null),
        null,
        extras.untested(),
        extras.note().orElse(null),
        null);
  }

  private Optional<Settings.Casting> reviewer(Settings settings, Agent polecat) {
    boolean asked = review.agent().isPresent() || review.model().isPresent();
    if (review.off() && asked) {
      throw new Refusal(
          "--no-review contradicts --witness-agent and --witness-model. Leave one out.");
    }
    String name =
        review.agent().or(() -> agent).or(() -> settings.agentOf("witness")).orElse(polecat.name());
    if (settings.agent(name) instanceof Shell && asked) {
      throw new Refusal("the shell agent cannot review. Name another with --witness-agent.");
    }
    return review.off() || settings.agent(name) instanceof Shell
        ? Optional.empty()
        : Optional.of(settings.cast("witness", Optional.of(name), review.model()));
  }
}

package gastown.town.internal.work;

import static java.util.Objects.requireNonNullElse;

import gastown.town.internal.terms.Budget;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What one {@code gt sling} asked for. Each of its beads carries a copy.
 *
 * @param sling tells one sling from another; later ones sort later
 * @param reviewer the reviewing agent, or null for no review
 * @param target the branch that the work lands on
 * @param interactive whether polecats run their CLI's interactive form
 * @param assignee the named agent that is to do the work
 * @param noMerge whether reviewed work is left on its branch
 * @param budget for all of its beads together
 * @param from the branch that the work starts from, if that is not the target
 * @param untested whether a person had it land without the checks
 * @param note what the sling adds to the task
 * @param proposal set if the work lands through a pull request
 */
public record Order(
    String sling,
    String agent,
    @Nullable String model,
    @Nullable String reviewer,
    @Nullable String reviewerModel,
    String target,
    int parallel,
    boolean interactive,
    @Nullable String assignee,
    boolean noMerge,
    @Nullable Budget budget,
    @Nullable String from,
    boolean untested,
    @Nullable String note,
    @Nullable Proposal proposal) {
  public Order(String sling, String agent, @Nullable String reviewer, String target, int parallel) {
    this(
        sling, agent, null, reviewer, null, target, parallel, false, null, false, null, null, false,
        null, null);
  }

  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  public static String slingAt(Instant now) {
    return STAMP.format(now);
  }

  public Instant slungAt() {
    return Instant.parse(sling);
  }

  /** The branch that the work starts from. */
  public String start() {
    return requireNonNullElse(from, target);
  }

  public Order between(String start, String branch) {
    return new Order(
        sling,
        agent,
        model,
        reviewer,
        reviewerModel,
        branch,
        parallel,
        interactive,
        assignee,
        noMerge,
        budget,
        start.equals(branch) ? null : start,
        untested,
        note,
        proposal);
  }

  /** For a step that names its own agent or model, or that is not reviewed. */
  public Order castAs(String otherAgent, @Nullable String otherModel, boolean reviewed) {
    return new Order(
        sling,
        otherAgent,
        otherModel,
        reviewed ? reviewer : null,
        reviewed ? reviewerModel : null,
        target,
        parallel,
        interactive,
        assignee,
        noMerge,
        budget,
        from,
        untested,
        note,
        proposal);
  }

  public boolean asksTheSameAs(Order other) {
    return new Order(
            other.sling,
            agent,
            model,
            reviewer,
            reviewerModel,
            target,
            parallel,
            interactive,
            assignee,
            noMerge,
            budget,
            from,
            untested,
            note,
            proposal)
        .equals(other);
  }

  public Order through(Proposal terms) {
    return new Order(
        sling,
        agent,
        model,
        reviewer,
        reviewerModel,
        target,
        parallel,
        interactive,
        assignee,
        noMerge,
        budget,
        from,
        untested,
        note,
        terms);
  }
}

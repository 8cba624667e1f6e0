package gastown.town.internal.terms;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * The flags of a sling, each absent if it was left to the settings. A convoy slings the rest of its
 * beads with them.
 */
public record Terms(
    String sling,
    @Nullable Integer parallel,
    @Nullable String agent,
    @Nullable String model,
    boolean noReview,
    @Nullable String reviewer,
    @Nullable String reviewerModel,
    @Nullable String onto,
    boolean interactive,
    boolean noMerge,
    boolean untested,
    @Nullable Budget budget) {
  public Terms {
    requireNonNull(sling);
  }

  /** Whether they hold something that only a person may choose. */
  public boolean needPerson() {
    return noReview
        || untested
        || agent != null
        || reviewer != null
        || reviewerModel != null
        || budget != null;
  }
}

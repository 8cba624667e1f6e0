package gastown.town.internal.work;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import java.time.Duration;
import java.util.Optional;

/**
 * The terms on which work lands through a pull request.
 *
 * @param base the branch that it is for
 * @param autoMerge whether it is merged once it has passed, and not left for a person
 */
public record Proposal(Repository repository, String base, boolean autoMerge, long watchMillis) {
  /** The field by which an epic sets these for its tasks. */
  public static final String FIELD = "lands_by";

  public Proposal {
    requireNonNull(repository);
    requireNonNull(base);
  }

  public static Optional<Proposal> of(Bead epic) {
    return epic.value(FIELD, Proposal.class);
  }

  public Proposal onto(String branch) {
    return new Proposal(repository, branch, autoMerge, watchMillis);
  }

  public Duration interval() {
    return Duration.ofMillis(watchMillis);
  }
}

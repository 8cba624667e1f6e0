package gastown.town.internal.work;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;

/** Where a slung bead is on its way to the target branch. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "name")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Stage.Queued.class, name = "queued"),
  @JsonSubTypes.Type(value = Stage.Working.class, name = "working"),
  @JsonSubTypes.Type(value = Stage.InReview.class, name = "in_review"),
  @JsonSubTypes.Type(value = Stage.Merging.class, name = "merging"),
  @JsonSubTypes.Type(value = Stage.Reviewed.class, name = "reviewed"),
  @JsonSubTypes.Type(value = Stage.Landed.class, name = "landed"),
  @JsonSubTypes.Type(value = Stage.Reported.class, name = "reported"),
  @JsonSubTypes.Type(value = Stage.Escalated.class, name = "escalated"),
  @JsonSubTypes.Type(value = Stage.Cancelled.class, name = "cancelled")
})
public sealed interface Stage {
  /** The stage's name in JSON. */
  String label();

  record Queued() implements Stage {
    @Override
    public String label() {
      return "queued";
    }
  }

  record Working() implements Stage {
    @Override
    public String label() {
      return "working";
    }
  }

  /** {@code silences} counts the reviewers that ended without a verdict on this commit. */
  record InReview(String commit, int silences) implements Stage {
    @Override
    public String label() {
      return "in_review";
    }
  }

  /** {@code approvedBy} is null when the sling asked for no review. */
  record Merging(String commit, @Nullable String approvedBy) implements Stage {
    @Override
    public String label() {
      return "merging";
    }
  }

  /**
   * It waits on its branch: for a person, after {@code --no-merge}; or if {@code proposed}, for its
   * pull request.
   */
  record Reviewed(String commit, @Nullable String approvedBy, boolean proposed) implements Stage {
    @Override
    public String label() {
      return proposed ? "proposed" : "reviewed";
    }
  }

  /** {@code merge} is the commit of the target branch that brought {@code commit} in. */
  record Landed(String commit, String merge, @Nullable String approvedBy) implements Stage {
    @Override
    public String label() {
      return "landed";
    }
  }

  /**
   * Waits for a person. {@code unreviewed} is a commit that lacks nothing but a verdict. It is
   * {@code onPurpose} if a person stopped its agent.
   */
  record Escalated(String reason, @Nullable String unreviewed, boolean onPurpose) implements Stage {
    public Escalated(String reason, @Nullable String unreviewed) {
      this(reason, unreviewed, false);
    }

    @Override
    public String label() {
      return "escalated";
    }
  }

  /** It has delivered a report, which is in its notes. */
  record Reported() implements Stage {
    @Override
    public String label() {
      return "reported";
    }
  }

  record Cancelled() implements Stage {
    @Override
    public String label() {
      return "cancelled";
    }
  }
}

package gastown.town.internal.work;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * Why a bead's last attempt did not land.
 *
 * @param run the run that it ended, whose logs hold the details
 * @param commit what had been submitted, if anything
 */
public record Setback(Kind kind, String reason, int run, @Nullable String commit) {
  public enum Kind {
    @JsonProperty("agent")
    AGENT,
    @JsonProperty("review")
    REVIEW,
    @JsonProperty("conflict")
    CONFLICT,
    @JsonProperty("checks")
    CHECKS,
    /** Its pull request failed its checks, or was closed. */
    @JsonProperty("pull_request")
    PULL_REQUEST
  }
}

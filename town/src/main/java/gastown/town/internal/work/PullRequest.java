package gastown.town.internal.work;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import java.time.Instant;

/**
 * What a bead keeps of its pull request.
 *
 * @param number 0 until it has one
 * @param pushed the last commit that we pushed, which alone may be overwritten
 * @param head the commit that it was last seen at
 * @param since when that was first seen
 */
public record PullRequest(
    int number, String url, boolean open, String pushed, String head, long since, String waiting) {
  public static final String FIELD = "pull_request";

  public PullRequest {
    requireNonNull(pushed);
    requireNonNull(head);
  }

  public static PullRequest of(Bead bead) {
    return bead.value(FIELD, PullRequest.class)
        .orElse(new PullRequest(0, "", false, "", "", 0, ""));
  }

  /** Its branch on the remote. The same for every attempt, so that a lost one can be found. */
  public static String branchOf(String beadId) {
    return "gt/" + Seat.slug(beadId);
  }

  public PullRequest opened(int id, String address) {
    return new PullRequest(id, address, true, pushed, head, since, waiting);
  }

  public PullRequest closed() {
    return new PullRequest(number, url, false, pushed, "", 0, "");
  }

  public PullRequest afterPush(String commit) {
    return new PullRequest(number, url, open, commit, head, since, "");
  }

  public PullRequest at(String commit, Instant now) {
    return commit.equals(head)
        ? this
        : new PullRequest(number, url, open, pushed, commit, now.toEpochMilli(), waiting);
  }

  public PullRequest waitingFor(String what) {
    return new PullRequest(number, url, open, pushed, head, since, what);
  }

  public String text() {
    return !open
        ? "its pull request is being opened"
        : url + (waiting.isEmpty() ? " is open" : " waits for " + waiting);
  }
}

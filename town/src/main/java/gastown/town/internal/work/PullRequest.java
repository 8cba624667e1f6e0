package gastown.town.internal.work;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import java.time.Instant;

/**
 * What a bead keeps of its pull request.
 *
 * @param number 0 until it has one
 * @param pushed the commit that we may overwrite: our last, as long as nobody else has ever pushed
 * @param head the commit that it was last seen at
 * @param since when that was first seen
 */
public record PullRequest(
    int number,
    String url,
    boolean open,
    String pushed,
    String head,
    long since,
    String waiting,
    Told told) {
  /** The ids of the latest review and comment that a polecat has been given. */
  public record Told(long review, long comment) {}

  public static final String FIELD = "pull_request";

  public PullRequest {
    requireNonNull(pushed);
    requireNonNull(head);
    requireNonNull(told);
  }

  public static PullRequest of(Bead bead) {
    return bead.value(FIELD, PullRequest.class)
        .orElse(new PullRequest(0, "", false, "", "", 0, "", new Told(0, 0)));
  }

  /** Its branch on the remote. The same for every attempt, so that a lost one can be found. */
  public static String branchOf(String beadId) {
    return "gt/" + Seat.slug(beadId);
  }

  public PullRequest opened(int id, String address) {
    return new PullRequest(id, address, true, pushed, head, since, waiting, told);
  }

  public PullRequest closed() {
    return new PullRequest(number, url, false, pushed, "", 0, "", told);
  }

  public PullRequest afterPush(String commit) {
    return new PullRequest(number, url, open, commit, head, since, "", told);
  }

  public PullRequest at(String commit, Instant now) {
    return commit.equals(head)
        ? this
        : new PullRequest(number, url, open, pushed, commit, now.toEpochMilli(), waiting, told);
  }

  public PullRequest waitingFor(String what) {
    return new PullRequest(number, url, open, pushed, head, since, what, told);
  }

  public PullRequest sentBack(Told upTo) {
    return new PullRequest(number, url, open, pushed, head, since, "", upTo);
  }

  public String text() {
    return !open
        ? "its pull request is being opened"
        : url + (waiting.isEmpty() ? " is open" : " waits for " + waiting);
  }
}

package gastown.town.internal.work;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Something that happens to a slung bead. A move names the run or the commit that it is about; one
 * that comes late, or twice, returns the work unchanged.
 */
public sealed interface Move {
  Work applyTo(Work work);

  record Dispatch(Seat seat) implements Move {
    @Override
    public Work applyTo(Work work) {
      return work.stage() instanceof Stage.Queued
          ? new Work(
              work.town(),
              work.order(),
              new Stage.Working(),
              work.attempt(),
              work.run() + 1,
              seat,
              work.setback())
          : work;
    }
  }

  /** The polecat hands in a commit. A further one replaces it, and needs a verdict of its own. */
  record Submit(int run, String commit) implements Move {
    @Override
    public Work applyTo(Work work) {
      boolean replaces =
          work.run() == run
              && !(work.stage() instanceof Stage.Escalated)
              && work.handedIn().filter(old -> !old.equals(commit)).isPresent();
      if (!isWorking(work, run) && !replaces) {
        return work;
      }
      return work.order().reviewer() == null
          ? approved(work, commit, null)
          : work.at(new Stage.InReview(commit, 0));
    }
  }

  record AgentFailed(int run, String reason, int maxAttempts) implements Move {
    @Override
    public Work applyTo(Work work) {
      return isWorking(work, run) ? sentBack(work, Setback.Kind.AGENT, reason, maxAttempts) : work;
    }
  }

  /**
   * The polecat says why it is not done, with what it has if anything. That is for a person to
   * judge.
   */
  record Declined(int run, String reason, @Nullable String commit) implements Move {
    @Override
    public Work applyTo(Work work) {
      String what =
          commit == null ? "the polecat made no change: " : "the polecat did not finish: ";
      return isWorking(work, run) || (work.run() == run && work.submitted().isPresent())
          ? work.at(new Stage.Escalated(what + reason, commit))
          : work;
    }
  }

  /** The polecat has delivered a report instead of a commit. */
  record Report(int run) implements Move {
    @Override
    public Work applyTo(Work work) {
      return isWorking(work, run) ? work.at(new Stage.Reported()) : work;
    }
  }

  /**
   * Every open step of its molecule waits, as for a gate; or its machine is lost. No agent waits
   * with it, and that costs no attempt.
   */
  record Park(int run) implements Move {
    @Override
    public Work applyTo(Work work) {
      return isWorking(work, run) ? work.at(new Stage.Queued()) : work;
    }
  }

  record Approve(String commit, String by) implements Move {
    @Override
    public Work applyTo(Work work) {
      return work.awaitingVerdict().equals(Optional.of(commit)) ? approved(work, commit, by) : work;
    }
  }

  /** A reviewer that ends without a verdict costs the polecat nothing; another one is started. */
  record ReviewerSilent(Stage.InReview review, int maxAttempts) implements Move {
    @Override
    public Work applyTo(Work work) {
      if (!work.stage().equals(review)) {
        return work;
      }
      int silences = review.silences() + 1;
      return work.at(
          silences < maxAttempts
              ? new Stage.InReview(review.commit(), silences)
              : new Stage.Escalated(
                  "the reviewer ended without a verdict " + silences + " times", review.commit()));
    }
  }

  /** A rejection, a conflict or a failed check. */
  record SendBack(String commit, Setback.Kind kind, String reason, int maxAttempts)
      implements Move {
    @Override
    public Work applyTo(Work work) {
      boolean current = work.handedIn().equals(Optional.of(commit));
      return current ? sentBack(work, kind, reason, maxAttempts) : work;
    }
  }

  /** The commit has passed the refinery's checks, and goes on to a pull request. */
  record Propose(String commit) implements Move {
    @Override
    public Work applyTo(Work work) {
      return work.stage() instanceof Stage.Merging merging && merging.commit().equals(commit)
          ? work.at(new Stage.Reviewed(commit, merging.approvedBy(), true))
          : work;
    }
  }

  /** Its pull request was merged at that commit, whatever an agent has done since. */
  record Merged(String commit, String merge) implements Move {
    @Override
    public Work applyTo(Work work) {
      Work landed = new Land(commit, merge).applyTo(work);
      return landed.finished() || work.seat() == null
          ? landed
          : work.at(new Stage.Landed(commit, merge, null));
    }
  }

  /** Somebody has closed its pull request, so no agent goes on unasked. */
  record Withdrawn(String reason) implements Move {
    @Override
    public Work applyTo(Work work) {
      return work.finished()
          ? work
          : new Work(
              work.town(),
              work.order(),
              new Stage.Escalated(reason, null),
              work.attempt(),
              work.run(),
              work.seat(),
              new Setback(
                  Setback.Kind.PULL_REQUEST, reason, work.run(), work.proposed().orElse(null)));
    }
  }

  record Land(String commit, String merge) implements Move {
    @Override
    public Work applyTo(Work work) {
      if (work.stage() instanceof Stage.Reviewed reviewed && reviewed.commit().equals(commit)) {
        return work.at(new Stage.Landed(commit, merge, reviewed.approvedBy()));
      }
      return work.stage() instanceof Stage.Merging merging && merging.commit().equals(commit)
          ? work.at(new Stage.Landed(commit, merge, merging.approvedBy()))
          : work;
    }
  }

  /**
   * Its agent has stopped, and no other is to take over. That costs no attempt, and waits for a
   * person.
   */
  record Halt(int run, String reason, boolean onPurpose) implements Move {
    public static final String RUN_OVER_BUDGET = "its sling has used its budget of ";
    public static final String AGENT_STOPPED = "its named agent has stopped";

    @Override
    public Work applyTo(Work work) {
      boolean hasAgent = work.underWay() && !(work.stage() instanceof Stage.Merging);
      return hasAgent && work.run() == run
          ? work.at(new Stage.Escalated(reason, work.submitted().orElse(null), onPurpose))
          : work;
    }
  }

  /** A person has an escalated bead go on from where it was. */
  record Resume() implements Move {
    @Override
    public Work applyTo(Work work) {
      if (!(work.stage() instanceof Stage.Escalated escalated)
          || (work.isByHand() && escalated.unreviewed() == null)) {
        return work;
      }
      if (escalated.unreviewed() == null || work.order().reviewer() == null) {
        return work.at(new Stage.Queued());
      }
      return new Work(
          work.town(),
          work.order(),
          new Stage.InReview(escalated.unreviewed(), 0),
          work.attempt(),
          work.run() + 1,
          work.seat(),
          work.setback());
    }
  }

  /**
   * A person has a commit that was approved go to the refinery: one left for them, or one that it
   * sent back. That is a new run, so that another failure is a new escalation.
   */
  record Retry(String by) implements Move {
    @Override
    public Work applyTo(Work work) {
      if (work.stage() instanceof Stage.Reviewed reviewed) {
        return work.at(new Stage.Merging(reviewed.commit(), reviewed.approvedBy()));
      }
      Setback last = work.setback();
      boolean waits =
          work.stage() instanceof Stage.Escalated || work.stage() instanceof Stage.Queued;
      return waits
              && last != null
              && last.run() == work.run()
              && last.commit() != null
              && last.kind() != Setback.Kind.REVIEW
          ? new Work(
              work.town(),
              work.order(),
              new Stage.Merging(last.commit(), by),
              work.attempt(),
              work.run() + 1,
              work.seat(),
              last)
          : work;
    }
  }

  /** The integration branch that the work was to start from, or land on, gives way to its base. */
  record Redirect(String branch, String base, @Nullable Proposal proposal) implements Move {
    @Override
    public Work applyTo(Work work) {
      UnaryOperator<String> instead = name -> name.equals(branch) ? base : name;
      Order order =
          work.order()
              .between(instead.apply(work.order().start()), instead.apply(work.order().target()));
      return work.finished()
          ? work
          : new Work(
              work.town(),
              proposal != null && work.order().target().equals(branch)
                  ? order.through(proposal)
                  : order,
              work.stage(),
              work.attempt(),
              work.run(),
              work.seat(),
              work.setback());
    }
  }

  /** A person closed the bead, or took it back. */
  record Cancel() implements Move {
    @Override
    public Work applyTo(Work work) {
      return work.finished() ? work : work.at(new Stage.Cancelled());
    }
  }

  private static boolean isWorking(Work work, int run) {
    return work.stage() instanceof Stage.Working && work.run() == run;
  }

  private static Work sentBack(Work work, Setback.Kind kind, String reason, int maxAttempts) {
    boolean byHand = work.occupiedSeat().isByHand();
    boolean again = work.attempt() < maxAttempts && !byHand;
    String last =
        byHand ? reason : "attempt " + work.attempt() + " of " + maxAttempts + " failed: " + reason;
    return new Work(
        work.town(),
        work.order(),
        again ? new Stage.Queued() : new Stage.Escalated(last, null),
        again ? work.attempt() + 1 : work.attempt(),
        work.run(),
        work.seat(),
        new Setback(kind, reason, work.run(), work.submitted().or(work::proposed).orElse(null)));
  }

  private static Work approved(Work work, String commit, @Nullable String by) {
    return work.at(
        work.order().noMerge()
            ? new Stage.Reviewed(commit, by, false)
            : new Stage.Merging(commit, by));
  }
}

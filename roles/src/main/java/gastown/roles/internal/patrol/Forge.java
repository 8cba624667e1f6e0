package gastown.roles.internal.patrol;

import gastown.roles.internal.launch.Sponsor;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Proposal;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;

/** What a rig's commands need of the module that opens its pull requests. */
public final class Forge {
  private volatile BiConsumer<Proposal, Sponsor> check = (proposal, sponsor) -> {};

  private final AtomicLong retries = new AtomicLong();

  /**
   * Has everything looked at again now, for a person who may have removed the cause of some
   * trouble.
   */
  void retry() {
    retries.incrementAndGet();
  }

  public long retries() {
    return retries.get();
  }

  public void vetWith(BiConsumer<Proposal, Sponsor> other) {
    check = other;
  }

  /** Refuses, before any agent is paid, work that could not land. */
  public void vet(Order order, Sponsor sponsor) {
    Optional.ofNullable(order.proposal()).ifPresent(proposal -> check.accept(proposal, sponsor));
  }
}

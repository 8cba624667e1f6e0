package gastown.cluster.internal.wire;

import gastown.sessions.internal.Session;
import gastown.sessions.internal.agents.Usage;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One message between a worker and the coordinator. A {@code fence} is the number of a lease. */
@SuppressWarnings("ArrayRecordComponent") // Packets are passed on, never compared.
public sealed interface Packet {
  /** Changes whenever the meaning of a packet does. Both sides must have the same. */
  int PROTOCOL = 1;

  /** For how many leases' time sessions go on while Redis cannot be reached. */
  int LEASES_WITHOUT_REDIS = 10;

  /**
   * Who a worker is.
   *
   * @param identity stays the same when it is started again
   */
  record Profile(String name, String identity, int slots, Set<String> labels, boolean draining) {
    public Profile drained() {
      return new Profile(name, identity, slots, labels, true);
    }
  }

  /** Worker: asks to be a member, at its start and whenever a message may have been lost. */
  record Hello(String nonce, Profile profile, Set<Long> fences) implements Packet {}

  /**
   * Coordinator: answers a {@link Hello}. The envelope has the membership, which is a lease too.
   *
   * @param boot changes when the coordinator has forgotten which calls it ran
   */
  record Welcome(String nonce, long leaseMillis, String boot, @Nullable String refusal)
      implements Packet {}

  /** Worker: it has left, and its leases are over. */
  record Goodbye() implements Packet {}

  /**
   * Coordinator: the worker is to leave; {@code now}, or when its work is done. Worker: it is going
   * to.
   */
  record Dismissal(boolean now) implements Packet {}

  record Assign(long fence, Assignment assignment) implements Packet {}

  record Stop(long fence) implements Packet {}

  /** Coordinator: the lease is over, whether or not its session is. */
  record Release(long fence) implements Packet {}

  /** Worker: how a session is doing. {@code session} is null if it has not started. */
  record Update(long fence, @Nullable Session session, Account account, @Nullable Ending ending)
      implements Packet {
    public static Update unstarted(long fence, @Nullable Ending ending) {
      return new Update(fence, null, new Account(0, null, null, null), ending);
    }
  }

  /** What a session has used, its report so far, and why its work cannot be pushed. */
  record Account(
      long processorMillis,
      @Nullable Map<String, Usage> usage,
      @Nullable String report,
      @Nullable String pushProblem) {}

  /**
   * What is left of a session.
   *
   * @param yield set if it exited as one that is done
   * @param failure why it could not be started
   */
  record Ending(String output, String screen, @Nullable Yield yield, @Nullable String failure) {}

  /**
   * A commit that has been pushed, or else the problem that keeps the worktree from being
   * submitted.
   */
  record Yield(@Nullable String commit, @Nullable String problem, @Nullable String report) {}

  /**
   * Coordinator: a frame for the session's terminal; or {@link #COLLECT}, which gives a {@link
   * Yield}.
   */
  record Ask(String id, long fence, char type, byte[] payload) implements Packet {
    public static final char COLLECT = '+';
  }

  record Answer(String id, byte[] payload, @Nullable String error) implements Packet {}

  /**
   * Worker: a polecat's {@code gt} or {@code bd}, with the files that it has turned out to need.
   */
  record Call(
      String id, long fence, String program, List<String> arguments, Map<String, byte[]> files)
      implements Packet {}

  /** Coordinator: the call is of a kind that must not run twice, and is running. */
  record Began(String id) implements Packet {}

  /** Coordinator: how a call has ended; or the file with which it must be made again. */
  record Result(String id, int code, String out, String err, @Nullable String neededFile)
      implements Packet {
    public static Result refused(String id, String why) {
      return new Result(id, 1, "", "Error: " + why + "\n", null);
    }
  }
}

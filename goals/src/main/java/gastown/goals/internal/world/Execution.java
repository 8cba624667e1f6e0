package gastown.goals.internal.world;

import com.fasterxml.jackson.annotation.JsonValue;
import gastown.goals.internal.model.Block;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How far a world has got with what it was last told to do.
 *
 * @param block the one at hand
 * @param planned whether that has had a plan already, so that another is a replan
 * @param slots the steps of its plan that are not done, in order
 * @param failures how often each step has failed
 */
public record Execution(
    Orders orders,
    Status status,
    String reason,
    int block,
    boolean planned,
    int replans,
    List<Slot> slots,
    Map<String, Integer> failures) {
  public enum Status {
    RUNNING,
    SUCCEEDED,
    FAILED,
    CANCELLED;

    @JsonValue
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * What it was told.
   *
   * @param simulate whether steps only change the facts
   * @param unchecked whether a step is taken though its preconditions are false
   */
  public record Orders(
      List<Block> blocks,
      int parallel,
      int maxReplans,
      boolean optimal,
      boolean simulate,
      boolean unchecked) {}

  /**
   * {@code part} counts the steps of its sequence that are done. The next is under way if there is
   * a {@code flight}.
   */
  public record Slot(String step, int part, @Nullable Flight flight) {}

  /**
   * One try of a step. It is stored before anything starts.
   *
   * @param ticket names its session, its bead or its assignment
   * @param servant who has taken it
   */
  public record Flight(
      String ticket, String since, @Nullable Taker servant, @Nullable Result result) {
    public Flight with(Result ending) {
      return new Flight(ticket, since, servant, ending);
    }
  }

  /**
   * A servant's process. If {@code stoppable}, its children are ended when the assignment is
   * withdrawn.
   */
  public record Taker(long pid, boolean stoppable) {}

  /** {@code facts} are what was seen besides, each of which may follow {@code not}. */
  public record Result(boolean ok, String detail, List<String> facts) {
    public static Result failure(String detail) {
      return new Result(false, detail, List.of());
    }
  }

  public static Execution of(Orders orders) {
    return new Execution(orders, Status.RUNNING, "", 0, false, 0, List.of(), Map.of());
  }

  public Execution ended(Status how, String why) {
    return new Execution(orders, how, why, block, planned, replans, List.of(), failures);
  }

  public Execution withFlight(Flight changed) {
    return new Execution(
        orders,
        status,
        reason,
        block,
        planned,
        replans,
        slots.stream()
            .map(
                slot ->
                    slot.flight != null && slot.flight.ticket.equals(changed.ticket)
                        ? new Slot(slot.step, slot.part, changed)
                        : slot)
            .toList(),
        failures);
  }
}

package gastown.roles.internal.patrol;

import gastown.git.internal.GitException;
import gastown.text.internal.Refusal;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/**
 * A rig's further patrols. Each pass gives the time at which it next has something to do, if it
 * knows of one.
 */
public final class Timetable {
  private final Rounds rounds;
  private final String prefix;
  private final List<Supplier<Optional<Instant>>> followUps = new CopyOnWriteArrayList<>();
  private final Set<String> withPlans = ConcurrentHashMap.newKeySet();
  private final Runnable wake;

  /** {@code prefix} starts each patrol's name. */
  Timetable(Rounds rounds, String prefix, Runnable wake) {
    this.rounds = rounds;
    this.prefix = prefix;
    this.wake = wake;
  }

  /**
   * Adds a quick pass that acts on what has landed. It runs after every change, and before a watch
   * ends.
   */
  public void followUp(Supplier<Optional<Instant>> pass) {
    followUps.add(pass);
    if (followUps.size() == 1) {
      apart("follow-up", this::runFollowUps);
    }
    wake.run();
  }

  /** Runs them now. One that fails is its own thread's to report and try again. */
  public void catchUp() {
    try {
      var unused = runFollowUps();
    } catch (Refusal | GitException | UncheckedIOException e) {
      wake.run();
    }
  }

  private synchronized Optional<Instant> runFollowUps() {
    return followUps.stream().flatMap(pass -> pass.get().stream()).min(Comparator.naturalOrder());
  }

  /** Adds a pass that may be slow, on a thread of its own. */
  public void apart(String name, Supplier<Optional<Instant>> pass) {
    rounds.repeat(
        prefix + name,
        () -> {
          Optional<Instant> next = pass.get();
          var unused = next.isPresent() ? withPlans.add(name) : withPlans.remove(name);
          Instant now = Instant.now();
          // A time that has passed is that of something which cannot be done now, and a change will
          // tell when it can.
          return next.filter(
                  time ->
                      time.isAfter(now.minusSeconds(1))
                          && time.isBefore(now.plus(Rounds.SAFETY_NET)))
              .map(time -> Duration.between(now, time).abs().plusMillis(1))
              .orElse(Rounds.SAFETY_NET);
        },
        mark -> {});
  }

  /** Whether the daemon must stay for something that is due later. */
  public boolean hasPlans() {
    return !withPlans.isEmpty();
  }
}

package gastown.roles.internal.patrol;

import static java.util.Objects.requireNonNullElse;

import gastown.roles.internal.launch.Berth;
import gastown.town.internal.Duty;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.terms.Budget;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * What the settings and a person's switches allow at one moment.
 *
 * @param usualPolecats the limit, unless a sling asks for more
 * @param cap the limit that no sling can raise
 * @param discarded the worktrees that a person wants gone
 */
public record Policy(
    int usualPolecats,
    int cap,
    int maxAttempts,
    int idleWorktrees,
    Duration silenceLimit,
    Budget beadBudget,
    boolean queueEnabled,
    Set<Duty> off,
    Set<String> discarded,
    List<Berth> berths) {
  static Policy of(Settings settings, Set<Duty> off, Set<String> discarded, List<Berth> berths) {
    return new Policy(
        settings.count(Setting.MAX_POLECATS),
        settings.polecatCap(),
        settings.count(Setting.MAX_ATTEMPTS),
        settings.count(Setting.IDLE_WORKTREES),
        settings.time(Setting.SILENCE_LIMIT),
        settings.budget(Setting.BEAD_BUDGET),
        settings.flag(Setting.QUEUE_ENABLED),
        off,
        discarded,
        berths);
  }

  /** How often running agents are looked at, for their silence and their time. */
  Duration tick() {
    return Duration.ofMillis(
        Math.max(
            50,
            Math.min(
                    silenceLimit.toMillis(),
                    requireNonNullElse(beadBudget.millis(), Long.MAX_VALUE))
                / 4));
  }
}

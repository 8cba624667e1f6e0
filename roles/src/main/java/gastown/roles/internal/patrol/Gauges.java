package gastown.roles.internal.patrol;

import gastown.town.internal.terms.Budget;
import java.time.Duration;
import java.util.Map;

/**
 * What a pass has measured.
 *
 * @param silence for each running session that has shown no sign of life lately, for how long
 * @param used by bead, and by sling, what it has used of its budget
 */
public record Gauges(Map<String, Duration> silence, Map<String, Budget> used) {
  static final Gauges NONE = new Gauges(Map.of(), Map.of());

  Budget usedBy(String beadOrSling) {
    return used.getOrDefault(beadOrSling, Budget.NONE);
  }
}

package gastown.roles.internal.patrol;

import gastown.town.internal.settings.Setting;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * One rig's share of the limits that a town's rigs have in common.
 *
 * @param slingOfBead the beads that have a polecat
 * @param wanted for each limit that keeps work of the rig waiting, how high it is; the key is a
 *     sling, or {@link #TOWN}
 */
record Slots(
    Map<String, String> slingOfBead, Map<String, Integer> wanted, Map<String, String> berthOfBead) {
  static final Slots NONE = new Slots(Map.of(), Map.of(), Map.of());

  /** The key of a wait for a slot on some machine. */
  static final String BERTH = "@berth";

  static final String TOWN = "";

  /** The other rigs' shares, and the most polecats that a person has allowed the town. */
  record Neighbours(List<Slots> shares, int townCap) {
    static final Neighbours NONE = new Neighbours(List.of(), Setting.MAX_COUNT);

    /**
     * Whether a rig that has {@code own} slots under a limit may take another. One that has fewer,
     * and waits, goes first.
     */
    boolean leaveRoom(String key, int own, int limit) {
      int total = own + shares.stream().mapToInt(share -> share.under(key)).sum();
      return total < limit
          && shares.stream()
              .noneMatch(
                  share -> total < share.wanted.getOrDefault(key, 0) && share.under(key) < own);
    }
  }

  private int under(String key) {
    return key.equals(TOWN) ? slingOfBead.size() : Collections.frequency(slingOfBead.values(), key);
  }
}

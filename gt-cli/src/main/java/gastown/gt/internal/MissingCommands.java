package gastown.gt.internal;

import java.util.Map;

/** Commands of Gas Town and Tinytown that this {@code gt} lacks, with what to do instead. */
final class MissingCommands {
  static final Map<String, String> REMEDIES =
      Map.of(
          "dolt",
          "Each ledger is a git branch, and needs no server. `gt doctor` checks them.",
          "migrate",
          "Redis is rebuilt from the ledger, so no key needs migrating.",
          "dog",
          "The daemon does the deacon's chores itself. `gt deacon status` shows that it runs.",
          "reaper",
          "`gt gc` clears away old wisps, branches and logs.");

  private MissingCommands() {}
}

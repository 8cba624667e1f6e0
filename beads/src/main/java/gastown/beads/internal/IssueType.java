package gastown.beads.internal;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Beads' types. A ledger may hold others, so they are text and not an enum. */
public final class IssueType {
  public static final String TASK = "task";
  public static final String EPIC = "epic";
  public static final String CONVOY = "convoy";

  private static final Set<String> INFRA = Set.of("agent", "rig", "role", "message");

  private static final Set<String> NEVER_READY = Set.of("merge-request", "gate", "molecule");

  private static final List<String> KNOWN =
      List.of(
          TASK,
          "bug",
          "feature",
          EPIC,
          "chore",
          "decision",
          "spike",
          "story",
          "milestone",
          "message",
          "molecule",
          "gate",
          "event",
          "merge-request");

  private static final Map<String, String> ALIASES =
      Map.of(
          "feat",
          "feature",
          "enhancement",
          "feature",
          "dec",
          "decision",
          "adr",
          "decision",
          "mr",
          "merge-request",
          "mol",
          "molecule");

  private IssueType() {}

  public static Optional<String> find(String typed) {
    String name = typed.strip().toLowerCase(Locale.ROOT);
    return Optional.of(ALIASES.getOrDefault(name, name)).filter(KNOWN::contains);
  }

  public static String parse(String typed, Beads beads) {
    return find(typed)
        .or(() -> Optional.of(typed).filter(INFRA::contains))
        .orElseGet(() -> Config.customWord(beads, "types.custom", Bead::type, typed, KNOWN));
  }

  /** Whether tools keep beads of the type for their own bookkeeping. */
  public static boolean isInfra(String type) {
    return INFRA.contains(type);
  }

  /** Whether beads of the type are work that somebody could pick up. */
  public static boolean isWork(String type) {
    return !INFRA.contains(type) && !NEVER_READY.contains(type);
  }
}

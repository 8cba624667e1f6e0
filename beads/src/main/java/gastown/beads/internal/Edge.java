package gastown.beads.internal;

import gastown.text.internal.Json;
import java.util.List;

/**
 * A dependency, kept on the bead that depends.
 *
 * @param metadata JSON as text, or empty
 */
public record Edge(String target, String type, String metadata) {
  public static final String BLOCKS = "blocks";
  public static final String PARENT_CHILD = "parent-child";
  public static final String DISCOVERED_FROM = "discovered-from";
  static final String WAITS_FOR = "waits-for";

  static final List<String> TYPES =
      List.of(
          BLOCKS,
          PARENT_CHILD,
          "conditional-blocks",
          WAITS_FOR,
          "related",
          DISCOVERED_FROM,
          "replies-to",
          "relates-to",
          "duplicates",
          "supersedes",
          "authored-by",
          "assigned-to",
          "approved-by",
          "attests",
          "tracks",
          "until",
          "caused-by",
          "validates",
          "delegated-from");

  /** To the spawner's children: all of them, or with {@code any} the first. */
  public static Edge waitingFor(String spawner, boolean any) {
    return new Edge(
        spawner,
        WAITS_FOR,
        Json.object().put("gate", any ? "any-children" : "all-children").toString());
  }

  public boolean isSatisfiedByAnyChild() {
    return Json.parseObject(metadata)
        .filter(json -> json.path("gate").asText().equals("any-children"))
        .isPresent();
  }

  public boolean blocks() {
    return type.equals(BLOCKS) || type.equals("conditional-blocks");
  }

  /** Whether the edge can hold work back, rather than only point at something. */
  public boolean orders() {
    return blocks() || isToParent() || type.equals(WAITS_FOR);
  }

  public boolean isToParent() {
    return type.equals(PARENT_CHILD);
  }
}

package gastown.text.internal;

import java.util.List;

/** Changes values in a file of nested mappings. Keys match in any letter case. */
public sealed interface Editor permits YamlEditor, JsonEditor {
  /** Sets a string, a number or a truth value. */
  Editor set(List<String> path, Object value);

  Editor remove(List<String> path);

  String text();
}

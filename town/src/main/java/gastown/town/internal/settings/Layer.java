package gastown.town.internal.settings;

import gastown.text.internal.Editor;
import gastown.text.internal.JsonEditor;
import gastown.text.internal.TextFile;
import gastown.text.internal.WatchedFile;
import gastown.text.internal.YamlEditor;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One place that settings come from.
 *
 * @param name what {@code gt config list} calls it
 * @param source its text as it is now, if it has any
 */
record Layer(String name, Form form, Path path, Supplier<Optional<TextFile>> source) {
  enum Form {
    YAML,
    JSON,
    /** An {@code agents.json}. */
    AGENTS,
    /** A rig's {@code config.json}, whose one setting is its default branch. */
    IDENTITY,
    /** A bead's labels, with a zero between them. */
    LABELS
  }

  /** A layer with the text that it had. */
  record Content(Layer layer, TextFile file) {}

  static Layer ofFile(String name, Form form, Path path) {
    return new Layer(name, form, path, new WatchedFile(path)::read);
  }

  Editor editor(TextFile file) {
    return form == Form.YAML ? new YamlEditor(file.text()) : new JsonEditor(file);
  }
}

package gastown.text.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;

/** Changes values in a JSON object, and keeps its order. */
public final class JsonEditor implements Editor {
  private final ObjectNode root;

  public JsonEditor(TextFile file) {
    root =
        file.text().isBlank()
            ? Json.object()
            : Json.parseObject(file.text())
                .orElseThrow(
                    () ->
                        new Refusal(
                            file.name()
                                + " is more than one plain JSON object, and writing it would lose its comments. Make this change by hand."));
  }

  @Override
  public JsonEditor set(List<String> path, Object value) {
    ObjectNode parent = root;
    for (String key : path.subList(0, path.size() - 1)) {
      String name = spelling(parent, key);
      parent = parent.get(name) instanceof ObjectNode child ? child : parent.putObject(name);
    }
    parent.set(spelling(parent, path.get(path.size() - 1)), Json.tree(value));
    return this;
  }

  @Override
  public JsonEditor remove(List<String> path) {
    JsonNode parent = root;
    for (String key : path.subList(0, path.size() - 1)) {
      parent = parent.path(spelling(parent, key));
    }
    if (parent instanceof ObjectNode object) {
      object.remove(spelling(object, path.get(path.size() - 1)));
    }
    return this;
  }

  @Override
  public String text() {
    return Json.pretty(root);
  }

  private static String spelling(JsonNode object, String key) {
    return object
        .propertyStream()
        .map(Map.Entry::getKey)
        .filter(name -> name.strip().equalsIgnoreCase(key))
        .findFirst()
        .orElse(key);
  }
}

package gastown.text.internal;

import java.io.StringReader;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Changes values in a valid YAML mapping, and keeps its comments and order. */
public final class YamlEditor implements Editor {
  private final Yaml yaml;
  private final MappingNode root;

  public YamlEditor(String text) {
    DumperOptions output = new DumperOptions();
    output.setProcessComments(true);
    output.setSplitLines(false);
    yaml = new Yaml(new LoaderOptions().setProcessComments(true), output);
    root =
        yaml.compose(new StringReader(text)) instanceof MappingNode mapping
                && mapping.getTag().equals(Tag.MAP)
            ? mapping
            : emptyMapping();
  }

  @Override
  public YamlEditor set(List<String> path, Object value) {
    Tag tag = value instanceof Integer ? Tag.INT : value instanceof Boolean ? Tag.BOOL : Tag.STR;
    put(parentOf(path), path.get(path.size() - 1), scalar(tag, value.toString()));
    return this;
  }

  @Override
  public YamlEditor remove(List<String> path) {
    List<org.yaml.snakeyaml.nodes.Node> parents = List.of(root);
    for (String key : path.subList(0, path.size() - 1)) {
      parents =
          parents.stream()
              .flatMap(YamlEditor::entries)
              .filter(tuple -> hasKey(tuple, key))
              .map(NodeTuple::getValueNode)
              .toList();
    }
    for (var parent : parents) {
      if (parent instanceof MappingNode mapping) {
        mapping.getValue().removeIf(tuple -> hasKey(tuple, path.get(path.size() - 1)));
      }
    }
    return this;
  }

  @Override
  public String text() {
    StringWriter text = new StringWriter();
    yaml.serialize(root, text);
    return text.toString();
  }

  private static Stream<NodeTuple> entries(org.yaml.snakeyaml.nodes.Node node) {
    return node instanceof MappingNode mapping ? mapping.getValue().stream() : Stream.empty();
  }

  private MappingNode parentOf(List<String> path) {
    MappingNode parent = root;
    for (String key : path.subList(0, path.size() - 1)) {
      MappingNode child =
          parent.getValue().stream()
              .filter(tuple -> hasKey(tuple, key) && tuple.getValueNode() instanceof MappingNode)
              .map(tuple -> (MappingNode) tuple.getValueNode())
              .findFirst()
              .orElseGet(YamlEditor::emptyMapping);
      child.setFlowStyle(FlowStyle.BLOCK);
      put(parent, key, child);
      parent = child;
    }
    return parent;
  }

  private static void put(MappingNode mapping, String key, org.yaml.snakeyaml.nodes.Node value) {
    List<NodeTuple> tuples = mapping.getValue();
    for (int i = 0; i < tuples.size(); i++) {
      if (hasKey(tuples.get(i), key)) {
        value.setInLineComments(tuples.get(i).getValueNode().getInLineComments());
        tuples.set(i, new NodeTuple(tuples.get(i).getKeyNode(), value));
        return;
      }
    }
    tuples.add(new NodeTuple(scalar(Tag.STR, key), value));
  }

  private static boolean hasKey(NodeTuple tuple, String key) {
    return tuple.getKeyNode() instanceof ScalarNode name
        && name.getValue().strip().equalsIgnoreCase(key);
  }

  private static ScalarNode scalar(Tag tag, String text) {
    return new ScalarNode(tag, text, null, null, ScalarStyle.PLAIN);
  }

  private static MappingNode emptyMapping() {
    return new MappingNode(Tag.MAP, new ArrayList<>(), FlowStyle.BLOCK);
  }
}

package gastown.text.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Reads TOML. */
public final class TomlReader {
  private TomlReader() {}

  public static Node read(TextFile file) {
    try {
      TomlParseResult result = Toml.parse(file.text());
      if (result.hasErrors()) {
        throw file.problem(
            result.errors().get(0).position().line(),
            "not valid TOML: "
                + Printable.line(String.valueOf(result.errors().get(0).getMessage()), 300));
      }
      return convert(file, result, 1, 0);
    } catch (StackOverflowError e) {
      throw file.problem(1, JsonReader.TOO_DEEP);
    }
  }

  private static Node convert(TextFile file, Object value, int line, int depth) {
    if (depth > Node.MAX_DEPTH) {
      throw file.problem(line, JsonReader.TOO_DEEP);
    }
    if (value instanceof TomlTable table) {
      Map<String, Node> entries = new LinkedHashMap<>();
      table
          .entrySet()
          .forEach(
              entry ->
                  entries.put(
                      entry.getKey(),
                      convert(
                          file,
                          entry.getValue(),
                          lineOf(table.inputPositionOf(List.of(entry.getKey())), line),
                          depth + 1)));
      return new Node.Mapping(line, entries);
    }
    if (value instanceof TomlArray array) {
      return new Node.Sequence(
          line,
          IntStream.range(0, array.size())
              .mapToObj(
                  index ->
                      convert(
                          file,
                          array.get(index),
                          lineOf(array.inputPositionOf(index), line),
                          depth + 1))
              .toList());
    }
    return new Node.Scalar(line, value.toString());
  }

  private static int lineOf(@Nullable TomlPosition position, int otherwise) {
    return position == null ? otherwise : position.line();
  }
}

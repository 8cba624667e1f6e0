package gastown.text.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A Markdown file with a header: YAML between lines of {@code ---}, or TOML between lines of {@code
 * +++}.
 */
public record FrontMatter(Fields header, boolean toml, String body) {
  public static FrontMatter of(TextFile file) {
    List<String> lines = file.text().lines().toList();
    int start =
        IntStream.range(0, lines.size())
            .filter(index -> !lines.get(index).isBlank())
            .findFirst()
            .orElse(0);
    String fence = lines.isEmpty() ? "" : lines.get(start).strip();
    if (!fence.equals("---") && !fence.equals("+++")) {
      return new FrontMatter(new Fields(file, 1, Map.of()), false, file.text().strip());
    }
    int end =
        IntStream.range(start + 1, lines.size())
            .filter(index -> lines.get(index).stripTrailing().equals(fence))
            .findFirst()
            .orElseThrow(
                () ->
                    file.problem(
                        start + 1, "this header is never closed. End it with a line of " + fence));
    // With the lines before it left empty, so that messages count as the file does.
    TextFile header =
        new TextFile(
            file.name(),
            "\n".repeat(start + 1) + String.join("\n", lines.subList(start + 1, end)) + "\n",
            Optional.empty());
    Node node =
        fence.equals("+++")
            ? TomlReader.read(header)
            : YamlReader.read(header).stream().findFirst().orElse(new Node.Mapping(1, Map.of()));
    return new FrontMatter(
        Fields.of(header, node),
        fence.equals("+++"),
        String.join("\n", lines.subList(end + 1, lines.size())).strip());
  }
}

package gastown.formulas.internal;

import static java.util.Objects.requireNonNull;

import gastown.text.internal.TextFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The formulas and pluggable molecules of {@code plugins/}. A jar cannot list a folder, so their
 * names are here.
 */
public final class BuiltIns {
  static final String PREFIX = "built-in:";
  private static final List<String> FORMULAS =
      List.of(
          "code-review",
          "engineer-in-box",
          "mol-deacon-patrol",
          "mol-polecat-work",
          "mol-refinery-patrol",
          "mol-witness-patrol",
          "quick-fix",
          "release",
          "rule-of-five",
          "shiny",
          "shiny-enterprise");
  private static final List<String> REVIEWS =
      List.of(
          "discovery/coverage-map",
          "discovery/dep-graph",
          "discovery/duplication-scan",
          "discovery/file-census",
          "structural/abstraction-analysis",
          "structural/architecture-review",
          "structural/consolidation-planner",
          "tactical/complexity-analysis",
          "tactical/elegance-review",
          "tactical/performance-review",
          "tactical/security-scan",
          "tactical/test-gaps",
          "synthesis/aggregate");

  private BuiltIns() {}

  /** Every file's path below {@code plugins/}. */
  public static List<String> paths() {
    return Stream.concat(
            FORMULAS.stream().map(BuiltIns::pathOf),
            REVIEWS.stream().map(plugin -> "molecules/code-review/" + plugin + "/CLAUDE.md"))
        .toList();
  }

  static List<String> formulaNames() {
    return FORMULAS;
  }

  /** Older documents put "mol-" before every name. */
  static Optional<TextFile> formula(String name) {
    return Stream.of(name, name.replaceFirst("^mol-", ""))
        .filter(FORMULAS::contains)
        .findFirst()
        .map(found -> read(pathOf(found)));
  }

  private static String pathOf(String formula) {
    return "formulas/" + formula + ".formula.toml";
  }

  public static TextFile read(String path) {
    try (InputStream content =
        requireNonNull(BuiltIns.class.getResourceAsStream("/plugins/" + path), path)) {
      return TextFile.decode(PREFIX + path, content.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

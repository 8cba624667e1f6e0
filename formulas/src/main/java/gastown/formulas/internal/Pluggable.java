package gastown.formulas.internal;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import gastown.text.internal.Fields;
import gastown.text.internal.FrontMatter;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.text.internal.TextFile;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A molecule whose steps are folders, each with a {@code CLAUDE.md}. Each phase waits for the one
 * before it, and each step delivers a report.
 */
public record Pluggable(String name, List<Plugin> plugins, List<String> warnings) {
  public static final List<String> PHASES =
      List.of("discovery", "structural", "tactical", "synthesis");
  public static final List<String> TIERS = List.of("haiku", "sonnet", "opus");
  private static final String FILE = "CLAUDE.md";

  /** {@code needs} names other plugins, or a whole phase as {@code PHASE-complete}. */
  public record Plugin(
      String id,
      String name,
      String phase,
      String tier,
      List<String> needs,
      String title,
      String path,
      @JsonIgnore String instructions) {}

  /**
   * The built-in plugins, with those of each folder over them in turn. {@code deleted} are the
   * built-in ones that a user has taken out.
   */
  public static Optional<Pluggable> scan(String name, List<Path> folders, Set<String> deleted) {
    String start = "molecules/" + name + "/";
    Map<String, TextFile> files = new TreeMap<>();
    BuiltIns.paths().stream()
        .filter(path -> path.startsWith(start) && !deleted.contains(path))
        .forEach(path -> files.put(path.substring(start.length()), BuiltIns.read(path)));
    List<Path> found =
        folders.stream()
            .map(folder -> folder.resolve(name))
            .filter(folder -> name.matches("\\w[\\w.-]*") && Files.isDirectory(folder))
            .toList();
    for (Path folder : found) {
      try (Stream<Path> tree = Files.walk(folder, 3)) {
        tree.filter(
                file ->
                    String.valueOf(file.getFileName()).equalsIgnoreCase(FILE)
                        && !folder.equals(file.getParent()))
            .forEach(
                file ->
                    files.put(
                        folder.relativize(file.resolveSibling(FILE)).toString(),
                        TextFile.read(file)));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    List<String> warnings = new ArrayList<>();
    List<Plugin> plugins =
        files.entrySet().stream()
            .map(file -> read(Path.of(file.getKey()), file.getValue(), warnings::add))
            .sorted(Comparator.comparing(plugin -> PHASES.indexOf(plugin.phase())))
            .toList();
    return Optional.of(new Pluggable(name, plugins, warnings))
        .filter(any -> !plugins.isEmpty() || !found.isEmpty());
  }

  public static SortedSet<String> names(List<Path> folders) {
    return Stream.concat(
            Stream.of("code-review"),
            folders.stream()
                .flatMap(
                    folder ->
                        Stream.of(
                            requireNonNullElse(
                                folder.toFile().listFiles(File::isDirectory), new File[0])))
                .map(File::getName))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static Plugin read(Path path, TextFile file, Consumer<String> warn) {
    file.warning().ifPresent(warn);
    FrontMatter content = FrontMatter.of(file);
    Fields header = content.header().knowing("phase needs tier", warn);
    String name = path.getName(path.getNameCount() - 2).toString();
    String phase =
        (header.has("phase") ? header.text("phase") : path.getName(0).toString())
            .strip()
            .toLowerCase(Locale.ROOT);
    String tier = header.text("tier").strip().toLowerCase(Locale.ROOT);
    if (!PHASES.contains(phase)) {
      throw header.problem(
          "phase",
          "unknown phase '%s'.%s Set `phase` to one of %s."
              .formatted(phase, Suggestions.didYouMean(phase, PHASES), String.join(", ", PHASES)));
    }
    if (!tier.isEmpty() && !TIERS.contains(tier)) {
      throw header.problem(
          "tier", "unknown tier '%s'. Use one of %s.".formatted(tier, String.join(", ", TIERS)));
    }
    if (content.body().isBlank()) {
      throw file.problem(
          1, "this plugin has no instructions. Write them below its header, or delete its folder.");
    }
    String title =
        content
            .body()
            .lines()
            .filter(line -> line.startsWith("# "))
            .findFirst()
            .map(line -> line.substring(2).strip())
            .orElse(name);
    return new Plugin(
        phase + "-" + name,
        name,
        phase,
        tier,
        header.texts("needs"),
        title,
        file.name(),
        content.body());
  }

  /**
   * With only the {@code phases}, or all if there are none. {@code scope} says which files are
   * meant.
   */
  public Recipe recipe(List<String> phases, String scope) {
    phases.stream()
        .filter(phase -> !PHASES.contains(phase))
        .findFirst()
        .ifPresent(
            phase -> {
              throw new Refusal(
                  "unknown phase '%s'. Use some of %s."
                      .formatted(phase, String.join(", ", PHASES)));
            });
    String preface =
        scope.isEmpty()
            ? ""
            : Placeholders.sealed(
                "Scope: " + scope + ". Look at other files only to understand these.\n\n");
    List<Step> steps =
        plugins.stream()
            .map(
                plugin ->
                    Step.of(
                        new Place(plugin.path(), 1),
                        plugin.id(),
                        Map.of(
                            Step.TITLE,
                            plugin.title(),
                            Step.DESCRIPTION,
                            preface + plugin.instructions(),
                            "tier",
                            plugin.tier(),
                            Delivery.FIELD,
                            Delivery.REPORT.label()),
                        needsOf(plugin)))
            .toList();
    Set<String> left =
        plugins.stream()
            .filter(plugin -> !phases.isEmpty() && !phases.contains(plugin.phase()))
            .map(Plugin::id)
            .collect(Collectors.toSet());
    if (left.size() == plugins.size()) {
      throw new Refusal(
          "the molecule %s has no plugin%s. `gt molecule scan %1$s` shows what it has."
              .formatted(name, phases.isEmpty() ? "" : " in those phases"));
    }
    return Recipe.of(name, "", steps, warnings).without(step -> left.contains(step.id()));
  }

  private List<String> needsOf(Plugin plugin) {
    Stream<String> earlier =
        plugins.stream()
            .map(Plugin::phase)
            .filter(phase -> PHASES.indexOf(phase) < PHASES.indexOf(plugin.phase()))
            .reduce((one, later) -> later)
            .stream()
            .map(phase -> phase + "-complete");
    return Stream.concat(earlier, plugin.needs().stream())
        .flatMap(
            need -> {
              List<String> meant =
                  plugins.stream()
                      .filter(
                          other ->
                              List.of(other.id(), other.name(), other.phase() + "-complete")
                                  .contains(need))
                      .map(Plugin::id)
                      .toList();
              // A phase may be empty, and a built-in plugin may have been taken out.
              boolean known =
                  PHASES.contains(need.replaceFirst("-complete$", ""))
                      || BuiltIns.paths().stream()
                          .anyMatch(path -> path.endsWith("/" + need + "/" + FILE));
              return meant.isEmpty() && !known ? Stream.of(need) : meant.stream();
            })
        .toList();
  }
}

package gastown.formulas.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.ledger.Routes;
import gastown.beads.internal.ledger.Workspace;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.text.internal.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The folders in which formulas are sought by name. The built-in ones come last. */
public record Library(List<Path> folders) {
  private static final List<String> ENDINGS =
      List.of(".formula.toml", ".formula.json", ".formula.yaml", ".formula.yml", ".toml");

  /**
   * Those of a workspace, after any that the caller names. {@code checkouts} have them in {@code
   * .beads/formulas}.
   */
  public static Library of(
      List<Path> first,
      Workspace workspace,
      List<Path> checkouts,
      Map<String, String> environment) {
    Stream<Path> tops =
        Stream.of(
                checkouts.stream(),
                Stream.of(workspace.top().resolve("mayor/rig"))
                    .filter(any -> workspace.gitFolder().endsWith(Routes.RIG_REPOSITORY)),
                Stream.ofNullable(environment.get("HOME")).map(Path::of),
                Routes.townOf(workspace.gitFolder()).stream(),
                Stream.ofNullable(environment.get("GT_ROOT")).map(Path::of))
            .flatMap(some -> some);
    return new Library(
        Stream.of(
                first.stream(),
                Stream.of(workspace.beadsFolder().resolve("formulas")),
                tops.filter(Path::isAbsolute).map(top -> top.resolve(".beads/formulas")))
            .flatMap(some -> some)
            .distinct()
            .toList());
  }

  /** By its name, or else as a path from the directory. */
  public Optional<TextFile> find(String typed, Path directory) {
    return named(typed)
        .or(
            () ->
                Optional.of(directory.resolve(typed))
                    .filter(Files::isRegularFile)
                    .filter(any -> typed.matches(".*[./].*"))
                    .map(file -> TextFile.read(file.normalize())));
  }

  public TextFile require(String typed, Path directory) {
    return find(typed, directory).orElseThrow(() -> notFound(typed));
  }

  public Optional<TextFile> named(String name) {
    return named(name, folders.stream());
  }

  private static Optional<TextFile> named(String name, Stream<Path> places) {
    if (!name.matches("\\w[\\w.-]*")) {
      return Optional.empty();
    }
    return places
        .flatMap(folder -> ENDINGS.stream().map(ending -> folder.resolve(name + ending)))
        .filter(Files::isRegularFile)
        .findFirst()
        .map(TextFile::read)
        .or(() -> BuiltIns.formula(name));
  }

  private Refusal notFound(String typed) {
    return new Refusal(
        "there is no formula '%s'.%s `bd formula list` shows them."
            .formatted(typed, Suggestions.didYouMean(typed, names())));
  }

  /** One that another refers to, which is first sought beside that. */
  TextFile referredTo(String name, Place from) {
    Stream<Path> beside =
        Stream.ofNullable(Path.of(from.file()).getParent()).filter(Path::isAbsolute);
    return named(name, Stream.concat(beside, folders.stream()))
        .orElseThrow(() -> from.problem(Failures.describe(notFound(name))));
  }

  /**
   * A formula that came with a repository must not bring the user's other files into the ledger.
   */
  String textBeside(TextFile formula, String path) {
    try {
      Path file = Path.of(formula.name()).toRealPath().resolveSibling(path).toRealPath();
      Path folder = requireNonNull(Path.of(formula.name()).toRealPath().getParent());
      if (!file.startsWith(requireNonNullElse(folder.getParent(), folder))
          || !file.toString().matches("(?i).*\\.(md|markdown|txt)")) {
        throw new Refusal(
            "'"
                + path
                + "' must be a .md or .txt file within the folder that holds the formula's folder.");
      }
      return TextFile.read(file).text();
    } catch (IOException e) {
      throw new Refusal(
          "cannot read '"
              + path
              + "' beside the formula: "
              + Failures.describe(e)
              + ". Check the path.");
    }
  }

  public SortedSet<String> names() {
    SortedSet<String> names = new TreeSet<>(BuiltIns.formulaNames());
    folders.stream()
        .flatMap(folder -> Stream.of(requireNonNullElse(folder.toFile().list(), new String[0])))
        .forEach(
            file ->
                ENDINGS.stream()
                    .filter(file::endsWith)
                    .findFirst()
                    .ifPresent(
                        ending -> names.add(file.substring(0, file.length() - ending.length()))));
    return names;
  }
}

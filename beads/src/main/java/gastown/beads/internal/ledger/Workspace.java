package gastown.beads.internal.ledger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Ids;
import gastown.git.internal.GitFolder;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.text.internal.YamlReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The place that a ledger belongs to.
 *
 * @param beadsFolder the {@code .beads} folder, by which other tools know the place
 * @param gitFolder the repository with the ledger's branch: the project's own, or one inside {@code
 *     .beads} when the project has none
 */
public record Workspace(Path beadsFolder, Path gitFolder) {
  private static final String FOLDER = ".beads";
  private static final String METADATA = "metadata.json";
  private static final String OWN_REPOSITORY = "ledger.git";

  /** The workspace that {@code BEADS_DIR} names, or else the nearest at or above the directory. */
  public static Optional<Workspace> find(Path directory, Map<String, String> environment) {
    String chosen = environment.getOrDefault("BEADS_DIR", "");
    if (chosen.isEmpty()) {
      return around(directory, true)
          .or(
              () ->
                  Optional.ofNullable(environment.get("GT_TOWN_ROOT"))
                      .filter(root -> !root.isEmpty())
                      .flatMap(root -> around(directory.resolve(root).normalize(), true)));
    }
    Path folder = directory.resolve(chosen).normalize();
    if (!Files.isDirectory(folder) && !folder.endsWith(FOLDER)) {
      throw new Refusal(
          "BEADS_DIR names " + folder + ", which is not a folder. Correct or unset it.");
    }
    return standalone(folder).or(() -> around(folder, false));
  }

  /** The folder that a path to a database of Beads stands for. */
  public static Path ofDatabase(Path database) {
    return Stream.iterate(database, Objects::nonNull, Path::getParent)
        .filter(folder -> folder.endsWith(FOLDER))
        .findFirst()
        .map(Path::getParent)
        .orElse(database);
  }

  /** A workspace in a folder that is in no repository. */
  public static Workspace outsideGit(Path folder) {
    return new Workspace(folder.resolve(FOLDER), folder.resolve(FOLDER).resolve(OWN_REPOSITORY));
  }

  /**
   * The workspace of a town's rig, whose {@code .beads/ledger.git} is a link to its bare
   * repository.
   */
  public static Workspace ofRig(Path rigFolder) {
    return new Workspace(rigFolder.resolve(FOLDER), rigFolder.resolve(Routes.RIG_REPOSITORY));
  }

  private static Optional<Workspace> around(Path directory, boolean followRedirect) {
    Optional<Path> nearest = Optional.empty();
    for (Path folder = directory; folder != null; folder = folder.getParent()) {
      Path redirect = folder.resolve(FOLDER).resolve("redirect");
      if (followRedirect && redirect.toFile().isFile()) {
        return around(folder.resolve(TextFile.read(redirect).text().strip()).normalize(), false);
      }
      Optional<Workspace> own = standalone(folder.resolve(FOLDER));
      Optional<GitFolder> git = own.isPresent() ? Optional.empty() : GitFolder.at(folder);
      if (own.isPresent() || git.isPresent()) {
        Workspace found = own.isPresent() ? own.get() : of(git.orElseThrow());
        // A repository has one ledger, but Beads may have kept its files in a subfolder.
        return Optional.of(
            new Workspace(
                nearest.filter(any -> git.isPresent()).orElse(found.beadsFolder), found.gitFolder));
      }
      if (nearest.isEmpty() && folder.resolve(FOLDER).toFile().isDirectory()) {
        nearest = Optional.of(folder.resolve(FOLDER));
      }
    }
    return Optional.empty();
  }

  private static Workspace of(GitFolder git) {
    if (git.common().endsWith(Routes.RIG_REPOSITORY) && Routes.townOf(git.common()).isPresent()) {
      return ofRig(requireNonNull(git.common().getParent()));
    }
    Path folder = git.mainTop().resolve(FOLDER);
    return standalone(folder).orElse(new Workspace(folder, git.common()));
  }

  private static Optional<Workspace> standalone(Path beadsFolder) {
    Path repository = beadsFolder.resolve(OWN_REPOSITORY);
    try {
      return repository.toFile().isDirectory()
          ? Optional.of(new Workspace(beadsFolder, repository.toRealPath()))
          : Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The project's folder. */
  public Path top() {
    return requireNonNull(beadsFolder.getParent());
  }

  /** What Beads last exported here. */
  public Path exportFile() {
    return beadsFolder.resolve("issues.jsonl");
  }

  /** The prefix in Beads' own settings, if it is there and they can be read. */
  Optional<String> configuredPrefix() {
    try {
      return YamlReader.read(TextFile.read(beadsFolder.resolve("config.yaml"))).stream()
          .map(settings -> settings.toJson().path("issue-prefix").asText().replaceAll("-+$", ""))
          .filter(Ids::isPrefix)
          .findFirst();
    } catch (Refusal | UncheckedIOException e) {
      return Optional.empty();
    }
  }

  /** Says so if Beads has a database here, which may hold more than it exported. */
  Optional<String> doubtAboutExport() {
    return Stream.of(requireNonNullElse(beadsFolder.toFile().list(), new String[0]))
        .filter(name -> name.endsWith(".db") || name.endsWith("dolt"))
        .sorted()
        .findFirst()
        .map(
            name ->
                ".beads/"
                    + name
                    + " is Beads' own database, which is neither read nor changed. If it has newer beads, export them with the old bd and run `bd import FILE`."
                    + (name.endsWith(".db")
                        ? " While it is there, beads-ui does not see changes."
                        : ""));
  }

  /** Makes the folder, unseen by {@code git status}. No file that is already there is changed. */
  void createFolder() {
    if (!Files.exists(beadsFolder)) {
      AtomicFile.write(beadsFolder.resolve(".gitignore"), "*\n");
    }
    if (!Files.exists(beadsFolder.resolve(METADATA))) {
      hide(METADATA);
      AtomicFile.write(beadsFolder.resolve(METADATA), Json.pretty(Map.of("backend", "gastown")));
    }
    hide(Beacon.FILE);
  }

  /** For a folder that Beads made, and that git therefore looks into. */
  private void hide(String file) {
    Path ignore = beadsFolder.resolve(".gitignore");
    Path exclude = gitFolder.resolve("info/exclude");
    String rule = "**/" + FOLDER + "/" + file;
    try {
      boolean ours = Files.exists(ignore) && Files.readString(ignore, ISO_8859_1).equals("*\n");
      if (!ours
          && !gitFolder.startsWith(beadsFolder)
          && !(Files.exists(exclude) && Files.readAllLines(exclude, ISO_8859_1).contains(rule))) {
        Files.createDirectories(gitFolder.resolve("info"));
        Files.writeString(
            exclude, "\n" + rule + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

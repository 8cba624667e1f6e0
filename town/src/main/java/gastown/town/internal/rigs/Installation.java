package gastown.town.internal.rigs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.ledger.Ledgers;
import gastown.beads.internal.ledger.Routes;
import gastown.beads.internal.ledger.Start;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.git.internal.Identity;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.Charter;
import gastown.town.internal.Layout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * {@code gt install}: makes a folder a town. Each step is skipped if it was done before, and the
 * one by which a town is known comes last.
 *
 * @param created whether anything was missing
 */
public record Installation(Layout layout, boolean created, List<String> warnings) {
  private static final String IGNORED =
      """
      # The town's and the rigs' settings are worth keeping in git; repositories and state are not.
      .runtime/
      .beads-wisp/
      .repo.git/
      /*/mayor/
      /*/refinery/
      /*/polecats/
      /*/crew/
      """;
  private static final String ANCHOR =
      """
      # This folder is a Gas Town

      If `GT_ROLE` is set, you are one of its agents: `gt prime` prints your role and your task.
      """;

  /** With {@code force} it may be inside a git checkout. */
  public record Wishes(Optional<String> name, Optional<String> owner, boolean git, boolean force) {}

  public static Installation of(
      Path folder, Map<String, String> environment, Wishes wishes, Ledgers ledgers) {
    Path town = prepared(folder, wishes.force());
    Layout layout = Layout.ofHeadquarters(town);
    Git git = new Git(town, environment);
    git.requireSupportedVersion();
    Identity person = Identity.of(git, environment);
    Start start =
        Start.of(
            ledgers,
            layout.workspace(),
            environment,
            new Start.Wishes(Optional.of(Layout.HEADQUARTERS), person.name(), false, false));
    boolean created = furnish(town);
    if (!Layout.isTown(town)) {
      RigList rigs = new RigList(town);
      if (!Files.exists(rigs.file())) {
        rigs.write(new TreeMap<>());
      }
      new Routes(town).write(List.of(new Routes.Route(Layout.HEADQUARTERS + "-", ".")));
    }
    if (wishes.git() && GitFolder.at(town).isEmpty()) {
      AtomicFile.writeIfAbsent(town.resolve(".gitignore"), IGNORED);
      git.run("init", "--quiet");
      created = true;
    }
    ObjectNode identity =
        Json.object()
            .put("type", "town")
            .put("version", 1)
            .put("name", wishes.name().orElse(String.valueOf(town.getFileName())))
            .put("owner", wishes.owner().orElse(person.email()))
            .put("created_at", Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
    List<String> warnings = new ArrayList<>(start.warnings());
    if (!AtomicFile.writeIfAbsent(identityFile(town), Json.pretty(identity))
        && (wishes.name().isPresent() || wishes.owner().isPresent())) {
      warnings.add("the town keeps its name and owner. Change them in " + identityFile(town) + ".");
    }
    return new Installation(layout, Charter.grant(layout.gitFolder(), town) || created, warnings);
  }

  private static Path identityFile(Path town) {
    return town.resolve("mayor/town.json");
  }

  /** What the town calls itself; its folder's name if that cannot be read. */
  public static String nameOf(Path town) {
    try {
      return Json.parseObject(TextFile.read(identityFile(town)).text())
          .map(json -> json.path("name").textValue())
          .orElse(String.valueOf(town.getFileName()));
    } catch (Refusal | UncheckedIOException e) {
      return String.valueOf(town.getFileName());
    }
  }

  /** The files that a town starts with, and that it lacks. */
  public static Map<Path, String> missingFiles(Path town) {
    Map<Path, String> files =
        new TreeMap<>(
            Map.of(
                town.resolve("CLAUDE.md"),
                ANCHOR,
                Layout.ofHeadquarters(town).settingsFile(),
                Json.pretty(Json.object().put("type", "town-settings").put("version", 1))));
    files.keySet().removeIf(Files::exists);
    return files;
  }

  /** Whether any was missing. */
  public static boolean furnish(Path town) {
    Map<Path, String> missing = missingFiles(town);
    missing.forEach(AtomicFile::write);
    return !missing.isEmpty();
  }

  private static Path prepared(Path folder, boolean force) {
    try {
      Path existing =
          Stream.iterate(folder, Objects::nonNull, Path::getParent)
              .filter(Files::exists)
              .findFirst()
              .orElseThrow();
      if (!Files.isDirectory(existing)) {
        throw new Refusal(existing + " is a file. Name a folder for the town.");
      }
      Path town = existing.toRealPath().resolve(existing.relativize(folder));
      if (!Layout.isTown(town)) {
        Layout.around(town)
            .ifPresent(
                other -> {
                  throw new Refusal(
                      "%s is part of the town %s. Name a folder outside it."
                          .formatted(town, other.top()));
                });
        Optional<GitFolder> checkout =
            GitFolder.around(town)
                .filter(
                    any ->
                        !force
                            && !Files.exists(identityFile(town))
                            && !Files.exists(town.resolve(".beads/ledger.git")));
        if (checkout.isPresent()) {
          throw new Refusal(
              "%s is in the git repository %s. For that one repository, run `gt init` there. For a town of many, name another folder, or give --force."
                  .formatted(town, checkout.get().top()));
        }
      }
      return Files.createDirectories(town).toRealPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

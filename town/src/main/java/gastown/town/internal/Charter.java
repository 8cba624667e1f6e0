package gastown.town.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;

/**
 * What makes a repository a rig.
 *
 * @param id tells this clone's work from another's
 * @param root where its checkout is, relative to the git folder, so that both can be moved
 */
public record Charter(int version, String id, String root) {
  private static final int FORMAT = 1;

  private static Path file(Path gitFolder) {
    return gitFolder.resolve("gastown/town.json");
  }

  public static Optional<Charter> in(Path gitFolder) {
    Path file = file(gitFolder);
    if (!file.toFile().exists()) {
      return Optional.empty();
    }
    ObjectNode json =
        Json.parseObject(TextFile.read(file).text())
            .orElseThrow(() -> new Refusal(file + " is damaged. Delete it, and run `gt init`."));
    if (json.path("version").asInt() != FORMAT) {
      throw new Refusal(file + " has a format that this version cannot read. Upgrade gastown.");
    }
    return Optional.of(Json.convert(json, Charter.class));
  }

  /** False if it has one. */
  public static boolean grant(Path gitFolder, Path root) {
    boolean absent = !Files.exists(file(gitFolder));
    if (absent) {
      AtomicFile.write(
          file(gitFolder),
          Json.pretty(
              new Charter(
                  FORMAT, UUID.randomUUID().toString(), gitFolder.relativize(root).toString())));
    }
    return absent;
  }
}

package gastown.formulas.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Digests;
import gastown.text.internal.Json;
import gastown.text.internal.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Copies of the built-in files, for a user to edit. A note of what was written tells their edits,
 * which are never overwritten, from copies that are merely old.
 */
public record Provision(Path formulas, Path molecules) {
  public enum State {
    /** It has never been copied, and the built-in one is used. */
    ABSENT,
    OK,
    OUTDATED,
    MODIFIED,
    /** A user has deleted the copy. */
    DELETED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public record Copy(String name, Path path, State state) {}

  private Path note() {
    return molecules.resolve(".provisioned.json");
  }

  /** For each file that was copied, its digest then. */
  private ObjectNode written() {
    return Optional.of(note())
        .filter(Files::exists)
        .flatMap(file -> Json.parseObject(TextFile.read(file).text()))
        .map(json -> json.withObjectProperty("files"))
        .orElseGet(Json::object);
  }

  public List<Copy> health() {
    ObjectNode written = written();
    return BuiltIns.paths().stream()
        .map(
            name -> {
              Path path =
                  (name.startsWith("formulas/") ? formulas : molecules)
                      .resolve(name.substring(name.indexOf('/') + 1));
              if (!Files.exists(path)) {
                return new Copy(name, path, written.has(name) ? State.DELETED : State.ABSENT);
              }
              String text = TextFile.read(path).text();
              return new Copy(
                  name,
                  path,
                  text.equals(BuiltIns.read(name).text())
                      ? State.OK
                      : Digests.sha256(text).equals(written.path(name).asText())
                          ? State.OUTDATED
                          : State.MODIFIED);
            })
        .toList();
  }

  /**
   * Renews the copies that are merely old; with {@code all}, also makes those that were never made.
   * Gives what it wrote.
   */
  public List<Copy> update(boolean all) {
    // A new file would hide the user's own formula of that name in another format.
    List<Copy> due =
        health().stream()
            .filter(
                copy ->
                    copy.state() == State.OUTDATED
                        || (all && copy.state() == State.ABSENT && !hasNamesake(copy.path())))
            .toList();
    ObjectNode written = written();
    for (Copy copy : due) {
      String text = BuiltIns.read(copy.name()).text();
      AtomicFile.write(copy.path(), text);
      written.put(copy.name(), Digests.sha256(text));
    }
    if (!due.isEmpty()) {
      AtomicFile.write(note(), Json.pretty(Json.object().put("version", 1).set("files", written)));
    }
    return due;
  }

  private static boolean hasNamesake(Path file) {
    return Stream.of(".formula.json", ".formula.yaml", ".formula.yml", ".toml")
        .map(ending -> Path.of(file.toString().replaceFirst("\\.formula\\.toml$", ending)))
        .anyMatch(Files::exists);
  }
}

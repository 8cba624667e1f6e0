package gastown.town.internal.settings;

import gastown.text.internal.Refusal;
import gastown.text.internal.YamlEditor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * The settings files in a user's own checkout, where git can bring them and {@code git clean} can
 * take them.
 */
final class CheckoutFiles {
  private final TrustedFile config;
  private final TrustedFile agents;

  /** {@code confirmation} must be where git never writes. */
  CheckoutFiles(Path file, Path confirmation, BooleanSupplier cameThroughGit) {
    config = new TrustedFile(file, confirmation, cameThroughGit);
    agents =
        new TrustedFile(
            file.resolveSibling("settings/agents.json"),
            Path.of(confirmation + "-agents"),
            cameThroughGit);
  }

  List<Layer> layers() {
    return List.of(
        new Layer(
            SettingsFile.TOWN,
            Layer.Form.AGENTS,
            agents.path(),
            () -> agents.load().map(TrustedFile.Loaded::source)),
        // Defaults would land work without the checks that the lost file named.
        new Layer(
            SettingsFile.TOWN,
            Layer.Form.YAML,
            config.path(),
            () ->
                Optional.of(
                    config
                        .load()
                        .orElseThrow(
                            () ->
                                new Refusal(
                                    config.path() + " is missing. Run `gt init` to bring it back."))
                        .source())));
  }

  /** What a missing file should hold: the last copy, or else a start. Nothing if it is there. */
  Optional<String> firstText(String defaultBranch) {
    String start = "# `gt config list` shows every setting.\nversion: " + Settings.VERSION + "\n";
    return Files.exists(config.path())
        ? Optional.empty()
        : config
            .lastConfirmed()
            .or(
                () ->
                    Optional.of(
                        new YamlEditor(start)
                            .set(Setting.DEFAULT_BRANCH.path(), defaultBranch)
                            .text()));
  }

  /** Keeps a copy of settings that could be read, unless they still need a person's word. */
  void noteRead() {
    if (config.load().filter(TrustedFile.Loaded::trusted).isPresent()) {
      config.confirm();
    }
  }

  void noteWritten() {
    config.confirm();
  }

  void confirm() {
    config.confirm();
    agents.confirm();
  }

  void requireTrusted() {
    config.requireTrusted();
    agents.requireTrusted();
  }
}

package gastown.town.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsFileTest {
  @TempDir Path folder;

  private SettingsFile file(String text) throws IOException {
    return SettingsFile.ofCheckout(
        Files.writeString(folder.resolve("config.yaml"), text),
        folder.resolve("confirmed"),
        () -> false);
  }

  @Test
  void aHandWrittenFileCanBeReadAndChanged() throws IOException {
    SettingsFile file =
        file(
            "\uFEFF# ours\r\nMax_Attempts: 5\r\nmerge_queue.test_command: old\r\nagents:\r\n  mine: ./run\r\n");

    file.set(Setting.TEST_COMMAND, "a: b # 'c'\nd");

    Settings settings = file.current();
    assertThat(settings.text(Setting.TEST_COMMAND)).isEqualTo("a: b # 'c'\nd");
    assertThat(settings.count(Setting.MAX_ATTEMPTS)).isEqualTo(5);
    assertThat(settings.agent("mine").summary()).isEqualTo("./run");
    assertThat(folder.resolve("config.yaml")).content().startsWith("# ours");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "merge_queue: {test_comand: x} | Did you mean 'merge_queue.test_command'?",
        "max_attempts: 0 | whole number",
        "version: 2 | Upgrade",
        "agents: {mine: {run: x}} | needs a `command`"
      })
  void aFaultIsNamedWithItsLine(String line, String message) throws IOException {
    assertThatThrownBy(file("\n" + line)::current)
        .hasMessageContainingAll("config.yaml:2:", message);
  }
}

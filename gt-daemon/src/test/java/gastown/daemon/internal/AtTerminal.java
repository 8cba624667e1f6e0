package gastown.daemon.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.pty4j.PtyProcess;
import com.pty4j.PtyProcessBuilder;
import com.pty4j.WinSize;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;

/** A shell command that runs on a real terminal, with a person at its keyboard. */
final class AtTerminal {
  private final PtyProcess process;
  private final StringBuffer output = new StringBuffer();

  AtTerminal(Place place, String command) {
    process =
        Place.unchecked(
            new PtyProcessBuilder(
                        new String[] {
                          "/bin/sh", "-c", command.contains(";") ? command : "exec " + command
                        })
                    .setDirectory(place.directory().toString())
                    .setEnvironment(place.environment())
                    .setRedirectErrorStream(true)
                    .setInitialColumns(100)
                    .setInitialRows(30)
                ::start);
    Thread reader = new Thread(this::collect);
    reader.setDaemon(true);
    reader.start();
  }

  private void collect() {
    try (Reader screen = new InputStreamReader(process.getInputStream(), UTF_8)) {
      for (int next = screen.read(); next >= 0; next = screen.read()) {
        output.append((char) next);
      }
    } catch (IOException e) {
      // Linux reports the end of a terminal as an error.
    }
  }

  String output() {
    return output.toString();
  }

  void awaitOutput(String text) {
    await().untilAsserted(() -> assertThat(output.toString()).contains(text));
  }

  /** Waits for `gt attach` to have drawn the agent's screen. */
  AtTerminal attached() {
    awaitOutput("\u001b[2J");
    return this;
  }

  void type(String keys) {
    Place.unchecked(
        () -> {
          process.getOutputStream().write(keys.getBytes(UTF_8));
          return true;
        });
  }

  void resize(int columns, int rows) {
    process.setWinSize(new WinSize(columns, rows));
  }

  void detach() {
    type("\u001d");
    assertThat(exitCode()).isZero();
  }

  int exitCode() {
    await().untilAsserted(() -> assertThat(process.isAlive()).as(output::toString).isFalse());
    return process.exitValue();
  }
}

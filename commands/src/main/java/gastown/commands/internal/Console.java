package gastown.commands.internal;

import gastown.client.internal.Invocation;
import gastown.client.internal.Request;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A command's way to its caller. Everything printed here has its control characters escaped. */
public final class Console {
  private static final String CLEAR_LINE = "\r\u001b[K";

  private final Invocation invocation;
  private final boolean json;
  private final List<String> lastNotes = new ArrayList<>();
  private boolean statusShown;
  private int exitCode;
  private boolean tinted;
  private boolean printed;
  private boolean oneLine;

  Console(Invocation invocation, boolean json) {
    this.invocation = invocation;
    this.json = json;
  }

  public Path directory() {
    return Path.of(invocation.request().directory());
  }

  public Map<String, String> environment() {
    return invocation.request().environment();
  }

  public Request request() {
    return invocation.request();
  }

  public boolean json() {
    return json;
  }

  /** The command's result, in the form that was asked for. */
  public void report(Supplier<Object> asJson, Supplier<String> asText) {
    String text = json ? jsonOf(asJson.get()) : asText.get();
    print(text.isEmpty() || text.endsWith("\n") ? text : text + "\n");
  }

  private String jsonOf(Object value) {
    return oneLine ? Json.tree(value).toString() : Json.pretty(value);
  }

  /** For a command that reports again and again: each JSON value, an error too, is one line. */
  public void reportInLines() {
    oneLine = true;
  }

  /** Part of a result that has one form only, and may be long. */
  public void print(String text) {
    clearStatus();
    printed |= !text.isEmpty();
    invocation.out(tinted ? Tint.of(Printable.text(text)) : Printable.text(text));
  }

  /** A line on the way to the result. With {@code --json} it goes to standard error. */
  public void progress(String line) {
    if (json) {
      note(line);
    } else {
      print(line + "\n");
    }
  }

  public void note(String line) {
    clearStatus();
    invocation.err(Printable.text(line) + "\n");
  }

  /** A note that is held back until the command has printed everything else. */
  public void noteAfterResult(String line) {
    lastNotes.add(line);
  }

  public void warn(String warning) {
    note("Warning: " + warning);
  }

  /** Sends what has been printed; on a terminal, with a last line that the next output replaces. */
  public void flush(String status) {
    // What has gone into a pipe may reach the same terminal later, in the middle of that line.
    boolean alone = invocation.request().screen() || !printed;
    if (alone && invocation.request().terminal() && !"dumb".equals(environment().get("TERM"))) {
      invocation.err(CLEAR_LINE + Printable.line(status, 79));
      statusShown = true;
    }
    invocation.flush();
  }

  /** For a report that replaces the last. Where that cannot be, it follows after an empty line. */
  public void clearScreen() {
    invocation.out(isScreen() ? "\u001b[H\u001b[2J" : "\n");
  }

  private boolean isScreen() {
    return invocation.request().screen() && !json && !"dumb".equals(environment().get("TERM"));
  }

  /** From here on, stages are in colour, if the output is a terminal's and NO_COLOR is not set. */
  public void tintStages() {
    tinted = isScreen() && environment().getOrDefault("NO_COLOR", "").isEmpty();
  }

  private void clearStatus() {
    if (statusShown) {
      invocation.err(CLEAR_LINE);
      statusShown = false;
    }
  }

  /** A text file as the caller sees it; "-" is standard input. */
  public TextFile read(String file) {
    return read(file, TextFile.MAX_BYTES);
  }

  public TextFile read(String file, int maxBytes) {
    try {
      return TextFile.decode(
          file.equals("-") ? "(standard input)" : file,
          invocation.read(file, maxBytes + 1),
          maxBytes);
    } catch (IOException e) {
      throw new Refusal("cannot read " + file + ": " + Failures.describe(e) + ". Check the path.");
    }
  }

  /** See {@link Invocation#onLoss}. */
  public void onLoss(List<String> arguments) {
    invocation.onLoss(arguments);
  }

  /** See {@link Invocation#interruption}. */
  public CompletableFuture<Void> interruption() {
    return invocation.interruption();
  }

  /** The caller's terminal, raw until closed; nothing if input or output is no terminal. */
  public Optional<Keys> takeTerminal() {
    clearStatus();
    return Keys.of(invocation);
  }

  /** Asks for one key. Nothing if there is no terminal to ask on. */
  public Optional<Boolean> confirm(String question) {
    return takeTerminal()
        .map(
            terminal -> {
              try (terminal) {
                return terminal.confirm(question);
              }
            });
  }

  /** The program takes over the caller's terminal, and its exit code is the command's. */
  public void handOverTo(List<String> command) {
    invocation.handOverTo(command);
  }

  public void flush() {
    invocation.flush();
  }

  public void exitWith(int code) {
    exitCode = code;
  }

  /** Gives the exit code. */
  int finish() {
    clearStatus();
    lastNotes.forEach(this::note);
    return exitCode;
  }
}

package gastown.client.internal;

import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Sends one request and does what the daemon asks, until the command or the connection ends. */
final class Relay {
  private static final int CHUNK_BYTES = 64 * 1024;
  private static final int EXIT_BROKEN_PIPE = 141;
  private static final Duration LAST_WORDS = Duration.ofSeconds(2);

  private final Connection connection;
  private final Request request;
  private final CountDownLatch finished = new CountDownLatch(1);
  private @Nullable List<String> onLoss;
  private boolean toldWhatToDoOnLoss;
  private boolean answered;

  Relay(Connection connection, Request request) {
    this.connection = connection;
    this.request = request;
    this.onLoss = request.arguments();
  }

  /** The arguments to run next if the connection broke, or nothing if that would not be safe. */
  Optional<List<String>> onLoss() {
    return Optional.ofNullable(onLoss);
  }

  boolean wasAnswered() {
    return answered;
  }

  /** The command's exit code, or nothing if the connection broke first. */
  OptionalInt run() {
    Runtime.getRuntime().addShutdownHook(new Thread(this::interrupt));
    try {
      connection.send(request.toFrame());
      OptionalInt code = OptionalInt.empty();
      while (code.isEmpty()) {
        code = obey(connection.receive());
      }
      return code;
    } catch (IOException e) {
      return OptionalInt.empty();
    } finally {
      RawTerminal.leave();
      finished.countDown();
    }
  }

  private OptionalInt obey(Frame frame) throws IOException {
    answered = true;
    if (!toldWhatToDoOnLoss) {
      onLoss = null;
    }
    switch (frame.type()) {
      case Frame.STDOUT, Frame.STDERR -> {
        PrintStream stream = frame.type() == Frame.STDOUT ? System.out : System.err;
        stream.write(frame.payload());
        if (stream.checkError()) {
          return OptionalInt.of(EXIT_BROKEN_PIPE);
        }
      }
      case Frame.EXIT -> {
        return OptionalInt.of(Byte.toUnsignedInt(frame.payload()[0]));
      }
      case Frame.READ -> sendFile(Integer.parseInt(frame.words().get(0)), frame.words().get(1));
      case Frame.ON_LOSS -> {
        toldWhatToDoOnLoss = true;
        onLoss = frame.words().isEmpty() ? null : frame.words();
      }
      case Frame.RAW -> {
        if (frame.payload().length > 0) {
          RawTerminal.enter(connection);
        } else {
          RawTerminal.leave();
        }
      }
      case Frame.PROGRAM -> {
        return OptionalInt.of(runProgram(frame.words()));
      }
      default -> throw new IOException("unknown frame " + frame.type());
    }
    return OptionalInt.empty();
  }

  private int runProgram(List<String> command) {
    ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
    builder.environment().clear();
    builder.environment().putAll(request.environment());
    try {
      Process process = builder.start();
      // A signal to the client is meant for the program that has taken its place.
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () -> {
                    process.destroy();
                    process.onExit().join();
                  }));
      return process.onExit().join().exitValue();
    } catch (IOException e) {
      System.err.println(request.program() + ": " + e.getMessage());
      return 1;
    }
  }

  private void sendFile(int maxBytes, String file) throws IOException {
    byte[] content;
    // Buffered, as a bare file stream would try to seek in a pipe.
    try (InputStream in =
        file.equals("-") ? System.in : new BufferedInputStream(new FileInputStream(file))) {
      content = in.readNBytes(maxBytes);
    } catch (IOException e) {
      // Java words it "path (cause)"; the C client sends the cause alone.
      connection.send(
          Frame.ofText(
              Frame.FAILED, String.valueOf(e.getMessage()).replaceAll("(?s).*\\((.*)\\)$", "$1")));
      return;
    }
    for (int from = 0; from < content.length; from += CHUNK_BYTES) {
      connection.send(
          new Frame(
              Frame.DATA,
              Arrays.copyOfRange(content, from, Math.min(content.length, from + CHUNK_BYTES))));
    }
    connection.send(Frame.empty(Frame.DATA));
  }

  /** Runs as the JVM shuts down on a signal, and gives the command a moment to answer it. */
  private void interrupt() {
    try {
      connection.send(Frame.empty(Frame.INTERRUPT));
      finished.await(LAST_WORDS.toMillis(), TimeUnit.MILLISECONDS);
    } catch (IOException | InterruptedException e) {
      // The client is ending in any case.
    } finally {
      RawTerminal.leave();
    }
  }
}

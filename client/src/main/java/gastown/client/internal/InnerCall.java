package gastown.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A command that the daemon has run for itself, through its own socket, on behalf of somebody who
 * is not on this terminal.
 *
 * @param neededFile a file that it asked for and was not given. Commands read before they change
 *     anything, so it can be run again with that.
 */
public record InnerCall(int code, String out, String err, @Nullable String neededFile) {
  private static final int MAX_OUTPUT_BYTES = 8 * 1024 * 1024;

  /** {@code onBegin} runs if it is of a kind that must not run twice. */
  public static InnerCall of(
      Home home, Request request, Map<String, byte[]> files, Runnable onBegin) throws IOException {
    try (Connection daemon =
        Connection.to(home.socket(Service.DAEMON)).orElseThrow(EOFException::new)) {
      daemon.send(request.toFrame());
      return relay(daemon, files, onBegin);
    }
  }

  private static InnerCall relay(Connection daemon, Map<String, byte[]> files, Runnable onBegin)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String needed = null;
    while (out.size() + err.size() <= MAX_OUTPUT_BYTES) {
      Frame frame = daemon.receive();
      switch (frame.type()) {
        case Frame.STDOUT -> out.writeBytes(frame.payload());
        case Frame.STDERR -> err.writeBytes(frame.payload());
        case Frame.ON_LOSS -> onBegin.run();
        case Frame.EXIT -> {
          return new InnerCall(
              Byte.toUnsignedInt(frame.payload()[0]),
              out.toString(UTF_8),
              err.toString(UTF_8),
              needed);
        }
        case Frame.READ -> {
          byte[] content = files.get(frame.words().get(1));
          needed = content == null ? frame.words().get(1) : needed;
          daemon.send(framesOf(content));
        }
        default -> daemon.send(Frame.empty(Frame.FAILED));
      }
    }
    return new InnerCall(1, "", "Error: the output is over 8 MB. Ask for less.\n", null);
  }

  private static Frame[] framesOf(byte @Nullable [] content) {
    if (content == null) {
      return new Frame[] {Frame.empty(Frame.FAILED)};
    }
    return content.length == 0
        ? new Frame[] {Frame.empty(Frame.DATA)}
        : new Frame[] {new Frame(Frame.DATA, content), Frame.empty(Frame.DATA)};
  }
}

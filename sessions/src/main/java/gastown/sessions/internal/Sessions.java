package gastown.sessions.internal;

import gastown.client.internal.Build;
import gastown.client.internal.Connection;
import gastown.client.internal.Frame;
import gastown.client.internal.Home;
import gastown.client.internal.Service;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The daemon's side of the session host, which is started when first needed. */
public final class Sessions {
  private static final int MAX_IDLE = 8;

  private final Home home;
  private final Build build;
  private final Runnable onChange;
  private @Nullable Connection attachment;
  private int hostGeneration;
  private final List<RemoteHost> remotes = new CopyOnWriteArrayList<>();
  private final Deque<Connection> idle = new ConcurrentLinkedDeque<>();

  /** {@code onChange} runs when a session or the host ends, and when a dialog comes or goes. */
  public Sessions(Home home, Build build, Runnable onChange) {
    this.home = home;
    this.build = build;
    this.onChange = onChange;
  }

  public void include(RemoteHost remote) {
    remotes.add(remote);
  }

  public void exclude(RemoteHost remote) {
    remotes.remove(remote);
  }

  /** How much work the session's processes have done. */
  public Duration processorTime(Session session) {
    return remoteWith(session.id())
        .map(remote -> remote.processorTime(session.id()))
        .orElseGet(() -> ProcessorTime.ofTree(session.pid()));
  }

  public void start(SessionSpec spec) {
    callOrStart(new Frame(HostProtocol.START, Json.compact(spec)));
  }

  /** The sessions with this label. No host means none; a host that cannot say throws. */
  public List<Session> labelled(String name, String value) {
    List<Session> own =
        call(Frame.ofWords(HostProtocol.LIST, List.of(name, value)))
            .map(answer -> List.of(parsed(answer, Session[].class)))
            .orElse(List.of());
    return remotes.isEmpty()
        ? own
        : Stream.concat(
                own.stream(),
                remotes.stream().flatMap(remote -> remote.labelled(name, value).stream()))
            .toList();
  }

  /** Asks the session and all that it started to end; {@code onChange} tells when they have. */
  public void stop(String id) {
    callAbout(id, Frame.ofText(HostProtocol.STOP, id));
  }

  /** A session that is still running is forgotten as soon as it ends. */
  public void forget(String id) {
    callAbout(id, Frame.ofText(HostProtocol.FORGET, id));
  }

  /** The end of what the session wrote, with secrets blanked. */
  public String output(String id) {
    return callAbout(id, Frame.ofText(HostProtocol.OUTPUT, id)).map(Frame::text).orElse("");
  }

  /** The same as a terminal would show it. */
  public String screen(String id) {
    return callAbout(id, Frame.ofText(HostProtocol.SCREEN, id)).map(Frame::text).orElse("");
  }

  public String redacted(String id, String text) {
    return callAbout(id, Frame.ofWords(HostProtocol.REDACT, List.of(id, text.replace('\0', ' '))))
        .map(Frame::text)
        .orElse("");
  }

  public void label(String id, String name, String value) {
    callAbout(id, Frame.ofWords(HostProtocol.LABEL, List.of(id, name, value)));
  }

  public Typing.Outcome type(Typing message) {
    return callAbout(message.session(), new Frame(HostProtocol.TYPE, Json.compact(message)))
        .map(answer -> Typing.Outcome.valueOf(answer.text()))
        .orElse(Typing.Outcome.GONE);
  }

  public void press(String id, byte[] keys) {
    callAbout(
        id,
        Frame.ofWords(HostProtocol.PRESS, List.of(id, Base64.getEncoder().encodeToString(keys))));
  }

  public void resize(String id, int columns, int rows) {
    callAbout(
        id,
        Frame.ofWords(
            HostProtocol.RESIZE, List.of(id, Integer.toString(columns), Integer.toString(rows))));
  }

  /** Waits a few seconds for whole lines after the offset. Secrets are blanked. */
  public Chunk awaitLines(String id, long offset) {
    return chunk(HostProtocol.LINES, id, offset);
  }

  /** Waits a few seconds for what a terminal that has followed up to the offset should get. */
  public Chunk awaitPicture(String id, long offset) {
    return chunk(HostProtocol.PICTURE, id, offset);
  }

  private Chunk chunk(char type, String id, long offset) {
    return callAbout(id, Frame.ofWords(type, List.of(id, Long.toString(offset))))
        .map(answer -> parsed(answer, Chunk.class))
        .orElse(new Chunk(new byte[0], offset, true));
  }

  private static <T> T parsed(Frame answer, Class<T> type) {
    try {
      return Json.read(answer.payload(), type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Has the host hold a value that must outlive the daemon but never touch the disk. */
  public void keep(String key, String value) {
    callOrStart(Frame.ofWords(HostProtocol.KEEP, List.of(key, value)));
  }

  public Optional<String> recall(String key) {
    return call(Frame.ofText(HostProtocol.RECALL, key))
        .map(Frame::text)
        .filter(value -> !value.isEmpty());
  }

  /** Changes whenever a host has gone, and with it all that it kept. */
  public synchronized int hostGeneration() {
    return hostGeneration;
  }

  /** Tells a running host that this daemon has taken over. */
  public void attachIfRunning() {
    try {
      attach(false);
    } catch (IOException e) {
      // The host was on its way out; the next call starts another.
    }
  }

  /** Lets the host know that the daemon is not crashing. */
  public synchronized void sayGoodbye() {
    if (attachment != null) {
      try {
        attachment.send(Frame.empty(HostProtocol.GOODBYE));
      } catch (IOException e) {
        // The host has gone first.
      }
    }
  }

  private void callOrStart(Frame request) {
    try {
      attach(true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (call(request).isEmpty()) {
      throw new Refusal(
          "The session host has gone. Its log may say why: " + home.log(Service.HOST));
    }
  }

  private Optional<RemoteHost> remoteWith(String id) {
    return remotes.stream().filter(remote -> remote.has(id)).findFirst();
  }

  private Optional<Frame> callAbout(String id, Frame request) {
    return remoteWith(id)
        .map(remote -> new Frame(HostProtocol.OK, remote.answer(id, request)))
        .or(() -> call(request));
  }

  private Optional<Frame> call(Frame request) {
    for (Connection used = idle.poll(); used != null; used = idle.poll()) {
      try {
        return Optional.of(exchange(used, request));
      } catch (IOException e) {
        // It led to a host that has gone since.
      }
    }
    try {
      Optional<Connection> host = Connection.to(home.socket(Service.HOST));
      return host.isEmpty() ? Optional.empty() : Optional.of(exchange(host.get(), request));
    } catch (IOException e) {
      throw new Refusal(
          "The session host did not answer (" + Failures.describe(e) + "). Try again.");
    }
  }

  private Frame exchange(Connection connection, Frame request) throws IOException {
    Frame answer;
    try {
      connection.send(request);
      answer = connection.receive();
    } catch (IOException e) {
      connection.close();
      throw e;
    }
    if (idle.size() < MAX_IDLE) {
      idle.push(connection);
    } else {
      connection.close();
    }
    if (answer.type() != HostProtocol.OK) {
      throw new Refusal(answer.text());
    }
    return answer;
  }

  private synchronized void attach(boolean start) throws IOException {
    if (attachment != null) {
      return;
    }
    Optional<Connection> host =
        start
            ? Optional.of(Service.HOST.connectOrStart(home, build))
            : Connection.to(home.socket(Service.HOST));
    if (host.isPresent()) {
      Connection connection = host.get();
      connection.send(Frame.ofText(HostProtocol.ATTACH, build.folder().toString()));
      connection.receive();
      attachment = connection;
      Thread listener = new Thread(() -> listen(connection), "host-events");
      listener.setDaemon(true);
      listener.start();
    }
  }

  private void listen(Connection connection) {
    try (connection) {
      while (true) {
        connection.receive();
        onChange.run();
      }
    } catch (IOException e) {
      synchronized (this) {
        attachment = null;
        hostGeneration++;
      }
      onChange.run();
    }
  }
}

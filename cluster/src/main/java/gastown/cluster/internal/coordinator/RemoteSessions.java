package gastown.cluster.internal.coordinator;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.client.internal.Frame;
import gastown.cluster.internal.wire.Packet;
import gastown.sessions.internal.Chunk;
import gastown.sessions.internal.HostProtocol;
import gastown.sessions.internal.RemoteHost;
import gastown.sessions.internal.Session;
import gastown.sessions.internal.Typing;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The sessions on a town's workers, as if a session host ran them. */
record RemoteSessions(Roster roster, Consumer<Lease> fileAway) implements RemoteHost {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  @Override
  public List<Session> labelled(String name, String value) {
    return roster.leases().stream()
        .filter(lease -> lease.has(name, value))
        .map(Lease::session)
        .toList();
  }

  @Override
  public boolean has(String id) {
    return roster.ofSession(id).isPresent();
  }

  @Override
  public Duration processorTime(String id) {
    return roster.ofSession(id).map(Lease::processorTime).orElse(Duration.ZERO);
  }

  @Override
  public byte[] answer(String id, Frame request) {
    Optional<Lease> lease = roster.ofSession(id);
    switch (request.type()) {
      case HostProtocol.STOP -> lease.ifPresent(this::stop);
      case HostProtocol.FORGET -> lease.ifPresent(fileAway);
      case HostProtocol.LABEL ->
          lease.ifPresent(found -> found.label(request.words().get(1), request.words().get(2)));
      default -> {
        return lease
            .filter(Lease::isRunning)
            .flatMap(found -> fromWorker(found, request))
            .orElseGet(() -> afterEnd(lease, request));
      }
    }
    return new byte[0];
  }

  private void stop(Lease lease) {
    lease.wantStop();
    roster.tell(lease, new Packet.Stop(lease.deed().fence()));
  }

  /** Nothing if the session has ended meanwhile. */
  private Optional<byte[]> fromWorker(Lease lease, Frame request) {
    boolean waits = request.type() == HostProtocol.LINES || request.type() == HostProtocol.PICTURE;
    try {
      return Optional.of(
          roster.ask(
              lease,
              request.type(),
              request.payload(),
              waits ? PATIENCE.multipliedBy(3) : PATIENCE));
    } catch (Refusal e) {
      if (request.type() == HostProtocol.TYPE) {
        return Optional.of(Typing.Outcome.BUSY.name().getBytes(UTF_8));
      }
      if (lease.isRunning()) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static byte[] afterEnd(Optional<Lease> lease, Frame request) {
    Packet.Ending ending =
        lease
            .flatMap(Lease::ending)
            .orElseGet(
                () -> {
                  String text =
                      lease
                          .flatMap(found -> found.presence().worker())
                          .map(
                              worker ->
                                  "(The worker "
                                      + worker
                                      + " was lost, and this session's output with it.)")
                          .orElse("");
                  return new Packet.Ending(text, text, null, null);
                });
    return switch (request.type()) {
      case HostProtocol.OUTPUT -> ending.output().getBytes(UTF_8);
      case HostProtocol.SCREEN -> ending.screen().getBytes(UTF_8);
      case HostProtocol.TYPE -> Typing.Outcome.GONE.name().getBytes(UTF_8);
      case HostProtocol.LINES, HostProtocol.PICTURE ->
          Json.compact(new Chunk(new byte[0], Long.parseLong(request.words().get(1)), true));
      default -> new byte[0];
    };
  }
}

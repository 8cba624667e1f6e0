package gastown.cluster.internal.coordinator;

import static java.util.Objects.requireNonNullElse;

import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Packet;
import gastown.roles.internal.launch.Presence;
import gastown.sessions.internal.Session;
import gastown.text.internal.AtomicFile;
import gastown.text.internal.Digests;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.work.Seat;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One worker's right to one session, and what is known of that. Its file lets the next daemon go on
 * with it. A lease that is lost shows as a session that was stopped, which the patrols start again.
 */
final class Lease {
  private static final int VERSION = 1;

  /**
   * What is stored.
   *
   * @param holder the worker's process
   * @param refs the start of the names of its refs on the remote
   */
  record Deed(
      int version,
      long fence,
      String holder,
      String sessionId,
      String rig,
      Seat seat,
      String refs,
      Map<String, String> labels) {}

  private final Path file;
  private final Deed deed;
  private final Map<String, String> labels;

  // Its commands are known by this, which never leaves the daemon.
  private final String token = Digests.randomHex(16);
  private final Object branch = new Object();
  private volatile Packet.Update last;
  private volatile @Nullable Assignment undelivered;
  private volatile boolean stopWanted;
  private volatile boolean lost;

  private Lease(Path folder, Deed deed) {
    this.file = folder.resolve(deed.fence + ".json");
    this.deed = deed;
    this.labels = new ConcurrentHashMap<>(deed.labels);
    this.labels.put(Presence.TOKEN, token);
    this.last = Packet.Update.unstarted(deed.fence, null);
  }

  static Lease granted(
      Path folder, long fence, Peer holder, String rig, Seat seat, Assignment assignment) {
    Map<String, String> labels = new HashMap<>(assignment.startup().labels());
    labels.put(Presence.WORKER, holder.profile().name());

    Lease lease =
        new Lease(
            folder,
            new Deed(
                VERSION,
                fence,
                holder.id(),
                assignment.startup().sessionId(),
                rig,
                seat,
                assignment.code().refs(),
                labels));
    lease.undelivered = assignment;
    lease.save();
    return lease;
  }

  static List<Lease> allIn(Path folder) {
    return Stream.ofNullable(folder.toFile().listFiles((any, name) -> name.matches("\\d+\\.json")))
        .flatMap(Arrays::stream)
        .map(
            file ->
                new Lease(
                    folder,
                    Json.parseObject(TextFile.read(file.toPath()).text())
                        .filter(json -> json.path("version").asInt() == VERSION)
                        .map(json -> Json.convert(json, Deed.class))
                        .orElseThrow(
                            () ->
                                new Refusal(
                                    file
                                        + " has a format that this version cannot read. Upgrade gastown, or delete it."))))
        .toList();
  }

  private synchronized void save() {
    Map<String, String> kept = new HashMap<>(labels);
    kept.remove(Presence.TOKEN);
    AtomicFile.write(
        file,
        Json.pretty(
            new Deed(
                VERSION,
                deed.fence,
                deed.holder,
                deed.sessionId,
                deed.rig,
                deed.seat,
                deed.refs,
                kept)));
  }

  synchronized void discard() {
    lost = true;
    file.toFile().delete();
  }

  Deed deed() {
    return deed;
  }

  String token() {
    return token;
  }

  /** Held while its branch is moved, so that a late commit never follows its successor's start. */
  Object branch() {
    return branch;
  }

  boolean has(String label, String value) {
    return value.equals(labels.get(label));
  }

  synchronized void label(String name, String value) {
    labels.put(name, value);
    if (file.toFile().exists()) {
      save();
    }
  }

  /** Nothing once its worker has spoken of it, or if an earlier daemon granted it. */
  Optional<Assignment> undelivered() {
    return Optional.ofNullable(undelivered);
  }

  Optional<Packet.Ending> ending() {
    return Optional.ofNullable(last.ending());
  }

  Duration processorTime() {
    return Duration.ofMillis(last.account().processorMillis());
  }

  Optional<String> pushProblem() {
    return Optional.ofNullable(last.account().pushProblem());
  }

  boolean isRunning() {
    return !lost && last.ending() == null;
  }

  boolean isLost() {
    return lost;
  }

  boolean isStopWanted() {
    return stopWanted;
  }

  synchronized void wantStop() {
    stopWanted |= isRunning();
  }

  /** A session that has ended keeps its result. */
  synchronized void lose() {
    lost |= isRunning();
  }

  /** Whether the patrols should look. */
  synchronized boolean note(Packet.Update update) {
    Session before = session();
    if (isRunning()) {
      last = update;
      undelivered = null;
    }
    Session after = session();
    return before.running() != after.running()
        || before.pid() != after.pid()
        || !Objects.equals(before.dialog(), after.dialog())
        || !Objects.equals(before.restingScreen(), after.restingScreen());
  }

  synchronized Session session() {
    Session seen =
        requireNonNullElse(
            last.session(), new Session("", Map.of(), 0, null, false, null, 0, null));
    boolean running = isRunning();
    return new Session(
        deed.sessionId,
        Map.copyOf(labels),
        seen.pid(),
        running ? null : requireNonNullElse(seen.exitCode(), -1),
        stopWanted || seen.stopped() || (!running && (lost || seen.running())),
        running ? seen.dialog() : null,
        seen.silentMillis(),
        seen.restingScreen());
  }

  Presence presence() {
    return new Presence(session());
  }
}

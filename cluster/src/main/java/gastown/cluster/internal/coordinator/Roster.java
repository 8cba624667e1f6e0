package gastown.cluster.internal.coordinator;

import gastown.cluster.internal.wire.Assignment;
import gastown.cluster.internal.wire.Envelope;
import gastown.cluster.internal.wire.Exchange;
import gastown.cluster.internal.wire.Packet;
import gastown.text.internal.Digests;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Seat;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A town's workers and their leases. Nothing here waits for Redis: what is to be written is queued,
 * in order. Whenever a packet may have been lost, the membership ends; the worker then says hello
 * again, and is told what it lacks.
 */
final class Roster {
  /** Who takes what is not about membership. Each must return at once. */
  record Listeners(
      BiConsumer<Lease, Packet.Update> onUpdate,
      BiConsumer<Lease, Packet.Call> onCall,
      Runnable onChange,
      Runnable onLeftovers) {}

  private record Question(Lease lease, Packet.Ask ask, CompletableFuture<Packet.Answer> answer) {}

  private final Path folder;
  private final Listeners listeners;
  private final String boot = Digests.randomHex(8);
  private final Map<Long, Lease> leases = new ConcurrentSkipListMap<>();
  private final Map<String, Lease> bySession = new ConcurrentHashMap<>();
  private final Map<String, Peer> peers = new HashMap<>();
  private final Map<String, Packet.Profile> lastProfiles = new HashMap<>();
  private final Map<String, Question> questions = new ConcurrentHashMap<>();
  private Consumer<Consumer<Exchange>> outbox = write -> {};
  private Duration leaseTime = Duration.ZERO;
  private long lastFence;

  Roster(Path folder, Listeners listeners) {
    this.folder = folder;
    this.listeners = listeners;
    Lease.allIn(folder).forEach(this::add);
  }

  private void add(Lease lease) {
    leases.put(lease.deed().fence(), lease);
    bySession.put(lease.deed().sessionId(), lease);
    lastFence = Math.max(lastFence, lease.deed().fence());
  }

  /** From the clock, so that it also rises past those of earlier daemons. */
  private long nextFence() {
    lastFence = Math.max(lastFence + 1, Instant.now().toEpochMilli());
    return lastFence;
  }

  Collection<Lease> leases() {
    return leases.values();
  }

  Optional<Lease> ofSession(String id) {
    return Optional.ofNullable(bySession.get(id));
  }

  synchronized List<Packet.Profile> profiles() {
    return peers.values().stream().map(Peer::profile).toList();
  }

  /**
   * Redis may have lost anything since the last time, so all starts afresh but the sessions'
   * leases.
   */
  synchronized void connect(Consumer<Consumer<Exchange>> queue, Duration lease) {
    outbox = queue;
    leaseTime = lease;
    SortedMap<Long, String> held = new TreeMap<>();
    leases.values().stream()
        .filter(Lease::isRunning)
        .forEach(one -> held.put(one.deed().fence(), one.deed().holder()));
    outbox.accept(exchange -> exchange.reset(held));
  }

  synchronized void disconnect() {
    outbox = write -> {};
    if (!peers.isEmpty()) {
      peers.clear();
      listeners.onChange.run();
    }
  }

  synchronized void receive(Envelope envelope) {
    Packet packet = envelope.packet();
    Peer peer = peers.get(envelope.worker());
    if (packet instanceof Packet.Hello hello) {
      greet(envelope.worker(), hello);
    } else if (peer != null && peer.membership() == envelope.membership()) {
      long gap = peer.take(envelope);
      if (gap == 0) {
        handle(peer, packet);
      } else if (gap > 0) {
        endMembership(peer);
      }
    }
  }

  private void handle(Peer peer, Packet packet) {
    if (packet instanceof Packet.Update update) {
      heldBy(peer, update.fence())
          .ifPresentOrElse(
              lease -> listeners.onUpdate.accept(lease, update),
              () -> {
                send(peer, new Packet.Release(update.fence()));
                listeners.onLeftovers.run();
              });
    } else if (packet instanceof Packet.Call call) {
      heldBy(peer, call.fence())
          .ifPresentOrElse(
              lease -> listeners.onCall.accept(lease, call),
              () ->
                  send(
                      peer,
                      Packet.Result.refused(
                          call.id(),
                          "this session's lease has run out, and its bead has gone to another. Your work is saved; you can stop now.")));
    } else if (packet instanceof Packet.Answer answer) {
      Optional.ofNullable(questions.get(answer.id()))
          .ifPresent(question -> question.answer.complete(answer));
    } else if (packet instanceof Packet.Dismissal) {
      peer.drain();
      listeners.onChange.run();
    } else if (packet instanceof Packet.Goodbye) {
      dismiss(peer.id());
    }
  }

  /** This is the fence: nothing counts that is not under a lease which still stands. */
  private Optional<Lease> heldBy(Peer peer, long fence) {
    return Optional.ofNullable(leases.get(fence))
        .filter(lease -> lease.deed().holder().equals(peer.id()) && !lease.isLost());
  }

  private void greet(String id, Packet.Hello hello) {
    Peer known = peers.get(id);
    if (known != null && known.nonce().equals(hello.nonce())) {
      welcome(id, known.membership(), hello, null);
      return;
    }
    Packet.Profile profile = hello.profile();
    if (peers.values().stream()
        .map(Peer::profile)
        .anyMatch(
            other ->
                other.name().equals(profile.name())
                    && !other.identity().equals(profile.identity()))) {
      welcome(
          id,
          0,
          hello,
          "another worker is named " + profile.name() + ". Choose a different --name.");
      return;
    }
    // The same worker has been started again, and its earlier process is gone.
    lastProfiles.entrySet().stream()
        .filter(
            other ->
                !other.getKey().equals(id)
                    && other.getValue().identity().equals(profile.identity()))
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::dismiss);
    Optional.ofNullable(known).ifPresent(this::endMembership);
    Peer peer = new Peer(id, nextFence(), hello);
    peers.put(id, peer);
    lastProfiles.put(id, profile);
    outbox.accept(exchange -> exchange.grant(peer.membership(), id));
    welcome(id, peer.membership(), hello, null);
    catchUp(peer, hello.fences());
    listeners.onLeftovers.run();
    listeners.onChange.run();
  }

  private void welcome(String id, long membership, Packet.Hello hello, @Nullable String refusal) {
    Envelope envelope =
        Envelope.of(
            id,
            membership,
            0,
            new Packet.Welcome(hello.nonce(), leaseTime.toMillis(), boot, refusal));
    outbox.accept(exchange -> exchange.send(id, envelope));
  }

  private void catchUp(Peer peer, Set<Long> its) {
    its.stream()
        .filter(fence -> heldBy(peer, fence).isEmpty())
        .forEach(fence -> send(peer, new Packet.Release(fence)));
    for (Lease lease : leasesOf(peer.id())) {
      long fence = lease.deed().fence();
      if (!its.contains(fence)) {
        lease
            .undelivered()
            .filter(any -> !lease.isStopWanted())
            .ifPresentOrElse(
                assignment -> send(peer, new Packet.Assign(fence, assignment)), () -> lose(lease));
      } else if (lease.isStopWanted()) {
        send(peer, new Packet.Stop(fence));
      }
    }
    questions.values().stream()
        .filter(question -> question.lease.deed().holder().equals(peer.id()))
        .forEach(question -> send(peer, question.ask));
  }

  private List<Lease> leasesOf(String holder) {
    return leases.values().stream()
        .filter(lease -> lease.isRunning() && lease.deed().holder().equals(holder))
        .toList();
  }

  private void endMembership(Peer peer) {
    peers.remove(peer.id());
    outbox.accept(exchange -> exchange.release(peer.membership()));
    listeners.onChange.run();
  }

  private void dismiss(String holder) {
    leasesOf(holder).forEach(this::lose);
    Optional.ofNullable(peers.get(holder)).ifPresent(this::endMembership);
    lastProfiles.remove(holder);
    outbox.accept(exchange -> exchange.forget(holder));
  }

  /** For leases that have run out. */
  synchronized void expire(Set<Long> fences) {
    for (long fence : fences) {
      Optional.ofNullable(leases.get(fence)).ifPresent(this::lose);
      peers.values().stream()
          .filter(peer -> peer.membership() == fence)
          .map(Peer::id)
          .toList()
          .forEach(this::dismiss);
      outbox.accept(exchange -> exchange.release(fence));
    }
  }

  synchronized void lose(Predicate<Lease> which) {
    leases.values().stream()
        .filter(lease -> lease.isRunning() && which.test(lease))
        .forEach(this::lose);
  }

  private void lose(Lease lease) {
    lease.lose();
    if (lease.isLost()) {
      end(lease);
      listeners.onChange.run();
    }
  }

  private void end(Lease lease) {
    long fence = lease.deed().fence();
    tell(lease, new Packet.Release(fence));
    outbox.accept(exchange -> exchange.release(fence));
    questions.values().stream()
        .filter(question -> question.lease.equals(lease))
        .forEach(
            question ->
                question.answer.complete(new Packet.Answer("", new byte[0], "its lease is over")));
  }

  /** The session has been filed away. */
  synchronized void release(Lease lease) {
    lease.discard();
    leases.remove(lease.deed().fence());
    bySession.remove(lease.deed().sessionId(), lease);
    end(lease);
  }

  synchronized void grant(String worker, String rig, Seat seat, Assignment assignment) {
    Peer peer =
        named(worker)
            .filter(found -> !found.profile().draining())
            .orElseThrow(() -> new Refusal("the worker " + worker + " has gone."));
    long fence = nextFence();
    add(Lease.granted(folder, fence, peer, rig, seat, assignment));
    outbox.accept(exchange -> exchange.grant(fence, peer.id()));
    send(peer, new Packet.Assign(fence, assignment));
  }

  private Optional<Peer> named(String worker) {
    return peers.values().stream().filter(peer -> peer.profile().name().equals(worker)).findFirst();
  }

  /** Has the worker leave: {@code now}, or when its work is done. */
  synchronized void sendAway(String worker, boolean now) {
    named(worker)
        .ifPresent(
            peer -> {
              peer.drain();
              send(peer, new Packet.Dismissal(now));
              listeners.onChange.run();
            });
  }

  /** Lost if the lease's worker is no member just now. */
  synchronized void tell(Lease lease, Packet packet) {
    Optional.ofNullable(peers.get(lease.deed().holder())).ifPresent(peer -> send(peer, packet));
  }

  private void send(Peer peer, Packet packet) {
    Envelope envelope = peer.wrap(packet);
    outbox.accept(exchange -> exchange.send(peer.id(), envelope));
  }

  /** Refuses if no answer comes in time. */
  byte[] ask(Lease lease, char type, byte[] payload, Duration patience) {
    Packet.Ask ask = new Packet.Ask(Digests.randomHex(8), lease.deed().fence(), type, payload);
    CompletableFuture<Packet.Answer> coming = new CompletableFuture<>();
    synchronized (this) {
      questions.put(ask.id(), new Question(lease, ask, coming));
      tell(lease, ask);
    }
    Packet.Answer answer =
        coming
            .completeOnTimeout(
                new Packet.Answer(
                    ask.id(), new byte[0], "it does not answer; see `gt worker list`"),
                lease.isLost() ? 0 : patience.toMillis(),
                TimeUnit.MILLISECONDS)
            .join();
    questions.remove(ask.id());
    if (answer.error() != null) {
      throw new Refusal(
          "on the worker %s: %s"
              .formatted(
                  lease.presence().worker().orElse(""), answer.error().replaceFirst("\\.?$", ".")));
    }
    return answer.payload();
  }
}

package gastown.cluster.internal.coordinator;

import gastown.cluster.internal.wire.Envelope;
import gastown.cluster.internal.wire.Packet;

/** One membership of a worker. The {@link Roster}'s lock guards it. */
final class Peer {
  private final String id;
  private final long membership;
  private final String nonce;
  private Packet.Profile profile;
  private long sent;
  private long received;

  Peer(String id, long membership, Packet.Hello hello) {
    this.id = id;
    this.membership = membership;
    this.nonce = hello.nonce();
    this.profile = hello.profile();
  }

  String id() {
    return id;
  }

  long membership() {
    return membership;
  }

  String nonce() {
    return nonce;
  }

  Packet.Profile profile() {
    return profile;
  }

  void drain() {
    profile = profile.drained();
  }

  Envelope wrap(Packet packet) {
    return Envelope.of(id, membership, ++sent, packet);
  }

  /** 0 if it is the next; less if it has come before; more if one is missing. */
  long take(Envelope envelope) {
    long gap = envelope.serial() - received - 1;
    received += gap == 0 ? 1 : 0;
    return gap;
  }
}

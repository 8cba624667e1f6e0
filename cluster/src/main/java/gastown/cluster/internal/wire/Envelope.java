package gastown.cluster.internal.wire;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.text.internal.Json;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A packet on its way. It counts only within its membership, and only in its turn, so one that is
 * recorded and sent again does nothing.
 *
 * @param worker the process at the other end from the coordinator
 * @param serial from 1 within a membership and a direction; 0 for a hello and its welcome
 */
public record Envelope(String worker, long membership, long serial, String kind, JsonNode body) {
  private static final Map<String, Class<?>> KINDS =
      Arrays.stream(Packet.class.getPermittedSubclasses())
          .collect(Collectors.toMap(Class::getSimpleName, kind -> kind));

  public static Envelope of(String worker, long membership, long serial, Packet packet) {
    return new Envelope(
        worker, membership, serial, packet.getClass().getSimpleName(), Json.tree(packet));
  }

  public Packet packet() {
    return (Packet) Json.convert(body, requireNonNull(KINDS.get(kind), kind));
  }
}

package gastown.cluster.internal.worker;

import gastown.cluster.internal.wire.Keyspace;
import gastown.cluster.internal.wire.Packet;
import gastown.cluster.internal.wire.Seal;
import gastown.sessions.internal.Session;
import gastown.town.internal.settings.RedisUrl;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * For the benchmark: workers that take one lease each and renew it, and run nothing. Arguments:
 * Redis's URL, the town, and how many.
 */
final class Consumers implements Uplink.Holder {
  private final Uplink uplink;
  private final Set<Long> fences = ConcurrentHashMap.newKeySet();

  private Consumers(Uplink uplink) {
    this.uplink = uplink;
  }

  public static void main(String[] arguments) {
    Seal seal = new Seal(System.getenv(Joining.TOKEN_VARIABLE));
    for (int number = 0; number < Integer.parseInt(arguments[2]); number++) {
      String name = "consumer-" + number;
      Uplink uplink =
          new Uplink(
              RedisUrl.parse("the URL", arguments[0]),
              new Keyspace(arguments[1]),
              seal,
              new Packet.Profile(name, name, 1, Set.of(), false));
      new Thread(() -> uplink.run(new Consumers(uplink))).start();
    }
  }

  @Override
  public Set<Long> fences() {
    return Set.copyOf(fences);
  }

  @Override
  public void take(Packet packet) {
    if (packet instanceof Packet.Assign assign) {
      fences.add(assign.fence());
      report(assign.fence());
    } else if (packet instanceof Packet.Release release) {
      fences.remove(release.fence());
    }
  }

  /** As often as a real worker does. */
  private void report(long fence) {
    if (fences.contains(fence)) {
      uplink.send(
          new Packet.Update(
              fence,
              new Session("", Map.of(), 1, null, false, null, 0, null),
              new Packet.Account(0, null, null, null),
              null));
      CompletableFuture.delayedExecutor(
              uplink.lease().toMillis() / 3, TimeUnit.MILLISECONDS, Runnable::run)
          .execute(() -> report(fence));
    }
  }

  @Override
  public void rejoined(String boot) {
    fences.forEach(fence -> System.err.println("Joined again with lease " + fence));
  }

  @Override
  public void cutOff(String reason, boolean forGood) {
    System.err.println(reason);
  }
}

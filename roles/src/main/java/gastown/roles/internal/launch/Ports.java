package gastown.roles.internal.launch;

import gastown.sessions.internal.Session;
import gastown.text.internal.Digests;
import gastown.town.internal.worktrees.Sites;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A port number for each worktree in use, which stays the same where it can. */
public final class Ports {
  static final String LABEL = "port";
  // Below the range from which the system hands ports out.
  private static final int FIRST = 20_000;
  private static final int COUNT = 10_000;
  private static final Map<Integer, Path> GIVEN = new HashMap<>();

  private Ports() {}

  /** {@code holders} gives the sessions that have a label's value. */
  public static synchronized String of(
      Path worktree, BiFunction<String, String, List<Session>> holders) {
    int wish = Math.floorMod(Digests.sha256(worktree.toString()).hashCode(), COUNT);
    String name = Sites.nameOf(worktree);
    int port =
        IntStream.range(0, COUNT)
            .map(step -> FIRST + (wish + step) % COUNT)
            .filter(
                free ->
                    GIVEN.getOrDefault(free, worktree).equals(worktree)
                        || !Files.exists(GIVEN.get(free)))
            // The sessions of an earlier daemon have theirs still.
            .filter(
                free ->
                    holders.apply(LABEL, Integer.toString(free)).stream()
                        .allMatch(session -> session.label("worktree").equals(name)))
            .filter(Ports::isUnbound)
            .findFirst()
            .orElse(FIRST + wish);
    GIVEN.put(port, worktree);
    return Integer.toString(port);
  }

  private static boolean isUnbound(int port) {
    try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}

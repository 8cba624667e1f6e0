package gastown.dashboard.internal;

import gastown.client.internal.Request;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The daemon's dashboards, one for each town that has been asked for one. */
public final class Dashboards {
  private final Map<Town, Dashboard> open = new HashMap<>();
  private final Runnable onVisit;

  /** {@code onVisit} runs for each request of a page. */
  public Dashboards(Runnable onVisit) {
    this.onVisit = onVisit;
  }

  /** The town's, which is started unless it runs at that port already. Port 0 stands for any. */
  public synchronized Dashboard open(Town town, int port, Request opener) {
    if (port < 0 || port > 65_535) {
      throw new Refusal("--port must be from 1 to 65535, not " + port + ".");
    }
    Dashboard running = open.get(town);
    if (running != null && (port == 0 || port == running.port())) {
      running.actAs(opener);
      return running;
    }
    try {
      Dashboard started = new Dashboard(town, port, opener, onVisit);
      close(town);
      open.put(town, started);
      return started;
    } catch (IOException e) {
      throw new Refusal(
          "cannot listen on port %d: %s. Choose another with --port, or leave that out."
              .formatted(port, Failures.describe(e)));
    }
  }

  /** False if it had none. */
  public synchronized boolean close(Town town) {
    Optional<Dashboard> running = Optional.ofNullable(open.remove(town));
    running.ifPresent(Dashboard::close);
    return running.isPresent();
  }

  /** Closes those of towns that are gone. */
  public synchronized void maintain() {
    open.keySet().stream()
        .filter(town -> town.headquarters().isClosed())
        .toList()
        .forEach(this::close);
  }
}

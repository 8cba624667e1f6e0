package gastown.cluster.internal.worker;

import gastown.client.internal.Home;
import gastown.roles.internal.patrol.Signal;
import gastown.sessions.internal.host.Terminals;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;

/**
 * What all of a worker's sessions share.
 *
 * @param directory where it was started
 * @param environment for its agents and its git
 * @param changes is raised when a session has changed
 */
record Premises(
    Home home,
    Path directory,
    Map<String, String> environment,
    Terminals terminals,
    Signal changes,
    Turns handingIn,
    Uplink uplink,
    Consumer<String> say) {
  /** Never the environment: it holds secrets. */
  @Override
  public String toString() {
    return home.toString();
  }
}

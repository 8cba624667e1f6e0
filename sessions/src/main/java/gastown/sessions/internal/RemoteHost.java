package gastown.sessions.internal;

import gastown.client.internal.Frame;
import java.time.Duration;
import java.util.List;

/**
 * Sessions that run on other machines. {@link Sessions} shows them beside the session host's own.
 */
public interface RemoteHost {
  List<Session> labelled(String name, String value);

  boolean has(String id);

  /** What the session host would answer to a request about one of these sessions. */
  byte[] answer(String id, Frame request);

  Duration processorTime(String id);
}

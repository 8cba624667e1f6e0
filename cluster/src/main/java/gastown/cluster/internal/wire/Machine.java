package gastown.cluster.internal.wire;

import gastown.sessions.internal.agents.Scripts;
import java.nio.file.Path;
import java.util.Map;

/** The machine that this process runs on. */
public final class Machine {
  private static final String NAME = ask();

  private Machine() {}

  public static String name() {
    return NAME;
  }

  /** Java's own way asks DNS, which may be slow or say no. */
  private static String ask() {
    return Scripts.ask("uname -n", Path.of("/"), Map.of("PATH", "/usr/bin:/bin"))
        .map(answer -> answer.output().replaceAll("\\..*|[^\\w-]", ""))
        .filter(name -> !name.isEmpty())
        .orElse("host");
  }
}

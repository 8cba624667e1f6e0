package gastown.client.internal;

/** How a JVM that runs many programs starts them. */
public final class Spawning {
  private Spawning() {}

  /**
   * Call before the first program is started. The default starts a helper on the way to every git.
   * Only Linux has the quicker way, and Java 25 deprecates it.
   */
  public static void useQuickestWay() {
    if (System.getProperty("os.name").equals("Linux") && Runtime.version().feature() < 25) {
      System.setProperty("jdk.lang.Process.launchMechanism", "VFORK");
    }
  }
}

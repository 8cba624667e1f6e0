package gastown.roles.internal.upkeep;

import gastown.client.internal.Home;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The file by which systemd or launchd starts the daemon at login, so that work goes on after a
 * reboot.
 *
 * @param activation the commands that switch it on
 */
public record Autostart(Path file, String text, String activation) {
  private static final String LABEL = "gastown.daemon";

  // The daemon detaches, and its agents must outlive the command that has started it.
  private static final String SYSTEMD =
      """
      [Unit]
      Description=gastown daemon

      [Service]
      Type=oneshot
      RemainAfterExit=yes
      KillMode=process
      %s
      ExecStart=/bin/sh %s daemon start

      [Install]
      WantedBy=default.target
      """;
  private static final String LAUNCHD =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <plist version="1.0">
      <dict>
        <key>Label</key><string>%s</string>
        <key>ProgramArguments</key><array><string>%s</string><string>daemon</string><string>start</string></array>
        <key>EnvironmentVariables</key><dict>%s</dict>
        <key>RunAtLoad</key><true/>
        <key>AbandonProcessGroup</key><true/>
      </dict>
      </plist>
      """;

  public static boolean isMac() {
    return System.getProperty("os.name").startsWith("Mac");
  }

  /**
   * It runs the home's own {@code gt}, which is always that of the version last used. Of the
   * environment it has only where programs are.
   */
  public static Autostart of(boolean launchd, Home home, Map<String, String> environment) {
    Map<String, String> variables =
        new TreeMap<>(
            Map.of(
                "GT_HOME",
                home.root().toString(),
                "JAVA_HOME",
                System.getProperty("java.home"),
                "PATH",
                environment.getOrDefault("PATH", "/usr/bin:/bin")));
    String gt = home.bin().resolve("gt").toString();
    Path user = Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")));
    if (launchd) {
      Path file = user.resolve("Library/LaunchAgents/" + LABEL + ".plist");
      return new Autostart(
          file,
          LAUNCHD.formatted(
              LABEL,
              xml(gt),
              variables.entrySet().stream()
                  .map(
                      one ->
                          "<key>"
                              + one.getKey()
                              + "</key><string>"
                              + xml(one.getValue())
                              + "</string>")
                  .collect(Collectors.joining())),
          "launchctl bootstrap gui/$(id -u) ~/Library/LaunchAgents/" + LABEL + ".plist");
    }
    String configured = environment.getOrDefault("XDG_CONFIG_HOME", "");
    return new Autostart(
        (configured.isEmpty() ? user.resolve(".config") : Path.of(configured))
            .resolve("systemd/user/gastown.service"),
        SYSTEMD.formatted(
            variables.entrySet().stream()
                .map(one -> "Environment=" + quoted(one.getKey() + "=" + one.getValue()))
                .collect(Collectors.joining("\n")),
            quoted(gt).replace("$", "$$")),
        "systemctl --user enable --now gastown && loginctl enable-linger");
  }

  private static String xml(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String quoted(String text) {
    return '"'
        + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n").replace("%", "%%")
        + '"';
  }
}

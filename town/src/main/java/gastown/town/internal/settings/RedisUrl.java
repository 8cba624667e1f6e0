package gastown.town.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import gastown.text.internal.Refusal;
import java.net.URLDecoder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a Redis server is. Its text never has the password.
 *
 * @param caFile the certificates to trust; empty for the JDK's own
 */
public record RedisUrl(
    boolean tls, String user, String password, String host, int port, int database, String caFile) {
  /** Stands for a password that is not shown. */
  public static final String HIDDEN = "***";

  private static final int USUAL_PORT = 6379;
  private static final Pattern VARIABLE = Pattern.compile("(?:\\$\\{?|env:)([A-Za-z_]\\w*)}?");
  private static final Pattern FORM =
      Pattern.compile(
          "(?i:redis(s)?)://(?:(?:([^:@/]*):)?(.*)@)?([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?(?:/(\\d{0,4}))?(?:\\?cacert=([^@]+))?");

  /** The variable that a setting such as {@code $REDIS_URL} names. */
  public static Optional<String> variableIn(String text) {
    return Optional.of(VARIABLE.matcher(text))
        .filter(Matcher::matches)
        .map(found -> found.group(1));
  }

  /** {@code what} names where the text comes from. The text itself may be a secret. */
  public static RedisUrl parse(String what, String text) {
    Matcher part = FORM.matcher(text.strip());
    int port =
        !part.matches() ? 0 : part.group(5) == null ? USUAL_PORT : Integer.parseInt(part.group(5));
    if (port < 1 || port > 65_535 || (part.group(7) != null && part.group(1) == null)) {
      throw new Refusal(
          what
              + " must have the form redis://[USER:PASSWORD@]HOST[:PORT][/DB]. For TLS it starts with rediss://, and may end with ?cacert=FILE.");
    }
    return new RedisUrl(
        part.group(1) != null,
        decoded(part.group(2)),
        decoded(part.group(3)),
        part.group(4),
        port,
        Integer.parseInt("0" + requireNonNullElse(part.group(6), "")),
        requireNonNullElse(part.group(7), ""));
  }

  private static String decoded(@Nullable String part) {
    return part == null
        ? ""
        : URLDecoder.decode(
            part.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
  }

  /** A setting's value as it may be shown, and written to a file that may be committed. */
  public static String shown(String text) {
    if (text.isEmpty() || variableIn(text).isPresent()) {
      return text;
    }
    RedisUrl url = parse("redis.url", text);
    return url.password.isEmpty() ? text : url.toString();
  }

  @Override
  public String toString() {
    return (tls ? "rediss://" : "redis://")
        + (password.isEmpty() ? "" : user + ":" + HIDDEN + "@")
        + host
        + ":"
        + port
        + (database == 0 ? "" : "/" + database)
        + (caFile.isEmpty() ? "" : "?cacert=" + caFile);
  }
}

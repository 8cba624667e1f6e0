package gastown.dashboard.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.Headers;
import java.security.MessageDigest;
import java.util.Map;
import java.util.Optional;

/** Decides which requests are the dashboard's own page's. */
record Gate(String token) {
  /** Why the request is refused, if it is. */
  Optional<String> refusalOf(Headers headers, Map<String, String> query) {
    String host = requireNonNullElse(headers.getFirst("Host"), "");
    // Another name would be a site that has pointed itself at this machine. The port may be a
    // tunnel's.
    if (!host.matches("(?i)(127\\.0\\.0\\.1|localhost|\\[::1])(:\\d{1,5})?")) {
      return Optional.of("The dashboard answers only as 127.0.0.1 or localhost.");
    }
    if (!requireNonNullElse(headers.getFirst("Origin"), "http://" + host)
        .equalsIgnoreCase("http://" + host)) {
      return Optional.of("The dashboard answers only its own page.");
    }
    return MessageDigest.isEqual(
            token.getBytes(UTF_8), query.getOrDefault("token", "").getBytes(UTF_8))
        ? Optional.empty()
        : Optional.of("Open the address that `gt dashboard` prints. It has the token.");
  }
}

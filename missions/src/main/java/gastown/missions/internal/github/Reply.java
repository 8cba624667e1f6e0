package gastown.missions.internal.github;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.text.internal.Printable;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code next} is the address of the following page. */
public record Reply(int status, JsonNode body, Optional<String> next) {
  public boolean ok() {
    return status / 100 == 2;
  }

  /** All that GitHub says of a failure. */
  public String message() {
    return Printable.line(
        Stream.concat(Stream.of(body), body.path("errors").valueStream())
            .map(part -> part.path("message").asText(part.asText()))
            .filter(text -> !text.isEmpty())
            .collect(Collectors.joining(": ")),
        300);
  }
}

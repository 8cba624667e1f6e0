package gastown.missions.internal.github;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.text.internal.Json;
import java.net.http.HttpHeaders;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaceTest {
  private static final Instant NOW = Instant.ofEpochSecond(1000);

  @ParameterizedTest
  @CsvSource({
    "403, retry-after=7 x-ratelimit-remaining=0 x-ratelimit-reset=1500, Slow, 7",
    "429, x-ratelimit-remaining=0 x-ratelimit-reset=1500, Slow, 500",
    "403, x-ratelimit-remaining=0 x-ratelimit-reset=900, Slow, 1",
    "403, x-ratelimit-remaining=9 x-ratelimit-reset=1500, A secondary rate limit, 60",
    "429, a=b, Slow, 60",
    "403, x-ratelimit-remaining=9, Not accessible, 0",
    "200, x-ratelimit-remaining=0 x-ratelimit-reset=1500, Fine, 0"
  })
  void aReplySaysHowLongToPause(int status, String headers, String message, long seconds) {
    Map<String, List<String>> all =
        Stream.of(headers.split(" "))
            .map(pair -> pair.split("="))
            .collect(Collectors.toMap(pair -> pair[0], pair -> List.of(pair[1])));

    Optional<Outage> pause =
        new Pace()
            .limitIn(
                new Reply(status, Json.object().put("message", message), Optional.empty()),
                HttpHeaders.of(all, (name, value) -> true),
                NOW);

    assertThat(pause.map(Outage::until).orElse(NOW)).isEqualTo(NOW.plusSeconds(seconds));
  }

  @Test
  void theGapsAfterFailuresGrowUpToFiveMinutes() {
    Pace pace = new Pace();

    List<Long> gaps =
        IntStream.range(0, 40)
            .mapToObj(any -> Duration.between(NOW, pace.failed("down", NOW).until()).toMillis())
            .toList();

    assertThat(gaps).startsWith(250L, 500L, 1000L).isSorted().endsWith(300_000L);
  }
}

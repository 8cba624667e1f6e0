package gastown.roles.internal.patrol;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class GatheringTest {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

  private final Gathering gathering = new Gathering();

  @Test
  void onlyAPushIsFollowedByARest() {
    gathering.noteStep(START);
    assertThat(gathering.rest(START)).isEmpty();

    gathering.notePush();

    assertThat(gathering.rest(START.plusSeconds(1))).contains(Duration.ofSeconds(2));
    assertThat(gathering.rest(START.plusSeconds(3))).isEmpty();
  }

  @Test
  void theTimeOfChecksCountsAsRest() {
    gathering.noteStep(START);
    gathering.noteStep(START.plusSeconds(60));
    gathering.notePush();

    assertThat(gathering.rest(START.plusSeconds(60))).isEmpty();
  }

  @Test
  void aClockThatWasSetBackHoldsUpNothing() {
    gathering.noteStep(START);
    gathering.notePush();

    assertThat(gathering.rest(START.minusSeconds(3600))).isEmpty();
  }
}

package gastown.missions.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.missions.internal.github.IssueRef;
import gastown.text.internal.Json;
import gastown.town.internal.work.Repository;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MarkersTest {
  private static final Repository HOME = new Repository(Repository.GITHUB, "acme", "widgets");

  private static List<String> needs(String body) {
    return Markers.in(body, HOME).needs().stream().map(ref -> ref.from(HOME)).toList();
  }

  @Test
  void everyCaseOfTheCorpusIsRight() throws IOException {
    Path corpus = Path.of(System.getProperty("gastown.corpus"), "dependency-markers.json");
    Assumptions.assumeTrue(Files.exists(corpus));

    assertThat(Json.parse(Files.readString(corpus)))
        .isNotEmpty()
        .allSatisfy(
            one ->
                assertThat(
                        needs(one.get("body").asText()).stream()
                            .filter(name -> name.startsWith("#")))
                    .as(one.get("name").asText())
                    .containsExactlyElementsOf(
                        one.get("depends_on").valueStream().map(number -> "#" + number).toList()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      Depends on my_org/a_b#3, <https://github.com/acme/widgets/pull/4#issuecomment-1> | #4 my_org/a_b#3
      Blocked by https://example.com/acme/widgets/issues/2 | https://example.com/acme/widgets/issues/2
      It doesn’t depend on #1; it __requires__ #2 | #2
      Requires `foo` #3 | ""
      ~~~^Requires #1^```^~~~^after #2 | #2
      ```a``` requires #5 | #5
      a <!-- requires #1 --> requires #2 <!--^after #3^--> after #4 | #2 #4
      Write `<!--` here.^Depends on #6 | #6
      - Depends on:^  1. #7^  2. #8, #9^- #10 is related | #7 #8 #9
      Depends on^* #11^^* #12^^Text^* #13 | #11 #12
      """)
  void theRulesGeneralise(String body, String expected) {
    assertThat(String.join(" ", needs(body.replace('^', '\n')))).isEqualTo(expected);
  }

  @Test
  void blocksIsTheReverseEdge() {
    assertThat(Markers.in("Blocks #5, but never blocks #6", HOME).blocks())
        .containsExactly(new IssueRef(HOME, 5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"[", "`a", "_", "<!--", "after ", "after\n", "#1,", " ", "a/"})
  void aBodyOfOneThingRepeatedIsRead(String part) {
    assertThat(needs("Requires #1\n\nAfter " + part.repeat(65_000 / part.length()) + "x"))
        .containsExactly("#1");
  }
}

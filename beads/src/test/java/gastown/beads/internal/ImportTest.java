package gastown.beads.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImportTest {
  private static final Instant NOW = Instant.parse("2026-12-21T12:00:00Z");

  private Beads beads = Beads.EMPTY.withPrefix("x");

  private static JsonLines read(String lines, boolean skipInvalid) {
    return JsonLines.read(
        TextFile.decode("f.jsonl", lines.replace('\'', '"').getBytes(UTF_8)), skipInvalid);
  }

  private Import load(JsonLines file) {
    Transaction transaction = new Transaction(beads, "tester", NOW);
    Import done = Import.of(transaction, file, "f.jsonl");
    beads = transaction.beads();
    return done;
  }

  private Import load(String lines) {
    return load(read(lines, false));
  }

  @Test
  void ofRepeatedIdsTheNewestInstantWinsAcrossConflictMarkers() {
    JsonLines file =
        read(
            """
        {'_schema': 1}
        <<<<<<< HEAD
        {'id': 'x-1', 'title': 'Newer', 'updated_at': '2026-01-01 05:00:00-0800'}
        {'id': 'x-2', 'title': 'First of a tie', 'updated_at': '2026-01-01T00:00:00Z'}
        {'id': 'x-3', 'title': 'Alive', 'updated_at': '2026-01-01T00:00:00Z'}
        =======
        {'id': 'x-1', 'title': 'Older', 'updated_at': '2026-01-01T12:00:00Z'}
        {'id': 'x-2', 'title': 'Last of a tie', 'updated_at': '2026-01-01T01:00:00+01:00'}
        {'id': 'x-3', 'status': 'tombstone', 'updated_at': '2026-01-02T00:00:00Z'}
        >>>>>>> theirs
        """,
            false);

    assertThat(file.beads()).extracting(Bead::title).containsExactly("Newer", "Last of a tie");
    assertThat(file.warnings()).hasSize(3).first().asString().startsWith("f.jsonl:2:");
  }

  @Test
  void statusesAndTypesCountInAnyLetterCaseAndAnUnknownStatusIsNamedOnce() {
    JsonLines file =
        read(
            """
        {'id': 'x-1', 'title': 'A', 'status': ' Open ', 'issue_type': 'Bug'}
        {'id': 'x-2', 'title': 'B', 'status': 'In Progress', 'issue_type': 'Saga'}
        {'id': 'x-3', 'title': 'C', 'status': 'Done'}
        {'id': 'x-4', 'title': 'D', 'status': 'Done'}
        """,
            false);

    assertThat(file.beads())
        .map(bead -> bead.status() + " " + bead.type())
        .containsExactly("open bug", "in_progress Saga", "Done task", "Done task");
    assertThat(file.warnings())
        .singleElement()
        .asString()
        .startsWith("f.jsonl:3: the status 'Done'");
  }

  @Test
  void oldFormsAreCompletedAndUnknownFieldsComeBack() {
    load(
        """
        {'id':'x-1','title':'Old','status':'closed','wisp':true,'issue_type':'convoy','odd':{'n':1.50},'comment_count':9,\
        'updated_at':'2025-10-01T00:00:00.123456789Z','comments':[{'id':7,'text':'a'},{'id':7,'text':'a'}]}
        {'_type':'memory','key':'k','value':'v'}
        """);

    assertThat(Records.exported(beads, false)).isEmpty();
    assertThat(Records.exported(beads, true))
        .containsExactly(
            (ObjectNode)
                Json.parse(
                    """
            {'_type':'issue','id':'x-1','title':'Old','status':'closed','wisp':true,'ephemeral':true,'issue_type':'convoy','odd':{'n':1.50},'priority':0,
             'created_at':'2025-10-01T00:00:00.123456789Z','updated_at':'2025-10-01T00:00:00.123456789Z','closed_at':'2025-10-01T00:00:01.123456789Z',
             'comments':[{'id':'7','text':'a'}],'dependency_count':0,'dependent_count':0,'comment_count':1}"""
                        .replace('\'', '"')),
            Json.object().put("_type", "memory").put("key", "k").put("value", "v"));
  }

  @Test
  void onlyBlockingEdgesToLivingBeadsBlockAndCyclesTerminate() {
    load(
        """
        {'id':'x-a','title':'A','dependencies':[{'depends_on_id':'x-b','type':'blocked-by'},{'depends_on_id':'x-a.7','type':'blocks'}]}
        {'id':'x-b','title':'B','dependencies':[{'depends_on_id':'x-c','type':'blocks'}]}
        {'id':'x-c','title':'C','dependencies':[{'depends_on_id':'x-b','type':'conditional-blocks'}]}
        {'id':'x-d','title':'D','dependencies':[{'depends_on_id':'x-a','type':'parent-child'},{'depends_on_id':'x-b','type':'parent-child'}]}
        {'id':'x-e','title':'E','dependencies':[{'depends_on_id':'x-e','type':'parent-child'}]}
        {'id':'x-f','title':'F','dependencies':[{'depends_on_id':'x-a','type':'waits-for'}]}
        """);

    assertThat(Queries.ready(beads, NOW, Set.of()))
        .extracting(Bead::id)
        .containsExactly("x-a", "x-e");
    assertThat(Queries.blocked(beads))
        .extracting(blocked -> blocked.bead().id() + blocked.by())
        .containsExactly("x-b[x-c]", "x-c[x-b]", "x-d[x-b]", "x-f[x-a]");
    assertThat(Dependencies.cycles(beads, new TreeSet<>(beads.ids())))
        .containsExactly(List.of("x-b", "x-c", "x-b"), List.of("x-e", "x-e"));
    assertThat(Ids.nextChild("x-a", beads)).isEqualTo("x-a.8");
  }

  @Test
  void aRepeatChangesNothingAndUndoesNoEdit() {
    String lines =
        "{'id':'x-1','title':'Dated','updated_at':'2026-01-01T00:00:00Z'}\n{'id':'x-2','title':'Undated'}\n{'_type':'memory','key':'k','value':'Old'}";
    assertThat(load(lines).created()).isEqualTo(2);
    assertThat(load(lines).ids()).isEmpty();

    Transaction later = new Transaction(beads, "tester", NOW.plusSeconds(1));
    beads.all().forEach(bead -> later.put(bead.with("title", "Edited")));
    Config.MEMORIES.set(later, "k", "Edited");
    beads = later.beads();

    assertThat(load(lines).older()).isEqualTo(2);
    assertThat(Config.MEMORIES.get(beads, "k")).isEqualTo("Edited");
    assertThat(load(lines.replace("2026-01", "2027-01")).ids()).containsExactly("x-1");
  }

  static Stream<Arguments> brokenLines() {
    return Stream.of(
        arguments("{'id':'x-2','title':", "not valid JSON"),
        arguments("[{'id':'x-2'}]", "one JSON object"),
        arguments("{'title':'T'}", "'id' must be"),
        arguments("{'id':'x\\u001b','title':'T'}", "'id' must be"),
        arguments("{'id':'x-2'}", "has no title"),
        arguments("{'id':'x-2','title':'T','priority':7}", "invalid priority"),
        arguments("{'id':'x-2','title':'T','created_at':'May'}", "'created_at' must be a time"),
        arguments("{'id':'x-2','title':'T','dependencies':['x-1']}", "depends_on_id"),
        arguments(
            "{'id':'x-2','title':'T','m':" + "[".repeat(50) + "]".repeat(50) + "}",
            "deeper than 50"),
        arguments("{'m':" + "[".repeat(100_000), "deeper than 50"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("brokenLines")
  void aBrokenLineIsNamedOrSkipped(String line, String message) {
    String lines = "{'id':'x-1','title':'Fine'}\n\n" + line;

    assertThatThrownBy(() -> read(lines, false))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("f.jsonl:3: ", message, "--skip-invalid");
    assertThat(load(read(lines, true)))
        .extracting(Import::created, Import::invalid)
        .containsExactly(1, 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {Edge.BLOCKS, Edge.PARENT_CHILD})
  void aChainOfAHundredThousandFitsTheStack(String type) {
    int length = 100_000;
    Transaction transaction = new Transaction(beads, "tester", NOW);
    transaction.store(Bead.create("x-0", "Link", "tester", NOW));
    for (int n = 1; n <= length; n++) {
      transaction.store(
          Bead.create("x-" + n, "Link", "tester", NOW)
              .withEdges(List.of("x-" + (n - 1)), n == 1 ? Edge.BLOCKS : type, "tester", NOW));
    }
    Beads chain = transaction.beads();

    assertThat(Queries.ready(chain, NOW, Set.of())).hasSize(1);
    assertThat(Queries.blocked(chain).count()).isEqualTo(length);
    assertThat(
            Outline.of(List.of(chain.get("x-0")), length, bead -> Link.up(chain, bead))
                .get(length)
                .depth())
        .isEqualTo(length);
    Edits.reparent(transaction, "x-1", "");
    Dependencies.remove(transaction, "x-1", "x-0");
    assertThatThrownBy(() -> Dependencies.add(transaction, "x-1", "x-" + length, type))
        .hasMessageContaining("x-1 -> x-100000 -> x-99999");
  }

  /** Real ledgers, which are not part of this repository. */
  @Test
  void realLedgersRoundTripAndGiveTheirKnownCounts() throws IOException {
    Path corpus = Path.of(System.getProperty("gastown.corpus"), "beads");
    assumeTrue(Files.isDirectory(corpus), "there is no corpus at " + corpus);
    List<String> rows = Files.readAllLines(corpus.resolve("SOURCES.tsv"));

    assertThat(rows.subList(1, rows.size()))
        .isNotEmpty()
        .allSatisfy(
            row -> {
              String[] cells = row.split("\t");
              Instant date =
                  Instant.parse(cells[8].replaceAll(".*(\\d{4}-\\d\\d-\\d\\d).*", "$1T12:00:00Z"));
              beads = Beads.EMPTY;
              TextFile file = TextFile.read(corpus.resolve(cells[0]));
              load(JsonLines.read(file, false));
              assertThat(
                      Stream.of(
                              beads.all().size(),
                              Queries.ready(beads, date, Set.of()).count(),
                              Queries.blocked(beads).count())
                          .map(String::valueOf))
                  .containsExactly(cells[5], cells[6], cells[7]);
              assertEveryFieldOfTheNewestLinesIsKept(file);
              String export =
                  Records.exported(beads, true)
                      .map(line -> line + "\n")
                      .collect(Collectors.joining());
              beads = Beads.EMPTY;
              load(JsonLines.read(new TextFile("export", export, Optional.empty()), false));
              assertThat(
                      Records.exported(beads, true)
                          .map(line -> line + "\n")
                          .collect(Collectors.joining()))
                  .isEqualTo(export);
            });
  }

  private void assertEveryFieldOfTheNewestLinesIsKept(TextFile file) {
    Set<String> whole = new HashSet<>();
    file.text()
        .lines()
        .flatMap(line -> Json.parseObject(line).stream())
        .forEach(
            line -> {
              line.remove(List.of("_type", "dependency_count", "dependent_count", "comment_count"));
              line.path("comments")
                  .forEach(comment -> ((ObjectNode) comment).put("id", comment.get("id").asText()));
              beads
                  .find(line.path("id").asText())
                  .filter(
                      bead ->
                          line.propertyStream()
                              .allMatch(
                                  field -> bead.json(field.getKey()).equals(field.getValue())))
                  .ifPresent(bead -> whole.add(bead.id()));
            });
    assertThat(whole).isEqualTo(beads.ids());
  }
}

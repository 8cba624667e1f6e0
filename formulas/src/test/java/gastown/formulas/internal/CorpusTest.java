package gastown.formulas.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import gastown.formulas.Formula;
import gastown.formulas.FormulaException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class CorpusTest {
  @TestFactory
  Stream<DynamicTest> everyRealFileGivesItsStepsAndEdges() throws IOException {
    Path corpus = Path.of(System.getProperty("gastown.corpus"), "formulas");
    assumeTrue(Files.isDirectory(corpus), "there is no corpus at " + corpus);
    return Files.readAllLines(corpus.resolve("EXPECTED.tsv")).stream()
        .skip(1)
        .map(row -> row.split("\t"))
        .map(
            row ->
                DynamicTest.dynamicTest(
                    row[0],
                    () -> {
                      if (row[6].startsWith("invalid")) {
                        assertThatThrownBy(() -> Formula.read(corpus.resolve(row[0]), Map.of()))
                            .isInstanceOf(FormulaException.class);
                        return;
                      }
                      Formula formula = Formula.read(corpus.resolve(row[0]), Map.of());
                      int edges =
                          formula.steps().stream().mapToInt(step -> step.needs().size()).sum();
                      assertThat(formula.type() + " " + formula.steps().size() + " " + edges)
                          .isEqualTo(row[5] + " " + row[6] + " " + row[7]);
                    }));
  }
}

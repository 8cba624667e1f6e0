package gastown.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class CorpusTest {
  private static final Path CORPUS =
      Path.of(System.getProperty("gastown.corpus", "absent"), "pddl");

  @Test
  void everyPlanIsValidAndTheShortestHaveTheKnownLengths() throws IOException {
    assumeTrue(Files.exists(CORPUS), "the corpus is absent");
    List<String[]> rows =
        Files.readAllLines(CORPUS.resolve("EXPECTED.tsv")).stream()
            .skip(1)
            .map(line -> line.split("\t"))
            .toList();
    assertThat(rows).isNotEmpty();
    for (String[] row : rows) {
      Path domain = CORPUS.resolve(row[0]).resolve("domain.pddl");
      Path task = domain.resolveSibling(row[1]);
      Problem problem = Problem.read(Domain.read(domain), task);
      for (Planner planner :
          row[2].equals("-") ? List.of(Planner.FAST) : List.of(Planner.FAST, Planner.OPTIMAL)) {
        List<PlanStep> steps = ((Outcome.Found) planner.solve(problem)).steps();
        assertThat(new Validator(Files.readString(domain), Files.readString(task)).faultOf(steps))
            .as(task.toString())
            .isEmpty();
        assertThat(
                new Validator(Files.readString(domain), Files.readString(task))
                    .faultOf(steps.subList(1, steps.size())))
            .as("without its first step")
            .isPresent();
        if (planner == Planner.OPTIMAL) {
          assertThat(steps).as(task.toString()).hasSize(Integer.parseInt(row[2]));
        }
      }
    }
  }
}

package gastown.missions.internal.pulls;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.formulas.internal.Step;
import gastown.formulas.internal.molecules.Gates;
import gastown.missions.internal.github.GitHub;
import gastown.missions.internal.github.IssueRef;
import gastown.roles.internal.deacon.GateCheck;
import gastown.text.internal.Refusal;

/** Asks GitHub how what a gate waits for stands. */
record GateReader(GitHub github) {
  GateCheck check(Bead gate) {
    Step.Gate wanted = Gates.of(gate);
    if (wanted.awaitId().isBlank()) {
      throw new Refusal(
          "the gate %s does not say what it waits for. `bd gate resolve %1$s` opens it."
              .formatted(gate.id()));
    }
    if (wanted.type().equals("gh:run")) {
      JsonNode run =
          wanted.awaitId().matches("\\d+")
              ? github.get("/actions/runs/" + wanted.awaitId())
              : github
                  .get(
                      "/actions/workflows/" + GitHub.encoded(wanted.awaitId()) + "/runs?per_page=1")
                  .at("/workflow_runs/0");
      return GateCheck.judged(gate, requireNonNullElse(run.path("conclusion").textValue(), ""));
    }
    IssueRef ref = IssueRef.parse(wanted.awaitId(), github.repository());
    boolean pull = wanted.type().equals("gh:pr");
    JsonNode found =
        github.about(ref.repository()).get((pull ? "/pulls/" : "/issues/") + ref.number());
    return !pull && found.path("state").asText().equals("closed")
        ? new GateCheck(gate, GateCheck.State.PASSED, ref.text() + " is closed")
        : GateCheck.judged(
            gate, found.path("merged").asBoolean() ? "merged" : found.path("state").asText());
  }
}

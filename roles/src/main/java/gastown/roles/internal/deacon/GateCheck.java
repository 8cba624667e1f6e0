package gastown.roles.internal.deacon;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.formulas.internal.molecules.Gates;
import gastown.sessions.internal.agents.Scripts;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Severity;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * How one gate stands. GitHub is asked through the user's {@code gh}.
 *
 * @param detail why it is open, has failed, or cannot be told
 */
public record GateCheck(Bead gate, State state, String detail) {
  public enum State {
    SHUT,
    PASSED,
    FAILED,
    UNKNOWN
  }

  public static GateCheck of(
      Beads beads, Bead gate, Path directory, Map<String, String> environment) {
    Optional<String> passed = Gates.passed(beads, gate, Instant.now());
    String type = Gates.of(gate).type();
    String awaited = Gates.of(gate).awaitId();
    if (passed.isPresent() || !type.matches("gh:(run|pr)")) {
      return new GateCheck(gate, passed.isPresent() ? State.PASSED : State.SHUT, passed.orElse(""));
    }
    String script =
        type.equals("gh:pr")
            ? "exec gh pr view \"$1\" --json state"
            : awaited.matches("\\d+")
                ? "exec gh run view \"$1\" --json status,conclusion"
                : "exec gh run list --workflow \"$1\" --limit 1 --json status,conclusion --jq '.[0] // {}'";
    return Optional.of(awaited)
        .filter(id -> id.matches("\\w.*"))
        .flatMap(id -> Scripts.ask(script, directory, environment, id))
        .filter(answer -> answer.exitCode() == 0)
        .flatMap(answer -> Json.parseObject(answer.output()))
        .map(
            json ->
                judged(
                    gate,
                    json.path("state")
                        .asText(json.path("conclusion").asText(""))
                        .toLowerCase(Locale.ROOT)))
        .orElse(
            new GateCheck(
                gate,
                State.UNKNOWN,
                "`gh` gave no answer about '"
                    + awaited
                    + "'. Check that it is installed and logged in."));
  }

  /** {@code outcome} is GitHub's state or conclusion, in lower case. */
  public static GateCheck judged(Bead gate, String outcome) {
    State state =
        outcome.matches("merged|success|skipped")
            ? State.PASSED
            : outcome.matches("|open") ? State.SHUT : State.FAILED;
    return new GateCheck(gate, state, "GitHub says: " + outcome);
  }

  /** Once for each gate. */
  public void escalate(Rig rig) {
    Escalation.Alarm alarm =
        new Escalation.Alarm(
            Printable.line(gate.title() + " has failed", 120),
            detail + ". `bd gate resolve " + gate.id() + "` opens it all the same.",
            Severity.HIGH,
            "deacon",
            gate.id(),
            "once gate " + gate.id());
    rig.change(Mailbox.DEACON.address(), transaction -> alarm.raiseOnce(transaction, rig.id()));
  }
}

package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.formulas.internal.Pluggable;
import java.util.Comparator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Formulas and molecules that agents run. */
class WorkflowsIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  /** Does each step that is due, with $step set to its id. */
  private static final String WALK =
      """
      while id=$(gt mol current --json | sed -n 's/.*"current_step_id" *: *"\\([^"]*\\)".*/\\1/p'); [ -n "$id" ]; do
        step=${id##*.}; echo $step >>$NOTES/steps; %s
        echo $step >>work; gt mol step done $id || exit 1
      done; git add -A; git commit -qm work; gt done""";

  private final Place town = SANDBOX.town();

  private String root(String bead) {
    return town.bead(bead).get("attached_molecule").asText();
  }

  @Test
  void aSuccessorResumesAtTheFirstOpenStep() {
    town.agent(
        "walker", WALK.formatted("if [ $step = test ] && mkdir $NOTES/died; then kill -9 $$; fi"));
    String id = town.create("Fix the login");

    town.gt("sling", "quick-fix", "--on", id, "--agent", "walker", "--no-review", "--wait").ok();

    assertThat(town.notes("steps")).containsExactly("implement", "test", "test", "submit");
    assertThat(town.sh("git show main:work")).isEqualTo("implement\ntest\nsubmit");
    assertThat(town.gt("mol", "progress", id, "--json").ok().json().get("complete").asBoolean())
        .isTrue();
  }

  @Test
  void anAgentCannotGetRoundItsSteps() {
    town.agent(
        "hasty",
        """
        last=$(bd mol current $GT_BEAD | awk '/[.]submit/ {print $2}'); echo x >x; git add x; git commit -qm x
        for try in "gt mol step done $last" "bd close --force $last" "gt mol burn" "gt mol detach" "gt done"; do
          $try >/dev/null 2>&1 && echo "$try" >>$NOTES/allowed
        done
        """
            + WALK.formatted(""));

    town.gt(
            "sling",
            town.create("Fix"),
            "--formula",
            "quick-fix",
            "--agent",
            "hasty",
            "--no-review",
            "--wait")
        .ok();

    assertThat(town.notes("allowed")).isEmpty();
    assertThat(town.notes("steps")).containsExactly("implement", "test", "submit");
  }

  @Test
  void noAgentRunsWhileAGateIsShut() {
    town.write(
        "gated.formula.yaml",
        """
        formula: gated
        steps:
          - {id: soak, gate: {type: timer, timeout: 1s}}
          - {id: ship, needs: [soak], gate: {type: human}}
        """);
    town.agent("walker", "echo >>$NOTES/runs; " + WALK.formatted(""));
    String id = town.create("Release");

    Ran waited =
        town.gt(
            "sling",
            "gated.formula.yaml",
            "--on",
            id,
            "--agent",
            "walker",
            "--no-review",
            "--wait");

    assertThat(waited.exits(1).out()).contains("bd gate resolve " + root(id) + ".gate-ship");
    assertThat(town.notes("runs")).hasSize(1);
    town.bd("gate", "resolve", root(id) + ".gate-ship").ok();
    town.gt("wait", id).ok();
    assertThat(town.notes("runs")).hasSize(2);
    assertThat(town.sh("git show main:work")).isEqualTo("soak\nship");
  }

  @Test
  void aConvoysLegsRunTogetherAndItsSynthesisGetsTheirReports() {
    town.agent(
        "reader",
        """
        case $GT_BEAD in
          *.synthesis) gt prime >$NOTES/prompt;;
          *) echo >>$NOTES/legs; until [ $(wc -l <$NOTES/legs) = 5 ]; do sleep 0.1; done;;
        esac
        echo junk >junk; echo "Verdict on ${GT_BEAD##*.}" >$GT_REPORT_FILE; gt done""");
    String before = town.sh("git rev-parse main");
    town.gt("formula", "run", "code-review", "--agent", "reader").refused("`pr`", "`files`");
    town.gt("formula", "run", "code-review", "--files", "*.go").refused("no file");
    town.gt("formula", "run", "code-review", "--files", "READ*", "--agent", "reader", "--dry-run")
        .ok();
    assertThat(town.sh("bd count")).isEqualTo("0");

    town.gt(
            "formula",
            "run",
            "code-review",
            "--files",
            "READ*",
            "--agent",
            "reader",
            "--parallel",
            "5",
            "--wait")
        .ok();

    assertThat(String.join("\n", town.notes("prompt")))
        .contains("Verdict on security", "Verdict on design");
    assertThat(town.sh("git rev-parse main")).isEqualTo(before);
    assertThat(town.bd("list", "--json").each("id")).isEmpty();
  }

  @Test
  void aReviewRunsItsPhasesInOrderAndKeepsItsFindings() {
    town.agent(
        "reader",
        """
        echo ${GT_BEAD##*.} | cut -d- -f1 >>$NOTES/phases
        case $GT_BEAD in *security-scan) bd create Injection -t bug -l security --command 'echo x >fix';; esac
        gt done --report Done""");

    town.gt("review", "--scope", "nowhere").refused("no file");
    town.gt("review", "--scope", "README", "--agent", "reader", "--wait").ok();

    assertThat(town.notes("phases"))
        .hasSize(13)
        .isSortedAccordingTo(Comparator.comparing(Pluggable.PHASES::indexOf));
    String finding = town.bd("list", "--json").each("id").get(0);
    assertThat(town.bd("dep", "list", finding).ok().out())
        .contains("security-scan", "discovered-from");
    town.land(finding).ok();
    assertThat(town.gt("review", "history", "--json").each("fixed")).containsExactly("1");
  }

  @Test
  void moleculesAreCheckedAndInstantiatedBelowAParent() {
    town.write(
        ".gastown/molecules/code-review/tactical/own/CLAUDE.md",
        "---\nneeds: [nothing]\n---\nLook.");
    town.gt("molecule", "validate", "code-review")
        .refused("unknown step: nothing", "own/CLAUDE.md");
    town.write(".gastown/molecules/code-review/tactical/own/CLAUDE.md", "Look.");
    String review = town.create("Review", "--type", "epic");
    String steps =
        town.create(
            "Steps", "--type", "epic", "-d", "## Step: a\nDo a.\n## Step: b\nNeeds: a\nDo b.");
    String parent = town.create("Feature", "--type", "epic");

    town.gt("molecule", "instantiate", "code-review", "--parent", review, "--phases", "tactical")
        .ok();
    town.gt("molecule", "instantiate", steps, "--parent", parent).ok();

    assertThat(town.bd("children", review, "--json").each("id"))
        .hasSize(6)
        .contains(review + ".tactical-own");
    assertThat(town.bd("ready", "--parent", parent, "--json").each("id"))
        .containsExactly(parent + ".a");
  }

  @Test
  void anOverlayChangesAFormulaAndProvisionSparesEdits() {
    town.gt("formula", "provision").ok();
    town.sh("cd .beads/formulas; echo '# mine' >>quick-fix.formula.toml; rm shiny.formula.toml");
    town.write(
        ".gastown/formula-overlays/quick-fix.toml",
        "[[step-overrides]]\nstep_id = 'test'\nmode = 'skip'\n");
    town.agent("walker", WALK.formatted(""));

    assertThat(town.gt("formula", "provision", "--json").each("name")).isEmpty();
    assertThat(town.gt("formula", "health", "--json").each("state"))
        .containsOnlyOnce("modified", "deleted");
    town.gt("sling", "quick-fix", "--agent", "walker", "--no-review", "--wait").ok();
    assertThat(town.notes("steps")).containsExactly("implement", "submit");
  }

  @Test
  void aPatrolsRoundsStayOutOfTheSyncedLedgerAndEventsEndAWait() {
    String before = town.sh("git rev-parse gt-ledger");
    String round =
        town.gt("patrol", "new", "--role", "witness", "--json").ok().json().get("root_id").asText();
    town.gt("mol", "step", "done", round + ".steer").refused("waits for");
    town.gt("mol", "step", "done", round + ".scan").ok();
    assertThat(town.gt("patrol", "scan", "--json").ok().json().at("/zombies/checked").asInt(-1))
        .isZero();

    String next =
        town.gt("patrol", "report", "--summary", "Quiet", "--json")
            .ok()
            .json()
            .get("next")
            .asText();

    assertThat(town.gt("mol", "status", "--json").ok().json().get("attached_molecule").asText())
        .isEqualTo(next)
        .isNotEqualTo(round);
    assertThat(town.sh("git rev-parse gt-ledger")).isEqualTo(before);
    assertThat(town.sh("gt mol step await-event --channel c --timeout 1s --json"))
        .contains("timeout");
    assertThat(
            town.sh(
                "gt mol step await-event --channel c --cleanup & gt mol step emit-event --channel c --type UP --payload a=b; wait"))
        .contains("\"a\":\"b\"");
  }

  @Test
  void workThatWasTakenBackStartsItsStepsOver() {
    town.agent(
        "walker", WALK.formatted("if [ $step = submit ]; then " + Place.AWAIT_GATE + "; fi"));
    String id = town.create("Fix");
    town.gt("sling", "quick-fix", "--on", id, "--agent", "walker", "--no-review").ok();
    town.awaitNotes("steps", 3);
    town.gt("mol", "burn", id).refused("gt unsling");
    town.gt("unsling", id).ok();
    town.gt("sling", id, "--agent", "walker", "--no-review").ok();
    town.awaitNotes("steps", 6);
    String first = root(id);
    town.bd("close", id).ok();
    town.awaitStage(id, "cancelled");
    assertThat(town.bd("list", "--json").each("id")).isEmpty();
    town.bd("reopen", id).ok();
    town.openGate();

    town.gt("sling", "quick-fix", "--on", id, "--agent", "walker", "--no-review", "--wait").ok();

    assertThat(root(id)).isNotEqualTo(first);
    assertThat(town.sh("git show main:work")).isEqualTo("implement\ntest\nsubmit");
  }
}

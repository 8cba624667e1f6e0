package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Batches, red targets, and the merge queue's settings and commands. */
class RefineryIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();
  private static final String TEST =
      "git rev-parse HEAD >>$NOTES/tested; if ls bad* 2>/dev/null; then echo it is bad; exit 1; fi";
  private final Place town = SANDBOX.town();

  /** Has each command's change approved and waiting, in this order. */
  private List<String> queue(String... commands) {
    town.gt("refinery", "stop").ok();
    List<String> ids = new ArrayList<>();
    for (String command : commands) {
      ids.add(town.create("Task", "--command", command));
      assertThat(town.land(ids.get(ids.size() - 1)).exits(1).out()).contains("gt refinery start");
    }
    return ids;
  }

  private Ran release(List<String> ids) {
    town.gt("refinery", "start").ok();
    return town.gt(Stream.concat(Stream.of("wait", "--json"), ids.stream()).toArray(String[]::new));
  }

  @Test
  void aGreenBatchIsTestedOnceAndLandsInOrderOfPriority() {
    town.set("merge_queue.test_command", TEST);
    List<String> ids = queue("touch a", "touch b", "touch c");
    town.bd("update", ids.get(2), "-p", "0").ok();
    assertThat(town.gt("mq", "list", "app", "--json").each("id"))
        .containsExactly(ids.get(2), ids.get(0), ids.get(1));

    release(ids).ok();

    assertThat(town.notes("tested")).containsExactly(town.sh("git rev-parse main"));
    assertThat(town.sh("git log --first-parent --merges --reverse --format=%s"))
        .startsWith("Merge " + ids.get(2))
        .hasLineCount(3);
    assertThat(
            town.gt("mq", "status", ids.get(0), "--json").ok().json().get("close_reason").asText())
        .isEqualTo("merged");
  }

  @Test
  void onlyTheCulpritOfARedBatchGoesBackAndWithTheOutput() {
    town.set("merge_queue.test_command", TEST);
    String mendsItself =
        "cp $GT_PROMPT_FILE $NOTES/prompt; if [ -e bad ]; then mv bad good; else touch bad; fi";
    List<String> ids =
        queue("touch a", "touch b", mendsItself, "touch c", "echo x >>README", "echo y >>README");

    assertThat(release(ids).ok().counts()).containsExactly(6, 6, 2, 0);

    assertThat(String.join("\n", town.notes("prompt"))).contains("it is bad");
    assertThat(ids)
        .map(id -> town.bead(id).at("/gastown/attempt").asInt())
        .containsExactly(1, 1, 2, 1, 1, 2);
  }

  @Test
  void aRedTargetIsReportedOnceBlamesNobodyAndCanBeMendedByABead() {
    town.set("merge_queue.test_command", TEST);
    town.sh("touch bad; git add bad; git commit -qm Break");
    List<String> ids = queue("touch a", "touch b");

    assertThat(release(ids).exits(1).counts()).containsExactly(2, 0, 0, 2);
    assertThat(town.gt("why", ids.get(1)).ok().out()).contains("main fails its checks by itself");
    assertThat(town.gt("escalate", "list", "--json").each("source")).containsExactly("refinery");

    town.land(town.create("Mend", "--command", "git rm bad")).ok();
    assertThat(release(ids).ok().counts()).containsExactly(2, 2, 0, 0);
    assertThat(town.gt("escalate", "list", "--all", "--json").each("status"))
        .containsExactly("closed");
  }

  @Test
  void aBrokenEnvironmentBlamesNobodyEither() {
    town.set("merge_queue.test_command", "[ ! -e $NOTES/down ]");
    String first = town.create("First", "--command", "touch first");
    String second = town.create("Second", "--deps", first, "--command", "touch $NOTES/down second");

    Ran run = town.land(first, second).exits(1);

    assertThat(run.counts()).containsExactly(2, 1, 0, 1);
    assertThat(run.out()).contains("main fails its checks by itself");
  }

  @Test
  void aLandingThatFailsLateIsTakenBackAndEscalated() {
    town.sh("mkdir .git/refs/heads/main.lock; touch .git/refs/heads/main.lock/held");

    town.land(town.create("Task", "--command", "echo x >>README; echo y >new")).exits(1);

    await().until(() -> town.gt("escalate", "list").ok().out().contains("Work is held up"));
    town.gt("stop", "--all").ok();
    assertThat(town.sh("git status --porcelain")).isEmpty();
  }

  @Test
  void aFlakyTestIsTriedAgainAndAHungOneIsEndedAndCanBeRetried() {
    town.set(
        "merge_queue.test_command",
        "[ -e hang -a ! -e $NOTES/gate ] && exec sleep 600; [ -e $NOTES/flaked ] || ! touch $NOTES/flaked");
    assertThat(town.land(town.create("Fine", "--command", "touch fine")).ok().counts())
        .containsExactly(1, 1, 0, 0);
    Map.of(
            "merge_queue.test_timeout",
            "1s",
            "merge_queue.retry_flaky_tests",
            "0",
            "max_attempts",
            "1")
        .forEach(town::set);
    String id = town.create("Hangs", "--command", "echo >>$NOTES/runs; touch hang");

    assertThat(town.land(id).exits(1).out()).contains("did not finish within 1s");
    Supplier<List<String>> escalations = () -> town.gt("escalate", "list", "--json").each("id");
    List<String> first = await().until(escalations::get, open -> !open.isEmpty());
    town.gt("mq", "retry", id).ok();
    await().until(escalations::get, open -> open.size() == 1 && !open.equals(first));
    town.openGate();
    town.gt("mq", "retry", id).ok();

    town.gt("wait", id).ok();
    assertThat(town.notes("runs")).hasSize(1);
  }

  @Test
  void theBeadStaysOpenDuringTheTestsAndATargetThatMovesMeanwhileIsTestedAgain() {
    town.set("merge_queue.test_command", TEST + "; " + Place.AWAIT_GATE);
    String id = town.create("Task", "--command", "touch work");
    String next = town.create("Next", "--deps", id, "--command", "cp work next");
    town.gt("sling", id, next, "--agent", "shell").ok();
    town.awaitNotes("tested", 1);
    assertThat(town.bead(id).get("status").asText()).isEqualTo("in_progress");
    assertThat(town.gt("why", next).ok().out()).contains("waits for " + id);

    town.sh("touch theirs; git add theirs; git commit -qm Theirs");
    town.openGate();

    town.gt("wait").ok();
    assertThat(town.notes("tested")).hasSize(3);
    assertThat(town.sh("git ls-tree --name-only main")).isEqualTo("README\nnext\ntheirs\nwork");
  }

  @Test
  void aCommitAddedAfterApprovalIsReviewedAgain() {
    town.agent("critic", "ls >$NOTES/seen; echo >>$NOTES/reviews; gt mq approve $GT_BEAD");
    town.gt("refinery", "stop").ok();
    String id = town.create("Task", "--command", "touch work");
    town.gt("sling", id, "--agent", "shell", "--witness-agent", "critic", "--wait").exits(1);
    town.sh("cd .gastown/worktrees/polecat-01; touch late; git add late; git commit -qm Late");

    release(List.of(id)).ok();

    assertThat(town.notes("reviews")).hasSize(2);
    assertThat(town.notes("seen")).contains("late");
  }

  @Test
  void noChangeCanTouchTheSettingsOrAProtectedPath() {
    town.set("max_attempts", "1");
    town.set("merge_queue.protected_paths", "ci/");

    Ran run =
        town.land(
                town.create(
                    "Settings",
                    "--command",
                    "mkdir .gastown; echo 'version: 1' >.gastown/config.yaml; git add -f .gastown"),
                town.create("Script", "--command", "mkdir ci; touch ci/test"))
            .exits(1);

    assertThat(run.out()).contains(".gastown/config.yaml is protected", "ci/test is protected");
  }

  @Test
  void squashLandsOneCommitAndAutoRebaseDropsWhatTheTargetHasAlready() {
    town.set("merge_queue.merge_strategy", "squash");
    town.set("merge_queue.on_conflict", "auto_rebase");
    List<String> ids = queue("echo second >README; git commit -qam Second; touch work");
    town.sh("echo second >README; git commit -qam Same; echo third >README; git commit -qam Third");

    assertThat(release(ids).ok().counts()).containsExactly(1, 1, 0, 0);

    assertThat(town.sh("git log --format=%s; cat README work"))
        .isEqualTo("Task\nThird\nSame\nStart\nthird");
    assertThat(town.sh("git for-each-ref refs/gastown/rescue refs/heads/polecat")).isEmpty();
  }

  @Test
  void twoTargetsAreTestedAtOnceIfAllowedAndTheQueueCanBeSwitchedOff() {
    town.sh("git branch other");
    town.set("merge_queue.test_command", "echo $GT_PORT >>$NOTES/ports; " + Place.AWAIT_GATE);
    town.set("merge_queue.max_concurrent", "2");
    town.gt("sling", town.create("One", "--command", "touch one"), "--agent", "shell").ok();
    town.gt(
            "sling",
            town.create("Two", "--command", "touch two"),
            "--agent",
            "shell",
            "--onto",
            "other")
        .ok();
    town.awaitNotes("ports", 2);
    assertThat(town.notes("ports")).doesNotHaveDuplicates();

    town.set("merge_queue.enabled", "false");
    assertThat(town.gt("wait").exits(1).out()).contains("the merge queue is off");
    town.set("merge_queue.run_tests", "no");
    town.set("merge_queue.enabled", "true");
    town.gt("wait").ok();
  }

  @Test
  void noMergeLeavesTheBranchToAPersonWhateverThePolecatSubmits() {
    String command =
        "touch $GT_BEAD; gt mq submit; gt mq submit --no-review; gt mq retry $GT_BEAD; true";
    town.create("One", "--id", "app-a", "--command", command);
    town.create("Two", "--id", "app-b", "--command", command);
    town.set("polecat_branch_template", "{user}/{issue}-{description}");

    town.gt("sling", "app-a", "app-b", "--agent", "shell", "--no-merge", "--wait").ok();

    assertThat(town.sh("git log --format=%s main")).isEqualTo("Start");
    town.sh("git checkout -q tester/a-one; git checkout -q main; git merge -q tester/a-one");
    town.gt("mq", "submit", "--branch", "tester/b-two").ok();
    town.awaitStage("app-a", "landed");
    town.awaitStage("app-b", "landed");
  }

  @Test
  void aPersonsOwnBranchPassesTheSameGateAndNoAgentTouchesIt() {
    town.set("merge_queue.test_command", TEST);
    town.gt("mq", "submit", "--no-review").refused("no change");
    town.sh("git checkout -qb mine; touch bad; git add bad; git commit -qm 'My work'");

    String id = town.gt("mq", "submit", "--no-review", "--json").ok().json().get("id").asText();
    assertThat(town.gt("wait", id).exits(1).out())
        .contains("My work", "gt mq submit --issue " + id);
    town.sh("git mv bad good; git commit -qm Mended");
    town.agent("critic", "gt mq approve $GT_BEAD");
    town.gt("mq", "submit", "--witness-agent", "critic").ok();

    town.gt("wait", id).ok();
    assertThat(town.sh("git ls-tree --name-only main; git branch --show-current"))
        .isEqualTo("README\ngood\nmine");
    assertThat(town.gt("seance", "--json").each("role")).containsExactly("witness");
  }

  @Test
  void aLandingThatIsResetAwayIsReportedAndSavedButARebasedOneIsNot() {
    String first = town.create("First", "--command", "echo 1 >first");
    town.land(first).ok();
    town.sh("git rebase -q --force-rebase HEAD^");
    String second = town.create("Second", "--command", "echo 2 >second");
    town.land(second).ok();
    assertThat(town.gt("escalate", "list", "--json").each("id")).isEmpty();

    town.sh("git reset -q --hard HEAD^");

    assertThat(town.gt("status").ok().out())
        .contains("main no longer has the landed work of " + second)
        .doesNotContain(first);
    town.gt("rescue", "restore", second, "--branch", "back").ok();
    assertThat(town.sh("git show back:second")).isEqualTo("2");
  }

  @Test
  void aChangeThatLandedJustBeforeACrashCannotBeTakenBack() {
    String id = queue("touch work").get(0);
    town.gt("daemon", "stop").ok();
    town.sh("git merge -q $(git for-each-ref --format='%(refname)' refs/heads/polecat)");

    town.gt("unsling", id).refused("has landed");

    town.awaitStage(id, "landed");
  }

  /** A git that dies at the worst moment of a landing, as the daemon's PATH finds it. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo work >work; touch .git/index.lock; kill -9 $$",
        "$REAL \"$@\"; kill -9 $PPID",
        // Somebody moves the branch before the leftovers have been taken back.
        "echo work >work; : >.git/index.lock; $REAL update-ref HEAD $($REAL commit-tree -p HEAD -m Outside HEAD^{tree}); kill -9 $$"
      })
  void aLandingThatIsCutShortHappensOnce(String cut) {
    town.install(
        "git",
        "case \"$*\" in *--ff-only*) if mkdir $NOTES/once; then "
            + cut
            + "; exit; fi ;; esac; exec $REAL \"$@\"");
    town.sh("echo mine >>README");
    String id = town.create("Task", "--command", "echo >>$NOTES/runs; echo work >work");

    town.withOwnPrograms()
        .with("REAL", town.sh("command -v git"))
        .gt("sling", id, "--agent", "shell")
        .ok();

    town.awaitStage(id, "landed");
    assertThat(town.sh("git log --merges --oneline; git status --porcelain"))
        .hasLineCount(2)
        .endsWith("M README");
    assertThat(town.notes("runs")).hasSize(1);
  }
}

package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Json;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The main job: a backlog is slung, and lands. */
class BacklogRunIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  /** Each of the last six fails unless it finds the file of the one that it needs. */
  private static String backlog(int from, int to, String pause) {
    ArrayNode tasks = Json.array();
    for (int n = from; n <= to; n++) {
      ObjectNode task = tasks.addObject().put("id", "t" + n).put("title", "Task " + n);
      String check = n > 78 ? "git cat-file -e HEAD:task-" + (n - 78) + " && " : "";
      task.put(
          "command",
          "test -t 1 && echo $GT_BEAD >>$NOTES/runs && %s && %secho %d >task-%d"
              .formatted(pause, check, n, n));
      if (n > 78) {
        task.putArray("needs").add("t" + (n - 78));
      }
    }
    return tasks.toString();
  }

  private static void assertEachLandedOnce(Place town, int beads) {
    assertThat(town.notes("runs")).hasSize(beads).doesNotHaveDuplicates();
    assertThat(town.sh("git log --first-parent --merges --format=%s main").lines())
        .hasSize(beads)
        .doesNotHaveDuplicates();
    assertThat(town.sh("ls task-*").lines()).hasSize(beads);
    assertThat(town.bd("list", "--json").each("id")).isEmpty();
    assertThat(town.sh("git worktree list").lines()).hasSize(1);
    assertThat(town.sh("git for-each-ref --format='%(refname)'").lines())
        .containsExactly("refs/gastown/ephemeral", "refs/heads/gt-ledger", "refs/heads/main");
    assertThat(town.sh("git status --porcelain; git fsck --strict --no-dangling 2>&1")).isEmpty();
  }

  @Test
  void landsEightyFourBeadsWithTwentyPolecats() {
    Place town = SANDBOX.town();
    town.write("../audit.json", backlog(1, 50, Place.AWAIT_GATE));
    town.write("../migration.json", backlog(51, 84, Place.AWAIT_GATE));
    String[] sling =
        "sling --backlog ../audit.json --backlog ../migration.json --agent shell --parallel 20 --wait --json"
            .split(" ");

    Running run = town.start("gt", sling);
    town.awaitNotes("runs", 20);
    assertThat(town.gt("status", "--json").ok().json().at("/summary/polecat_count").asInt())
        .isEqualTo(20);
    Running again = town.start("gt", sling);
    again.awaitOutput("84 already under way");
    town.openGate();

    assertThat(run.await().ok().counts()).containsExactly(84, 84, 0, 0);
    assertThat(again.await().ok().counts()).containsExactly(84, 84, 0, 0);
    assertThat(town.gt(sling).ok().err()).contains("84 already closed");
    assertEachLandedOnce(town, 84);
  }

  @ParameterizedTest
  @ValueSource(strings = {"c", "java"})
  void aKilledDaemonDisturbsNoAgentAndNoWatcher(String client) {
    Place town = SANDBOX.town().with("GT_CLIENT", client);
    town.write("../tasks.json", backlog(1, 24, Place.AWAIT_GATE));
    Running run =
        town.start(
            "gt",
            "sling --backlog ../tasks.json --agent shell --parallel 8 --wait --json".split(" "));
    town.awaitNotes("runs", 8);
    Callable<List<String>> pids =
        () -> town.gt("status", "--json").ok().json().get("agents").findValuesAsText("pid");
    // An agent may get to its note before its start has returned.
    List<String> agents = await().until(pids, listed -> listed.size() == 8);

    Sandbox.kill(town.daemon());
    assertThat(Place.unchecked(pids::call)).isEqualTo(agents);
    town.openGate();
    for (int landed : List.of(3, 12)) {
      await().until(() -> town.sh("git log --merges --oneline main").lines().count() >= landed);
      Sandbox.kill(town.daemon());
    }

    assertThat(run.await().ok().counts()).containsExactly(24, 24, 0, 0);
    assertEachLandedOnce(town, 24);
  }

  @Test
  void withNobodyThereTheHostRestartsAKilledDaemon() {
    Place town = SANDBOX.town();
    town.write("../tasks.json", backlog(1, 3, Place.AWAIT_GATE));
    town.gt("sling", "--backlog", "../tasks.json", "--agent", "shell").ok();
    town.awaitNotes("runs", 3);

    Sandbox.kill(town.daemon());
    town.openGate();

    await().until(() -> town.sh("git log --merges --oneline main").lines().count() == 3);
    town.gt("wait").ok();
    assertEachLandedOnce(town, 3);
  }

  @Test
  void afterARebootTheNextCommandResumesInTheSameWorktree() {
    Place town = SANDBOX.town();
    String id =
        town.create(
            "Long", "--command", "echo $WHO >>log; echo >>$NOTES/runs; " + Place.AWAIT_GATE);
    town.with("WHO", "before").gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("runs", 1);
    long agent = town.gt("status", "--json").json().at("/agents/0/pid").asLong();
    ProcessHandle daemon = town.daemon();
    ProcessHandle host = Sandbox.services("host", town.environment().get("GT_HOME")).get(0);

    // Frozen first, so that neither sees the other go.
    town.sh("kill -STOP %d %d; kill -KILL %1$d %2$d %d".formatted(daemon.pid(), host.pid(), agent));
    await().until(() -> !Sandbox.isRunning(daemon) && !Sandbox.isRunning(host));
    town.openGate();

    assertThat(town.with("WHO", "after").gt("wait", "--json").ok().counts())
        .containsExactly(1, 1, 0, 0);
    assertThat(town.sh("cat log")).isEqualTo("before\nafter");
  }

  @Test
  void theDemoSendsBackAConflictAndARedTestAndThenLandsAll() {
    Place place = SANDBOX.folder();
    String out = place.gt("demo").ok().out();

    assertThat(out)
        .contains(
            "sent back: merge conflict",
            "sent back: merge_queue.test_command failed",
            "merged 12, sent back 2, open 0",
            "gt init");
    String path =
        out.lines().filter(line -> line.startsWith("  cd ")).findFirst().orElseThrow().substring(5);
    assertThat(place.in(path).sh("sh test.sh"))
        .contains("summary Gas Town")
        .doesNotContain("FAILED");
  }

  @Test
  void slingsAnEpicOrWhatIsReadyAndADryRunChangesNothing() {
    Place town = SANDBOX.town();
    String epic = town.create("Epic", "-t", "epic");
    String first = town.create("First", "--parent", epic, "--command", "touch first");
    town.create("Second", "--parent", epic, "--deps", first, "--command", "cp first second");
    town.create("Loose", "--command", "touch loose");
    String ledger = town.sh("git rev-parse gt-ledger");

    assertThat(town.gt("sling", epic, "--agent", "shell", "--dry-run").ok().out())
        .contains("Would sling 2 beads", "(after " + first + ")");
    assertThat(town.sh("git rev-parse gt-ledger")).isEqualTo(ledger);
    assertThat(town.land(epic).ok().counts()).containsExactly(2, 2, 0, 0);
    assertThat(town.land("--ready").ok().counts()).containsExactly(1, 1, 0, 0);
    assertThat(town.sh("ls").lines()).containsExactly("README", "first", "loose", "second");
  }

  @Test
  void hostileTextStaysText() {
    Place town = SANDBOX.town();
    List<String> titles =
        List.of(
            "$(touch $NOTES/ran)",
            "`touch $NOTES/ran`",
            "--force",
            "../x",
            "{{id}} @file ${HOME}",
            "é日本\u001b[2J");
    ArrayNode tasks = Json.array();
    titles.forEach(title -> tasks.addObject().put("id", title).put("title", title));
    town.write("../tasks.json", tasks.toString());
    town.agent("copy", "cp \"$GT_PROMPT_FILE\" \"$GT_BEAD.md\"");

    Ran run =
        town.gt("sling", "--backlog", "../tasks.json", "--agent", "copy", "--no-review", "--wait")
            .ok();

    assertThat(run.out() + town.bd("list", "--all").out()).doesNotContain("\u001b");
    assertThat(town.bd("list", "--all", "--json").each("title"))
        .containsExactlyInAnyOrderElementsOf(titles);
    assertThat(town.sh("cat *.md")).contains(titles);
    assertThat(town.sh("ls $NOTES")).isEmpty();
  }
}

package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Convoys, integration branches and swarms, in a single repository. */
class EpicsIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private final Place town = SANDBOX.town();
  private final String epic = town.create("Big feature!", "--type", "epic");

  private String child(String name, String... options) {
    return town.create(
        name,
        Stream.concat(
                Stream.of("--parent", epic, "--command", "echo " + name + " >" + name),
                Stream.of(options))
            .toArray(String[]::new));
  }

  private List<String> filesOn(String branch) {
    return town.sh("git ls-tree --name-only " + branch).lines().toList();
  }

  @Test
  void eachSlingMakesAConvoyThatIsNotCountedAsWork() {
    String id = child("one");
    town.gt("pause").ok();

    town.sh(
        "gt sling %s --agent shell; gt sling %1$s --agent shell; gt sling %s --agent shell --no-convoy"
            .formatted(id, child("two")));

    assertThat(town.gt("convoy", "list", "--json").each("title")).containsExactly("Work: one");
    assertThat(town.bd("list", "--all", "--json").each("id")).hasSize(3);
    assertThat(town.sh("bd count")).isEqualTo("3");
    town.sh("gt resume; gt wait");
    assertThat(town.gt("convoy", "list", "--status=closed", "--json").each("close_reason"))
        .containsExactly("1 of 1 landed");
  }

  @Test
  void aConvoySaysWhatDidNotLandAndWhatItCannotStart() {
    String first = child("one");
    String wordy = town.create("No command");
    String convoy =
        town.gt("convoy", "create", "Both", first, "--owner", "overseer", "--json")
            .ok()
            .json()
            .get("id")
            .asText();
    town.gt("convoy", "add", convoy, wordy).ok();
    assertThat(town.gt("convoy", "stranded", "--json").each("id")).containsExactly(convoy);

    town.land(first).ok();

    await()
        .untilAsserted(
            () ->
                assertThat(town.gt("escalate", "list", "--json").each("reason"))
                    .singleElement()
                    .asString()
                    .contains("has no command"));
    town.gt("convoy", "close", convoy).refused("1 still open", "--force");
    town.bd("close", wordy).ok();
    town.gt("convoy", "close", convoy).ok();
    assertThat(town.gt("mail", "inbox", "--json").each("body"))
        .singleElement()
        .asString()
        .contains("1 of 2 landed, 1 closed without landing");
  }

  @Test
  void anEpicLandsOnlyWhenFinishedAndGreen() {
    String first = child("one");
    String second = child("two");
    town.sh("git branch develop");
    town.gt("mq", "integration", "create", first).refused("not an epic");
    town.gt("mq", "integration", "create", epic, "--branch", "x/{titel}").refused("{title}");
    town.gt("mq", "integration", "create", epic, "--branch", "main").refused("exists");
    town.gt(
            "mq",
            "integration",
            "create",
            epic,
            "--branch",
            "{user}/{prefix}/{title}",
            "--base-branch",
            "develop")
        .ok();
    town.land(first).ok();

    town.gt("mq", "integration", "land", epic).refused("not finished", second);
    town.land(second).ok();
    JsonNode state = town.gt("mq", "integration", "status", epic, "--json").ok().json();
    assertThat(state.get("branch").asText()).isEqualTo("tester/app/big-feature");
    assertThat(state.get("ready_to_land").asBoolean()).isTrue();
    town.set("merge_queue.test_command", "test ! -e two");
    town.gt("mq", "integration", "land", epic, "--dry-run").ok();
    assertThat(town.gt("mq", "integration", "land", epic).exits(1).out())
        .contains("test_command failed", "gt mq integration land");
    assertThat(filesOn("develop")).containsExactly("README");

    town.gt("mq", "integration", "land", epic, "--skip-tests").ok();
    assertThat(filesOn("develop")).containsExactly("README", "one", "two");
    assertThat(filesOn("main")).containsExactly("README");
    assertThat(town.bead(epic).get("close_reason").asText()).endsWith("without the checks");
  }

  @Test
  void whatIsUnfinishedAtAForcedLandingGoesToTheBase() {
    String slow =
        town.create("Slow", "--parent", epic, "--command", Place.AWAIT_GATE + "; echo x >slow");
    town.gt("mq", "integration", "create", epic).ok();
    town.gt("sling", slow, "--agent", "shell").ok();
    town.land(child("quick")).ok();

    town.gt("mq", "integration", "land", epic, "--force").ok();

    town.openGate();
    town.gt("wait", slow).ok();
    assertThat(filesOn("main")).containsExactly("README", "quick", "slow");
  }

  @Test
  void theSettingsSayWhereTasksStartAndLand() {
    town.set("merge_queue.integration_branch_template", "epics/{epic}");
    town.gt("mq", "integration", "create", epic).ok();
    town.land(child("one")).ok();

    town.set("merge_queue.integration_branch_polecat_enabled", "false");
    town.land(town.create("Blind", "--parent", epic, "--command", "test ! -e one && echo x >blind"))
        .ok();
    town.set("merge_queue.integration_branch_refinery_enabled", "false");
    town.land(child("direct")).ok();
    assertThat(filesOn("epics/" + epic)).containsExactly("README", "blind", "one");
    assertThat(filesOn("main")).containsExactly("README", "direct");

    town.set("merge_queue.integration_branch_auto_land", "true");
    town.gt("wait", epic).ok();
    assertThat(filesOn("main")).containsExactly("README", "blind", "direct", "one");
  }

  @Test
  void aSwarmIsAnEpicWithAConvoyAndABranch() {
    String first = child("one");
    child("two", "--deps", first);
    String swarm =
        town.gt("swarm", "create", "app", "--epic", epic, "--worker", "toast", "--json")
            .ok()
            .json()
            .get("id")
            .asText();

    assertThat(
            town.gt("swarm", "dispatch", epic, "--agent", "shell", "--wait", "--json")
                .ok()
                .counts())
        .containsExactly(1, 1, 0, 0);
    assertThat(town.gt("swarm", "status", swarm, "--json").ok().json().get("ready")).hasSize(1);
    town.gt("swarm", "start", swarm, "--agent", "shell", "--wait").ok();
    child("late");
    town.gt("wait", swarm).ok();
    assertThat(filesOn("main")).containsExactly("README");
    town.gt("swarm", "land", swarm).ok();

    assertThat(filesOn("main")).containsExactly("README", "late", "one", "two");
    assertThat(town.gt("swarm", "list", "--json").each("state")).containsExactly("landed");
    assertThat(town.gt("convoy", "list", "--all", "--json").each("status"))
        .containsExactly("closed");
  }

  @Test
  void aCancelledSwarmKeepsItsBranchAndItsWork() {
    String done = child("one");
    String slow =
        town.create(
            "Slow",
            "--parent",
            epic,
            "--deps",
            done,
            "--command",
            "echo x >slow; echo x >>$NOTES/runs; " + Place.AWAIT_GATE);
    town.gt("swarm", "--parent=" + epic).refused("claude is not on PATH");
    assertThat(town.sh("git branch --list 'integration/*'")).isEmpty();
    town.gt("swarm", "--parent=" + epic, "--agent", "shell").ok();
    town.awaitNotes("runs", 1);

    town.gt("swarm", "cancel", epic).ok();

    assertThat(town.bead(slow).get("status").asText()).isEqualTo("open");
    assertThat(town.gt("rescue", "show", slow).ok().out()).contains("slow");
    assertThat(filesOn("integration/big-feature")).containsExactly("README", "one");
    town.gt("swarm", "start", epic, "--agent", "shell").refused("is cancelled");
  }

  @Test
  void theRestOfTheContractsFlagsDoWhatTheySay() {
    town.set("merge_queue.test_command", "false");
    String claimed = child("one");
    town.bd("update", claimed, "--claim").ok();
    town.land(claimed).refused("in_progress");
    town.land(claimed, "--force", "--merge=direct", "--max-concurrent=1", "--hook-raw-bead").ok();

    String deferred =
        town.create(
            "Later",
            "--command",
            "echo x >x; gt done --target elsewhere 2>$NOTES/refused; gt done --status DEFERRED");
    assertThat(town.land(deferred).exits(1).out()).contains("it ended as DEFERRED");
    assertThat(town.notes("refused").get(0)).contains("lands on main");

    town.sh(
        "gt mail send --self -s 'MERGED toast'; gt mail send --self -s Keep; gt mail drain --max-age 0s; gt mail hook 1");
    assertThat(town.gt("mail", "inb", "--json").each("subject")).containsExactly("Keep");
    assertThat(town.gt("hook", "--json").ok().json().at("/pinned_bead/title").asText())
        .isEqualTo("Keep");
    town.sh(
        "gt mr post-merge app " + claimed + "; gt polecats list; gt costs record; gt init --force");
    town.gt("co", "list").refused("unknown command");
    town.gt("dolt", "start").refused("needs no server");
  }

  @Test
  void anEpicWaitsForTheEpicInsideItAndForWorkThatItsBranchHasLost() {
    String inner = town.create("Inner", "--type", "epic", "--parent", epic);
    town.create("Deep", "--parent", inner, "--command", "echo x >deep");
    String task = child("one");
    town.sh("gt mq integration create " + epic + "; gt mq integration create " + inner);
    town.land(epic).ok();

    town.gt("mq", "integration", "land", epic).refused("not finished", inner);
    town.bd("close", inner).refused("has not landed");
    assertThat(town.bd("epic", "close-eligible").ok().out()).contains("No epic");
    town.gt("mq", "integration", "land", inner).ok();
    town.sh("git branch -D integration/big-feature");

    town.gt("mq", "integration", "land", epic).refused("lacks the commits of", task, inner);
    await()
        .untilAsserted(
            () -> town.gt("rescue", "restore", inner, "--branch", "integration/big-feature").ok());
    town.gt("mq", "integration", "land", epic).ok();
    assertThat(filesOn("main")).containsExactly("README", "deep", "one");
  }

  @Test
  void aSwarmDoesNotStartWhatItsPolecatsAdd() {
    town.create(
        "Eager",
        "--parent",
        epic,
        "--command",
        "bd create More --parent " + epic + " --command 'echo x >more'; echo x >own");

    town.gt("swarm", "--parent", epic, "--agent", "shell").ok();
    town.gt("wait", epic);

    assertThat(filesOn("integration/big-feature")).contains("own").doesNotContain("more");
    assertThat(town.bd("ready", "--json").each("title")).contains("More");
  }

  @Test
  void theMayorCanNeitherBorrowNorChangeAPersonsTerms() {
    String first = child("one");
    String own = child("own");
    town.land(first).ok();
    String convoy = town.gt("convoy", "list", "--all", "--json").each("id").get(0);
    town.agent(
        "sly", "gt convoy add %s %s 2>>$NOTES/refused; ".formatted(convoy, own) + Place.LISTEN);

    town.gt("mayor", "start", "--agent", "sly").ok();

    town.awaitNotes("refused", 1);
    assertThat(town.notes("refused").get(0)).contains("a person chose");
  }
}

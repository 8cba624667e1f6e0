package gastown.daemon.internal;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A town of several rigs at work. */
class TownIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private static final String HOLD = "echo $$ >>$NOTES/runs; " + Place.AWAIT_GATE + "; ";

  @Test
  void threeRigsLandAConvoyAndAnEpicWhileAColleaguePushes() {
    Place town = SANDBOX.townOf("api", "web", "docs");
    town.set("merge_queue.test_command", "test -f README");
    // The colleague gets in between the checks and the push, once.
    town.in("api").set("merge_queue.test_command", "echo x >>$NOTES/checks; " + Place.AWAIT_GATE);
    String endpoint = town.task("api", "endpoint");
    String epic = town.create("New page", "--rig", "web", "--type", "epic");
    String page = town.task("web", "page", "--parent", epic, "--deps", endpoint);
    String style =
        town.create("style", "--parent", epic, "--deps", page, "--command", "cp page style");
    String manual = town.task("docs", "manual", "--deps", style);
    town.gt("mq", "integration", "create", epic).ok();
    String convoy =
        town.gt(
                "convoy",
                "create",
                "Feature",
                endpoint,
                epic,
                manual,
                "--notify",
                "overseer",
                "--json")
            .ok()
            .json()
            .get("id")
            .asText();

    town.gt("sling", endpoint, "api", "--agent", "shell").ok();
    town.awaitNotes("checks", 1);
    town.colleaguePushes("api", "echo mine >colleague");
    assertThat(town.bd("ready", "--rig", "web", "--json").each("id")).doesNotContain(page);
    town.openGate();

    assertThat(town.gt("wait", convoy, "--json").ok().counts()).containsExactly(4, 4, 0, 0);
    assertThat(town.filesOn("api", "main")).containsExactly("README", "colleague", "endpoint");
    assertThat(town.notes("checks"))
        .as("the merge with the colleague's commit is tested too")
        .hasSize(2);
    assertThat(town.filesOn("docs", "main")).contains("manual");
    assertThat(town.filesOn("web", "integration/new-page")).contains("page", "style");
    assertThat(town.filesOn("web", "main")).containsExactly("README");

    town.colleaguePushes("web", "echo mine >colleague");
    town.gt("mq", "integration", "land", epic).ok();

    assertThat(town.filesOn("web", "main")).containsExactly("README", "colleague", "page", "style");
    assertThat(town.sh("git -C ../web.git branch --format='%(refname:short)'")).isEqualTo("main");
    assertThat(town.bead(epic).get("close_reason").asText()).startsWith("Merged into main");
    assertThat(town.directory().resolve("web/mayor/rig/style")).exists();
    Sandbox.kill(town.daemon());
    assertThat(town.gt("convoy", "list", "--all", "--json").each("status"))
        .containsExactly("closed");
    assertThat(town.gt("mail", "inbox", "--json").each("subject"))
        .containsExactly("Convoy landed: Feature");
  }

  @Test
  void changesThatComeCloseTogetherShareAPushAndWaitForNoSlowAgent() {
    Place town = SANDBOX.townOf("api");
    town.set("merge_queue.poll_interval", "1h");
    town.sh("git -C ../api.git config core.logAllRefUpdates true");
    String slow = town.create("Long", "--rig", "api", "--command", HOLD + "echo x >x");
    town.gt("sling", slow, "--agent", "shell").ok();
    town.awaitNotes("runs", 1);
    String quick =
        IntStream.range(0, 8).mapToObj(n -> town.task("api", "f" + n)).collect(joining(" "));

    town.sh("gt sling " + quick + " --agent shell --parallel 1 --wait");

    assertThat(town.filesOn("api", "main")).hasSize(1 + 8);
    assertThat(town.sh("git -C ../api.git reflog main").lines()).hasSizeBetween(2, 7);
    town.openGate();
    town.gt("wait", slow).ok();
  }

  @Test
  void twoTownsDoNotSeeEachOther() {
    Place one = SANDBOX.townOf("api");
    Place other = SANDBOX.townOf("api");
    String id = other.create("Long", "--rig", "api", "--command", HOLD + "echo x >x");
    other.gt("sling", id, "--agent", "shell").ok();
    other.awaitNotes("runs", 1);
    other.gt("mail", "send", "--human", "-s", "Mine").ok();

    one.bd("show", id).refused("no issue found");
    one.gt("peek", "api/polecat-01").refused("is no agent");
    assertThat(Stream.of("session list", "convoy list", "mail inbox"))
        .allSatisfy(command -> assertThat(one.sh("gt " + command + " --json")).isEqualTo("[]"));
    one.gt("shutdown", "--all", "--nuclear").ok();
    one.gt("doctor", "--fix").ok();

    other.openGate();
    one.with("GT_TOWN_ROOT", other.directory().toString()).gt("wait", id).ok();
    assertThat(other.notes("runs")).hasSize(1);
    assertThat(one.filesOn("api", "main")).containsExactly("README");
  }

  @Test
  void anyBeadIsReachedFromAnyFolder() {
    Place town = SANDBOX.townOf("api", "web");
    String own = town.create("Plan");
    String api = town.in("api/mayor/rig").create("Endpoint");
    Place web = town.in("web");
    String page = web.create("Page", "--deps", api);

    assertThat(List.of(own, api, page))
        .extracting(id -> id.split("-")[0])
        .containsExactly("hq", "api", "web");
    assertThat(web.with("BD_DEBUG_ROUTING", "1").bd("show", api).ok().err())
        .contains("[routing]", "api/.beads");
    assertThat(web.bd("show", own, api, page, "--json").each("title"))
        .containsExactly("Plan", "Endpoint", "Page");
    assertThat(web.bead(page).at("/dependencies/0/title").asText()).isEqualTo("Endpoint");
    web.bd("dep", "add", api, page).refused("cycle");
    web.bd("dep", "add", page, "api-nothing").refused("no issue found");
    web.bd("update", page, "--parent", api).refused("no issue found");
    web.bd("label", "add", api, page, "x").refused("different rigs");
    web.sh(
        "bd comment %s Seen; bd label add %1$s urgent; bd update %1$s -p 0; bd history %1$s"
            .formatted(api));
    assertThat(web.bd("ready", "--json").each("id")).isEmpty();

    String routes = town.sh("cat .beads/routes.jsonl");
    town.write(".beads/routes.jsonl", "{oops");
    assertThat(web.bd("ready", "--json").each("id"))
        .as("what cannot be seen goes on blocking")
        .isEmpty();
    web.bd("show", api).refused("routes.jsonl:1");
    town.write(".beads/routes.jsonl", routes);

    web.bd("close", api).ok();
    assertThat(web.bd("ready", "--json").each("id")).containsExactly(page);
  }

  @Test
  void aBeadOfTheTownMovesToTheRigThatDoesIt() {
    Place town = SANDBOX.townOf("api", "web");
    String id =
        town.create(
            "Chore",
            "--command",
            "echo $GT_RIG $GT_ROOT $BD_ACTOR $PWD >$NOTES/seen; grep -c Hurry $GT_PROMPT_FILE >chore");

    town.gt("sling", id, "--agent", "shell").refused("needs a rig", "api, web");
    town.gt("sling", town.task("api", "other"), "web", "--agent", "shell")
        .refused("belongs to the rig api");
    town.land(id, "web", "-m", "Hurry").ok();

    assertThat(town.filesOn("web", "main")).contains("chore");
    assertThat(town.notes("seen"))
        .containsExactly(
            "web %s web/polecats/polecat-01 %1$s/web/polecats/polecat-01/rig"
                .formatted(town.directory()));
    assertThat(town.in("api").bead(id).get("status").asText()).isEqualTo("closed");
    assertThat(town.bd("list", "--all", "--json").each("id")).isEmpty();
  }

  @Test
  void rigsShareTheTownsLimitAndASlingsBudget() {
    Place town = SANDBOX.townOf("api", "web");
    town.set("scheduler.max_polecats", "2");
    String command = "echo $GT_RIG >>$NOTES/runs; " + Place.AWAIT_GATE + "; echo x >$GT_BEAD";
    List<String> ids =
        Stream.of("api", "api", "api", "web", "web", "web")
            .map(rig -> town.create("Task", "--rig", rig, "--command", command))
            .toList();

    town.sh("gt sling --agent shell --budget '5 attempts' " + String.join(" ", ids));
    town.awaitNotes("runs", 2);

    assertThat(town.gt("status", "--json").ok().json().get("beads").findValuesAsText("stage"))
        .filteredOn("working"::equals)
        .hasSize(2);
    town.openGate();
    assertThat(town.gt("wait", "--json").exits(1).counts()).containsExactly(5, 5, 0, 1);
  }

  @Test
  void aRefusedPushOrBrokenSettingsHoldUpOnlyThatRig() {
    Place town = SANDBOX.townOf("api", "web", "docs");
    town.write("../api.git/hooks/pre-receive", "#!/bin/sh\necho main is protected >&2\nexit 1\n");
    town.sh("chmod +x ../api.git/hooks/pre-receive");
    town.write("docs/settings/config.json", "{\n\"max_workers\": }");
    String refused = town.task("api", "endpoint");

    assertThat(town.land(refused, town.task("web", "page")).exits(1).out())
        .contains("was refused by", "main is protected");
    town.land(town.task("docs", "manual")).refused("docs/settings/config.json:2");

    assertThat(town.filesOn("web", "main")).contains("page");
    assertThat(town.gt("status").ok().out())
        .contains("docs/settings/config.json:2", "main is protected");
    assertThat(town.gt("rig", "list", "--json").each("status"))
        .containsExactly("operational", "broken", "operational");
    town.sh("rm ../api.git/hooks/pre-receive");
    assertThat(town.gt("wait", refused, "--json").ok().counts()).containsExactly(1, 1, 0, 0);
  }

  @Test
  void workGoesOnWhileTheRemoteIsAwayAndLandsAfterwards() {
    Place town = SANDBOX.townOf("api");
    town.sh("mv ../api.git ../away.git");
    String id = town.task("api", "endpoint");

    Ran offline = town.land(id).exits(1);

    assertThat(offline.err()).contains("cannot fetch from");
    assertThat(offline.json().at("/beads/0/stage").asText()).isEqualTo("merging");
    town.sh("mv ../away.git ../api.git");
    town.gt("wait", id).ok();
  }

  @Test
  void aTownThatWasMovedGoesOnWithItsWork() {
    Place town = SANDBOX.townOf("api");
    town.gt("crew", "add", "pat").ok();
    String id =
        town.create("Long", "--rig", "api", "--command", "echo run >>work; " + HOLD + "true");
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("runs", 1);

    town.sh("mv ../app ../moved");
    Place moved = town.in("../moved");

    assertThat(moved.gt("status").ok().err()).contains("the rig api was at " + town.directory());
    moved.openGate();
    moved.gt("wait", id).ok();
    assertThat(moved.sh("git -C ../api.git show main:work")).isEqualTo("run\nrun");
    assertThat(moved.in("api/crew/pat/rig").sh("git branch --show-current")).isEqualTo("crew/pat");
    assertThat(moved.gt("doctor", "--json").ok().json().get("errors").asInt()).isZero();
  }

  @Test
  void mailAndNudgesCrossRigs() {
    Place town = SANDBOX.townOf("api", "web");
    town.agent("listener", Place.LISTEN);
    town.gt("start", "crew", "web/pat", "--agent", "listener").ok();
    town.gt("crew", "add", "pat", "--rig", "api").ok();
    town.land(
            town.create(
                "Tell",
                "--rig",
                "api",
                "--command",
                """
        gt mail send --human -s Up; gt mail send mayor/ -s Mayor; gt nudge web/pat Hello; gt escalate Help
        bd update gt-rig-api --labels merge_queue.run_tests:false 2>>$NOTES/refused; gt rig remove web 2>>$NOTES/refused
        echo x >x"""))
        .ok();

    town.awaitNotes("heard", 1);
    assertThat(town.notes("heard")).containsExactly("[from api/polecats/polecat-01] Hello");
    assertThat(town.notes("refused")).hasSize(2);
    assertThat(town.in("web").gt("mail", "inbox", "--json").each("subject")).containsExactly("Up");
    assertThat(town.gt("mail", "inbox", "api/mayor", "--json").each("subject"))
        .containsExactly("Mayor");
    town.in("web")
        .gt("escalate", "close", town.gt("escalate", "list", "--json").each("id").get(0))
        .ok();
    town.gt("peek", "pat").refused("api/pat, web/pat");
    assertThat(
            town.gt("mail", "send", "@crew", "-s", "All", "--json").ok().json().get("to").asText())
        .isEqualTo("web/crew/pat");
    assertThat(town.gt("costs", "--json").ok().json().get("by_rig").fieldNames())
        .toIterable()
        .containsExactly("api", "web");
  }

  @Test
  void whatAColleagueHasForcedOffTheRemoteStaysOff() {
    Place town = SANDBOX.townOf("api");
    String landed = town.task("api", "landed");
    town.land(landed).ok();
    town.colleaguePushes("api", "echo key >secret");
    String id = town.create("Long", "--rig", "api", "--command", HOLD + "echo x >own");
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("runs", 1);

    town.sh("git -C ../api.git update-ref refs/heads/main main~2");
    town.openGate();

    assertThat(town.gt("wait", id, "--json").ok().counts()).containsExactly(1, 1, 0, 0);
    assertThat(town.filesOn("api", "main")).containsExactly("README", "own");
    assertThat(town.sh("git -C ../api.git rev-list --count main")).isEqualTo("2");
    await()
        .untilAsserted(
            () ->
                assertThat(town.in("api/mayor/rig").sh("ls; git diff --stat main origin/main"))
                    .isEqualTo("README\nown"));
    town.gt("rescue", "restore", landed).ok();
  }

  @Test
  void aCopyOfATownWaitsAndARigThatIsGoneHidesNoOther() {
    Place town = SANDBOX.townOf("api", "web");
    String waiter = town.task("web", "page", "--deps", town.task("api", "endpoint", "--id", "x-1"));
    town.bd("create", "Twin", "--rig", "web", "--id", "x-1").refused("already exists");
    town.bd("dep", "add", waiter, town.task("api", "other")).ok();
    town.sh("cp -a . ../copy; rm -rf api");

    assertThat(town.in("../copy").gt("status").ok().out()).contains("it is a copy of");
    assertThat(town.gt("status").ok().out()).contains("Broken: api", "web");
    assertThat(town.gt("rig", "remove", "api", "--force").ok().err()).contains("deferred", waiter);
  }

  @Test
  void aRigWithALostLedgerHoldsUpNoOther() {
    Place town = SANDBOX.townOf("api", "web");
    town.gt("config", "set", "scheduler.max_polecats", "1").ok();
    town.gt(
            "sling",
            town.create("Long", "--rig", "api", "--command", HOLD + "true"),
            "--agent",
            "shell")
        .ok();
    town.awaitNotes("runs", 1);
    String page = town.task("web", "page");
    town.gt("sling", page, "--agent", "shell").ok();

    town.in("api/mayor/rig").sh("git --git-dir=../../.repo.git update-ref -d refs/heads/gt-ledger");
    town.gt("status");

    await().untilAsserted(() -> assertThat(town.filesOn("web", "main")).contains("page"));
    town.gt("wait", page).ok();
    town.gt("down", "--all").refused("The town is down", "api:");
    town.gt("sling", town.task("web", "later"), "--agent", "shell").ok();
    assertThat(town.in("web").gt("refinery", "status").ok().out()).contains("stopped");
  }
}

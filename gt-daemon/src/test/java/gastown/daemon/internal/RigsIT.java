package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Setting a town up, and looking after it. */
class RigsIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  @Test
  void aFailedAddLeavesNothingBehind() {
    Place town = SANDBOX.townOf("api");
    String url = town.remote("web");
    town.sh("git init -q --bare ../empty.git; mkdir notes");
    String listing = "ls -A . mayor; cat mayor/rigs.json .beads/routes.jsonl";
    String before = town.sh(listing);

    town.gt("rig", "add", "../up", url).refused("not a path");
    town.gt("rig", "add", "mayor", url).refused("uses itself");
    town.gt("rig", "add", "API", url).refused("there is a rig 'api' already");
    town.gt("rig", "add", "notes", url).refused("is in the way");
    town.gt("rig", "add", "web", url, "--prefix", "api").refused("that of the rig api");
    town.gt("rig", "add", "web", url, "--prefix", "hq").refused("the town's own");
    town.gt("rig", "add", "web", url, "--branch", "develop").refused("no branch 'develop'", "main");
    town.gt("rig", "add", "web", "../empty.git").refused("is empty");
    town.gt("rig", "add", "web", "--remote=--upload-pack=x").refused("not a git address");
    town.gt("rig", "add", "web").refused("needs one address");
    assertThat(
            town.gt("rig", "add", "web", "file://pat:hunter2-secret@/nowhere")
                .refused("cannot fetch from")
                .err())
        .doesNotContain("hunter2");

    assertThat(town.sh(listing)).isEqualTo(before);
    town.in("api/mayor/rig").gt("init").refused("part of the town");
    town.gt("install", "api/inner").refused("part of the town");
    SANDBOX.repository().gt("install").refused("gt init");
    SANDBOX.town().gt("rig", "add", "web", url).refused("gt install");
  }

  @Test
  void anAddThatWasKilledSucceedsWhenRepeated() {
    Place town = SANDBOX.townOf();
    String url = town.remote("api");
    town.install(
        "ssh",
        "echo x >>$NOTES/asked; "
            + Place.AWAIT_GATE
            + "; for last; do :; done; exec sh -c \"git ${last#git-}\"");
    Running adding = town.withOwnPrograms().start("gt", "rig", "add", "api", "somewhere:" + url);
    town.awaitNotes("asked", 1);

    Sandbox.kill(town.daemon());
    town.openGate();

    adding.await().ok();
    town.withOwnPrograms().land(town.task("api", "endpoint")).ok();
    assertThat(town.filesOn("api", "main")).contains("endpoint");
  }

  @Test
  void aRigKeepsItsBeadsAndItsDefaultBranch() {
    Place town = SANDBOX.townOf();
    String api = town.remote("api");
    String web = town.remote("web");
    town.in("../api")
        .sh(
            "bd init -p old; bd create Synced; bd sync; git push -q origin main:trunk; git -C ../api.git symbolic-ref HEAD refs/heads/trunk");
    town.colleaguePushes(
        "web",
        "mkdir .beads; echo '{\"id\": \"w-1\", \"title\": \"Exported\"}' >.beads/issues.jsonl");

    town.gt("rig", "add", "api", api, "--prefix", "new").refused("prefix 'old'");
    assertThat(
            town.gt("rig", "add", "api", api, "--json").ok().json().get("default_branch").asText())
        .isEqualTo("trunk");
    town.gt("rig", "add", "web", "--remote=" + web).ok();

    assertThat(town.gt("rig", "list", "--json").each("beads_prefix")).containsExactly("old", "w");
    assertThat(town.in("api").bd("list", "--json").each("title")).containsExactly("Synced");
    assertThat(town.bead("w-1").get("title").asText()).isEqualTo("Exported");
    assertThat(
            town.in("web/mayor/rig")
                .sh("bd create More >/dev/null; git status --porcelain --ignored"))
        .isEmpty();
    town.in("api").sh("bd create Back; bd sync");
    assertThat(town.in("../api").sh("bd sync >/dev/null; bd count")).isEqualTo("2");
  }

  @Test
  void removeRefusesWhileWorkIsUnmergedAndDeletesNothing() {
    Place town = SANDBOX.townOf("api", "web");
    String id = town.task("api", "endpoint");
    String waiter = town.task("web", "page", "--deps", id);
    town.land(id, "--no-merge").ok();

    town.gt("rig", "remove", "api")
        .refused(id + " is reviewed", "is not on the remote", waiter + " waits for " + id);
    String kept =
        town.gt("rig", "remove", "api", "--force", "--json").ok().json().get("kept_in").asText();

    assertThat(town.gt("rig", "list", "--json").each("name")).containsExactly("web");
    town.bd("show", id).refused("no issue found");
    town.sh(
        "mv "
            + kept
            + " api; gt rig add api --adopt; gt rig start api; gt mq retry "
            + id
            + "; gt wait "
            + id);
    assertThat(town.filesOn("api", "main")).contains("endpoint");
    town.gt("rig", "remove", "api").ok();
  }

  @Test
  void eachLayerOfSettingsLiesOverTheLast() {
    Place town = SANDBOX.townOf("api", "web");
    Place api = town.in("api");
    Supplier<String> attempts =
        () -> {
          JsonNode list = api.gt("config", "list", "--json").ok().json();
          return list.get("max_attempts") + " " + list.at("/sources/max_attempts").asText();
        };

    assertThat(attempts.get()).isEqualTo("3 default");
    town.set("max_attempts", "4");
    assertThat(attempts.get()).isEqualTo("4 town");
    api.write(
        "settings/config.json",
        "\uFEFF{\"type\": \"rig-settings\", \"Max_Attempts\": 5, \"agent\": \"codex\",\r\n\"merge_queue\": {\"test_command\": \"\"}}");
    assertThat(attempts.get()).isEqualTo("5 rig");
    town.bd("update", "gt-rig-api", "--labels=max_attempts:6").ok();
    assertThat(attempts.get()).isEqualTo("6 rig bead");
    api.gt("config", "set", "--wisp", "max_attempts", "7").ok();
    assertThat(attempts.get()).isEqualTo("7 wisp");
    assertThat(api.gt("config", "set", "max_attempts", "8").ok().err())
        .contains("the wisp layer has a value too");
    town.sh("rm .beads-wisp/config/api.json; bd label remove gt-rig-api max_attempts:6");
    assertThat(attempts.get()).isEqualTo("8 rig");
    api.set("max_attempts", "");
    assertThat(attempts.get()).isEqualTo("4 town");

    assertThat(api.sh("gt config get default_agent; gt config get --rig web default_agent"))
        .isEqualTo("codex\nclaude");
    api.write("settings/config.json", "{\"merge_queue\": {\"test_comand\": \"x\"}}");
    api.gt("config", "list").refused("config.json:1", "Did you mean 'merge_queue.test_command'?");
    api.write("settings/config.json", "// ours\n{}");
    api.gt("config", "set", "max_attempts", "2").refused("comments");
  }

  @Test
  void aCrewWorkspaceLastsUntilItIsRemoved() {
    Place town = SANDBOX.townOf("api");
    town.agent("worker", "while read -r line; do echo x >slung; gt done; done");
    Place pat = town.in(town.gt("crew", "add", "pat", "--json").each("path").get(0));
    assertThat(pat.directory()).isEqualTo(town.directory().resolve("api/crew/pat/rig"));

    pat.sh(
        "echo x >own; git add own; git commit -qm Own; gt mq submit --no-review; gt wait; echo draft >draft");
    town.sh("gt gc --age 0s; gt shutdown --all --nuclear; gt up; gt crew at pat -d --agent worker");
    String id = town.task("api", "task");

    assertThat(town.gt("sling", id, "--crew", "pat", "--no-review", "--wait").exits(1).out())
        .contains("has uncommitted changes");
    assertThat(pat.sh("cat draft; rm draft")).isEqualTo("draft");
    town.gt("wait", id).ok();
    assertThat(town.filesOn("api", "main")).containsExactly("README", "own", "slung");

    pat.write("draft", "again");
    town.gt("crew", "remove", "pat").refused("--force");
    town.gt("crew", "remove", "pat", "--force").ok();
    assertThat(town.sh("gt crew list --json; ls api/crew")).isEqualTo("[]");
    assertThat(
            town.gt("rescue", "show", town.gt("rescue", "list", "--json").each("id").get(0))
                .ok()
                .out())
        .contains("+again");
  }

  @Test
  void theTownGoesDownAndComesUpWithItsWork() {
    Place town = SANDBOX.townOf("api", "web");
    town.agent("talker", "echo $PWD $GT_RIG >>$NOTES/mayors; " + Place.LISTEN);
    town.gt("start", "--agent", "talker").ok();
    town.gt("rig", "park", "web").ok();
    String id =
        town.create(
            "Long",
            "--rig",
            "api",
            "--command",
            "echo $GT_ATTEMPT >>$NOTES/runs; " + Place.AWAIT_GATE + "; echo x >x");
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("runs", 1);
    town.awaitNotes("mayors", 1);

    town.gt("down").ok();
    assertThat(town.gt("session", "list", "--json").each("role")).containsExactly("polecat");
    town.gt("shutdown").ok();
    assertThat(town.gt("session", "list", "--json").each("role")).isEmpty();
    assertThat(town.gt("wait").exits(1).out()).contains("gt up");

    town.openGate();
    assertThat(town.gt("up", "--json").ok().json().get("success").asBoolean()).isTrue();
    town.gt("wait").ok();
    town.awaitNotes("mayors", 2);
    assertThat(town.notes("mayors")).containsOnly(town.directory() + "/mayor");
    assertThat(town.notes("runs")).containsExactly("1", "1");
    String parked = town.task("web", "page");
    town.land(parked).refused("gt rig unpark web");
    town.gt("rig", "unpark", "web").ok();
    town.land(parked).ok();
  }

  @Test
  void doctorMendsWithoutDestroyingAndThenFindsNothing() {
    Place town = SANDBOX.townOf("api");
    town.sh(
        """
        gt config default-agent shell; gt crew add pat; gt crew add sam
        echo draft >api/crew/pat/rig/draft; git -C api/crew/pat/rig sparse-checkout set nothing
        rm -rf CLAUDE.md api/mayor/rig api/crew/sam; echo '{"mine":' >mayor/rigs.json; echo >.beads/routes.jsonl""");

    assertThat(town.gt("doctor").exits(1).out())
        .contains("rigs.json:", "api/mayor/rig is missing", "gt doctor --fix");
    assertThat(town.gt("doctor", "--fix").ok().out())
        .contains("sparse checkout", "routes.jsonl", "crew/sam");

    assertThat(town.gt("doctor", "--json").ok().json().get("findings").findValuesAsText("status"))
        .containsOnly("ok");
    assertThat(town.sh("cat api/crew/pat/rig/draft mayor/rigs.json.*.bak"))
        .isEqualTo("draft\n{\"mine\":");
    town.land(town.task("api", "endpoint")).ok();
  }

  @Test
  void doctorWeighsAnAgentByWhetherWorkNeedsIt() {
    Place town = SANDBOX.town();
    town.install(
        "coder",
        "exec env GT_ROOT=/elsewhere sh -c 'echo x >>$NOTES/runs; " + Place.AWAIT_GATE + "'");
    town.agent("coder", "exec coder");
    town.agent("other", "coder");
    assertThat(town.gt("doctor").ok().out()).contains("warning", "claude is not on PATH");

    town.withOwnPrograms()
        .gt("sling", town.create("Task"), "--agent", "coder", "--witness-agent", "other")
        .ok();
    town.awaitNotes("runs", 1);

    assertThat(town.gt("doctor").exits(1).out())
        .contains("Work waits for it", "lacks GT_ROOT=" + town.directory());
    town.gt("stop", "--all").ok();
  }
}

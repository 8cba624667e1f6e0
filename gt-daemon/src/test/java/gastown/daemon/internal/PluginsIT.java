package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The deacon's plugins, and scheduled molecules. */
class PluginsIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private final Place town = SANDBOX.town();

  private void plugin(String name, String header, String script) {
    town.write(".gastown/plugins/" + name + "/run.sh", script);
    town.write(".gastown/plugins/" + name + "/plugin.md", "+++\n" + header + "\n+++\n");
  }

  private void awaitRuns(String plugin, String... results) {
    await()
        .untilAsserted(
            () ->
                assertThat(town.gt("plugin", "history", plugin, "--json").each("result"))
                    .containsExactly(results));
  }

  @Test
  void aRestartNeitherSkipsNorRepeatsARun() {
    plugin(
        "daily",
        "[gate]\ntype = 'cooldown'\nduration = '24h'",
        "echo run >>$NOTES/runs; " + Place.AWAIT_GATE);
    town.gt("plugin", "list").ok();
    town.awaitNotes("runs", 1);

    ProcessHandle daemon = town.daemon();
    daemon.destroyForcibly();
    daemon.onExit().join();
    town.openGate();

    awaitRuns("daily", "success");
    assertThat(town.gt("plugin", "run", "daily").ok().out()).contains("is shut");
    assertThat(town.notes("runs")).hasSize(1);
    town.gt("plugin", "run", "daily", "--force").ok();
    assertThat(town.notes("runs")).hasSize(2);
  }

  @Test
  void aConditionStartsAnAgentOnlyOnceItHolds() {
    town.agent("dog", "echo $GT_ROLE >>$NOTES/runs");
    town.set("default_agent", "dog");
    town.write("../notes/count", "1");
    town.write(
        ".gastown/plugins/big/plugin.md",
        "---\ngate: condition\ncheck: cat $NOTES/count\noperator: gt\nthreshold: 5\ncooldown: 1h\n---\nTidy up.");
    assertThat(town.gt("plugin", "run", "big").ok().out()).contains("is shut");
    assertThat(town.notes("runs")).isEmpty();

    town.write("../notes/count", "6");
    town.gt("plugin", "run", "big").ok();

    awaitRuns("big", "success");
    assertThat(town.notes("runs")).hasSize(1);
  }

  @Test
  void aFailureIsReportedAndABrokenPluginHidesNoOther() {
    plugin(
        "flaky",
        "[execution]\nnotify_on_failure = true",
        "#!/usr/bin/env bash\nwords=(No disk); echo ${words[@]}; exit 3");
    plugin("broken", "[gate]\ntype = 'cron'\nschedule = 'daily'", "true");

    assertThat(town.gt("plugin", "list").ok().err()).contains("broken/plugin.md:4");
    assertThat(town.gt("plugin", "run", "flaky").exits(1).out()).contains("exit code 3: No disk");
    assertThat(town.gt("escalate", "list", "--json").each("title"))
        .singleElement()
        .asString()
        .contains("flaky");
  }

  @Test
  void aPluginThatCameThroughGitRunsOnlyOnceConfirmed() {
    plugin("theirs", "", "echo run >>$NOTES/runs");
    town.sh("git add -f .gastown/plugins; git commit -qm plugin");

    town.gt("plugin", "run", "theirs").refused("gt config confirm");
    town.gt("config", "confirm").ok();
    town.gt("plugin", "run", "theirs").ok();

    assertThat(town.notes("runs")).hasSize(1);
  }

  @Test
  void aScheduledMoleculeIsSlungOnceWhenItsTimeComes() {
    town.agent("reader", "gt prime >>$NOTES/prompt; echo >>$NOTES/runs; gt done --report Fine");
    town.set("default_agent", "reader");
    town.write(".gastown/molecules/audit/tactical/look/CLAUDE.md", "Look closely.");
    town.sh(
        "echo \"scheduled_molecules: [{molecule: audit, scope: src, schedule: '* * * * *'}]\" >>.gastown/config.yaml; gt status");

    await().atMost(Duration.ofMinutes(2)).until(() -> !town.notes("runs").isEmpty());

    assertThat(String.join("\n", town.notes("prompt"))).contains("Scope: src", "Look closely.");
    assertThat(town.gt("review", "history", "--molecule", "audit", "--json").each("scope"))
        .containsExactly("src");
  }
}

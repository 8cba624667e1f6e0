package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import gastown.text.internal.Json;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Pull requests as the refinery's way to land, and GitHub's gates. */
class PullRequestsIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  @AutoClose private final StandIn github = new StandIn(SANDBOX.repository());
  private final Place town = github.town;

  @BeforeEach
  void landThroughPullRequests() {
    town.set("merge_queue.land", "pull_request");
    town.set("github.watch_interval", "200ms");
  }

  @Test
  void onlyWhatPassesTheLocalChecksIsProposed() {
    town.set("github.auto_merge", "true");
    town.set("merge_queue.test_command", "test ! -e bad");
    town.set("max_attempts", "1");
    String good = town.create("Good", "--command", "touch good");
    town.with("GH_TOKEN", "").land(good).refused("no token");

    town.land(good, town.create("Bad", "--command", "touch bad")).exits(1);

    assertThat(github.files()).containsExactly("README", "good");
    assertThat(github.pulls).hasSize(1);
  }

  @Test
  void aRigOfATownLandsAnEpicThroughOnePullRequest() {
    Place top =
        SANDBOX
            .folder()
            .with("GITHUB_API_URL", github.server.url())
            .with("GH_TOKEN", StandInServer.TOKEN);
    top.sh(
        """
        gt install; gt rig add api %s; cd api/mayor/rig
        gt config set merge_queue.land pull_request; gt config set github.repository acme/widgets
        gt config set github.auto_merge true; gt config set github.watch_interval 200ms
        bd create Epic -t epic --id api-e"""
            .formatted(town.directory().resolveSibling("widgets.git")));
    top.task("api", "one", "--parent", "api-e");
    top.task("api", "two", "--parent", "api-e");

    top.sh("gt swarm --parent api-e --agent shell --wait && gt swarm land api-e && gt wait api-e");

    assertThat(github.files()).containsExactly("README", "one", "two");
    assertThat(github.pulls).hasSize(1);
  }

  @Test
  void fiftyUnchangedPullRequestsCostOnlyConditionalRequests() {
    // They are there already, as opening each would take a second.
    IntStream.range(0, 50)
        .forEach(n -> github.open(Json.object().put("head", "gt/app-t" + n).put("base", "main")));
    town.write(
        "../tasks.json",
        Json.pretty(
            IntStream.range(0, 50)
                .mapToObj(n -> Map.of("id", "t" + n, "title", "T" + n, "command", "touch t" + n))
                .toList()));
    town.gt("sling", "--backlog", "../tasks.json", "--agent", "shell").ok();
    await()
        .pollInterval(Duration.ofMillis(500))
        .until(
            () ->
                town.sh("gt wait --timeout 0 --json || true").split("waits for a person", -1).length
                    > 50);
    long paid = github.server.count("[^3].*");
    long free = github.server.count("304 .*");

    await().until(() -> github.server.count("304 .*") > free + 2 * 50 * 5);

    assertThat(github.server.count("[^3].*")).isEqualTo(paid);
    assertThat(town.gt("seance", "-n", "100", "--json").ok().json()).hasSize(50);
  }

  @Test
  void theWatcherOpensGitHubsGates() {
    github.checksEnd = false;
    town.sh(
        "git checkout -qb topic; git commit -qm Topic --allow-empty; git push -q origin topic; git checkout -q main");
    StandIn.Pull pull = github.open(Json.object().put("head", "topic").put("base", "main"));
    String id = town.create("Deploy", "--command", "touch deployed");
    town.set("merge_queue.land", "branch");
    town.sh(
        "bd gate create --blocks %s --type gh:pr --await-id 100; bd gate create --blocks %1$s --type gh:run --await-id 7; gt sling %1$s --agent shell"
            .formatted(id));
    await().until(() -> github.server.count("304 .*") > 4);
    assertThat(town.bd("gate", "list", "--json").each("id")).hasSize(2);

    github.merge(pull);
    github.checksEnd = true;

    town.gt("wait", id).ok();
  }
}

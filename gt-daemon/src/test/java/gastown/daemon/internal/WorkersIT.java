package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.resps.StreamEntry;

/** A coordinator and its workers, as separate processes with separate homes. */
class WorkersIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private final List<Running> workers = new ArrayList<>();
  private RedisServer redis;
  private Place town;

  private void open(Place place, String lease) {
    town = place;
    redis = new RedisServer(town);
    town.set("redis.town", "acme");
    town.set("redis.lease", lease);
    town.set("local_slots", "0");
    town.set("redis.url", redis.url());
  }

  @AfterEach
  void close() {
    workers.forEach(worker -> Sandbox.kill(worker.process()));
    town.set("redis.url", "");
    redis.close();
  }

  private Place host(String name) {
    Path home = town.write("../" + name + "/.keep", "").getParent().normalize();
    return new Place(home, town.environment())
        .with("HOME", home.toString())
        .with("GT_HOME", home + "/gt")
        .with("HOST", name)
        .with("GT_WORKER_TOKEN", town.gt("worker", "token").ok().out().strip());
  }

  private Running join(Place host, String... options) {
    Running worker =
        host.start(
            "gt",
            Stream.concat(
                    Stream.of(
                        "worker",
                        "join",
                        "--redis",
                        redis.url(),
                        "--town",
                        "acme",
                        "--name",
                        host.environment().get("HOST")),
                    Stream.of(options))
                .toArray(String[]::new));
    workers.add(worker);
    return worker;
  }

  private void awaitWorkers(String... names) {
    await()
        .untilAsserted(
            () ->
                assertThat(town.gt("worker", "list", "--json").each("name"))
                    .containsExactly(names));
  }

  private String workRefs() {
    return town.sh("git -C ../api.git for-each-ref --format='%(refname)' refs/gastown");
  }

  @Test
  void everyBeadLandsOnceThoughOneWorkerDiesOneFreezesAndRedisForgetsAll() {
    open(SANDBOX.townOf("api"), "4s");
    town.agent(
        "writer",
        "echo $HOST >>$GT_BEAD; echo $GT_BEAD $HOST >>$NOTES/starts; "
            + Place.AWAIT_GATE
            + "; gt done");
    List<Running> three =
        Stream.of("a", "b", "c").map(name -> join(host(name), "--slots", "2")).toList();
    awaitWorkers("a", "b", "c");
    List<String> ids =
        IntStream.range(0, 9)
            .mapToObj(number -> town.create("Task " + number, "--rig", "api"))
            .toList();
    town.gt("sling", "--ready", "--agent", "writer", "--no-review", "--parallel", "9").ok();
    town.awaitNotes("starts", 6);
    await().until(() -> workRefs().lines().filter(ref -> ref.endsWith("/work")).count() == 6);
    List<String> lost = town.notes("starts").stream().filter(line -> !line.endsWith(" c")).toList();

    Sandbox.kill(three.get(0).process());
    town.sh("kill -STOP " + three.get(1).process().pid());
    awaitWorkers("c");
    town.sh("for slot in ../b/gt/workers/*/rigs/*/worktrees/*; do echo late >$slot/late; done");
    redis.close();
    redis.start();
    town.openGate();
    town.sh("kill -CONT " + three.get(1).process().pid());

    assertThat(town.gt("wait", "--json").ok().counts()).containsExactly(9, 9, 0, 0);
    assertThat(
            town.sh("git -C ../api.git log --first-parent --format=%s main")
                .lines()
                .filter(line -> line.startsWith("Merge "))
                .map(line -> line.split("[ :]")[1]))
        .containsExactlyInAnyOrderElementsOf(ids);
    assertThat(lost)
        .hasSize(4)
        .allSatisfy(
            line ->
                assertThat(town.sh("git -C ../api.git show main:" + line.split(" ")[0]).lines())
                    .as("it went on from the checkpoint")
                    .hasSize(2)
                    .startsWith(line.split(" ")[1]));
    assertThat(town.filesOn("api", "main")).doesNotContain("late");
    await()
        .untilAsserted(
            () ->
                assertThat(
                        town.sh(
                                "cd api/.repo.git; for ref in $(git for-each-ref --format='%(refname)' refs/gastown/rescue); do git ls-tree --name-only $ref late; done")
                            .lines())
                    .hasSize(2));
    await().untilAsserted(() -> assertThat(workRefs()).isEmpty());
    await()
        .untilAsserted(
            () ->
                assertThat(redis.<String>ask(client -> client.get("tt:acme:bead:" + ids.get(8))))
                    .contains("\"closed\""));
  }

  @Test
  void aRemotePolecatHasWhatALocalOneHasAndNoMore() {
    open(SANDBOX.town(), "6s");
    town.sh("git init -q --bare ../api.git; git remote add origin ../api.git");
    town.agent(
        "talker",
        """
        echo "hello from $HOST with $OWN_API_KEY and [$THEIR_API_KEY$GT_WORKER_TOKEN]"
        echo "found $OWN_API_KEY" | bd create --silent Found --body-file - >>$NOTES/found
        for refused in 'gt config set max_attempts 9' 'gt worker token' 'bd -C / list' 'bd export' 'bd create X --command id'; do $refused 2>>$NOTES/refused; done
        echo draft >>draft; echo started >>$NOTES/starts
        read -r line; echo "$line" >>$NOTES/heard; read -r line; bd close $GT_BEAD""");
    Running plain = join(host("plain"));
    Running gpu =
        join(
            host("gpu").with("OWN_API_KEY", "sk-own-0123456789"), "--label", "gpu", "--slots", "1");
    awaitWorkers("gpu", "plain");
    String id = town.create("Talk", "--labels", "worker:gpu");
    town.with("THEIR_API_KEY", "sk-their-0123456789")
        .gt("sling", id, "--agent", "talker", "--no-review")
        .ok();
    town.awaitNotes("starts", 1);

    town.awaitScreen(id, "hello from gpu with [redacted] and []");
    assertThat(town.gt("status").out()).contains("polecat-01 on gpu");
    assertThat(town.bead(town.notes("found").get(0)).get("description").asText())
        .startsWith("found [redacted]");
    assertThat(town.notes("refused"))
        .hasSize(5)
        .allMatch(line -> line.contains("a polecat on a worker"));
    Sandbox.kill(town.daemon());
    awaitWorkers("gpu", "plain");
    assertThat(town.nudge(id, "Mind the gap")).isEqualTo("delivered");
    town.awaitNotes("heard", 1);
    assertThat(town.notes("starts")).hasSize(1);

    town.gt("stop", "--all").ok();
    assertThat(town.gt("logs", id).out()).contains("hello from gpu", "Mind the gap");
    town.gt("resume").ok();
    town.awaitNotes("starts", 2);
    town.gt("worker", "drain", "gpu").ok();
    town.nudge(id, "One");
    town.nudge(id, "Two");
    assertThat(town.gt("wait", id, "--json").ok().counts()).containsExactly(1, 1, 0, 0);
    assertThat(town.sh("cat draft")).isEqualTo("draft\ndraft");
    assertThat(town.gt("costs", "--json").out()).contains(id);
    gpu.await().ok();

    town.gt("worker", "token", "--rotate").ok();
    plain.await().refused("rotated");
    await()
        .untilAsserted(() -> assertThat(town.sh("git for-each-ref refs/heads/polecat")).isEmpty());
  }

  @Test
  void nothingIsLostToARebaseANestedRepositoryOrARefusedPush() {
    open(SANDBOX.townOf("api"), "3s");
    town.set("max_attempts", "1");
    join(host("a"), "--slots", "1");
    town.land(
            town.create(
                "Nest",
                "--rig",
                "api",
                "--command",
                "git init -q lib; git -C lib commit -q --allow-empty -m Own"))
        .exits(1);
    town.land(
            town.create(
                "Rebase",
                "--rig",
                "api",
                "--command",
                """
      [ ! -e $NOTES/second ] || exit 0; touch $NOTES/second
      for file in one two; do touch $file; git add $file; git commit -qm $file; done
      git rebase --exec false HEAD~2; gt handoff; sleep 100"""))
        .ok();
    assertThat(town.filesOn("api", "main")).containsExactly("README", "one", "two");

    town.sh(
        "printf '#!/bin/sh\\necho too large; exit 1' >../api.git/hooks/pre-receive; chmod +x ../api.git/hooks/pre-receive");
    String id = town.task("api", "refused");
    town.gt("sling", id, "--agent", "shell").ok();
    await()
        .untilAsserted(
            () ->
                assertThat(town.gt("escalate", "list").out())
                    .contains("The worker a cannot push the work on " + id));
    town.sh("gt stop --all; rm ../api.git/hooks/pre-receive");
    await()
        .untilAsserted(
            () -> assertThat(town.in("api").gt("rescue", "list").ok().out()).contains(id));
  }

  @Test
  void aReportAndItsCostsComeBackFromTheWorker() {
    open(SANDBOX.town(), "30s");
    town.write(
        "../survey.formula.toml", "formula = 'survey'\n[[steps]]\nid = 'look'\ntitle = 'Look'");
    town.install(
        "claude",
        """
      [ "$1" != auth ] || exit 0
      echo '{"type":"cost-state","modelUsage":{"opus":{"inputTokens":7,"outputTokens":3,"costUSD":0.25}}}' >$HOME/talk-$$.jsonl
      echo '{"hook_event_name":"SessionStart","session_id":"s1","transcript_path":"'$HOME/talk-$$.jsonl'"}' | gt signal
      [ -e "$GT_REPORT_FILE" ] || { echo first >"$GT_REPORT_FILE"; gt handoff; sleep 100; }
      echo second >>"$GT_REPORT_FILE"; gt done""");
    join(host("a").withOwnPrograms());
    String id =
        town.gt("sling", "../survey.formula.toml", "--no-review", "--wait", "--json")
            .ok()
            .json()
            .at("/beads/0/id")
            .asText();
    assertThat(town.bead(id).get("notes").asText()).endsWith("first\nsecond");
    assertThat(town.gt("costs", "--json").ok().json().get("total_usd").decimalValue())
        .isEqualByComparingTo("0.5");
  }

  @Test
  void whoeverCanOnlyWriteToRedisRunsNothing() {
    open(SANDBOX.town(), "60s");
    join(host("stranger").with("GT_WORKER_TOKEN", "guess"))
        .await()
        .refused("GT_WORKER_TOKEN is not the token");
    String id =
        town.create(
            "Once", "--command", "echo ran >>$NOTES/ran; " + Place.AWAIT_GATE + "; touch once");
    Place host = host("a");
    Running worker = join(host);
    awaitWorkers("a");

    // What is sent to a frozen worker stays in its inbox, where it can be copied.
    town.sh("kill -STOP " + worker.process().pid());
    town.gt("sling", id, "--agent", "shell").ok();
    String inbox = redis.ask(client -> client.keys("tt:acme:cluster:worker:*")).iterator().next();
    List<StreamEntry> copied =
        await()
            .until(
                () -> redis.ask(client -> client.xrange(inbox, "-", "+")),
                entries -> entries.stream().anyMatch(entry -> entry.toString().length() > 2000));
    town.sh("kill -CONT " + worker.process().pid());
    town.openGate();
    town.gt("wait", id).ok();
    assertThat(copied.toString()).doesNotContain("NOTES");

    for (String stream : List.of(inbox, "tt:acme:cluster:coordinator")) {
      for (StreamEntry entry : copied) {
        String sealed = entry.getFields().get("sealed");
        Stream.of(sealed, sealed.substring(4), "", "{\"kind\":\"Assign\"}")
            .forEach(
                text ->
                    redis.ask(
                        client ->
                            client.xadd(stream, StreamEntryID.NEW_ENTRY, Map.of("sealed", text))));
      }
      await().until(() -> redis.ask(client -> client.xlen(stream)) == 0);
    }
    assertThat(town.land(town.create("After", "--command", "touch after")).ok().counts())
        .containsExactly(1, 1, 0, 0);
    assertThat(town.notes("ran")).hasSize(1);

    town.agent("absent", "no-such-program");
    String stuck = town.create("Stuck");
    town.gt("sling", stuck, "--agent", "absent", "--no-review").ok();
    await()
        .untilAsserted(
            () ->
                assertThat(town.gt("why", stuck).out())
                    .contains("the worker a could not start it", "no-such-program"));
    assertThat(town.bead(stuck).at("/gastown/attempt").asInt()).isEqualTo(1);
    host.gt("worker", "leave").ok();
    worker.await().ok();
    awaitWorkers();
  }
}

package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.resps.StreamEntry;

/** What polecats on workers can do, and what strangers cannot. */
class WorkersIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private Place town;
  private Fleet fleet;

  private void open(Place place, String lease) {
    town = place;
    fleet = new Fleet(town, lease);
  }

  @AfterEach
  void close() {
    fleet.close();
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
    Running plain = fleet.join(fleet.host("plain"));
    Running gpu =
        fleet.join(
            fleet.host("gpu").with("OWN_API_KEY", "sk-own-0123456789"),
            "--label",
            "gpu",
            "--slots",
            "1");
    fleet.awaitWorkers("gpu", "plain");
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
    fleet.awaitWorkers("gpu", "plain");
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
    fleet.join(fleet.host("a").withOwnPrograms());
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
    fleet
        .join(fleet.host("stranger").with("GT_WORKER_TOKEN", "guess"))
        .await()
        .refused("GT_WORKER_TOKEN is not the token");
    String id =
        town.create(
            "Once", "--command", "echo ran >>$NOTES/ran; " + Place.AWAIT_GATE + "; touch once");
    Place host = fleet.host("a");
    Running worker = fleet.join(host);
    fleet.awaitWorkers("a");

    // What is sent to a frozen worker stays in its inbox, where it can be copied.
    town.sh("kill -STOP " + worker.process().pid());
    town.gt("sling", id, "--agent", "shell").ok();
    String inbox =
        fleet.redis().ask(client -> client.keys("tt:acme:cluster:worker:*")).iterator().next();
    List<StreamEntry> copied =
        await()
            .until(
                () -> fleet.redis().ask(client -> client.xrange(inbox, "-", "+")),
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
                    fleet
                        .redis()
                        .ask(
                            client ->
                                client.xadd(
                                    stream, StreamEntryID.NEW_ENTRY, Map.of("sealed", text))));
      }
      await().until(() -> fleet.redis().ask(client -> client.xlen(stream)) == 0);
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
    fleet.awaitWorkers();
  }
}

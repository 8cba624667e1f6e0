package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** No work is lost when a worker, its worktree, the remote or Redis fails. */
class WorkerFailuresIT {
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

  private String workRefs() {
    return town.sh("git -C ../api.git for-each-ref --format='%(refname)' refs/gastown");
  }

  private long checkpoints() {
    return workRefs().lines().filter(ref -> ref.endsWith("/work")).count();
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
        Stream.of("a", "b", "c").map(name -> fleet.join(fleet.host(name), "--slots", "2")).toList();
    fleet.awaitWorkers("a", "b", "c");
    List<String> ids =
        IntStream.range(0, 9)
            .mapToObj(number -> town.create("Task " + number, "--rig", "api"))
            .toList();
    town.gt("sling", "--ready", "--agent", "writer", "--no-review", "--parallel", "9").ok();
    town.awaitNotes("starts", 6);
    await().until(() -> checkpoints() == 6);
    List<String> lost = town.notes("starts").stream().filter(line -> !line.endsWith(" c")).toList();

    Sandbox.kill(three.get(0).process());
    town.sh("kill -STOP " + three.get(1).process().pid());
    fleet.awaitWorkers("c");
    town.sh("for slot in ../b/gt/workers/*/rigs/*/worktrees/*; do echo late >$slot/late; done");
    fleet.redis().close();
    fleet.redis().start();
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
    await().untilAsserted(() -> assertThat(rescued("late").lines()).hasSize(2));
    await().untilAsserted(() -> assertThat(workRefs()).isEmpty());
    await()
        .untilAsserted(
            () ->
                assertThat(
                        fleet
                            .redis()
                            .<String>ask(client -> client.get("tt:acme:bead:" + ids.get(8))))
                    .contains("\"closed\""));
  }

  /** If the worker came back during such a start, an agent would be paid for a queued bead. */
  @Test
  void beadsThatQueueForAnotherWorkerAreNotAlsoSentToTheLostOne() {
    open(SANDBOX.townOf("api"), "3s");
    town.write("../api.git/hooks/pre-receive", "#!/bin/sh\ngrep '/start$' >>$NOTES/sent; exit 0\n");
    town.sh("chmod +x ../api.git/hooks/pre-receive");
    town.agent("writer", "touch $GT_BEAD; " + Place.AWAIT_GATE);
    Running worker = fleet.join(fleet.host("a"), "--slots", "6");
    IntStream.range(0, 6).forEach(number -> town.create("Task " + number, "--rig", "api"));
    town.gt("sling", "--ready", "--agent", "writer", "--no-review").ok();
    await().until(() -> checkpoints() == 6);

    Sandbox.kill(worker.process());
    fleet.awaitWorkers();
    await().until(() -> checkpoints() == 0);
    // It returns when no start is under way.
    town.gt("stop", "--all").ok();

    assertThat(town.notes("sent")).isEmpty();
    town.openGate();
  }

  @Test
  void nothingIsLostToARebaseANestedRepositoryOrARefusedPush() {
    open(SANDBOX.townOf("api"), "3s");
    town.set("max_attempts", "1");
    fleet.join(fleet.host("a"), "--slots", "1");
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
  void aHalfDoneMergeIsRescuedAndADamagedWorktreeIsMended() {
    open(SANDBOX.townOf("api"), "3s");
    fleet.join(fleet.host("a"), "--slots", "1");
    String merger =
        town.create(
            "Merge",
            "--rig",
            "api",
            "--command",
            """
            [ ! -e $NOTES/merged ] || exit 0; touch $NOTES/merged
            start=$(git rev-parse HEAD)
            echo theirs >file; git add file; git commit -qm Theirs; theirs=$(git rev-parse HEAD)
            git reset -q --hard $start; echo ours >file; git add file; git commit -qm Ours
            git merge $theirs; gt handoff; sleep 100""");
    town.land(merger).ok();
    assertThat(town.sh("git -C ../api.git show main:file")).isEqualTo("ours");
    await().untilAsserted(() -> assertThat(rescued("file")).contains("<<<<<<<", "theirs"));

    String wrecker =
        town.create(
            "Wreck",
            "--rig",
            "api",
            "--command",
            "[ -e $NOTES/wrecked ] || { touch $NOTES/wrecked; echo kept >orphan; rm .git; exit 0; }; touch second");
    assertThat(town.land(wrecker).ok().counts()).containsExactly(1, 1, 1, 0);
    assertThat(town.filesOn("api", "main")).containsExactly("README", "file", "orphan", "second");
  }

  @Test
  void aWorkerThatIsKilledInASlowPushBringsTheWorkWhenItIsBack() {
    open(SANDBOX.townOf("api"), "30s");
    town.write(
        "../api.git/hooks/pre-receive",
        "#!/bin/sh\ngrep -q '/work$' && [ ! -e $NOTES/gate ] || exit 0\necho $$ >>$NOTES/pushes; "
            + Place.AWAIT_GATE
            + "; exit 1");
    town.sh("chmod +x ../api.git/hooks/pre-receive");
    Place host = fleet.host("a");
    Running worker = fleet.join(host);
    String id = town.create("Slow", "--rig", "api", "--command", "echo ran >>runs");
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("pushes", 1);
    assertThat(town.bead(id).get("status").asText()).isNotEqualTo("closed");

    Sandbox.kill(worker.process());
    town.openGate();
    fleet.join(host);

    assertThat(town.gt("wait", id, "--json").ok().counts()).containsExactly(1, 1, 0, 0);
    assertThat(town.sh("git -C ../api.git show main:runs"))
        .as("the second session went on from the first")
        .isEqualTo("ran\nran");
  }

  @Test
  void statusSaysWhereABeadRunsWhileRedisIsAway() {
    open(SANDBOX.town(), "30s");
    fleet.join(fleet.host("a"));
    String id =
        town.create(
            "Long",
            "--command",
            "echo $HOST >>$NOTES/starts; " + Place.AWAIT_GATE + "; touch long");
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("starts", 1);

    fleet.redis().close();
    await().untilAsserted(() -> assertThat(town.gt("status").err()).contains("Redis"));
    assertThat(town.gt("status").out()).contains("polecat-01 on a");

    town.openGate();
    fleet.redis().start();
    town.gt("wait", id).ok();
    assertThat(town.notes("starts")).hasSize(1);
  }

  /** The file as each rescue that has it holds it. */
  private String rescued(String file) {
    return town.shell(
            "cd api/.repo.git; for ref in $(git for-each-ref --format='%(refname)' refs/gastown/rescue); do git show $ref:"
                + file
                + "; done")
        .out();
  }
}

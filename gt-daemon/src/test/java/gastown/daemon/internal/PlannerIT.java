package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Goals, from the plan to its last step. */
class PlannerIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private static final String CHORES =
      """
      name = "chores"
      types.job.fields = { note = "text" }
      objects = { a = "job", b = "job" }
      fluents.done.params = { job = "job" }
      fluents.tidy = {}
      """;

  private static String example(String file) {
    return Sandbox.CHECKOUT.resolve("examples").resolve(file).toString();
  }

  private static Place withDomain(String more) {
    Place town = SANDBOX.town();
    town.write("../domain.toml", CHORES + more);
    town.gt("plan", "session", "create", "--domain", "../domain.toml").ok();
    return town;
  }

  private static List<String> events(Place town, String kinds) {
    return town.gt("plan", "trace", "--json")
        .ok()
        .json()
        .valueStream()
        .filter(event -> event.get("kind").asText().matches(kinds))
        .map(event -> (event.get("kind").asText() + " " + event.get("subject").asText()).strip())
        .toList();
  }

  @Test
  void theWarehouseGoalGivesFourStepsAndTheyAreTaken() {
    Place town = SANDBOX.town();
    assertThat(
            SANDBOX
                .folder()
                .gt(
                    "plan",
                    "solve",
                    example("warehouse/domain.toml"),
                    example("warehouse/task.toml"),
                    "--json")
                .ok()
                .json()
                .get("steps"))
        .map(JsonNode::toString)
        .hasSize(4)
        .startsWith("{\"action\":\"move\",\"args\":[\"room_robot_home\",\"room_one\"]}");
    town.gt("plan", "state").refused("no session is selected");
    town.gt("plan", "session", "create", "--domain", example("warehouse/domain.toml")).ok();
    town.gt("plan", "start", "robot_at(room_robot_home)", "box_at(room_one, box_a)").ok();
    town.gt("plan", "goal", "box_at(room_one, room_two)").refused("room_two has the wrong type");
    town.gt("plan", "goal", "holding(box_b)").ok();
    town.gt("plan", "show").refused("no plan exists", "holding(box_b)");
    town.gt("plan", "goal", "box_at(room_two, box_a)").ok();
    assertThat(town.gt("plan", "show").ok().out())
        .isEqualTo(
            "1. move(room_robot_home, room_one)\n2. pick(room_one, box_a)\n3. move(room_one, room_two)\n4. place(room_two, box_a)\n");
    assertThat(town.gt("plan", "execute").ok().out()).contains("Lifting box_a, 2.5 kg");
    town.gt("plan", "run", example("warehouse/rounds.toml")).ok();
    assertThat(town.gt("plan", "state").out())
        .isEqualTo("box_at(room_loading_bay, box_a)\nhands_free()\nrobot_at(room_robot_home)\n");
    assertThat(town.gt("plan", "run", example("warehouse/rounds.toml")).exits(1).out())
        .contains("its precondition robot_at(room_loading_bay) is false");
    town.gt("plan", "trigger", "pick(room_three, box_c)").ok();
    assertThat(town.gt("plan", "state").out()).contains("holding(box_c)");
    town.gt("plan", "session", "reset").ok();
    assertThat(town.gt("plan", "state").out()).isEqualTo("hands_free()\n");
    town.gt("plan", "session", "stop").ok();
    assertThat(town.gt("plan", "session", "list", "--json").each("name")).isEmpty();
  }

  @Test
  void aReleaseTakesAnotherRouteWhenAStepFailsAndSkipsWhatIsThere() {
    Place town = SANDBOX.town();
    town.sh("mkdir .git/registry; echo 2.0.0 >.git/registry/core; touch .git/registry-down");
    town.gt(
            "plan",
            "session",
            "create",
            "--domain",
            example("release/domain.toml"),
            "--task",
            example("release/task.toml"))
        .ok();
    town.gt("plan", "execute").ok();
    assertThat(events(town, "observed|done|failed"))
        .containsExactly(
            "observed published(core)",
            "done bump(client, core)",
            "failed publish(client)",
            "done build(client)",
            "done upload_to_mirror(client)",
            "done bump(cli, client)",
            "failed publish(cli)",
            "done build(cli)",
            "done upload_to_mirror(cli)");
    assertThat(town.sh("git show main:cli/VERSION; cat .git/mirror/cli")).isEqualTo("0.9.0\n0.9.0");
  }

  @Test
  void independentStepsRunTogetherOutliveTheDaemonAndGetNamesAsData() {
    Place town =
        withDomain(
            """
        [transitions.work]
        params = { job = "job" }
        adds = ["done(job)"]
        run = '''echo "$GT_ARG_JOB $GT_ARG_JOB_NOTE" >>$NOTES/started; %s'''
        """
                .formatted(Place.AWAIT_GATE));
    town.gt("plan", "object", "add", "$(touch hacked)", "job").refused("cannot be a name");
    town.gt("plan", "object", "add", "c", "job", "note='; $(touch hacked)").ok();
    town.gt("plan", "goal", "done(a)", "done(c)").ok();
    Running watching = town.start("gt", "plan", "execute");
    town.awaitNotes("started", 2);
    town.gt("plan", "goal", "done(b)").refused("is executing");
    assertThat(town.gt("status").out()).contains("is executing. See `gt plan trace --session");
    Sandbox.kill(town.daemon());
    town.openGate();
    watching.await().ok();
    assertThat(town.notes("started")).containsExactlyInAnyOrder("a ", "c '; $(touch hacked)");
    assertThat(town.directory().resolve("hacked")).doesNotExist();

    town.sh("rm $NOTES/gate; gt plan goal 'done(b)'; gt plan execute --detach");
    town.awaitNotes("started", 3);
    town.sh("gt stop --all; gt resume");
    town.awaitNotes("started", 4);
    town.gt("plan", "cancel").ok();
    assertThat(town.gt("status", "--json").json().get("agents")).isEmpty();
    assertThat(events(town, "interrupted|failed|cancelled"))
        .containsExactly("interrupted work(b)", "cancelled");
  }

  @Test
  void aStepThatClaimsTooMuchIsTriedAgainWithinBounds() {
    Place town =
        withDomain(
            """
        fluents.done.probe = 'test -e "$NOTES/$GT_ARG_JOB"'
        transitions.work = { params = { job = "job" }, adds = ["done(job)"], run = "echo tried >>$NOTES/tries" }
        """);
    town.gt("plan", "goal", "done(a)").ok();
    assertThat(town.gt("plan", "execute").exits(1).out())
        .contains("done(a) was seen to be false", "after the failure of work(a), no plan exists");
    assertThat(town.notes("tries")).hasSize(3);
    assertThat(town.gt("plan", "execute", "--max-replans", "1").exits(1).out())
        .contains("after 1 replans");
    assertThat(town.notes("tries")).hasSize(5);
    assertThat(town.gt("escalate", "list").out()).contains("The plan of chores has failed");

    town.sh("touch $NOTES/a; gt plan execute");
    assertThat(town.gt("escalate", "list", "--json").each("id")).isEmpty();
  }

  @Test
  void aServantTakesTheStepsOfASequenceAndItsDeathIsAFailure() {
    Place town =
        withDomain(
            """
        transitions.work = { params = { job = "job" }, adds = ["done(job)"], servant = true, planned = false }
        transitions.both = { adds = ["tidy"], sequence = ["work(b)", "work(a)"], retries = 1 }
        """);
    town.gt("plan", "goal", "tidy").ok();
    Running execution = town.start("gt", "plan", "execute");
    assertThat(town.sh("gt plan take --pid $$")).contains("\"action\": \"work\"");
    Running servant =
        town.start(
            "gt",
            "plan",
            "connect",
            "--",
            "sh",
            "-c",
            "echo $GT_PLAN_ACTION $GT_ARG_JOB >>$NOTES/served");
    assertThat(execution.await().ok().out()).contains("its servant has ended without a report");
    assertThat(town.notes("served")).containsExactly("work b", "work a");
    assertThat(town.gt("plan", "state").out()).isEqualTo("done(a)\ndone(b)\ntidy()\n");
    town.gt("plan", "session", "stop").ok();
    servant.await().refused("there is no session");
  }

  @Test
  void aSequenceIsHeldToEachOfItsSteps() {
    Place town =
        withDomain(
            """
      fluents.done.probe = 'test -e "$NOTES/$GT_ARG_JOB"'
      fluents.key.default = true
      fluents.allowed = {}
      transitions.work = { params = { job = "job" }, adds = ["done(job)"], planned = false, run = 'echo x >>$NOTES/$GT_ARG_JOB; %s' }
      transitions.bluff = { adds = ["done(b)"], planned = false, run = "true" }
      transitions.burn = { removes = ["key"], planned = false, run = "echo x >>$NOTES/burnt" }
      transitions.guarded = { preconditions = ["allowed"], planned = false, sequence = ["burn"] }
      transitions.outer = { planned = false, sequence = ["guarded"] }
      transitions.careless = { adds = ["tidy"], sequence = ["bluff", "burn"] }
      transitions.careful = { adds = ["tidy"], sequence = ["work(a)"] }
      """
                .formatted(Place.AWAIT_GATE));
    town.write("../m.toml", "blocks = [{ action = 'outer' }]");
    assertThat(town.gt("plan", "run", "../m.toml").exits(1).out())
        .contains("its precondition allowed() is false");
    assertThat(town.gt("plan", "trigger", "careless").exits(1).out())
        .contains("done(b) was seen to be false");
    assertThat(town.notes("burnt")).isEmpty();

    town.sh("gt plan goal tidy key; gt plan execute --detach");
    town.awaitNotes("a", 1);
    town.sh("gt stop --all; gt resume; gt plan wait");
    assertThat(town.notes("a")).as("its probe shows that it need not run again").hasSize(1);
  }

  @Test
  void aFailedTaskAndALateServantAreTakenBack() {
    Place town =
        withDomain(
            """
      transitions.by_task = { adds = ["tidy"], task = { title = "Tidy", agent = "shell", command = "false" } }
      transitions.by_servant = { adds = ["tidy"], servant = true, timeout = "1s", retries = 0 }
      """);
    town.set("max_attempts", "1");
    Running servant =
        town.start(
            "gt",
            "plan",
            "connect",
            "--",
            "sh",
            "-c",
            "trap 'echo x >$NOTES/ended; exit 1' TERM; " + Place.AWAIT_GATE);
    assertThat(town.shell("gt plan goal tidy; gt plan execute").exits(1).out())
        .contains("took longer than 1s", "exit code 1");
    town.awaitNotes("ended", 1);
    await()
        .untilAsserted(
            () ->
                assertThat(town.bd("list", "--all", "--json").each("status"))
                    .containsExactly("closed"));
    town.gt("plan", "session", "stop").ok();
    servant.await().exits(1);
  }

  @Test
  void aSearchEndsAtItsLimitsAndAtCtrlC() {
    Place folder = SANDBOX.folder();
    folder.write(
        "d.pddl",
        "(define (domain d) (:predicates (free ?h) (out ?p) (in ?p)) (:action put :parameters (?p ?h) :precondition (and (out ?p) (free ?h)) :effect (and (in ?p) (not (out ?p)) (not (free ?h)))))");
    Function<String, String> each =
        form -> IntStream.range(0, 20).mapToObj(form::formatted).collect(Collectors.joining(" "));
    folder.write(
        "t.pddl",
        "(define (problem t) (:objects x %s) (:init (out x) %s) (:goal (and (in x) %s)))"
            .formatted(
                each.apply("p%d h%1$d"),
                each.apply("(out p%d) (free h%1$d)"),
                each.apply("(in p%d)")));
    assertThat(
            folder
                .gt("plan", "solve", "d.pddl", "t.pddl", "--timeout", "100ms", "--json")
                .exits(2)
                .json()
                .get("limit")
                .asText())
        .isEqualTo("time");
    assertThat(folder.gt("plan", "solve", "d.pddl", "t.pddl", "--memory", "1").exits(2).err())
        .contains("limit reached", "memory");
    AtTerminal terminal = new AtTerminal(folder, "gt plan solve d.pddl t.pddl --timeout 1h");
    terminal.awaitOutput("Searching");
    terminal.type("\u0003");
    terminal.awaitOutput("the search was stopped");
  }
}

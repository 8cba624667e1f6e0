package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Real processes under {@code kill -9}, with flaky tests, conflicts and a person who commits
 * meanwhile. The seed chooses the victims; where each is hit is up to the machine.
 */
@EnabledOnOs(OS.LINUX)
class CrashIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();
  private static final int ROUNDS = Integer.getInteger("gastown.crashRounds", 1);
  private static final int BEADS = 16;

  // Each attempt leaves a mark that must never be lost. A live twin is noted.
  private static final String AGENT =
      """
      twin=$NOTES/pid-$GT_BEAD
      [ -s $twin ] && grep -qa GT_BEAD=$GT_BEAD /proc/$(cat $twin)/environ && echo $GT_BEAD >>$NOTES/twins
      echo $$ >$twin
      mark=mark-$GT_BEAD-$$; echo $mark >$mark; echo $mark >>$NOTES/marks
      bd comment $GT_BEAD $mark && echo $GT_BEAD $mark >>$NOTES/acknowledged
      find $(git rev-parse --git-dir) -name '*.lock' -delete
      git add -A; git commit -qm Mark; git merge -q --no-edit -X ours main
      case $GT_BEAD in *[05]) echo $GT_BEAD >shared ;; esac
      case $GT_BEAD$GT_ATTEMPT in *31) touch broken ;; *) rm -f broken ;; esac
      git add -A; git commit --allow-empty -qm Work""";

  private final SoftAssertions promises = new SoftAssertions();
  private final Place town = SANDBOX.town();

  static LongStream seeds() {
    return LongStream.range(0, ROUNDS).map(round -> round + Long.getLong("gastown.seed", 0));
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void thePromisesHold(long seed) {
    town.agent("worker", AGENT);
    town.agent("critic", "git rev-parse HEAD >>$NOTES/approved && gt mq approve $GT_BEAD");
    town.set("max_attempts", "100");
    // The first run of some commits fails.
    town.set(
        "merge_queue.test_command",
        "id=$(git rev-parse HEAD) && [ ! -e broken ] && case $id in [0-3]*) ! mkdir $NOTES/flaked-$id ;; esac && echo $id >>$NOTES/passed");
    town.write(
        "../tasks.csv",
        "id,title,needs\n"
            + IntStream.range(0, BEADS)
                .mapToObj(n -> "t%d,Task,%s\n".formatted(n + 10, n < 12 ? "" : "t" + (n - 2)))
                .collect(Collectors.joining()));
    town.sh("git branch elsewhere; git checkout -q " + (seed % 2 == 0 ? "main" : "elsewhere"));
    town.gt(
            "sling",
            "--backlog",
            "../tasks.csv",
            "--agent",
            "worker",
            "--witness-agent",
            "critic",
            "--parallel",
            "4")
        .ok();

    Random random = new Random(seed);
    for (int blow = 0; blow < 40; blow++) {
      long writes = ledgerWrites();
      strike(random);
      // The next blow falls when the town has moved again, or is done.
      try {
        await().until(() -> ledgerWrites() > writes + random.nextInt(3) || openBeads().isEmpty());
      } catch (ConditionTimeoutException e) {
        throw new AssertionError("The town stands still:\n" + diagnosis(), e);
      }
    }
    await().atMost(Duration.ofMinutes(3)).untilAsserted(() -> town.gt("wait").ok());

    checkTheTarget();
    checkNothingIsLostOrLeft();
    promises.assertAll();
  }

  /** A seed does not repeat a failure, so this is all that is left of one. The daemon may hang. */
  private String diagnosis() {
    return town.shell(
            "exec 2>&1; tail -n 40 $GT_HOME/*.log; git status --short; git log -n 20 --format=%s gt-ledger; timeout 10 gt status")
        .out();
  }

  private long ledgerWrites() {
    return Long.parseLong(town.sh("git rev-list --count gt-ledger"));
  }

  private List<String> openBeads() {
    Ran list = town.bd("list", "--json");
    return list.code() == 0 ? list.each("id") : List.of("unknown");
  }

  private void strike(Random random) {
    String home = town.environment().get("GT_HOME");
    List<ProcessHandle> daemons = Sandbox.services("daemon", home);
    List<ProcessHandle> hosts = Sandbox.services("host", home);
    int chance = random.nextInt(20);
    if (chance < 2) {
      daemons.forEach(Sandbox::kill);
    } else if (chance < 3) {
      hosts.forEach(Sandbox::kill);
    } else if (chance < 8) {
      hosts.stream()
          .flatMap(ProcessHandle::children)
          .skip(random.nextInt(2))
          .findFirst()
          .ifPresent(ProcessHandle::destroyForcibly);
    } else if (chance < 18) {
      // A git lives for milliseconds, so it has to be lain in wait for.
      Stream.generate(
              () ->
                  daemons.stream()
                      .flatMap(ProcessHandle::children)
                      .filter(child -> !hosts.contains(child))
                      .toList())
          .limit(200)
          .filter(gits -> !gits.isEmpty())
          .findFirst()
          .ifPresent(gits -> gits.forEach(ProcessHandle::destroyForcibly));
    } else {
      town.shell(
          "old=$(git rev-parse main); new=$(git commit-tree -p $old -m Outside $old^{tree}); git update-ref refs/heads/main $new $old; echo $new >>$NOTES/outside");
    }
  }

  private void checkTheTarget() {
    List<String> line = town.sh("git rev-list --first-parent main").lines().toList();
    promises
        .assertThat(
            town.sh("git log --first-parent --format=%s main")
                .lines()
                .filter(subject -> subject.startsWith("Merge app-")))
        .as("each bead is on the target once")
        .hasSize(BEADS)
        .doesNotHaveDuplicates();
    promises
        .assertThat(town.notes("approved"))
        .as("only reviewed commits land")
        .containsAll(
            town.sh("git log --first-parent --merges --format=%P main | cut -d' ' -f2")
                .lines()
                .toList());
    List<String> fair =
        Stream.of(
                town.notes("passed"),
                town.notes("outside"),
                line.subList(line.size() - 1, line.size()))
            .flatMap(List::stream)
            .toList();
    promises
        .assertThat(fair)
        .as("the target moves only to commits that passed")
        .containsAll(town.sh("git reflog --format=%H main").lines().toList());
    promises
        .assertThat(line)
        .as("nobody's commit is overwritten")
        .containsAll(town.notes("outside"));
    promises.assertThat(town.sh("git ls-tree --name-only main")).doesNotContain("broken");
  }

  private void checkNothingIsLostOrLeft() {
    promises.assertThat(town.notes("twins")).as("no bead has two live agents").isEmpty();
    promises
        .assertThat(town.notes("acknowledged"))
        .as("no acknowledged write is lost")
        .isNotEmpty()
        .allSatisfy(
            note ->
                assertThat(town.bead(note.split(" ")[0]).toString()).contains(note.split(" ")[1]));
    String kept =
        town.shell(
                "git log --format= --name-only -m --glob=refs/gastown/rescue main; find .gastown/rescued")
            .out();
    promises
        .assertThat(town.notes("marks"))
        .as("no work is deleted unsaved")
        .allMatch(kept::contains);
    promises
        .assertThat(
            town.sh("git worktree list --porcelain")
                .lines()
                .filter(line -> line.startsWith("worktree ") && line.contains("polecat")))
        .as("no worktree leaks")
        .isEmpty();
    promises
        .assertThat(
            town.shell("grep -la GT_ROOT=" + town.directory() + " /proc/[0-9]*/environ").out())
        .as("no process leaks")
        .isEmpty();
    promises
        .assertThat(town.sh("git status --porcelain; git fsck --no-dangling 2>&1"))
        .as("the repository is whole")
        .isEmpty();
  }
}

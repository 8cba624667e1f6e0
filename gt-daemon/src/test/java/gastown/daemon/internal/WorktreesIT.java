package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Worktrees: made ready, used again, taken away, and never with their work. */
class WorktreesIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();
  private final Place town = SANDBOX.town();

  private String slingAndHold(String command) {
    String id =
        town.create("Task", "--command", command + "; echo >>$NOTES/held; " + Place.AWAIT_GATE);
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("held", 1);
    return id;
  }

  @Test
  void aWorktreeIsFurnishedAndItsCacheOutlastsItsBead() {
    town.sh(
        "git clone -q . ../library; git -c protocol.file.allow=always submodule -q add ../library sub; echo cache >.gitignore; git add .; git commit -qm More; echo KEY=1 >.env");
    town.set("worktrees.copy", ".env, missing");
    town.set("worktrees.setup_command", "echo >>cache");
    town.set("merge_queue.test_command", "test -e .env -a -e sub/README");
    String look =
        "echo $GT_POLECAT $(cat .env sub/README) $(wc -l <cache) ${GT_PORT:+port} >>$NOTES/saw; touch $GT_BEAD; git add -A; git commit -m Work";
    String first = town.create("First", "--command", look);
    String second =
        town.create(
            "Second",
            "--deps",
            first,
            "--command",
            "test -e " + first + " && " + look + "; [ $GT_ATTEMPT = 2 ]");

    // One at a time, or the second may start before the first has left its worktree.
    assertThat(town.land(first, second, "--parallel", "1").ok().counts())
        .containsExactly(2, 2, 1, 0);

    assertThat(town.notes("saw"))
        .containsExactly(
            "polecat-01 KEY=1 first 1 port",
            "polecat-01 KEY=1 first 2 port",
            "polecat-01 KEY=1 first 2 port");
    assertThat(
            town.sh("git log --all --name-only --format= -- .env; git branch --list 'polecat/*'"))
        .isEmpty();
    town.set("worktrees.setup_command", "false");
    town.set("max_attempts", "1");
    assertThat(town.land(town.create("Third", "--command", "touch x")).exits(1).out())
        .contains("worktrees.setup_command failed");
  }

  @Test
  void aPolecatWhoseFilesAreBeingCheckedOutCountsAsWorking() {
    town.sh("echo 'README filter=slow' >.git/info/attributes");
    town.sh("git config filter.slow.smudge 'echo >>$NOTES/held; " + Place.AWAIT_GATE + "; cat'");

    slingAndHold("true");

    assertThat(town.gt("polecat", "list", "--json").each("state")).containsExactly("working");
    town.sh("touch $NOTES/gate");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "git update-index --assume-unchanged README",
        "git update-index --skip-worktree README",
        "git bisect start",
        "echo cache >.gitignore; git add .; git commit -m Ignore; touch cache"
      })
  void nothingThatOneBeadLeavesSpoilsTheNextInItsWorktree(String leftover) {
    town.set("worktrees.keep_idle", "1");
    town.gt("unsling", slingAndHold(leftover)).ok();

    town.land(town.create("Next", "--command", "echo $GT_POLECAT >README")).ok();

    assertThat(town.sh("git ls-tree --name-only main; cat README")).isEqualTo("README\npolecat-01");
  }

  @Test
  void aCopiedFileCannotLandButANewOneBesideItCan() {
    town.sh(
        "mkdir local; echo KEY=1 >.env; cp .env local/keys; git branch feature; git branch dev");
    town.set("worktrees.copy", ".env,local");
    town.set("polecat_branch_template", "feature/{issue}");
    String id =
        town.create(
            "Task",
            "--command",
            "touch local/new; git add -f .env; gt done 2>$NOTES/refused; git rm --cached .env");

    town.land(id, "--onto", "dev").ok();

    assertThat(town.notes("refused").get(0)).contains(".env was copied");
    assertThat(town.sh("git ls-tree -r --name-only dev")).isEqualTo("README\nlocal/new");
    town.gt("config", "set", "merge_queue.protected_paths", "*.sh").refused("wildcards");
  }

  @Test
  void nukingKeepsCommitsAndEditsUnderANameAndOpensTheBead() {
    String id =
        slingAndHold("echo one >committed; git add .; git commit -m Work; echo two >edited");
    assertThat(
            town.gt("polecat", "check-recovery", "app/polecat-01", "--json")
                .ok()
                .json()
                .get("verdict")
                .asText())
        .isEqualTo("NEEDS_RECOVERY");
    town.gt("polecat", "remove", "app/polecat-01").refused("--force");
    town.gt("polecat", "nuke", "--all", "--dry-run").ok();
    assertThat(town.gt("polecat", "list", "--json").each("state")).containsExactly("working");

    town.gt("polecat", "nuke", "--all").ok();

    assertThat(town.sh("git worktree list")).hasLineCount(1);
    assertThat(town.bead(id).get("status").asText()).isEqualTo("open");
    assertThat(town.gt("rescue", "show", id).ok().out()).contains("+one", "+two");
    town.gt("rescue", "restore", id, "--branch", "main").refused("--branch");
    town.gt("rescue", "restore", id, "--branch", "back").ok();
    assertThat(town.sh("git show back:committed back:edited")).isEqualTo("one\ntwo");
  }

  @Test
  void ifSavingFailsANukeIsRefusedAsItsDryRunSaid() {
    slingAndHold("git checkout --detach; touch work; git add .; git commit -m Work");
    town.sh("mkdir -p .git/refs/gastown; git update-ref refs/gastown/rescue HEAD");

    String foretold =
        town.gt("polecat", "nuke", "--all", "--dry-run").refused("cannot be saved").err();

    assertThat(town.gt("polecat", "nuke", "--all").exits(1).err()).isEqualTo(foretold);
    assertThat(
            town.gt("polecat", "git-state", "polecat-01", "--json")
                .ok()
                .json()
                .get("unpushed_commits")
                .asInt())
        .isEqualTo(1);
    assertThat(town.gt("session", "list", "--json").each("name")).containsExactly("polecat-01");
  }

  @Test
  void unslingTakesTheBeadBackAndKeepsWhatWasDone() {
    String id = slingAndHold("echo half >work");

    assertThat(town.gt("unsling", id).ok().out())
        .contains("is open again", "gt rescue show " + id + "/");

    assertThat(town.gt("session", "list", "--json").each("name")).isEmpty();
    assertThat(town.gt("rescue", "show", id).ok().out()).contains("+half");
    assertThat(town.gt("why", id).ok().out()).contains("`gt sling " + id + "` starts it");
    town.gt("unsling", id).refused("not slung");
  }

  @Test
  void gcClearsOnlyWhatIsOverAndOldEnough() {
    town.set("merge_queue.delete_merged_branches", "false");
    String landed = town.create("Landed", "--command", "touch done");
    town.land(landed).ok();
    String running = slingAndHold("touch draft");
    town.gt("mail", "send", "--self", "-s", "Old").ok();
    town.gt("mail", "archive", "1").ok();
    town.gt("mail", "send", "--self", "-s", "Kept").ok();
    // The wisps that are over: that mail, and the convoy that has landed.
    assertThat(town.gt("gc").ok().out()).contains("wisps: 0, branches: 0, logs: 0");
    assertThat(town.gt("gc", "--age", "0s", "--dry-run").ok().out())
        .contains("wisps: 2, branches: 1, logs: 1");

    assertThat(town.gt("gc", "--age", "0s").ok().out())
        .contains("sessions: 0, wisps: 2, branches: 1, logs: 1");

    assertThat(town.sh("git branch --list 'polecat/*'; ls .gastown/logs"))
        .contains(running)
        .doesNotContain(landed);
    assertThat(town.gt("mail", "inbox", "--json").each("subject")).containsExactly("Kept");
  }
}

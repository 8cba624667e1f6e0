package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The user's own checkout is theirs. */
class CheckoutIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private final Place town = SANDBOX.town();

  @Test
  void filesFollowAndUncommittedWorkIsUntouched() {
    town.sh(
        "echo stashed >>README; git stash -q; echo edited >>README; echo s >staged; git add staged; echo u >untracked");
    String look = "git status --porcelain; git stash list; git diff; git diff --cached";
    String before = town.sh(look);

    Ran run = town.land(town.create("Add", "--command", "echo new >added")).ok();

    assertThat(run.err()).contains("no test command is set");
    assertThat(town.sh("cat added")).isEqualTo("new");
    assertThat(town.sh(look)).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"README", "untracked", "ignored"})
  void landingWaitsRatherThanOverwrite(String file) {
    town.sh("echo ignored >>.git/info/exclude; echo mine >" + file);
    String id =
        town.create("Clash", "--command", "echo theirs >%s; git add -f %<s".formatted(file));

    Ran run = town.land(id, town.create("Other", "--command", "touch other")).exits(1);

    assertThat(run.counts()).containsExactly(2, 1, 0, 1);
    assertThat(run.out()).contains("would overwrite your uncommitted changes to " + file);
    assertThat(town.sh("cat " + file)).isEqualTo("mine");
    town.sh("rm " + file + "; git checkout -q .");
    town.gt("wait").ok();
    assertThat(town.sh("cat " + file)).isEqualTo("theirs");
  }

  @Test
  void landingWaitsForARebase() {
    town.sh("GIT_SEQUENCE_EDITOR='echo break >>' git rebase -qi HEAD");
    String tip = town.sh("git rev-parse main");

    assertThat(town.land(town.create("Add", "--command", "touch added")).exits(1).out())
        .contains("a rebase of main is under way");
    assertThat(town.sh("git rev-parse main")).isEqualTo(tip);
    town.sh("git rebase --continue");
    town.gt("wait").ok();
  }

  @Test
  void switchingBranchDoesNotChangeTheTargetButOntoDoes() {
    town.sh("git switch -qc feature; git branch release");

    town.land(town.create("One", "--command", "touch one")).ok();
    town.land(town.create("Two", "--command", "touch two"), "--onto", "release").ok();

    assertThat(town.sh("ls")).isEqualTo("README");
    assertThat(town.sh("git ls-tree --name-only main")).isEqualTo("README\none");
    assertThat(town.sh("git ls-tree --name-only release")).isEqualTo("README\ntwo");
  }

  @Test
  void whatAnAgentLeavesOnTheUsersBranchIsNotCommittedThere() {
    town.sh(
        "git switch -qc mine; gt config set max_attempts 1; gt config set merge_queue.test_command false");
    String tip = town.sh("git rev-parse main");

    assertThat(
            town.land(town.create("Stray", "--command", "git switch main; touch work"))
                .exits(1)
                .out())
        .contains("test_command failed");

    assertThat(town.sh("git switch -q main; git rev-parse HEAD")).isEqualTo(tip);
  }

  @Test
  void checksSeeMoreThanASparseCheckoutAndOutliveAClean() {
    town.sh("mkdir x y; touch x/f y/f; git add .; git commit -qm More; git sparse-checkout set x");
    town.set("merge_queue.test_command", "test -e y/f && echo >$NOTES/checked");
    town.sh("git clean -xfdq; gt init");

    town.land(town.create("Add", "--command", "touch added")).ok();

    assertThat(town.notes("checked")).hasSize(1);
  }

  @Test
  void aRenamedRepositoryWorksAtOnce() {
    town.sh("cd ..; mv app renamed; cd renamed; gt status");

    Place renamed = town.in("../renamed");
    assertThat(renamed.land(renamed.create("Add", "--command", "touch added")).ok().counts())
        .containsExactly(1, 1, 0, 0);
  }

  @Test
  void aSlingSaysWhatItCannotApply() {
    town.sh("git branch other");
    String first = town.create("First", "--command", Place.AWAIT_GATE + "; touch first");
    String second = town.create("Second", "--deps", first, "--command", "touch second");
    town.gt("sling", first, "--agent", "shell").ok();

    assertThat(
            town.gt("sling", first, second, "--agent", "shell", "--onto", "other", "--dry-run")
                .ok()
                .err())
        .contains("such as " + first + ", keeps", "which is for the branch main");
    town.openGate();
    town.gt("wait").ok();
    town.sh("git branch polecat");
    town.land(second).refused("'polecat' is in the way");
  }

  @Test
  void aPersonsCloseCancelsTheWorkAndRescuesIt() {
    String id =
        town.create(
            "Long",
            "--command",
            "touch committed; git add .; git commit -m Half; touch loose; echo >>$NOTES/runs; "
                + Place.AWAIT_GATE);
    town.gt("sling", id, "--agent", "shell").ok();
    town.awaitNotes("runs", 1);

    town.bd("close", id).ok();

    assertThat(town.gt("wait", id, "--json").exits(1).counts()).containsExactly(1, 0, 0, 0);
    assertThat(
            town.sh(
                "for ref in $(git for-each-ref --format='%(refname)' refs/gastown/rescue); do git ls-tree --name-only $ref; done"))
        .contains("committed", "loose");
    assertThat(town.sh("ls .gastown/worktrees; git branch --list 'polecat/*'")).isEmpty();
  }

  @Test
  void settingsThatCameThroughGitRunNothingUntilConfirmed() {
    // The daemon reads them in the middle of a checkout, before the index has them.
    town.sh(
        """
        : >.git/index.lock; printf 'merge_queue:\\n  test_command: touch $NOTES/ran\\n' >>.gastown/config.yaml; gt status
        rm .git/index.lock; git add -f .gastown/config.yaml; git commit -qm Settings""");
    String id = town.create("Add", "--command", "touch added");

    town.land(id).refused("came through git", "gt config confirm");
    assertThat(town.sh("ls $NOTES")).isEmpty();
    town.gt("config", "confirm").ok();
    town.land(id).ok();
    assertThat(town.sh("ls $NOTES")).isEqualTo("ran");
  }

  @Test
  void aWorktreeThatGitWasKilledInTheMakingOfHoldsNothingUp() {
    town.sh(
        "git worktree add -q --detach ../cut; : >.git/worktrees/cut/commondir; ! git worktree list");

    town.land(town.create("Task", "--command", "touch made")).ok();

    assertThat(town.sh("git ls-tree --name-only main")).contains("made");
  }
}

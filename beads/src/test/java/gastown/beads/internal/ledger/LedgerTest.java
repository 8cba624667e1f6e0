package gastown.beads.internal.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Edits;
import gastown.git.internal.Git;
import gastown.git.internal.Identity;
import gastown.text.internal.Digests;
import gastown.text.internal.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A second {@link Ledger} on the same folder stands for the next daemon, or for another one. */
class LedgerTest {
  @TempDir Path top;
  private Git git;
  private Path folder;
  private Ledger ledger;

  @BeforeEach
  void createLedger() {
    git =
        new Git(top, System.getenv())
            .with(new Identity("Tester", "t@example.invalid").variables("Tester"));
    git.run("init", "--quiet");
    folder = top.resolve(".git");
    ledger = new Ledger(folder, id -> Optional.empty());
    ledger.create("x", "tester", transaction -> true);
  }

  @AfterEach
  void closeLedger() {
    ledger.close();
  }

  private static Bead add(Ledger ledger, String id) {
    return ledger.write(
        "tester",
        transaction ->
            Edits.create(transaction, "Title", Optional.of(id), Optional.empty(), false));
  }

  private List<String> idsAfterRestart() {
    try (Ledger next = new Ledger(folder, id -> Optional.empty())) {
      List<String> ids = next.read().all().stream().map(Bead::id).sorted().toList();
      git.run("fsck", "--strict");
      return ids;
    }
  }

  @Test
  void gitAloneCanReadABeadAndWhoChangedIt() {
    add(ledger, "x-1");

    assertThat(git.run("log", "--format=%an %s", "gt-ledger"))
        .isEqualTo("tester create x-1: Title\ntester init with prefix x");
    assertThat(
            git.run(
                "show", "gt-ledger:beads/" + Digests.sha256("x-1").substring(0, 2) + "/x-1.json"))
        .contains("\"title\": \"Title\"");
  }

  @Test
  void theTrailIsWholeAfterAPruneHasTakenACommitThatOnlyTheJournalHolds() throws IOException {
    Trail trail = new Trail(ledger);
    assertThat(trail.next(9)).hasSize(1);
    add(ledger, "x-1");
    String commit = git.run("rev-parse", "gt-ledger");
    add(ledger, "x-2");
    Files.delete(folder.resolve("objects/" + commit.substring(0, 2) + "/" + commit.substring(2)));

    assertThat(trail.next(9))
        .extracting(Trail.Entry::summary)
        .containsExactly("create x-1: Title", "create x-2: Title");
  }

  @Test
  void aFailedTransactionLeavesNothing() {
    assertThatThrownBy(
            () ->
                ledger.write(
                    "tester",
                    transaction -> {
                      Edits.create(
                          transaction, "Fine", Optional.of("x-1"), Optional.empty(), false);
                      return Edits.create(
                          transaction, "", Optional.of("x-2"), Optional.empty(), false);
                    }))
        .isInstanceOf(Refusal.class);

    assertThat(ledger.read().all()).isEmpty();
    assertThat(idsAfterRestart()).isEmpty();
  }

  @Test
  void aWriterSeesWhatAnotherWroteFirst() {
    add(ledger, "x-1");
    try (Ledger other = new Ledger(folder, id -> Optional.empty())) {
      add(other, "x-2");
    }
    add(ledger, "x-3");

    assertThat(idsAfterRestart()).containsExactly("x-1", "x-2", "x-3");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void acknowledgedWritesOutliveAPowerCutThatLeavesFilesEmpty(boolean refIsEmptyToo)
      throws IOException {
    Path ref = folder.resolve("refs/heads/gt-ledger");
    String before = Files.readString(ref);
    add(ledger, "x-1");
    add(ledger, "x-2");
    try (Stream<Path> files = Files.walk(folder.resolve("objects"))) {
      for (Path object : files.filter(Files::isRegularFile).toList()) {
        Files.write(object, new byte[0]);
      }
    }
    Files.writeString(ref, refIsEmptyToo ? "" : before);
    Files.write(
        folder.resolve("gastown/ledger-journal.v1"),
        "\0\0\0\7torn".getBytes(UTF_8),
        StandardOpenOption.APPEND);

    assertThat(idsAfterRestart()).containsExactly("x-1", "x-2");
  }

  @Test
  void refsThatGitHasPackedAreFollowedAndMoved() {
    add(ledger, "x-1");
    add(ledger, "x-2");
    git.run("pack-refs", "--all");
    assertThat(ledger.read().ids()).hasSize(2);
    git.run("branch", "--force", "gt-ledger", "gt-ledger~");
    git.run("pack-refs", "--all");
    assertThat(Change.of(ledger, "x-2")).isEmpty();

    add(ledger, "x-3");

    assertThat(ledger.read().ids()).containsOnly("x-1", "x-3");
    assertThat(idsAfterRestart()).containsExactly("x-1", "x-3");
  }

  @Test
  void aLockLeftByAKillIsRemoved() throws IOException {
    Files.setLastModifiedTime(
        Files.createFile(folder.resolve("refs/heads/gt-ledger.lock")),
        FileTime.from(Instant.now().minusSeconds(60)));

    add(ledger, "x-1");

    assertThat(idsAfterRestart()).containsExactly("x-1");
  }

  @Test
  void aNewerFormatIsRefusedByName() throws IOException {
    git.run("checkout", "--quiet", "gt-ledger");
    Files.writeString(top.resolve("ledger.json"), "{\"format\": 99}");
    git.run("commit", "--quiet", "--all", "--message", "Newer");

    assertThatThrownBy(ledger::read).hasMessageContainingAll("format 99", "Upgrade");
  }
}

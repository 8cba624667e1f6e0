package gastown.roles.internal.deacon;

import static java.util.Objects.requireNonNull;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.git.internal.Git;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.logbook.Logbook;
import gastown.roles.internal.logbook.Stint;
import gastown.roles.internal.patrol.Supervisor;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code gt gc}: clears away what has been over for some time. Nothing that holds work is touched.
 */
public record Sweep(Supervisor supervisor, Duration age, boolean dryRun) {
  /** Sessions that a reboot ended, whose costs are fixed now. */
  public List<String> sessions() {
    Logbook logbook = supervisor.launcher().logbook();
    // The logbook comes first, and a session gets a moment to start, so that no new one is taken
    // for dead.
    List<Stint> open =
        logbook.all().stream()
            .filter(
                stint ->
                    stint.endedAt() == null
                        && stint.started().isBefore(Instant.now().minusSeconds(1)))
            .toList();
    Set<String> known =
        supervisor.launcher().present().stream().map(Presence::stint).collect(Collectors.toSet());
    return remove(
        open.stream().map(Stint::id).filter(id -> !known.contains(id)).toList(), logbook::end);
  }

  /** Closed beads that were never to be synced, such as archived mail. */
  public List<String> wisps() {
    Rig rig = supervisor.rig();
    Function<Beads, List<String>> old =
        beads ->
            beads.all().stream()
                .filter(
                    bead ->
                        bead.isEphemeral()
                            && bead.isClosed()
                            && isOld(bead.updatedAt())
                            && beads.dependents(bead.id()).isEmpty())
                // These say that their cause has been reported.
                .filter(
                    bead ->
                        Escalation.of(bead)
                            .filter(
                                found ->
                                    !found.details().cause().isEmpty()
                                        && bead.updatedAt()
                                            .isAfter(Instant.now().minus(Duration.ofDays(30))))
                            .isEmpty())
                .map(Bead::id)
                .toList();
    return dryRun
        ? old.apply(rig.board().beads())
        : rig.ledger()
            .write(
                Mailbox.DEACON.address(),
                transaction -> {
                  transaction.describe("clear away old wisps");
                  return remove(old.apply(transaction.beads()), transaction::remove);
                });
  }

  /** The branches of beads that have landed, if they hold nothing more and are not checked out. */
  public List<String> branches() {
    Rig rig = supervisor.rig();
    if (!rig.hasCode()) {
      return List.of();
    }
    Git git = supervisor.sponsors().anyGit();
    Map<String, String> tips = rig.history().branches("");
    Set<String> inUse = Set.copyOf(git.run("worktree", "list", "--porcelain").lines().toList());
    List<String> merged =
        rig.board().beads().all().stream()
            .filter(bead -> bead.isClosed() && isOld(bead.updatedAt()))
            .flatMap(bead -> Work.of(bead).stream())
            .filter(
                work ->
                    work.seat() != null
                        && !work.isByHand()
                        && !inUse.contains("branch refs/heads/" + work.occupiedSeat().branch()))
            .filter(
                work ->
                    work.stage() instanceof Stage.Landed landed
                        && landed.commit().equals(tips.get(work.occupiedSeat().branch()))
                        && rig.target(work.order().target()).has(landed.merge()))
            .map(work -> work.occupiedSeat().branch())
            .sorted()
            .toList();
    return remove(
        merged,
        branch ->
            git.run("update-ref", "-d", "refs/heads/" + branch, requireNonNull(tips.get(branch))));
  }

  /** The logs of beads that are over, and of agents that do not run. */
  public List<String> logs() {
    Layout layout = supervisor.rig().layout();
    Set<Path> needed = new HashSet<>();
    supervisor.rig().board().jobs().forEach(job -> needed.add(layout.logs(job.id())));
    supervisor.launcher().present().forEach(presence -> needed.add(presence.log().getParent()));
    List<String> old =
        children(layout.logs().toFile())
            .filter(
                folder ->
                    !needed.contains(folder.toPath())
                        && children(folder)
                            .allMatch(file -> isOld(Instant.ofEpochMilli(file.lastModified()))))
            .map(File::getName)
            .sorted()
            .toList();
    return remove(
        old,
        name -> {
          File folder = layout.logs().resolve(name).toFile();
          children(folder).forEach(File::delete);
          folder.delete();
        });
  }

  private static Stream<File> children(File folder) {
    return Files.isSymbolicLink(folder.toPath())
        ? Stream.empty()
        : Stream.ofNullable(folder.listFiles()).flatMap(Arrays::stream);
  }

  private boolean isOld(Instant time) {
    return !time.plus(age).isAfter(Instant.now());
  }

  private List<String> remove(List<String> names, Consumer<String> removal) {
    if (!dryRun) {
      names.forEach(removal);
    }
    return names;
  }
}

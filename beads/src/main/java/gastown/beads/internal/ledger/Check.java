package gastown.beads.internal.ledger;

import gastown.beads.internal.Beads;
import gastown.beads.internal.Cycles;
import gastown.beads.internal.Dependencies;
import gastown.git.internal.Git;
import gastown.git.internal.GitException;
import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.ObjectReader;

/**
 * One finding of {@code bd doctor}.
 *
 * @param status "ok", "warning" or "error"
 */
public record Check(String name, String status, String message) {
  public boolean failed() {
    return status.equals("error");
  }

  /** Each check runs even if an earlier one has failed. */
  public static List<Check> all(
      Ledgers ledgers, Workspace workspace, Map<String, String> environment) {
    List<Check> checks = new ArrayList<>();
    Supplier<Ledger> ledger = () -> ledgers.in(workspace, environment);
    checks.add(
        required(
            "format",
            () -> ledger.get().read().all().size() + " beads, in format " + Revision.FORMAT + "."));
    if (checks.get(0).failed()) {
      return checks;
    }
    checks.add(
        required(
            "journal",
            () -> {
              ledger.get().repair();
              ledger.get().checkpoint();
              return "Every write is in a pack, and synced to the disk.";
            }));
    checks.add(
        required(
            "history",
            () ->
                wholeHistory(ledger.get(), Git.inRepository(workspace.gitFolder(), environment))));
    checks.add(required("files", () -> sameOnDisk(ledger.get())));
    Beads beads = ledger.get().read();
    checks.add(required("cycles", () -> noCycle(beads)));
    long dangling =
        beads.all().stream()
            .flatMap(bead -> bead.edges().stream())
            .filter(
                edge ->
                    !edge.target().startsWith("external:")
                        && beads.findAnywhere(edge.target()).isEmpty())
            .count();
    checks.add(
        advised(
            "edges",
            Optional.of(
                    dangling
                        + " edges point at beads that are not in this ledger. They block nothing.")
                .filter(any -> dangling > 0),
            "Every edge has its target."));
    checks.add(advised("upstream", workspace.doubtAboutExport(), "No database of Beads is here."));
    return checks;
  }

  private static String wholeHistory(Ledger ledger, Git git) {
    Snapshot snapshot = ledger.snapshot();
    String tips =
        Stream.of(snapshot.shared(), snapshot.local())
            .filter(Revision::exists)
            .map(revision -> revision.commit().name() + "\n")
            .collect(Collectors.joining());
    Git.Result result = git.feed(tips, "rev-list", "--objects", "--quiet", "--stdin");
    if (!result.ok()) {
      throw new Refusal(
          Printable.line(result.err(), 300)
              + ". Copy the missing objects from another clone; `bd export --all` saves what the daemon holds.");
    }
    return "Git has every object of every commit.";
  }

  private static String sameOnDisk(Ledger ledger) {
    Snapshot held = ledger.snapshot();
    try (ObjectReader objects = ledger.repository().newObjectReader()) {
      RevisionReader reader = new RevisionReader(objects, ledger.place());
      Beads stored =
          ledger
              .attempt(
                  "read",
                  () ->
                      reader.read(
                          reader.read(Snapshot.NONE, Line.SHARED, held.shared().commit()),
                          Line.LOCAL,
                          held.local().commit()))
              .beads();
      if (!stored.ids().equals(held.beads().ids())) {
        throw new Refusal(
            "The daemon holds other beads than git does. Save `bd export --all`, then run `gt daemon stop`.");
      }
    }
    return "Every bead's file can be read.";
  }

  private static String noCycle(Beads beads) {
    List<List<String>> cycles = Dependencies.cycles(beads, beads.ids());
    if (!cycles.isEmpty()) {
      throw new Refusal(
          Cycles.describe(cycles.get(0))
              + " is a cycle. `bd dep cycles` lists all; break each with `bd dep remove`.");
    }
    return "No bead waits for itself.";
  }

  private static Check required(String name, Supplier<String> check) {
    try {
      return new Check(name, "ok", check.get());
    } catch (Refusal | GitException e) {
      return new Check(name, "error", Failures.describe(e));
    }
  }

  private static Check advised(String name, Optional<String> warning, String otherwise) {
    return new Check(name, warning.isPresent() ? "warning" : "ok", warning.orElse(otherwise));
  }
}

package gastown.dashboard.internal;

import gastown.beads.internal.Ids;
import gastown.git.internal.Git;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Transcripts;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.LastLines;
import gastown.text.internal.Refusal;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Work;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A bead's change: what it does to the code, and what its checks and its last polecat have printed.
 */
record ChangeView(String diff, String checks, String agent) {
  private static final int MAX_LINES = 5000;
  private static final int MAX_LENGTH = 500_000;
  private static final int LINES_OF_OUTPUT = 200;

  static ChangeView of(Town town, String id) {
    Town.Held held = town.find(id).orElseThrow(() -> Ids.notFound(id));
    Supervisor supervisor = held.supervisor();
    Work work = Work.of(held.bead()).orElseThrow(() -> new Refusal(id + " has not been slung."));
    Stream<String> running =
        supervisor.launcher().present(id).stream()
            .filter(session -> session.role() == Role.REFINERY)
            .map(session -> supervisor.transcripts().screen(session, LINES_OF_OUTPUT));

    return new ChangeView(
        work.handedIn()
            .or(() -> Optional.ofNullable(work.setback()).map(Setback::commit))
            .map(commit -> diffOf(supervisor, work, commit))
            .orElse(""),
        endOfFirst(Stream.concat(running, logs(supervisor, id, work, Role.REFINERY))),
        endOfFirst(logs(supervisor, id, work, Role.POLECAT)));
  }

  /** The latest first. The run before has the output that sent it back. */
  private static Stream<String> logs(Supervisor supervisor, String id, Work work, Role role) {
    return Stream.of(work.run(), work.run() - 1)
        .map(run -> Transcripts.archived(Shift.log(supervisor.rig().layout(), id, run, role)));
  }

  private static String endOfFirst(Stream<String> outputs) {
    return outputs
        .filter(text -> !text.isBlank())
        .findFirst()
        .map(text -> String.join("\n", LastLines.of(text, LINES_OF_OUTPUT)))
        .orElse("");
  }

  private static String diffOf(Supervisor supervisor, Work work, String commit) {
    Git git = supervisor.sponsors().anyGit();
    String range = supervisor.rig().target(work.order().target()).tip() + "..." + commit;
    long lines =
        Pattern.compile("\\d+")
            .matcher(git.run("diff", "--shortstat", "--end-of-options", range))
            .results()
            .mapToLong(number -> Long.parseLong(number.group()))
            .sum();
    String text =
        git.run(
            "diff",
            "--no-color",
            "--no-ext-diff",
            "--no-textconv",
            lines > MAX_LINES ? "--stat" : "--patch-with-stat",
            "--end-of-options",
            range);
    return text.substring(0, Math.min(text.length(), MAX_LENGTH))
        + (lines > MAX_LINES || text.length() > MAX_LENGTH
            ? "\n… `git diff " + range + "` has all of it."
            : "");
  }
}

package gastown.gt.internal.towns;

import static java.util.Objects.requireNonNullElse;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.town.internal.Founding;
import gastown.town.internal.TestCommands;
import gastown.town.internal.settings.Setting;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Make this repository a town.",
      "Work will land on the branch that is checked out now. Safe to repeat."
    })
final class InitTown extends GtAction {
  @Option(
      names = "--prefix",
      paramLabel = "PREFIX",
      description = "What bead ids start with. Default: the folder's name.")
  @Nullable String prefix;

  @Option(
      names = {"-f", "--force"},
      description = "As always: whatever is missing is made again, and nothing is overwritten.")
  boolean force;

  record Report(
      String root,
      String prefix,
      String defaultBranch,
      boolean created,
      String testCommand,
      @Nullable String suggestedTestCommand) {
    String text() {
      String next =
          testCommand.isEmpty()
              ? "Name the command that must pass before work lands:\n  gt config set merge_queue.test_command \"%s\"\n"
                  .formatted(requireNonNullElse(suggestedTestCommand, "YOUR TEST COMMAND"))
              : "Work lands only if `" + testCommand + "` passes.\n";
      return "%s is %s a town. Work lands on %s, and ids start with %s-.\n\n%sThen hand over a backlog:\n  gt sling --backlog FILE --wait"
          .formatted(root, created ? "now" : "already", defaultBranch, prefix, next);
    }
  }

  @Override
  protected void run(GtCall call) {
    Founding founding = call.gt().towns().found(call.caller(), Optional.ofNullable(prefix));
    founding.ledger().warnings().forEach(call.console()::warn);
    founding.ledger().news().ifPresent(call.console()::progress);
    Path root = founding.layout().root();
    Report report =
        new Report(
            root.toString(),
            founding.prefix(),
            founding.defaultBranch(),
            founding.created(),
            call.settings().text(Setting.TEST_COMMAND),
            TestCommands.suggest(root).orElse(null));
    call.report(report, report.text());
  }
}

package gastown.gt.internal.towns;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.text.internal.Printable;
import gastown.town.internal.rigs.Installation;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Make a folder a town for many repositories.",
      "For one repository, `gt init` is enough. Safe to repeat."
    })
final class InstallTown extends GtAction {
  @Parameters(arity = "0..1", paramLabel = "PATH", description = "Default: this folder.")
  String path = ".";

  @Option(
      names = {"-n", "--name"},
      paramLabel = "NAME",
      description = "Default: the folder's.")
  @Nullable String name;

  @Option(names = "--owner", paramLabel = "EMAIL", description = "Default: git's user.email.")
  @Nullable String owner;

  @Option(names = "--git", description = "Also make it a git repository, to keep its settings in.")
  boolean git;

  @Option(
      names = {"-f", "--force"},
      description = "Even inside a git repository.")
  boolean force;

  @Option(
      names = "--no-beads",
      description =
          "No effect: a town keeps its mail and convoys in a ledger, which needs no server.")
  boolean noBeads;

  record Report(String root, String name, boolean created) {}

  @Override
  protected void run(GtCall call) {
    Installation made =
        call.gt()
            .towns()
            .install(
                call.caller(),
                call.caller().directory().resolve(path).normalize(),
                new Installation.Wishes(
                    call.text(false, name).map(text -> Printable.line(text, 100)),
                    Optional.ofNullable(owner),
                    git,
                    force));
    made.warnings().forEach(call.console()::warn);
    if (noBeads) {
      call.console()
          .warn("--no-beads has no effect: the town keeps its mail and convoys in a ledger.");
    }
    Path top = made.layout().top();
    call.report(
        new Report(top.toString(), Installation.nameOf(top), made.created()),
        "%s is %s a town. To add a repository:\n  cd %1$s\n  gt rig add NAME URL"
            .formatted(top, made.created() ? "now" : "already"));
  }
}

package gastown.bd.internal;

import gastown.client.internal.Home;
import gastown.commands.internal.Action;
import gastown.commands.internal.Console;
import gastown.text.internal.Refusal;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that every {@code bd} command takes, before or after its name. */
abstract class BdAction extends Action<Bd> {
  @Option(
      names = "--actor",
      paramLabel = "NAME",
      description = "Who makes the change. Default: BEADS_ACTOR, BD_ACTOR, git's user.name, USER.")
  @Nullable String actor;

  @Option(
      names = {"-C", "--directory"},
      paramLabel = "DIR",
      description = "Run as if started in this directory.")
  String directory = "";

  @Option(
      names = "--db",
      paramLabel = "PATH",
      description = "Use the ledger of the workspace that holds this path.")
  String database = "";

  @Option(
      names = {"-q", "--quiet"},
      description = "Print no confirmations.")
  boolean quiet;

  @Option(
      names = {"-v", "--verbose"},
      description = "Say which ledger and actor are used.")
  boolean verbose;

  @Option(names = "--readonly", description = "Refuse to change the ledger.")
  boolean readOnly;

  @Option(
      names = {"--sandbox", "--no-daemon", "--allow-stale"},
      description =
          "For older callers. No effect: reads are never stale, and only `bd sync` pushes.")
  boolean compatible;

  abstract void run(BdCall call);

  /** Most commands only read, or state how things should be. */
  @Override
  protected boolean repeatable() {
    return true;
  }

  @Override
  protected final void run(Bd bd, Console console) {
    if (console.environment().containsKey(Home.WORKER_VARIABLE)
        && (actor != null || !directory.isEmpty() || !database.isEmpty())) {
      throw new Refusal(
          "a polecat on a worker has one ledger and one name. Leave out -C, --db and --actor.");
    }
    Path from = console.directory().resolve(directory).normalize();
    if (!directory.isEmpty() && !Files.isDirectory(from)) {
      throw new Refusal("-C names " + from + ", which is not a directory.");
    }
    BdCall call = new BdCall(bd, console, from, this);
    if (verbose) {
      console.note("Ledger: " + call.workspace().gitFolder() + "; actor: " + call.actor());
    }
    run(call);
  }
}

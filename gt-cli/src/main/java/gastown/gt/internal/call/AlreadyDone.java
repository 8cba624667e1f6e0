package gastown.gt.internal.call;

import gastown.text.internal.Json;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * A command by which Gas Town's models do a job that the daemon does here. Scripts that call it go
 * on working.
 */
@Command(description = "Does nothing: the daemon has seen to it.")
public final class AlreadyDone extends GtAction {
  private final String how;

  @Parameters(paramLabel = "WORD", description = "As Gas Town takes them.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--skip-branch-delete",
      description = "No effect: set merge_queue.delete_merged_branches to false instead.")
  boolean keepBranch;

  public AlreadyDone(String how) {
    this.how = how;
  }

  @Override
  protected void run(GtCall call) {
    if (keepBranch) {
      call.console()
          .warn(
              "--skip-branch-delete has no effect. Set merge_queue.delete_merged_branches to false.");
    }
    call.report(Json.object().put("changed", false).put("reason", how), "Nothing to do: " + how);
  }
}

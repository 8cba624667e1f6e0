package gastown.gt.internal.towns;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import gastown.git.internal.Git;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.text.internal.Printable;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.worktrees.Rescued;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt rescue}. */
final class RescueCommands {
  private static final String ID = "From the list; or a bead, for the last that was saved of it.";

  private RescueCommands() {}

  private static Git git(GtCall call) {
    return new Git(call.rig().layout().root(), call.caller().environment());
  }

  private static List<Rescued> all(GtCall call) {
    return call.rig().worktrees().rescued(git(call));
  }

  /** In the rig that has it. */
  private static GtCall holding(GtCall call, String id) {
    Predicate<GtCall> has = one -> Rescued.search(all(one), id).isPresent();
    return Stream.concat(call.rigs(null).stream(), call.town().rigs().stream())
        .map(call::in)
        .filter(has)
        .findFirst()
        .orElseThrow(() -> Rescued.notFound(id));
  }

  @Command(description = "List the work that was saved before a clean-up, the newest first.")
  static final class ListRescued extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.table(
          call.rigs(null).stream()
              .flatMap(rig -> all(call.in(rig)).stream())
              .sorted(Comparator.comparing(Rescued::savedAt).reversed())
              .toList(),
          saved -> List.of(saved.id(), saved.savedAt(), Printable.line(saved.subject(), 80)),
          "Nothing has needed saving.");
    }
  }

  @Command(description = "Show what some saved work changes.")
  static final class Show extends GtAction {
    @Parameters(paramLabel = "ID", description = ID)
    String id = "";

    record Report(@JsonUnwrapped Rescued saved, String diff) {}

    @Override
    protected GtCall focus(GtCall call) {
      return holding(call, id);
    }

    @Override
    protected void run(GtCall call) {
      Rescued saved = Rescued.find(all(call), id);
      String target = call.rig().target(call.settings().text(Setting.DEFAULT_BRANCH)).tip();
      Git.Result diff =
          git(call)
              .attempt(
                  "diff",
                  "--no-color",
                  "--no-ext-diff",
                  "--stat",
                  "--patch",
                  target + "..." + saved.savedCommit());
      call.report(
          new Report(saved, diff.out()),
          saved.id()
              + ": "
              + Printable.line(saved.subject())
              + "\n\n"
              + (diff.ok() ? diff.out() : "It shares no history with the target."));
    }
  }

  @Command(description = "Make a branch of some saved work. No checkout is touched.")
  static final class Restore extends GtAction {
    @Parameters(paramLabel = "ID", description = ID)
    String id = "";

    @Option(names = "--branch", paramLabel = "NAME", description = "Default: rescued/ID.")
    @Nullable String branch;

    @Override
    protected GtCall focus(GtCall call) {
      return holding(call, id);
    }

    @Override
    protected void run(GtCall call) {
      Rescued saved = Rescued.find(all(call), id);
      String name = requireNonNullElse(branch, "rescued/" + saved.id());
      saved.restoreAs(git(call), call.rig().history(), name);
      call.report(
          Map.of("id", saved.id(), "branch", name, "commit", saved.savedCommit()),
          "It is on the branch %s. Switch to that, or have it landed with `gt mq submit --branch %1$s%s`."
              .formatted(name, call.town().isInstalled() ? " --rig " + call.rig().name() : ""));
    }
  }
}

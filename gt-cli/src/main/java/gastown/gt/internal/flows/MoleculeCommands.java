package gastown.gt.internal.flows;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.formulas.internal.molecules.Molecule;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.flows.Attending;
import gastown.roles.internal.launch.Prompts;
import gastown.roles.internal.patrol.Town;
import gastown.roles.internal.talk.Mail;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt mol}: the molecule that an agent works through. */
final class MoleculeCommands {
  private MoleculeCommands() {}

  record Progress(
      String rootId,
      String rootTitle,
      int totalSteps,
      long doneSteps,
      int inProgressSteps,
      List<String> readySteps,
      List<String> blockedSteps,
      long percentComplete,
      boolean complete) {
    static Progress of(Molecule molecule) {
      Function<String, List<String>> that =
          state ->
              molecule.open().stream()
                  .filter(step -> molecule.stateOf(step).equals(state))
                  .map(Bead::id)
                  .toList();
      return new Progress(
          molecule.root().id(),
          molecule.root().title(),
          molecule.steps().size(),
          molecule.done(),
          molecule.begun().size(),
          that.apply("ready"),
          that.apply("blocked"),
          molecule.percent(),
          molecule.open().isEmpty());
    }

    String line() {
      return "%s (%s): %d of %d steps are done."
          .formatted(rootId, Printable.line(rootTitle, 80), doneSteps, totalSteps);
    }
  }

  private static Attending attending(GtCall call) {
    return new Attending(call.supervisor(), call.caller());
  }

  private static String next(GtCall call, Molecule molecule) {
    return Progress.of(molecule).line()
        + "\n\n"
        + molecule.ready().stream()
            .findFirst()
            .map(Prompts::step)
            .orElseGet(
                () ->
                    (molecule.open().isEmpty()
                            ? "No step is left."
                            : "The next step waits for "
                                + String.join(", ", molecule.awaited())
                                + ".")
                        + (call.caller().shift(call.rig()).isPresent()
                            ? " Commit your work, and run `gt done`."
                            : ""));
  }

  private abstract static class OfOne extends GtAction {
    @Parameters(
        arity = "0..1",
        paramLabel = "ID",
        description = "The molecule, or the bead that has it. Default: the one on your hook.")
    @Nullable String id;

    final Attending.Held held(GtCall call) {
      return attending(call).require(Optional.ofNullable(id));
    }
  }

  @Command(description = "Show the step to do now, with its instructions.")
  static final class Current extends OfOne {
    @Override
    protected void run(GtCall call) {
      Optional<Molecule> found =
          (id == null ? attending(call).find(Optional.empty()) : Optional.of(held(call)))
              .map(Attending.Held::molecule);
      ObjectNode json =
          Json.object()
              .put("identity", call.caller().mailbox().address())
              .put("steps_complete", 0)
              .put("steps_total", 0)
              .put("status", "naked");
      found.ifPresent(
          molecule -> {
            json.put("molecule_id", molecule.root().id())
                .put("steps_complete", molecule.done())
                .put("steps_total", molecule.steps().size())
                .put("status", molecule.open().isEmpty() ? "complete" : "blocked");
            molecule.ready().stream()
                .findFirst()
                .ifPresent(
                    step ->
                        json.put("current_step_id", step.id())
                            .put("current_step", step.title())
                            .put("status", "working"));
          });
      call.report(
          json, found.map(molecule -> next(call, molecule)).orElse("No molecule is on your hook."));
    }
  }

  @Command(description = "Count a molecule's steps.")
  static final class ShowProgress extends OfOne {
    @Override
    protected void run(GtCall call) {
      Progress progress = Progress.of(held(call).molecule());
      call.report(
          progress,
          progress.line()
              + "\nReady: "
              + progress.readySteps().size()
              + "; in progress: "
              + progress.inProgressSteps()
              + "; blocked: "
              + progress.blockedSteps().size()
              + ".");
    }
  }

  @Command(description = "Close a step, and show the next.")
  static final class StepDone extends GtAction {
    @Parameters(paramLabel = "STEP", description = "Its id.")
    String id = "";

    @Option(
        names = {"-n", "--dry-run"},
        description = "Show what would follow, and change nothing.")
    boolean dryRun;

    @Override
    protected void run(GtCall call) {
      Town.Held step = call.locator().bead(id);
      Molecule molecule = attending(call).finish(step, dryRun);
      List<Bead> ready = molecule.ready();
      ObjectNode json =
          Json.object()
              .put("step_id", step.bead().id())
              .put("molecule_id", molecule.root().id())
              .put("step_closed", !dryRun)
              .put("complete", molecule.open().isEmpty())
              .put(
                  "action",
                  molecule.open().isEmpty()
                      ? "done"
                      : ready.isEmpty()
                          ? "no_more_ready"
                          : ready.size() == 1 ? "continue" : "parallel");
      ready.stream().findFirst().ifPresent(next -> json.put("next_step_id", next.id()));
      call.report(json, (dryRun ? "Nothing was changed. Afterwards: " : "") + next(call, molecule));
    }
  }

  private static void attach(GtCall call, Optional<String> bead, String molecule) {
    attending(call).attach(bead, molecule);
    Molecule attached = attending(call).require(Optional.of(molecule)).molecule();
    call.report(Progress.of(attached), next(call, attached));
  }

  @Command(description = "Give a bead a poured molecule, for its agent to work through.")
  static final class Attach extends GtAction {
    @Parameters(
        arity = "1..2",
        paramLabel = "[BEAD] MOLECULE",
        hideParamSyntax = true,
        description = "The bead is by default the one on your hook.")
    List<String> words = new ArrayList<>();

    @Override
    protected void run(GtCall call) {
      attach(
          call,
          Optional.of(words.get(0)).filter(any -> words.size() == 2),
          words.get(words.size() - 1));
    }
  }

  @Command(description = "Attach the molecule that a mail names, in a line `molecule: ID`.")
  static final class AttachFromMail extends GtAction {
    @Parameters(paramLabel = "MAIL", description = "Its id, or its place in your inbox.")
    String id = "";

    @Override
    protected void run(GtCall call) {
      Matcher line =
          Pattern.compile("(?im)^\\h*(?:attached_molecule|molecule(?:_id)?|mol):\\h*(\\S+)")
              .matcher(new Mail(call.supervisor(), call.caller()).find(id).body());
      if (!line.find()) {
        throw new Refusal("that mail has no line `molecule: ID`. Use `gt mol attach ID`.");
      }
      attach(call, Optional.empty(), line.group(1));
    }
  }

  @Command(description = "Take a molecule off its bead, which goes on without its steps.")
  static final class Detach extends OfOne {
    @Override
    protected void run(GtCall call) {
      Attending.Held held = held(call);
      String root =
          attending(call)
              .write(
                  held.supervisor(),
                  false,
                  transaction -> {
                    held.molecule().detach(transaction);
                    return held.molecule().root().id();
                  });
      call.report(Map.of("detached", root), "Detached " + root + ".");
    }
  }

  @Command(description = "End a molecule, and leave a lasting digest of it.")
  static final class Squash extends OfOne {
    @Option(
        names = "--summary",
        paramLabel = "TEXT",
        description = "The digest's text. Default: a list of the steps.")
    @Nullable String summary;

    @Option(names = "--no-digest", description = "Leave none.")
    boolean noDigest;

    @Override
    protected void run(GtCall call) {
      Attending.Held held = held(call);
      Optional<String> text = call.text(false, summary);
      Optional<String> digest =
          attending(call)
              .end(
                  held,
                  (molecule, transaction) -> molecule.squash(transaction, text, !noDigest, false))
              .digest();
      String root = held.molecule().root().id();
      call.report(
          Json.object().put("squashed", root).put("digest_id", digest.orElse(null)),
          "Squashed " + root + digest.map(" into "::concat).orElse("") + ".");
    }
  }

  @Command(
      description =
          "Give a molecule up, with no digest. A wisp is deleted; a lasting one is closed.")
  static final class Burn extends OfOne {
    @Override
    protected void run(GtCall call) {
      Attending.Held held = held(call);
      int deleted =
          attending(call)
              .end(
                  held,
                  (molecule, transaction) ->
                      molecule.root().isEphemeral()
                          ? molecule.remove(transaction).size()
                          : molecule
                              .squash(transaction, Optional.of("Burned"), false, true)
                              .deleted());
      String root = held.molecule().root().id();
      call.report(
          Json.object().put("burned", root).put("deleted_count", deleted), "Burned " + root + ".");
    }
  }
}

package gastown.gt.internal.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Priority;
import gastown.formulas.internal.Recipe;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.flows.Workflows;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Pours and slings a formula in the rig of a call. */
public record FormulaRun(GtCall call) {
  /** The flags of a command that does that. */
  public static final class Options {
    public @Mixin TermsOptions terms = new TermsOptions();

    @Option(names = "--rig", paramLabel = "RIG", description = GtCall.THIS_RIG)
    public @Nullable String rig;

    @Option(
        names = {"-n", "--dry-run"},
        description = "Show the plan, but change nothing.")
    public boolean dryRun;

    @Option(names = "--wait", description = "Show progress until nothing more can move.")
    public boolean watch;
  }

  public Workflows workflows() {
    return Workflows.of(call.supervisor(), call.caller());
  }

  public Recipe cook(String name, Map<String, String> given, ObjectNode facts, Optional<Bead> on) {
    return warned(workflows().cook(name, withoutSecrets(given), facts, on));
  }

  public Recipe molecule(
      String name, List<String> phases, String scope, Map<String, String> given) {
    return warned(
        workflows()
            .molecule(name, phases, call.caller().withoutSecrets(scope), withoutSecrets(given)));
  }

  private Map<String, String> withoutSecrets(Map<String, String> given) {
    Map<String, String> values = new HashMap<>(given);
    values.replaceAll((name, value) -> call.caller().withoutSecrets(value));
    return values;
  }

  private Recipe warned(Recipe recipe) {
    recipe.warnings().forEach(call.console()::warn);
    return recipe;
  }

  Sling.Prelude alone(Recipe recipe) {
    // Run again after a lost daemon, it would be poured and paid for twice.
    call.console().onLoss(List.of());
    return workflows().alone(recipe, call.caller().mailbox().address(), Priority.DEFAULT);
  }

  public void start(Recipe recipe, Options options) {
    Sling.Prelude prelude = alone(recipe);
    SlingRequest request =
        options.terms.request(TermsOptions.Subject.of(prelude.ids().get(0)), Optional.empty());
    SlingReport.show(
        call,
        Sling.of(
            call.supervisor(),
            call.caller(),
            request,
            new Sling.Manner(
                Optional.of(call.supervisor()), true, options.dryRun, Optional.of(prelude))),
        options.watch);
  }
}

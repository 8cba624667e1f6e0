package gastown.roles.internal.flows;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.molecules.Molecule;
import gastown.formulas.internal.molecules.Pouring;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Locator;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.talk.Primer;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Member;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Rounds of a patrol by a model, each a wisp on the caller's hook. The daemon's own patrols need
 * none.
 */
public record ModelPatrol(Supervisor here, Caller caller) {
  public static final List<String> ROLES = List.of("deacon", "witness", "refinery");

  public static String formulaOf(String role) {
    return "mol-" + role + "-patrol";
  }

  private Optional<Attending.Held> current() {
    return new Attending(here, caller)
        .find(Optional.empty())
        .filter(held -> held.molecule().root().text(Bead.FORMULA).matches("mol-.*-patrol"));
  }

  /** The round that the caller is on, or else a new one. */
  public Molecule begin(Optional<String> typedRole) {
    String role =
        typedRole
            .or(
                () ->
                    current()
                        .map(
                            held ->
                                held.molecule()
                                    .root()
                                    .text(Bead.FORMULA)
                                    .replaceAll("^mol-|-patrol$", "")))
            .or(
                () ->
                    caller
                        .presence()
                        .flatMap(Presence::member)
                        .flatMap(here.rig().board().registry()::member)
                        .map(Member::role))
            .map(name -> name.toLowerCase(Locale.ROOT))
            .filter(ROLES::contains)
            .orElseThrow(
                () ->
                    new Refusal(
                        "say which patrol, with --role: " + String.join(", ", ROLES) + "."));
    Optional<Molecule> running =
        current()
            .map(Attending.Held::molecule)
            .filter(molecule -> molecule.root().text(Bead.FORMULA).equals(formulaOf(role)));
    if (running.isPresent()) {
      return running.get();
    }
    new Attending(here, caller)
        .hooked()
        .ifPresent(
            bead -> {
              throw new Refusal(
                  "%s is on your hook. Finish it, or take it off with `gt unsling %1$s`."
                      .formatted(bead.id()));
            });
    Recipe recipe =
        Workflows.of(here, caller).cook(formulaOf(role), Map.of(), Json.object(), Optional.empty());
    return here.rig()
        .ledger()
        .write(caller.mailbox().address(), transaction -> pour(transaction, recipe));
  }

  private Molecule pour(Transaction transaction, Recipe recipe) {
    String id =
        Pouring.of(
                transaction,
                recipe,
                Pouring.Phase.VAPOR.freshId(transaction.beads()),
                Pouring.Phase.VAPOR)
            .root();
    Bead root =
        transaction.put(
            transaction
                .beads()
                .get(id)
                .withStatus(Primer.HOOKED, transaction.now())
                .with("assignee", caller.mailbox().address()));
    return Molecule.of(transaction.beads(), root);
  }

  /** The ids of the round that has ended, and of the next. */
  public record Turn(String closed, String next) {}

  /**
   * Ends the round with its summary, which stays out of the synced ledger, and opens the next. Its
   * last step may have closed it already.
   */
  public Turn report(String summary) {
    Bead last =
        current()
            .map(held -> held.molecule().root())
            .or(
                () ->
                    here.rig().board().beads().all().stream()
                        .filter(
                            bead ->
                                bead.type().equals(Bead.MOLECULE)
                                    && bead.assignee().equals(caller.mailbox().address())
                                    && bead.text(Bead.FORMULA).matches("mol-.*-patrol"))
                        .max(Bead.OLDEST_FIRST))
            .orElseThrow(
                () ->
                    new Refusal(
                        "you are on no patrol. Start one with `gt patrol new --role ROLE`."));
    Supervisor rig = new Locator(here).ofBead(last.id());
    Recipe recipe =
        Workflows.of(rig, caller)
            .cook(last.text(Bead.FORMULA), Map.of(), Json.object(), Optional.empty());
    String text = caller.reason(summary);
    return rig.rig()
        .ledger()
        .write(
            caller.mailbox().address(),
            transaction -> {
              Molecule.of(transaction.beads(), transaction.beads().get(last.id()))
                  .squash(transaction, Optional.of(text), false, false);
              transaction.put(transaction.beads().get(last.id()).with("notes", text));
              return new Turn(last.id(), pour(transaction, recipe).root().id());
            });
  }
}

package gastown.roles.internal.flows;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.molecules.Discipline;
import gastown.formulas.internal.molecules.Molecule;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Locator;
import gastown.roles.internal.Verdicts;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.roles.internal.talk.Primer;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Integration;
import gastown.town.internal.post.Registry;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * What a caller does to the molecule that it, or a bead, holds. An agent cannot get round the steps
 * that it was given.
 */
public record Attending(Supervisor here, Caller caller) {
  /** A molecule, and the supervisor of its ledger. */
  public record Held(Supervisor supervisor, Molecule molecule) {}

  public Optional<Bead> hooked() {
    return Primer.hooked(here.town(), caller.mailbox());
  }

  /**
   * That of the bead, or the one that the bead is a step of; by default, that on the caller's hook.
   */
  public Optional<Held> find(Optional<String> typed) {
    return typed
        .or(() -> hooked().map(Bead::id))
        .map(new Locator(here)::bead)
        .flatMap(
            held -> {
              Beads beads = held.supervisor().rig().board().beads();
              Bead bead = held.bead();
              return Molecule.heldBy(beads, bead)
                  .or(
                      () ->
                          Optional.of(bead)
                              .filter(
                                  any -> typed.isPresent() && !beads.children(bead.id()).isEmpty())
                              .map(root -> Molecule.of(beads, root)))
                  .or(
                      () ->
                          Molecule.around(beads, bead)
                              .filter(any -> !bead.text(Bead.FORMULA).isEmpty()))
                  .map(molecule -> new Held(held.supervisor(), molecule));
            });
  }

  public Held require(Optional<String> typed) {
    return find(typed)
        .orElseThrow(
            () ->
                new Refusal(
                    typed.map(id -> id + " has no molecule.").orElse("No molecule is on your hook.")
                        + " `gt mol attach` puts one there."));
  }

  /** One transaction, held to the order of the steps if the caller is an agent. */
  public <T> T write(Supervisor rig, boolean dryRun, Function<Transaction, T> edit) {
    Function<Transaction, T> checked =
        transaction -> {
          Beads before = transaction.beads();
          T result = edit.apply(transaction);
          if (caller.session().isPresent()) {
            Discipline.require(before, transaction);
            Integration.markAdditions(before, transaction);
          }
          return result;
        };
    String actor =
        caller.presence().map(agent -> agent.mailbox().address()).orElseGet(caller::name);
    return dryRun
        ? checked.apply(new Transaction(rig.rig().board().beads(), actor, Instant.now()))
        : rig.rig().ledger().write(actor, checked);
  }

  /** Ends a molecule, as it is when the transaction begins. */
  public <T> T end(Held held, BiFunction<Molecule, Transaction, T> edit) {
    return write(
        held.supervisor(),
        false,
        transaction -> {
          Molecule molecule =
              Molecule.of(
                  transaction.beads(), transaction.beads().get(held.molecule().root().id()));
          requireNoneSlung(caller, molecule);
          return edit.apply(molecule, transaction);
        });
  }

  /** Gives the step's molecule as it is afterwards. */
  public Molecule finish(Town.Held step, boolean dryRun) {
    Rig rig = step.supervisor().rig();
    if (!step.bead().isClosed()
        && caller
            .shift(here.rig())
            .filter(
                shift ->
                    here.rig()
                        .board()
                        .job(shift.bead())
                        .filter(
                            job ->
                                job.stage() instanceof Stage.Working
                                    && job.work().run() == shift.run())
                        .isEmpty())
            .isPresent()) {
      throw new Refusal(
          "this session's task has been handed in or taken back, so it closes no more steps. End your turn.");
    }
    Beads beads = rig.board().beads();
    if (Molecule.around(beads, step.bead()).isEmpty() || Registry.holds(step.bead())) {
      throw new Refusal(
          step.bead().id() + " is no step of a molecule. `gt mol current` shows yours.");
    }
    if (Work.of(step.bead()).filter(work -> !work.finished()).isPresent()) {
      throw new Refusal(
          step.bead().id()
              + " was slung by itself, and closes when it has been delivered. Its polecat runs `gt done`.");
    }
    if (Molecule.holderOf(beads, step.bead())
        .filter(holder -> !hooked().map(Bead::id).equals(Optional.of(holder.id())))
        .isPresent()) {
      caller.requirePersonOrMayor("close a step of another's molecule");
    }
    return write(
        step.supervisor(),
        dryRun,
        transaction -> {
          Molecule.finish(transaction, transaction.beads().get(step.bead().id()), "Done");
          return Molecule.around(transaction.beads(), step.bead()).orElseThrow();
        });
  }

  /**
   * To the bead; by default to the one on the caller's hook, and onto the hook itself if that is
   * empty.
   */
  public void attach(Optional<String> typedBead, String typedMolecule) {
    Town.Held molecule = new Locator(here).bead(typedMolecule);
    Optional<Town.Held> bead =
        typedBead
            .or(
                () ->
                    hooked()
                        .filter(
                            found ->
                                !Registry.holds(found) && !found.id().equals(molecule.bead().id()))
                        .map(Bead::id))
            .map(new Locator(here)::bead);
    if (bead.isEmpty()) {
      Primer.attach(
          here,
          caller,
          caller.mailbox(),
          new Primer.Attaching(
              Optional.of(molecule.bead().id()),
              hooked().filter(Registry::holds).isPresent(),
              false));
      return;
    }
    if (!hooked().map(Bead::id).equals(Optional.of(bead.get().bead().id()))) {
      caller.requirePersonOrMayor("give another's bead a molecule");
    }
    if (!bead.get().supervisor().equals(molecule.supervisor())) {
      throw new Refusal("the bead and the molecule are in different rigs. Pour it in the bead's.");
    }
    write(
        molecule.supervisor(),
        false,
        transaction -> {
          Molecule.attach(transaction, bead.get().bead().id(), molecule.bead().id());
          return true;
        });
  }

  /** Deleting or ending a molecule would cancel those of its steps that were slung. */
  public static void requireNoneSlung(Caller caller, Molecule molecule) {
    Molecule.holderOf(molecule.beads(), molecule.root())
        .filter(
            holder ->
                !molecule.open().isEmpty()
                    && Work.of(holder).filter(work -> !work.finished()).isPresent())
        .ifPresent(
            holder -> {
              throw new Refusal(
                  "%s would go on without its steps, and might land half done. Its agent finishes the steps first. A person can run `gt unsling %1$s`, or `gt mol detach %1$s`."
                      .formatted(holder.id()));
            });
    molecule.steps().forEach(step -> Verdicts.requirePersonIfSlung(caller, step, "end"));
  }
}

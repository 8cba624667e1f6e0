package gastown.formulas.internal.molecules;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Deletion;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Readiness;
import gastown.beads.internal.Status;
import gastown.beads.internal.Transaction;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A root and the beads below it, as they are now. {@code steps} has neither the gates nor a digest,
 * and is in the order of the work.
 */
public record Molecule(Beads beads, Bead root, List<Bead> steps) {
  /** The field by which a bead names the molecule that its one agent works through. */
  public static final String ATTACHED = "attached_molecule";

  /** The other end of that, on the root. */
  public static final String HOLDER = "attached_to";

  private static final String DIGEST = "digest";

  public static Molecule of(Beads beads, Bead root) {
    return new Molecule(
        beads,
        root,
        beads.descendants(root.id()).stream()
            .filter(bead -> !Gates.isOne(bead) && !bead.labels().contains(DIGEST))
            .sorted(Bead.OLDEST_FIRST)
            .toList());
  }

  /** The one that is attached to the bead; for a root, itself. */
  public static Optional<Molecule> heldBy(Beads beads, Bead bead) {
    return (bead.type().equals(Bead.MOLECULE) ? Optional.of(bead) : beads.find(bead.text(ATTACHED)))
        .map(root -> of(beads, root));
  }

  /** The bead, then its parent, and so on up. */

  /** The nearest molecule above a step, or else its parent's. */
  public static Optional<Molecule> around(Beads beads, Bead step) {
    List<Bead> above = beads.lineOf(step).stream().skip(1).toList();
    return above.stream()
        .filter(bead -> bead.type().equals(Bead.MOLECULE))
        .findFirst()
        .or(() -> above.stream().findFirst())
        .map(root -> of(beads, root));
  }

  /** The bead whose one agent is to do this step, or this molecule. */
  public static Optional<Bead> holderOf(Beads beads, Bead step) {
    return step.parents().isEmpty() && step.text(HOLDER).isEmpty()
        ? Optional.empty()
        : beads.lineOf(step).stream()
            .flatMap(
                root ->
                    beads
                        .find(root.text(HOLDER))
                        .filter(holder -> holder.text(ATTACHED).equals(root.id()))
                        .stream())
            .findFirst();
  }

  /** Those that somebody has to do: a step with children ends with them. */
  public List<Bead> open() {
    return steps.stream()
        .filter(
            step -> !step.isSettled() && !(step.isEpic() && !beads.children(step.id()).isEmpty()))
        .toList();
  }

  /** The open steps that nothing holds back, the one that has been begun first. */
  public List<Bead> ready() {
    return free().sorted(Comparator.comparing(step -> step.status().equals(Status.OPEN))).toList();
  }

  private Stream<Bead> free() {
    return open().stream().filter(step -> Readiness.blockers(beads, step).isEmpty());
  }

  /** What holds back every open step; nothing if there is none, or one that can be done. */
  public List<String> awaited() {
    Set<String> own = steps.stream().map(Bead::id).collect(Collectors.toSet());
    if (free().findAny().isPresent()) {
      return List.of();
    }
    List<String> all =
        open().stream()
            .flatMap(step -> Readiness.blockers(beads, step).stream())
            .distinct()
            .toList();
    List<String> outside = all.stream().filter(id -> !own.contains(id)).toList();
    return outside.isEmpty() ? all : outside;
  }

  public long done() {
    return steps.stream().filter(Bead::isSettled).count();
  }

  public long percent() {
    return steps.isEmpty() ? 0 : 100 * done() / steps.size();
  }

  /** The steps that somebody is at. */
  public List<Bead> begun() {
    return free().filter(step -> !step.status().equals(Status.OPEN)).toList();
  }

  /** done, current, ready or blocked. */
  public String stateOf(Bead step) {
    if (step.isSettled()) {
      return "done";
    }
    return !Readiness.blockers(beads, step).isEmpty()
        ? "blocked"
        : step.status().equals(Status.OPEN) ? "ready" : "current";
  }

  /** Closes a step, unless it waits for something. Safe to repeat. */
  public static void finish(Transaction transaction, Bead step, String reason) {
    List<String> blockers =
        step.isClosed() ? List.of() : Readiness.blockers(transaction.beads(), step);
    if (!blockers.isEmpty()) {
      throw new Refusal(
          "%s waits for %s. `gt mol current` shows the step to do now."
              .formatted(step.id(), Printable.line(String.join(", ", blockers), 300)));
    }
    Edits.close(transaction, step.id(), reason, false);
  }

  /** Safe to repeat. A bead has one molecule at a time, and a molecule one bead. */
  public static void attach(Transaction transaction, String beadId, String rootId) {
    Beads beads = transaction.beads();
    Bead bead = beads.get(beadId);
    Bead root = beads.get(rootId);
    beads
        .find(bead.text(ATTACHED))
        .filter(old -> !old.id().equals(rootId) && !old.isClosed())
        .ifPresent(
            old -> {
              throw new Refusal(
                  "%s has the molecule %s already. A person can take that off with `gt mol detach %1$s`."
                      .formatted(beadId, old.id()));
            });
    if (holderOf(beads, root)
            .filter(holder -> !holder.id().equals(beadId) && !holder.isClosed())
            .isPresent()
        || !root.isGroup()
        || Protos.isOne(root)
        || bead.isGroup()
        || beads.lineOf(bead).contains(root)) {
      throw new Refusal(
          "%s must be a poured molecule that no other bead has, and %s a task outside it. `bd mol pour` makes one."
              .formatted(rootId, beadId));
    }
    transaction.put(bead.with(ATTACHED, rootId));
    transaction.put(root.with(HOLDER, beadId));
    transaction.describe("attach " + rootId + " to " + beadId);
  }

  /** Takes it off the bead that has it, if one does. */
  public void detach(Transaction transaction) {
    transaction
        .beads()
        .find(root.text(HOLDER))
        .filter(holder -> holder.text(ATTACHED).equals(root.id()))
        .ifPresent(holder -> transaction.put(holder.with(ATTACHED, "")));
    transaction.beads().find(root.id()).ifPresent(now -> transaction.put(now.with(HOLDER, "")));
    transaction.describe("detach " + root.id());
  }

  /** Deletes it whole, and gives the ids. */
  public List<String> remove(Transaction transaction) {
    detach(transaction);
    return Deletion.of(
            transaction,
            Stream.concat(
                    Stream.of(transaction.beads().get(root.id())),
                    beads.descendants(root.id()).stream())
                .toList(),
            false)
        .deleted()
        .stream()
        .map(Bead::id)
        .toList();
  }

  private List<Bead> family(Transaction transaction) {
    return Stream.concat(beads.descendants(root.id()).stream(), Stream.of(root))
        .flatMap(bead -> transaction.beads().find(bead.id()).stream())
        .toList();
  }

  /** Closes what is left of it. */
  public void close(Transaction transaction, String reason) {
    family(transaction).stream()
        .filter(bead -> !bead.isClosed())
        .forEach(
            bead ->
                transaction.put(
                    bead.closed(
                        bead.id().equals(root.id())
                            ? reason
                            : "Its molecule ended before it was done",
                        transaction.now())));
  }

  /** Opens every step and gate again, for an agent that starts without what they brought. */
  public void restart(Transaction transaction) {
    family(transaction).stream()
        .filter(bead -> !bead.labels().contains(DIGEST))
        .forEach(bead -> transaction.put(bead.withStatus(Status.OPEN, transaction.now())));
  }

  /** What {@link #squash} did. */
  public record Squashed(Optional<String> digest, List<String> squashed, int deleted) {}

  /**
   * Ends it with a digest that lasts, if one is wanted. A wisp's steps go, unless they are to be
   * kept; lasting ones are closed.
   */
  public Squashed squash(
      Transaction transaction, Optional<String> summary, boolean digest, boolean keepSteps) {
    String id = root.id() + "." + DIGEST;
    List<Bead> family =
        beads.descendants(root.id()).stream().filter(bead -> !bead.id().equals(id)).toList();
    if (digest && beads.find(id).isEmpty()) {
      String text =
          summary.orElseGet(
              () ->
                  done()
                      + " of "
                      + steps.size()
                      + " steps were done.\n"
                      + steps.stream()
                          .limit(200)
                          .map(
                              step ->
                                  "\n- "
                                      + step.title()
                                      + ": "
                                      + (step.isSettled() ? step.text("close_reason") : "not done"))
                          .collect(Collectors.joining()));
      transaction.put(
          Bead.create(
                  id,
                  Printable.line("Digest: " + root.title(), 120),
                  transaction.actor(),
                  transaction.exactTime())
              .with("description", text)
              .with(Bead.FORMULA, root.text(Bead.FORMULA))
              .withLabels(List.of(DIGEST))
              .withEdges(
                  List.of(root.id()), Edge.PARENT_CHILD, transaction.actor(), transaction.now())
              .closed("Squashed from " + steps.size() + " steps", transaction.now()));
    }
    List<Bead> going = family.stream().filter(bead -> bead.isEphemeral() && !keepSteps).toList();
    Deletion.of(transaction, going, false);
    close(transaction, summary.map(text -> Printable.line(text, 300)).orElse("Squashed"));
    detach(transaction);
    transaction.describe("squash " + root.id());
    return new Squashed(
        Optional.of(id).filter(any -> digest),
        family.stream().map(Bead::id).toList(),
        going.size());
  }
}

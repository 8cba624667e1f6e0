package gastown.goals.internal.world;

import gastown.beads.internal.Transaction;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.Rig;
import gastown.town.internal.post.PlanRecord;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A town's worlds, which its headquarters' ledger keeps. Each change is one transaction. */
public record Worlds(Town town, String actor) {
  private Rig rig() {
    return town.headquarters().rig();
  }

  public List<PlanWorld> all() {
    return rig().board().registry().plans().stream().map(PlanWorld::of).toList();
  }

  public Optional<PlanWorld> find(String name) {
    return PlanRecord.in(rig().board().beads(), name).map(PlanWorld::of);
  }

  /** Without a name, the selected one. None is ever chosen silently. */
  public PlanWorld get(@Nullable String typed) {
    return typed == null
        ? all().stream()
            .filter(PlanWorld::selected)
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal(
                        "no session is selected. Run `gt plan session create --domain FILE`, or `gt plan session swap NAME`."))
        : find(typed.toLowerCase(Locale.ROOT)).orElseThrow(() -> notFound(typed));
  }

  private Refusal notFound(String name) {
    return new Refusal(
        "there is no session '%s'.%s `gt plan session list` shows them."
            .formatted(
                name,
                Suggestions.didYouMean(
                    name,
                    rig().lastBoard().registry().plans().stream().map(PlanRecord::name).toList())));
  }

  /** Makes it, and selects it. */
  public PlanWorld create(PlanWorld.Blueprint blueprint) {
    if (!blueprint.name().matches("[a-z0-9][a-z0-9_.-]{0,59}")) {
      throw new Refusal(
          "a session cannot be named '"
              + blueprint.name()
              + "'. Use up to 60 letters, digits, '.', '-' and '_'.");
    }
    PlanWorld world = PlanWorld.of(blueprint);
    rig()
        .change(
            actor,
            transaction -> {
              if (PlanRecord.in(transaction.beads(), world.name()).isPresent()) {
                throw new Refusal(
                    "there is a session %s already. Choose another name, or end it with `gt plan session stop %1$s`."
                        .formatted(world.name()));
              }
              world.toRecord().put(transaction, rig().id());
              selectOnly(transaction, world.name(), "create");
            });
    return world;
  }

  public void select(String name) {
    rig().change(actor, transaction -> selectOnly(transaction, name, "select"));
  }

  private void selectOnly(Transaction transaction, String name, String verb) {
    rig()
        .lastBoard()
        .registry()
        .plans()
        .forEach(
            known ->
                PlanRecord.in(transaction.beads(), known.name())
                    .map(PlanWorld::of)
                    .ifPresent(
                        world ->
                            world
                                .select(world.name().equals(name))
                                .toRecord()
                                .put(transaction, rig().id())));
    transaction.describe("plan " + name + ": " + verb);
  }

  public PlanWorld change(String name, String what, UnaryOperator<PlanWorld> edit) {
    return change(name, what, (transaction, world) -> edit.apply(world));
  }

  /** With whatever else the edit adds to the transaction. */
  public PlanWorld change(
      String name, String what, BiFunction<Transaction, PlanWorld, PlanWorld> edit) {
    return rig()
        .ledger()
        .write(
            actor,
            transaction -> {
              PlanWorld changed =
                  edit.apply(
                      transaction,
                      PlanRecord.in(transaction.beads(), name)
                          .map(PlanWorld::of)
                          .orElseThrow(() -> notFound(name)));
              changed.toRecord().put(transaction, rig().id());
              transaction.describe("plan " + name + ": " + what);
              return changed;
            });
  }

  /** For what would pull the ground from under a plan. */
  public PlanWorld changeAtRest(String name, String what, UnaryOperator<PlanWorld> edit) {
    return change(
        name,
        what,
        world -> {
          if (world.running().isPresent()) {
            throw new Refusal(
                "the session "
                    + name
                    + " is executing. Wait with `gt plan wait`, or end that with `gt plan cancel`.");
          }
          return edit.apply(world);
        });
  }

  /** Makes it as it was when it was created. */
  public PlanWorld reset(String name) {
    return changeAtRest(
        name, "reset", world -> PlanWorld.of(world.blueprint()).select(world.selected()));
  }

  public void remove(String name) {
    rig()
        .change(
            actor,
            transaction -> {
              PlanRecord.remove(transaction, name);
              transaction.describe("plan " + name + ": stop");
            });
  }
}

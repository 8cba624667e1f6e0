package gastown.roles.internal.flows;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.beads.internal.Priority;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Cook;
import gastown.formulas.internal.Delivery;
import gastown.formulas.internal.Library;
import gastown.formulas.internal.Overlay;
import gastown.formulas.internal.Pluggable;
import gastown.formulas.internal.Provision;
import gastown.formulas.internal.Recipe;
import gastown.formulas.internal.StaticMolecule;
import gastown.formulas.internal.molecules.Molecule;
import gastown.formulas.internal.molecules.Pouring;
import gastown.formulas.internal.molecules.Protos;
import gastown.git.internal.GitFolder;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Sling;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.text.internal.TextFile;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Registry;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Work;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds and cooks a rig's formulas and molecules, and has them poured with the sling that starts
 * them.
 */
public record Workflows(Supervisor supervisor, Map<String, String> environment, Path directory) {
  /** The field on the parent of a pluggable molecule's steps that names the molecule. */
  public static final String RUN_OF = "molecule_run";

  private static final List<Setting> COMMANDS =
      List.of(
          Setting.SETUP_COMMAND,
          Setting.TYPECHECK_COMMAND,
          Setting.LINT_COMMAND,
          Setting.BUILD_COMMAND,
          Setting.TEST_COMMAND);

  public static Workflows of(Supervisor supervisor, Caller caller) {
    return new Workflows(supervisor, caller.environment(), caller.directory());
  }

  private Rig rig() {
    return supervisor.rig();
  }

  public Library library() {
    return Library.of(
        List.of(),
        rig().workspace(),
        GitFolder.around(directory).map(GitFolder::top).stream().toList(),
        environment);
  }

  private Optional<Bead> proto(String typed) {
    return Ids.exact(rig().board().beads(), typed)
        .filter(bead -> Protos.isOne(bead) || (bead.isEpic() && StaticMolecule.isOne(bead)));
  }

  public boolean knows(String typed) {
    return proto(typed).isPresent() || library().find(typed, directory).isPresent();
  }

  /**
   * A formula with its overlay, or a proto, ready to be poured. {@code on} is the bead that it is
   * for.
   */
  public Recipe cook(String typed, Map<String, String> given, ObjectNode facts, Optional<Bead> on) {
    Map<String, String> values = new HashMap<>();
    on.ifPresent(bead -> values.putAll(Map.of("issue", bead.id(), "feature", bead.title())));
    values.putAll(given);
    Recipe recipe = composed(typed, values, facts);
    rigValues()
        .forEach(
            (name, value) -> {
              if (recipe.variables().containsKey(name) && !value.isEmpty()) {
                values.putIfAbsent(name, value);
              }
            });
    Recipe overlaid =
        rig()
            .layout()
            .overlay(recipe.name())
            .map(file -> Overlay.apply(recipe, TextFile.read(file)))
            .orElse(recipe);
    Recipe filled = overlaid.filled(values);
    Optional.ofNullable(given.get("feature"))
        .ifPresent(
            feature ->
                filled
                    .written()
                    .putIfAbsent("title", TextNode.valueOf(recipe.name() + ": " + feature)));
    return filled.with(
        filled.steps(),
        Stream.concat(
                filled.warnings().stream(),
                recipe.isConvoy() ? Stream.empty() : overlaid.unused(given.keySet()).stream())
            .toList());
  }

  private Recipe composed(String typed, Map<String, String> values, ObjectNode facts) {
    Optional<Bead> proto = proto(typed);
    if (proto.isPresent()) {
      return Protos.read(rig().board().beads(), proto.get());
    }
    Library library = library();
    return Cook.compose(
        library.require(typed, directory),
        library,
        new Cook.Wishes(values, facts, Optional.of(rig().layout().reports())));
  }

  /** Any kind of molecule, with its variables left open. */
  public Recipe unfilled(String typed) {
    return pluggable(typed)
        .map(found -> found.recipe(List.of(), ""))
        .orElseGet(() -> composed(typed, Map.of(), Json.object()));
  }

  /** What Gas Town's formulas expect the rig to tell them. */
  private Map<String, String> rigValues() {
    Settings settings = rig().settings().current();
    Map<String, String> values =
        new HashMap<>(
            Map.of(
                "rig",
                rig().name(),
                "prefix",
                rig().board().beads().prefix(),
                "base_branch",
                settings.text(Setting.DEFAULT_BRANCH)));
    COMMANDS.forEach(
        command -> values.put(command.key().replaceFirst(".*\\.", ""), settings.text(command)));
    return values;
  }

  public Optional<Pluggable> pluggable(String name) {
    Set<String> deleted =
        rig().layout().provision().health().stream()
            .filter(copy -> copy.state() == Provision.State.DELETED)
            .map(Provision.Copy::name)
            .collect(Collectors.toSet());
    return Pluggable.scan(name, rig().layout().molecules(), deleted);
  }

  public Pluggable requirePluggable(String name) {
    return pluggable(name)
        .orElseThrow(
            () ->
                new Refusal(
                    "there is no pluggable molecule '%s'.%s `gt molecule scan` shows them."
                        .formatted(
                            name,
                            Suggestions.didYouMean(
                                name, Pluggable.names(rig().layout().molecules())))));
  }

  /** A pluggable molecule, or else a static one, a proto or a formula. */
  public Recipe molecule(
      String typed, List<String> phases, String scope, Map<String, String> values) {
    Optional<Pluggable> pluggable = pluggable(typed);
    if (pluggable.isEmpty() && knows(typed)) {
      if (!phases.isEmpty() || !scope.isEmpty()) {
        throw new Refusal(
            "--phases and --scope are for a pluggable molecule, and "
                + typed
                + " is none. Leave them out.");
      }
      return cook(typed, values, Json.object(), Optional.empty());
    }
    Recipe recipe =
        pluggable.orElseGet(() -> requirePluggable(typed)).recipe(phases, scope).filled(values);
    recipe
        .written()
        .put(RUN_OF, typed)
        .put("scope", scope)
        .put("title", (typed + " " + scope).strip());
    return recipe;
  }

  private static Pouring.Phase phaseOf(Recipe recipe) {
    return recipe.isVapor() ? Pouring.Phase.VAPOR : Pouring.Phase.LIQUID;
  }

  /** For one polecat, which has the bead. One that is at a molecule of this formula keeps that. */
  public Sling.Prelude attached(Recipe recipe, Town.Held bead) {
    if (recipe.isConvoy()) {
      throw new Refusal(
          "%s is a convoy, whose legs run side by side and need no bead. Leave out --on, or use `gt formula run %1$s`."
              .formatted(recipe.name()));
    }
    String root = phaseOf(recipe).freshId(rig().board().beads());
    return new Sling.Prelude(
        List.of(bead),
        transaction -> {
          Bead holder = transaction.beads().get(bead.bead().id());
          Optional<Molecule> same =
              Molecule.heldBy(transaction.beads(), holder)
                  .filter(old -> old.root().text(Bead.FORMULA).equals(recipe.name()));
          if (same.isPresent()
              && Work.of(holder)
                  .filter(work -> holder.isClosed() || !work.finished())
                  .isPresent()) {
            return;
          }
          same.ifPresent(
              old -> old.squash(transaction, Optional.of("Poured again as " + root), false, true));
          if (holder.isClosed() || Work.of(holder).filter(Work::underWay).isPresent()) {
            throw new Refusal(
                "%s is closed, or under way without that formula. Take it back first, with `bd reopen %1$s` or `gt unsling %1$s`."
                    .formatted(holder.id()));
          }
          Pouring.of(transaction, recipe, root, phaseOf(recipe));
          Molecule.attach(transaction, holder.id(), root);
          if (recipe.written().path("review_only").asBoolean()) {
            transaction.put(
                transaction.beads().get(holder.id()).with(Delivery.FIELD, Delivery.REPORT.label()));
          }
        });
  }

  /** A convoy's steps go to many polecats. A workflow gets a new bead, and one polecat. */
  public Sling.Prelude alone(Recipe recipe, String actor, int priority) {
    if (recipe.isConvoy()) {
      Bead root =
          Bead.create(
                  Pouring.Phase.LIQUID.freshId(rig().board().beads()),
                  recipe.name(),
                  actor,
                  Instant.now())
              .with("issue_type", Bead.MOLECULE);
      return new Sling.Prelude(
          List.of(new Town.Held(supervisor, root)),
          transaction -> {
            Pouring.of(transaction, recipe, root.id(), Pouring.Phase.LIQUID).ids().values().stream()
                .filter(any -> priority != Priority.DEFAULT)
                .forEach(
                    id -> transaction.put(transaction.beads().get(id).with("priority", priority)));
            noteRun(transaction, recipe, root.id());
          });
    }
    Bead task =
        Bead.create(
                Ids.fresh(rig().board().beads()),
                Printable.line(recipe.written().path("title").asText(recipe.name()), 120),
                actor,
                Instant.now())
            .with("description", recipe.description())
            .with("priority", priority)
            .with(Delivery.FIELD, Delivery.EITHER.label());
    Sling.Prelude attaching = attached(recipe, new Town.Held(supervisor, task));
    return new Sling.Prelude(
        attaching.subjects(),
        transaction -> {
          if (transaction.beads().find(task.id()).isPresent()) {
            throw new Refusal(task.id() + " has just been taken. Run the command again.");
          }
          transaction.put(task);
          attaching.edit().accept(transaction);
        });
  }

  /** As a molecule of its own, which is not slung. */
  public static Pouring apart(Transaction transaction, Recipe recipe) {
    Pouring poured =
        Pouring.of(
            transaction, recipe, phaseOf(recipe).freshId(transaction.beads()), phaseOf(recipe));
    noteRun(transaction, recipe, poured.root());
    return poured;
  }

  /** The steps become children of a bead that is there. */
  public static Pouring below(Transaction transaction, Recipe recipe, String parent) {
    Bead root = transaction.beads().get(parent);
    if (root.isClosed() || root.isTemplate() || Registry.holds(root)) {
      throw new Refusal(
          parent + " is closed, or no task. Make a parent with `bd create TITLE --type epic`.");
    }
    Pouring poured = Pouring.below(transaction, recipe, root, Pouring.Phase.of(root));
    noteRun(transaction, recipe, parent);
    return poured;
  }

  private static void noteRun(Transaction transaction, Recipe recipe, String root) {
    transaction.put(
        transaction
            .beads()
            .get(root)
            .with(RUN_OF, recipe.written().path(RUN_OF).asText(""))
            .with("scope", recipe.written().path("scope").asText("")));
  }
}

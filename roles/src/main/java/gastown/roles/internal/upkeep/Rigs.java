package gastown.roles.internal.upkeep;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Status;
import gastown.beads.internal.ledger.Ledger;
import gastown.beads.internal.ledger.Routes;
import gastown.beads.internal.ledger.Start;
import gastown.git.internal.Git;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Controls;
import gastown.roles.internal.Polecat;
import gastown.roles.internal.agents.CrewMember;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Refusal;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.post.RigBead;
import gastown.town.internal.rigs.Cloning;
import gastown.town.internal.rigs.RigFolder;
import gastown.town.internal.rigs.RigList;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Adds rigs to a town, and takes them away. */
public record Rigs(Town town, Caller caller) {
  /** {@code news} says where its beads came from. */
  public record Added(
      Supervisor supervisor, boolean created, Optional<String> news, List<String> warnings) {}

  private void requireTown(String what) {
    caller.requirePerson(what);
    if (!town.isInstalled()) {
      throw new Refusal(
          "%s is one repository, which is its own one rig. For a town of many, run `gt install FOLDER`."
              .formatted(town.layout().top()));
    }
  }

  /** One that a kill cut short is finished by repeating it. */
  public Added add(Cloning.Wishes wishes, Consumer<String> progress) {
    requireTown("add a rig");
    return town.changingRigs(
        () -> {
          Layout place = requireUnlisted(wishes.name());
          wishes.prefix().ifPresent(this::requireFreePrefix);
          if (Files.exists(place.folder(), LinkOption.NOFOLLOW_LINKS)) {
            if (!town.list().onDisk().contains(wishes.name())
                || !gitIn(place).config("remote.origin.url").equals(Optional.of(wishes.origin()))) {
              throw new Refusal(
                  place.folder()
                      + " is in the way. Move it, choose another name, or if it is a rig's folder, give --adopt.");
            }
            return new Added(register(place), false, Optional.empty(), List.of());
          }
          Start start =
              new Cloning(place.top(), caller.environment(), town.services().ledgers(), progress)
                  .make(wishes, this::requireFreePrefix);
          return new Added(register(place), true, start.news(), start.warnings());
        });
  }

  /** Takes in a rig's folder that was moved here, or that {@link #remove} set aside. */
  public Added adopt(String name) {
    requireTown("add a rig");
    return town.changingRigs(
        () -> {
          Layout place = requireUnlisted(name);
          if (!town.list().onDisk().contains(name)) {
            throw new Refusal(
                "%s is not a folder that `gt rig add` made. For a repository, move it out of the way, and run `gt rig add %s URL`."
                    .formatted(place.folder(), name));
          }
          return new Added(register(place), false, Optional.empty(), List.of());
        });
  }

  private Layout requireUnlisted(String name) {
    JsonNode entry = town.list().read().get(name);
    if (entry != null) {
      throw new Refusal(
          "there is a rig '%s' already, for %s. Choose another name, or run `gt rig remove %1$s` first."
              .formatted(name, entry.path("git_url").asText()));
    }
    if (town.find(name).isPresent()) {
      throw new Refusal("'" + name + "' is a bead's id. Choose another name.");
    }
    return Layout.ofRig(town.layout().top(), name);
  }

  private void requireFreePrefix(String prefix) {
    routes(town).stream()
        .filter(route -> route.prefix().equalsIgnoreCase(prefix + "-"))
        .findFirst()
        .ifPresent(
            route -> {
              throw new Refusal(
                  "the prefix '%s' is that of %s. Choose another with --prefix."
                      .formatted(
                          prefix,
                          route.rig().equals(".")
                              ? "the town's own beads"
                              : "the rig " + route.rig()));
            });
  }

  private Git gitIn(Layout place) {
    return Git.inRepository(place.gitFolder(), caller.environment());
  }

  /** The list comes last, as it is what makes the rig one. */
  private Supervisor register(Layout place) {
    String prefix = town.services().ledgers().in(place.workspace(), Map.of()).read().prefix();
    requireFreePrefix(prefix);
    Rig headquarters = town.headquarters().rig();
    headquarters.change(
        caller.name(),
        transaction -> new RigBead(place.name()).putIfAbsent(transaction, headquarters.id()));
    new Routes(place.top())
        .write(
            Stream.concat(routes(town).stream(), Stream.of(route(place.name(), prefix))).toList());
    town.list().change(rigs -> rigs.put(place.name(), RigList.entry(gitIn(place), prefix)));
    town.refresh();
    return town.rig(place.name());
  }

  /**
   * The routes that the town should have. A rig that cannot be opened keeps the prefix that it was
   * added with.
   */
  static List<Routes.Route> routes(Town town) {
    Map<String, String> prefixes = new TreeMap<>();
    town.list()
        .read()
        .forEach((name, entry) -> prefixes.put(name, entry.at("/beads/prefix").asText(name)));
    town.rigs().stream()
        .map(Supervisor::rig)
        .filter(rig -> prefixes.containsKey(rig.name()))
        .forEach(rig -> prefixes.put(rig.name(), rig.ledger().glance().prefix()));
    return Stream.concat(
            Stream.of(
                new Routes.Route(town.headquarters().rig().ledger().glance().prefix() + "-", ".")),
            prefixes.entrySet().stream().map(rig -> route(rig.getKey(), rig.getValue())))
        .toList();
  }

  private static Routes.Route route(String rig, String prefix) {
    return new Routes.Route(prefix + "-", rig + "/mayor/rig");
  }

  /**
   * What became of a rig.
   *
   * @param folder where its folder is now, if it had one
   * @param deferred the beads that waited for one of its own
   */
  public record Removed(Optional<Path> folder, List<String> deferred) {}

  /** Nothing is deleted. */
  public Removed remove(String typed, boolean force) {
    requireTown("remove a rig");
    return town.changingRigs(
        () -> {
          String name = typed.toLowerCase(Locale.ROOT).replaceFirst("/$", "");
          if (!force || !town.list().read().containsKey(name)) {
            requireNothingLost(town.rig(name));
          }
          Controls.stop(
              town.rigs().stream().filter(rig -> rig.rig().name().equals(name)).toList(), caller);
          List<String> deferred =
              town.all().stream()
                  .map(Supervisor::rig)
                  .filter(rig -> !rig.name().equals(name))
                  .flatMap(rig -> deferWaiters(rig, name).stream())
                  .toList();
          town.list().change(rigs -> rigs.remove(name));
          town.refresh();
          new Routes(town.layout().top()).write(routes(town));
          town.headquarters()
              .rig()
              .change(
                  caller.name(),
                  transaction -> {
                    transaction.remove(new RigBead(name).id());
                    transaction.describe("remove the rig " + name);
                  });
          Layout place = Layout.ofRig(town.layout().top(), name);
          town.services().ledgers().close(place.gitFolder());
          return new Removed(
              Optional.of(place)
                  .filter(any -> Files.exists(place.folder()))
                  .map(RigFolder::new)
                  .map(RigFolder::setAside),
              deferred);
        });
  }

  /** Without its rig, a blocker would block nothing, and what needs it would start. */
  private List<String> deferWaiters(Rig rig, String leaving) {
    String prefix =
        routes(town).stream()
            .filter(route -> route.rig().equals(leaving))
            .findFirst()
            .map(Routes.Route::prefix)
            .orElse(leaving + "-");
    Predicate<String> goes =
        id ->
            town.find(id)
                .map(
                    held ->
                        held.supervisor().rig().name().equals(leaving) && !held.bead().isSettled())
                .orElseGet(() -> id.startsWith(prefix) && town.troubles().containsKey(leaving));
    return rig.ledger()
        .write(
            caller.name(),
            transaction -> {
              transaction.describe("defer what waits for the rig " + leaving);
              return transaction
                  .beads()
                  .unsettled()
                  .filter(
                      bead ->
                          bead.status().equals(Status.OPEN)
                              && bead.edges().stream()
                                  .anyMatch(edge -> edge.blocks() && goes.test(edge.target())))
                  .toList()
                  .stream()
                  .map(
                      bead ->
                          transaction.put(bead.withStatus(Status.DEFERRED, transaction.now())).id())
                  .toList();
            });
  }

  private void requireNothingLost(Supervisor supervisor) {
    Rig rig = supervisor.rig();
    Git git = gitIn(rig.layout());
    Beads beads = rig.board().beads();
    List<String> unmerged =
        Stream.of(
                rig.board().jobs().stream()
                    .map(job -> job.id() + " is " + job.stage().label().replace('_', ' ')),
                rig.board().registry().integrations().stream()
                    .filter(epic -> epic.hasOpenEpicIn(beads))
                    .map(epic -> epic.branch() + " has not landed"),
                CrewMember.all(supervisor).stream()
                    .filter(
                        crew -> crew.member().intent().needsSession() || !crew.gitState().clean())
                    .map(
                        crew -> crew.member().name() + " is running or has work in " + crew.path()),
                Polecat.all(supervisor).stream()
                    .filter(polecat -> polecat.job().isEmpty() && !polecat.gitState().clean())
                    .map(polecat -> polecat.worktree() + " has work"),
                rig.history().branches("").entrySet().stream()
                    .filter(
                        branch ->
                            !branch.getKey().equals(Ledger.BRANCH)
                                && !git.run(
                                        "rev-list", "-1", branch.getValue(), "--not", "--remotes")
                                    .isEmpty())
                    .map(branch -> "the branch " + branch.getKey() + " is not on the remote"),
                town.all().stream()
                    .filter(other -> !other.equals(supervisor))
                    .flatMap(other -> other.rig().lastBoard().beads().unsettled())
                    .flatMap(
                        bead ->
                            bead.edges().stream()
                                .filter(
                                    edge ->
                                        edge.blocks()
                                            && beads
                                                .find(edge.target())
                                                .filter(needed -> !needed.isSettled())
                                                .isPresent())
                                .map(edge -> bead.id() + " waits for " + edge.target())))
            .flatMap(some -> some)
            .limit(10)
            .toList();
    if (!unmerged.isEmpty()) {
      throw new Refusal(
          "%s has unmerged work: %s. Finish that, or give --force, which sets the folder aside with all that is in it."
              .formatted(rig.name(), String.join("; ", unmerged)));
    }
  }
}

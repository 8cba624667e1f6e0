package gastown.roles.internal.upkeep;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.ledger.Routes;
import gastown.git.internal.Git;
import gastown.roles.internal.Caller;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.roles.internal.upkeep.Finding.Fault;
import gastown.sessions.internal.agents.Preset;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.post.RigBead;
import gastown.town.internal.rigs.Installation;
import gastown.town.internal.rigs.RigList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code gt doctor}. With {@code only}, other rigs than that one are left out. */
public record Doctor(Town town, Caller caller, Optional<String> only, Consumer<String> progress) {
  private static final long MEGABYTE = 1 << 20;
  private static final long LITTLE_SPACE = 1024 * MEGABYTE;
  private static final long NO_SPACE = 100 * MEGABYTE;
  // Mending the list of rigs can bring to light what is wrong with the routes, and that what is
  // wrong with a rig.
  private static final int MAX_ROUNDS = 3;

  public List<Finding> examine() {
    town.maintain();
    List<Finding> findings =
        new ArrayList<>(
            Finding.of("git", Optional.empty(), this::git, "Its version is recent enough."));
    findings.addAll(Finding.of("disk", Optional.empty(), this::disk, "More than 1 GB is free."));
    findings.addAll(
        Finding.of(
            "shell", Optional.empty(), this::shell, "No variable points away from this town."));
    if (town.isInstalled()) {
      findings.addAll(
          Finding.of(
              "town",
              Optional.empty(),
              this::files,
              "Its files are there, and every rig can be opened."));
      findings.addAll(
          Finding.of("routes", Optional.empty(), this::routes, "Each ledger has its prefix."));
    }
    // Each CLI is asked once: its answer may take seconds.
    Map<Preset, Preset.Login> logins = new HashMap<>();
    for (Supervisor supervisor : town.all()) {
      if (only.filter(name -> !name.equals(supervisor.rig().name())).isEmpty()) {
        progress.accept("Checking " + supervisor.rig().name());
        findings.addAll(new RigChecks(supervisor, caller, logins).all());
      }
    }
    return findings;
  }

  /** Gives what it has mended, and then what a further look finds. */
  public List<Finding> mend() {
    caller.requirePerson("mend the town");
    List<Finding> mended = new ArrayList<>();
    List<Finding> found = examine();
    for (int round = 0;
        round < MAX_ROUNDS && found.stream().anyMatch(finding -> finding.fix().isPresent());
        round++) {
      found.stream()
          .filter(finding -> finding.fix().isPresent())
          .map(Finding::mended)
          .forEach(mended::add);
      town.all().forEach(Supervisor::retryHeld);
      found = examine();
    }
    return Stream.concat(mended.stream().distinct(), found.stream()).toList();
  }

  private Stream<Fault> git() {
    new Git(town.layout().top(), caller.environment()).requireSupportedVersion();
    return Stream.empty();
  }

  private Stream<Fault> disk() {
    return Stream.of(town.layout().top(), town.services().home().root())
        .flatMap(
            folder -> {
              long free = folder.toFile().getUsableSpace();
              String message =
                  "Only %d MB are free for %s. Make room: `gt gc` clears away old logs."
                      .formatted(free / MEGABYTE, folder);
              return free >= LITTLE_SPACE
                  ? Stream.empty()
                  : Stream.of(free < NO_SPACE ? Fault.error(message) : Fault.warning(message));
            });
  }

  private Stream<Fault> shell() {
    return Stream.of("BEADS_DIR", "BEADS_DB", "GIT_DIR")
        .filter(
            name ->
                !caller.environment().getOrDefault(name, "").isEmpty()
                    && !caller
                        .directory()
                        .resolve(caller.environment().get(name))
                        .normalize()
                        .startsWith(town.layout().top()))
        .map(
            name ->
                Fault.warning(
                    "%s is %s, which is outside this town. Unset it."
                        .formatted(name, caller.environment().get(name))));
  }

  private Stream<Fault> files() {
    Path top = town.layout().top();
    Rig headquarters = town.headquarters().rig();
    Map<String, String> troubles = town.troubles();
    Set<String> open =
        town.rigs().stream().map(rig -> rig.rig().name()).collect(Collectors.toSet());
    return Stream.of(
            Installation.missingFiles(top).keySet().stream()
                .map(
                    file ->
                        Fault.warning(file + " is missing.")
                            .fixedBy("writes it", () -> Installation.furnish(top))),
            troubles.entrySet().stream()
                .map(
                    trouble ->
                        trouble.getKey().equals(Layout.HEADQUARTERS)
                            ? Fault.error(trouble.getValue())
                                .fixedBy(
                                    "keeps a copy, and lists the rigs that have a folder",
                                    this::relist)
                            : Fault.error(
                                "The rig "
                                    + trouble.getKey()
                                    + " cannot be opened: "
                                    + trouble.getValue())),
            town.list().onDisk().stream()
                .filter(name -> !open.contains(name) && !troubles.containsKey(name))
                .map(
                    name ->
                        Fault.warning(
                            "%s holds a rig that the town does not list. Take it in with `gt rig add %s --adopt`, or move it away."
                                .formatted(top.resolve(name), name))),
            open.stream()
                .sorted()
                .map(RigBead::new)
                .filter(bead -> !bead.isIn(headquarters.board().beads()))
                .map(
                    bead ->
                        Fault.warning("The bead " + bead.id() + " is missing.")
                            .fixedBy(
                                "makes it",
                                () ->
                                    headquarters.change(
                                        caller.name(),
                                        transaction ->
                                            bead.putIfAbsent(transaction, headquarters.id())))))
        .flatMap(faults -> faults);
  }

  private void relist() {
    keepCopy(town.list().file());
    SortedMap<String, JsonNode> rigs = new TreeMap<>();
    town.rigs().stream()
        .map(Supervisor::rig)
        .forEach(
            rig ->
                rigs.put(
                    rig.name(),
                    RigList.entry(
                        Git.inRepository(rig.layout().gitFolder(), caller.environment()),
                        rig.ledger().read().prefix())));
    town.list().write(rigs);
  }

  private Stream<Fault> routes() {
    if (town.troubles().containsKey(Layout.HEADQUARTERS)) {
      return Stream.of(Fault.warning("They cannot be checked until the list of rigs is mended."));
    }
    Routes routes = new Routes(town.layout().top());
    List<Routes.Route> wanted = Rigs.routes(town);
    Stream<Fault> clashes =
        wanted.stream()
            .collect(
                Collectors.groupingBy(
                    Routes.Route::prefix,
                    Collectors.mapping(Routes.Route::rig, Collectors.toList())))
            .entrySet()
            .stream()
            .filter(prefix -> prefix.getValue().size() > 1)
            .map(
                prefix ->
                    Fault.error(
                        "%s share the prefix %s. In one of them, run `bd config set issue_prefix NAME`."
                            .formatted(String.join(" and ", prefix.getValue()), prefix.getKey())));
    return Stream.concat(
        clashes,
        faultOf(routes, wanted)
            .map(
                problem ->
                    Fault.error(problem)
                        .fixedBy(
                            "keeps a copy, and writes them anew",
                            () -> {
                              keepCopy(routes.file());
                              routes.write(wanted);
                            }))
            .stream());
  }

  private static Optional<String> faultOf(Routes routes, List<Routes.Route> wanted) {
    try {
      return Optional.of(routes.file() + " does not match the rigs.")
          .filter(any -> !Set.copyOf(routes.all()).equals(Set.copyOf(wanted)));
    } catch (Refusal | UncheckedIOException e) {
      return Optional.of(Failures.describe(e));
    }
  }

  private static void keepCopy(Path file) {
    try {
      if (Files.exists(file)) {
        Files.copy(file, Path.of(file + "." + Instant.now().toEpochMilli() + ".bak"));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

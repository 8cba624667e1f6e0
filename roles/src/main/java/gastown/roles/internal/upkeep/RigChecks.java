package gastown.roles.internal.upkeep;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.beads.internal.ledger.Check;
import gastown.formulas.internal.Provision;
import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.roles.internal.Caller;
import gastown.roles.internal.agents.CrewMember;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Scene;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.upkeep.Finding.Fault;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Preset;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.plugins.PluginFolder;
import gastown.town.internal.post.Member;
import gastown.town.internal.rigs.RigFolder;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code gt doctor} checks in each rig, and in the headquarters. */
record RigChecks(Supervisor supervisor, Caller caller, Map<Preset, Preset.Login> logins) {
  private static final Duration REMOTE_PATIENCE = Duration.ofSeconds(30);

  private Rig rig() {
    return supervisor.rig();
  }

  List<Finding> all() {
    Optional<String> name = Optional.of(rig().name());
    List<Finding> findings =
        new ArrayList<>(Finding.of("ledger", name, this::ledger, "It is whole."));
    List<Finding> settings = Finding.of("settings", name, this::settings, "They can be read.");
    findings.addAll(settings);
    if (settings.stream().noneMatch(finding -> finding.level() == Finding.Level.ERROR)) {
      findings.addAll(
          Finding.of(
              "agents",
              name,
              this::agents,
              "Those that the settings and the work name are installed, and none is logged out."));
      if (rig().hasCode()) {
        findings.addAll(
            Finding.of(
                "target",
                name,
                this::target,
                rig().origin().isPresent()
                    ? "The remote answers, and has the default branch."
                    : "The default branch is there."));
        findings.addAll(Finding.of("worktrees", name, this::worktrees, "All are in order."));
      }
    }
    findings.addAll(
        Finding.of(
            "plugins",
            name,
            this::plugins,
            "None is broken, and no copy of a built-in formula is old."));
    findings.addAll(
        Finding.of("sessions", name, this::sessions, "None has a variable that it should not."));
    return findings;
  }

  private Stream<Fault> ledger() {
    return Check.all(
            supervisor.town().services().ledgers(), rig().workspace(), caller.environment())
        .stream()
        .filter(check -> !check.status().equals("ok"))
        .map(
            check ->
                check.failed() ? Fault.error(check.message()) : Fault.warning(check.message()));
  }

  private Stream<Fault> settings() {
    if (rig().layout().kind() == Layout.Kind.CHECKOUT
        && !Files.exists(rig().layout().settingsFile())) {
      return Stream.of(
          Fault.error(rig().layout().settingsFile() + " is missing.")
              .fixedBy(
                  "brings it back",
                  () -> rig().settings().create(rig().history().headBranch().orElse(""))));
    }
    // The town's own are said once, for the headquarters.
    List<String> told =
        rig().layout().kind() == Layout.Kind.RIG
            ? supervisor.town().headquarters().rig().settings().forShowing().warnings()
            : List.of();
    return rig().settings().current().warnings().stream()
        .filter(warning -> !told.contains(warning))
        .map(warning -> Fault.warning(warning + " Correct or remove it."));
  }

  private Stream<Fault> plugins() {
    PluginFolder folder = new PluginFolder(rig().layout());
    folder.requireTrusted();
    Provision provision = rig().layout().provision();
    return Stream.concat(
        folder.scan().stream()
            .filter(found -> found.plugin().isEmpty())
            .map(found -> Fault.warning(found.problem())),
        provision.health().stream()
            .filter(
                copy ->
                    rig().layout().kind() != Layout.Kind.RIG
                        && copy.state() == Provision.State.OUTDATED)
            .map(
                copy ->
                    Fault.warning(copy.path() + " is an old copy, which you have not edited.")
                        .fixedBy("renews it", () -> provision.update(false))));
  }

  private Git git() {
    return Git.inRepository(rig().layout().gitFolder(), caller.environment());
  }

  private String defaultBranch() {
    return rig().settings().forShowing().text(Setting.DEFAULT_BRANCH);
  }

  private Stream<Fault> target() {
    rig().origin().ifPresent(origin -> origin.fetch(git(), REMOTE_PATIENCE));
    var unused = rig().target(defaultBranch()).tip();
    return rig().board().registry().integrations().stream()
        .filter(
            epic ->
                rig().target(epic.branch()).find().isEmpty()
                    && epic.hasOpenEpicIn(rig().board().beads()))
        .map(
            epic ->
                Fault.error(
                    "The branch %s of the epic %s is gone. Push it again, or make it anew with `gt mq integration create %2$s`."
                        .formatted(epic.branch(), epic.epic())));
  }

  private Stream<Fault> agents() {
    Settings settings = rig().settings().forShowing();
    Board board = rig().board();
    Set<String> needed =
        Stream.concat(
                board.jobs().stream()
                    .filter(job -> job.work().underWay())
                    .map(Job::work)
                    .flatMap(
                        work ->
                            Stream.concat(
                                Stream.of(work.order().agent()).filter(any -> !work.isByHand()),
                                Stream.ofNullable(work.order().reviewer()))),
                board.registry().members().stream()
                    .filter(member -> member.intent().needsSession())
                    .map(Member::cli))
            .collect(Collectors.toSet());
    // What a rig only inherits is said once, for the headquarters.
    Stream<String> named =
        Arrays.stream(Setting.values())
            .filter(
                setting ->
                    setting.namesAgent()
                        && (rig().layout().kind() != Layout.Kind.RIG
                            || !Set.of("default", "town").contains(settings.source(setting))))
            .map(settings::text)
            .filter(name -> !name.isEmpty());
    return Stream.concat(needed.stream(), named)
        .distinct()
        .sorted()
        .flatMap(
            name ->
                problemOf(settings, name)
                    .map(
                        problem ->
                            needed.contains(name)
                                ? Fault.error(problem + " Work waits for it.")
                                : Fault.warning(problem + " No work needs it now."))
                    .stream());
  }

  private Optional<String> problemOf(Settings settings, String name) {
    try {
      Agent agent = settings.agent(name);
      // Inside a wrapper it may have another login than we can see.
      return settings
          .problemOf(agent, rig().layout().root(), caller.environment())
          .or(
              () ->
                  Optional.of("%s is logged out. Run `gt auth login %1$s`.".formatted(name))
                      .filter(
                          any ->
                              settings.text(Setting.AGENT_WRAPPER).isEmpty()
                                  && agent instanceof Preset preset
                                  && logins.computeIfAbsent(
                                          preset,
                                          cli ->
                                              cli.login(rig().layout().top(), caller.environment()))
                                      == Preset.Login.LOGGED_OUT));
    } catch (Refusal e) {
      return Optional.of(Failures.describe(e));
    }
  }

  private Stream<Fault> worktrees() {
    RigFolder folder = new RigFolder(rig().layout());
    List<Path> parts = rig().origin().isPresent() ? folder.missingParts() : List.of();
    if (!parts.isEmpty()) {
      return parts.stream()
          .map(
              part ->
                  Fault.error(part + " is missing.")
                      .fixedBy(
                          "makes it anew",
                          () -> folder.furnish(caller.environment(), defaultBranch())));
    }
    Git git = new Git(rig().layout().root(), caller.environment());
    Scene scene = supervisor.freshOutlook().scene();
    List<Path> ours =
        Stream.of(
                scene.worktrees().stream().map(rig().worktrees()::path),
                CrewMember.all(supervisor).stream().map(CrewMember::path),
                Stream.of(rig().layout().root()).filter(any -> rig().origin().isPresent()))
            .flatMap(paths -> paths)
            .filter(Files::exists)
            .toList();
    return Stream.of(
            CrewMember.all(supervisor).stream()
                .filter(
                    crew -> !Files.exists(crew.path()) && !crew.member().intent().needsSession())
                .map(
                    crew ->
                        Fault.warning(crew.path() + " is missing.")
                            .fixedBy(
                                "makes it anew",
                                () -> MemberStarts.home(rig(), crew.member(), git))),
            ours.stream().flatMap(path -> faultOf(git, path).stream()),
            scene.stuck().entrySet().stream()
                .filter(stuck -> stuck.getKey().startsWith("worktree "))
                .map(
                    stuck ->
                        Fault.warning(
                            "The "
                                + stuck.getKey()
                                + " cannot be cleared away: "
                                + stuck.getValue())))
        .flatMap(faults -> faults);
  }

  private static Optional<Fault> faultOf(Git git, Path worktree) {
    Optional<GitFolder> checkout = GitFolder.at(worktree);
    if (checkout.isEmpty() && Files.exists(worktree)) {
      return Optional.of(
          Fault.error(worktree + " has lost its link to the repository.")
              .fixedBy("restores that", () -> git.run("worktree", "repair", worktree.toString())));
    }
    return checkout
        .filter(
            found ->
                Files.exists(found.own().resolve("info/sparse-checkout"))
                    && git.in(worktree).config("core.sparseCheckout").equals(Optional.of("true")))
        .map(
            any ->
                Fault.warning(worktree + " is a sparse checkout, which hides files from its agent.")
                    .fixedBy(
                        "checks them out",
                        () -> git.in(worktree).run("sparse-checkout", "disable")));
  }

  private Stream<Fault> sessions() {
    return supervisor.launcher().present().stream()
        .filter(
            agent ->
                agent.isLive()
                    && agent.worker().isEmpty()
                    && agent.role() != Role.REFINERY
                    && agent.role() != Role.DOG)
        .flatMap(
            agent ->
                variablesOf(agent).stream()
                    .flatMap(
                        actual ->
                            supervisor
                                .launcher()
                                .placeVariables(agent.mailbox(), agent.role())
                                .entrySet()
                                .stream()
                                .filter(
                                    wanted ->
                                        !actual.contains(wanted.getKey() + "=" + wanted.getValue()))
                                .map(
                                    wanted ->
                                        Fault.warning(
                                            "%s lacks %s=%s. Keep its command and agent_wrapper from changing that, then run `gt session restart %1$s`."
                                                .formatted(
                                                    agent.mailbox().address(),
                                                    wanted.getKey(),
                                                    wanted.getValue())))));
  }

  /** Nothing where the system does not tell. */
  private static Optional<Set<String>> variablesOf(Presence agent) {
    try {
      String text =
          new String(
              Files.readAllBytes(Path.of("/proc", Long.toString(agent.session().pid()), "environ")),
              UTF_8);
      return text.isBlank()
          ? Optional.empty()
          : Optional.of(Set.copyOf(List.of(text.split("\0", -1))));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}

package gastown.gt.internal.views;

import gastown.cluster.internal.coordinator.Cluster;
import gastown.gt.internal.mail.EscalationCommands;
import gastown.roles.internal.Standing;
import gastown.roles.internal.agents.AgentState;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@code gt status} knows.
 *
 * @param defaultBranch set for a single repository
 * @param plans the planner's sessions that are executing
 * @param problems why a rig cannot be opened, or its settings cannot be read
 */
record StatusReport(
    List<EscalationCommands.Row> escalations,
    String name,
    String location,
    @Nullable String defaultBranch,
    boolean paused,
    @Nullable String standstill,
    DaemonState daemon,
    Overseer overseer,
    List<AgentState> agents,
    List<RigState> rigs,
    List<String> problems,
    Totals summary,
    List<Standing> beads,
    List<String> plans) {
  record DaemonState(boolean running, long pid) {}

  record Overseer(String name, int unreadMail) {}

  record QueueState(long pending, long inFlight, long blocked) {
    static QueueState of(List<Standing> beads, List<AgentState> agents) {
      List<Standing> merging =
          beads.stream().filter(bead -> bead.stage().equals("merging")).toList();
      long checking =
          agents.stream().filter(agent -> agent.role().equals(Role.REFINERY.label())).count();
      long blocked = merging.stream().filter(bead -> bead.waiting() != null).count();
      return new QueueState(Math.max(0, merging.size() - checking - blocked), checking, blocked);
    }
  }

  record RigState(
      String name,
      String defaultBranch,
      @Nullable String standstill,
      List<String> polecats,
      int polecatCount,
      List<String> crews,
      int crewCount,
      boolean hasWitness,
      boolean hasRefinery,
      QueueState mq) {}

  record Totals(
      int rigCount,
      int polecatCount,
      int crewCount,
      long witnessCount,
      long refineryCount,
      long activeHooks) {}

  /** {@code look} gives a rig's outlook; {@code warn} hears of what is odd in the settings. */
  static StatusReport of(
      Town town,
      List<Supervisor> shown,
      Function<Supervisor, Outlook> look,
      Consumer<String> warn) {
    List<Escalation> escalations = new ArrayList<>();
    List<AgentState> agents = new ArrayList<>();
    List<Standing> beads = new ArrayList<>();
    List<RigState> rigs = new ArrayList<>();
    Set<String> problems = new LinkedHashSet<>();
    Set<String> warnings = new LinkedHashSet<>();
    town.troubles().forEach((rig, why) -> problems.add(rig + ": " + why));
    for (Supervisor supervisor : shown) {
      Rig rig = supervisor.rig();
      Settings settings = readable(town, rig, problems);
      warnings.addAll(settings.warnings());
      Outlook outlook = look.apply(supervisor);
      List<AgentState> own = AgentState.all(rig, outlook.scene());
      List<Standing> work = Standing.all(outlook);
      escalations.addAll(outlook.scene().board().registry().escalations());
      agents.addAll(own);
      beads.addAll(work);
      if (rig.hasCode()) {
        rigs.add(stateOf(rig, settings, outlook, own, work));
      }
    }
    Cluster.of(town).trouble().ifPresent(warnings::add);
    warnings.forEach(warn);
    Outlook first = shown.get(0).outlook();
    return new StatusReport(
        escalations.stream()
            .sorted(Escalation.WORST_FIRST)
            .map(EscalationCommands.Row::of)
            .toList(),
        town.name(),
        town.layout().top().toString(),
        town.isInstalled() ? null : rigs.get(0).defaultBranch(),
        first.scene().pause().isPresent() || first.scene().policy().off().contains(Duty.DISPATCH),
        standstill(first).orElse(null),
        new DaemonState(true, ProcessHandle.current().pid()),
        new Overseer(
            Mailbox.OVERSEER.address(),
            town.headquarters().rig().lastBoard().registry().unread(Mailbox.OVERSEER).size()),
        agents,
        rigs,
        List.copyOf(problems),
        new Totals(
            rigs.size(),
            rigs.stream().mapToInt(RigState::polecatCount).sum(),
            rigs.stream().mapToInt(RigState::crewCount).sum(),
            rigs.stream().filter(RigState::hasWitness).count(),
            rigs.stream().filter(RigState::hasRefinery).count(),
            agents.stream().filter(AgentState::hasWork).count()),
        beads,
        first.scene().board().registry().executingPlans());
  }

  /** One rig's broken file must not hide the others. */
  private static Settings readable(Town town, Rig rig, Set<String> problems) {
    try {
      return rig.settings().forShowing();
    } catch (Refusal | UncheckedIOException e) {
      if (!town.isInstalled()) {
        throw e;
      }
      problems.add(Failures.describe(e));
      return Settings.DEFAULTS;
    }
  }

  private static RigState stateOf(
      Rig rig, Settings settings, Outlook outlook, List<AgentState> agents, List<Standing> beads) {
    List<String> polecats =
        agents.stream()
            .filter(agent -> agent.role().equals(Role.POLECAT.label()))
            .map(AgentState::name)
            .toList();
    List<String> crew =
        agents.stream()
            .filter(agent -> agent.role().equals(Role.CREW.label()))
            .map(AgentState::name)
            .toList();
    Set<Duty> off = outlook.scene().policy().off();
    return new RigState(
        rig.name(),
        settings.text(Setting.DEFAULT_BRANCH),
        standstill(outlook).orElse(null),
        polecats,
        polecats.size(),
        crew,
        crew.size(),
        !off.contains(Duty.WITNESS),
        !off.contains(Duty.REFINERY),
        QueueState.of(beads, agents));
  }

  private static Optional<String> standstill(Outlook outlook) {
    Set<Duty> off = outlook.scene().policy().off();
    return outlook
        .standstill()
        .or(() -> Optional.of(off).filter(Duty::isDown).map(Duty.POLECATS::excuse))
        .or(
            () ->
                Optional.of("nothing new starts until `gt resume`.")
                    .filter(any -> off.contains(Duty.DISPATCH)));
  }
}

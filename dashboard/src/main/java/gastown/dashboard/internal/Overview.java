package gastown.dashboard.internal;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Edge;
import gastown.missions.internal.Mission;
import gastown.missions.internal.MissionReport;
import gastown.roles.internal.Feed;
import gastown.roles.internal.Standing;
import gastown.roles.internal.Tracking;
import gastown.roles.internal.agents.AgentState;
import gastown.roles.internal.convoys.Progress;
import gastown.roles.internal.logbook.Charge;
import gastown.roles.internal.logbook.Spending;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Work;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the page shows of a town, bar screens and diffs. It is made from the patrols' last look,
 * so a viewer costs them no pass.
 *
 * @param stages how many beads are at each, which may be more than {@code beads} has
 */
record Overview(
    String town,
    boolean paused,
    List<String> problems,
    List<Alert> escalations,
    int unreadMail,
    Map<String, Long> stages,
    List<Card> beads,
    List<AgentState> agents,
    List<Bar> convoys,
    List<MissionReport> missions,
    List<String> plans,
    Costs costs,
    List<Feed.Event> events) {
  private static final int MAX_OF_STAGE = 200;
  private static final int MAX_LANDED = 12;
  private static final int MAX_UNSLUNG = 50;

  record Alert(String id, String severity, String topic, String reason, String related) {}

  /** {@code needs} are the beads that block it, and {@code commit} is what it has handed in. */
  record Card(
      @JsonUnwrapped Standing standing,
      String rig,
      List<String> needs,
      @Nullable String commit,
      boolean awaitsVerdict) {}

  record Bar(String id, String title, long done, int total) {}

  record Sum(String name, int sessions, String tokens, String cost) {
    static Sum of(String name, Spending used) {
      return new Sum(name, used.sessions(), used.tokensText(), used.costText());
    }
  }

  record Costs(Sum total, List<Sum> parts) {
    /** Reads the transcripts of the sessions that run. */
    static Costs of(Town town) {
      List<Charge> charges =
          Charge.of(town.all().stream().flatMap(rig -> rig.launcher().logbook().all().stream()));
      return new Costs(
          Sum.of("Total", Spending.of(charges)),
          Stream.of(
                  Spending.by(charges, charge -> charge.stint().who().role()),
                  Spending.by(charges, Charge::model))
              .flatMap(parts -> parts.entrySet().stream())
              .map(part -> Sum.of(part.getKey(), part.getValue()))
              .toList());
    }
  }

  static Overview of(Town town, Costs costs, List<Feed.Event> events) {
    List<Card> cards = new ArrayList<>();
    Map<String, Long> stages = new TreeMap<>();
    List<AgentState> agents = new ArrayList<>();
    List<Escalation> escalations = new ArrayList<>();
    Set<String> problems = new LinkedHashSet<>(town.troubles().values());
    boolean paused = false;
    for (Supervisor supervisor : town.all()) {
      Outlook outlook = supervisor.outlook();
      addCards(supervisor.rig(), outlook, cards, stages);
      agents.addAll(AgentState.all(supervisor.rig(), outlook.scene()));
      escalations.addAll(outlook.scene().board().registry().escalations());
      outlook.standstill().ifPresent(problems::add);
      paused |=
          !supervisor.rig().hold().isPresent()
              && (outlook.scene().pause().isPresent()
                  || outlook.scene().policy().off().contains(Duty.DISPATCH));
    }
    return new Overview(
        town.name(),
        paused,
        List.copyOf(problems),
        escalations.stream()
            .sorted(Escalation.WORST_FIRST)
            .map(
                one ->
                    new Alert(
                        one.id(),
                        one.details().severity().label(),
                        one.bead().title(),
                        one.bead().text("description"),
                        one.details().related()))
            .toList(),
        town.headquarters().rig().lastBoard().registry().unread(Mailbox.OVERSEER).size(),
        stages,
        cards,
        agents,
        new Tracking(town)
            .open().stream()
                .map(convoy -> Progress.of(town, convoy))
                .map(
                    one ->
                        new Bar(
                            one.convoy().id(),
                            one.convoy().bead().title(),
                            one.completed(),
                            one.tracked().size()))
                .toList(),
        Mission.all(town, false).stream()
            .map(mission -> MissionReport.of(mission, mission.supervisor().outlook()))
            .toList(),
        town.headquarters().rig().lastBoard().registry().executingPlans(),
        costs,
        events);
  }

  private static void addCards(
      Rig rig, Outlook outlook, List<Card> cards, Map<String, Long> stages) {
    Board board = outlook.scene().board();
    Stream<Bead> unslung =
        board
            .beads()
            .unsettled()
            .filter(
                bead -> Job.isTask(bead) && !bead.isEphemeral() && board.job(bead.id()).isEmpty());
    Stream.of(board.jobs(), board.landings())
        .flatMap(Collection::stream)
        .forEach(
            job -> {
              if (stages.merge(job.stage().label(), 1L, Long::sum)
                  <= (job.work().finished() ? MAX_LANDED : MAX_OF_STAGE)) {
                cards.add(card(rig, outlook, job.bead(), Optional.of(job.work())));
              }
            });
    unslung.forEach(
        bead -> {
          if (stages.merge("not_slung", 1L, Long::sum) <= MAX_UNSLUNG) {
            cards.add(card(rig, outlook, bead, Optional.empty()));
          }
        });
  }

  private static Card card(Rig rig, Outlook outlook, Bead bead, Optional<Work> work) {
    return new Card(
        Standing.of(Optional.of(outlook), bead, work),
        rig.name(),
        bead.edges().stream().filter(Edge::blocks).map(Edge::target).toList(),
        work.flatMap(Work::handedIn).orElse(null),
        work.flatMap(Work::awaitingVerdict).isPresent());
  }
}

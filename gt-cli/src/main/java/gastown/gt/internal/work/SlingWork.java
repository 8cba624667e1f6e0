package gastown.gt.internal.work;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingRequest;
import gastown.text.internal.Refusal;
import gastown.town.internal.backlog.Backlog;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Have agents do beads or a backlog, and land their work.",
      "Work that is already under way, or done, is never started again."
    })
final class SlingWork extends GtAction {
  @Parameters(
      paramLabel = "ID",
      description =
          "Beads, epics and convoys for all their tasks, or a formula. Naming an escalated bead tries it again. A rig or a named agent at the end gets them all.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = "--backlog",
      paramLabel = "FILE",
      description =
          "Tasks as JSON, JSON Lines, YAML, CSV or a Markdown list; - for standard input. Repeatable.")
  List<String> backlogs = new ArrayList<>();

  @Option(names = "--ready", description = "Every unassigned bead that is ready.")
  boolean ready;

  @Mixin TermsOptions terms = new TermsOptions();
  @Mixin FormulaOptions formulas = new FormulaOptions();

  @Option(
      names = {"--onto", "--base-branch"},
      paramLabel = "BRANCH",
      description =
          "The branch to start from and land on. Default: the epic's integration branch, or default_branch.")
  @Nullable String onto;

  @Option(
      names = {"-n", "--dry-run"},
      description = "Check everything and show the plan, but change nothing.")
  boolean dryRun;

  @Option(
      names = "--wait",
      description = "Show progress until nothing more can move. Exits 0 only if all landed.")
  boolean watch;

  @Option(
      names = "--goal",
      paramLabel = "TEXT",
      description = "Have the mayor break this into tasks, and sling them once you agree.")
  @Nullable String goal;

  @Option(
      names = {"-y", "--yes"},
      description = "With --goal: agree to the plan unseen.")
  boolean agreed;

  @Option(
      names = "--plan",
      description = "With --backlog: have the mayor add the dependencies that it leaves unsaid.")
  boolean plan;

  @Option(
      names = "--mayor-agent",
      paramLabel = "NAME",
      description =
          "With --goal or --plan: the planning agent. Default: --agent, role_agents.mayor, or default_agent.")
  @Nullable String mayor;

  @Option(
      names = {"-s", "--subject"},
      paramLabel = "TEXT",
      description = "A heading for --message.")
  @Nullable String subject;

  @Option(
      names = {"-m", "--message"},
      paramLabel = "TEXT",
      description = "Is added to each task, for its polecat and its reviewer.")
  @Nullable String message;

  @Option(
      names = {"-a", "--args"},
      paramLabel = "TEXT",
      description = "The same, after the message.")
  @Nullable String instructions;

  @Option(names = "--stdin", description = "Read the message from standard input.")
  boolean stdin;

  @Option(names = "--crew", paramLabel = "NAME", description = "To this crew member.")
  @Nullable String crew;

  @Option(
      names = "--create",
      description = "Add and start the crew member if there is none. A polecat is always made.")
  boolean create;

  @Option(names = "--force", description = "Even a bead that somebody has claimed or put off.")
  boolean force;

  @Option(names = "--no-convoy", description = "Make no convoy for it.")
  boolean noConvoy;

  @Option(
      names = "--hook-raw-bead",
      description = "As always: the agent gets the bead itself, with no formula around it.")
  boolean raw;

  /** A second plan would cost again, and differ. */
  @Override
  protected boolean repeatable() {
    return goal == null && !plan;
  }

  @Override
  protected void run(GtCall call) {
    requireSense();
    formulas
        .choice(call, ids)
        .ifPresentOrElse(choice -> slingFormula(call, choice), () -> slingWork(call));
  }

  private void slingFormula(GtCall call, FormulaOptions.Choice choice) {
    if (ready || !backlogs.isEmpty() || goal != null || raw) {
      throw new Refusal(
          "a formula is for the beads that you name. Leave out --ready, --backlog, --goal and --hook-raw-bead.");
    }
    Destination to =
        Destination.of(call, choice.words(), true, Optional.ofNullable(crew), create && !dryRun);
    Sling.Prelude prelude = formulas.prelude(call, choice.formula(), to);
    SlingReport.show(
        call,
        Sling.of(
            call.supervisor(),
            call.caller(),
            request(call, to).narrowedTo(prelude.ids(), false),
            new Sling.Manner(to.rig(), !noConvoy, dryRun, Optional.of(prelude))),
        watch);
  }

  private void slingWork(GtCall call) {
    Destination to =
        Destination.of(
            call,
            ids,
            ready || !backlogs.isEmpty() || goal != null,
            Optional.ofNullable(crew),
            create && !dryRun);
    SlingRequest request = request(call, to);
    PlanView planner =
        new PlanView(
            goal == null && !plan ? call : to.rig().map(call::in).orElse(call).inRig(null),
            request,
            Optional.ofNullable(mayor)
                .or(() -> request.agent().filter(name -> !name.equalsIgnoreCase("shell"))));
    Optional<Backlog> backlog =
        goal != null
            ? planner.forGoal(goal, agreed || dryRun)
            : Optional.of(plan ? planner.ordered() : request.backlog());
    backlog
        .map(request::with)
        .ifPresent(
            planned ->
                SlingReport.show(
                    call,
                    Sling.of(
                        call.supervisor(),
                        call.caller(),
                        planned,
                        new Sling.Manner(to.rig(), !noConvoy, dryRun)),
                    watch));
  }

  private void requireSense() {
    if (goal != null && (ready || !backlogs.isEmpty())) {
      throw new Refusal("--goal makes its own tasks. Leave out --backlog and --ready.");
    }
    if (plan && backlogs.isEmpty()) {
      throw new Refusal("--plan orders a backlog. Give --backlog FILE, or use --goal.");
    }
    if ((agreed || mayor != null) && goal == null && !plan) {
      throw new Refusal("--yes and --mayor-agent need --goal or --plan. Leave them out.");
    }
  }

  private SlingRequest request(GtCall call, Destination to) {
    String note =
        Stream.of(
                call.text(false, subject),
                call.text(stdin, message),
                call.text(false, instructions))
            .flatMap(Optional::stream)
            .collect(Collectors.joining("\n\n"));
    return terms
        .request(
            new TermsOptions.Subject(
                to.beads(),
                ready,
                Backlog.read(backlogs.stream().distinct().map(call.console()::read).toList()),
                Optional.ofNullable(onto),
                new SlingRequest.Extras(
                    false,
                    Optional.of(note).filter(text -> !text.isBlank()).map(call.caller()::reason),
                    force)),
            Optional.empty())
        .givenTo(to.assignee());
  }
}

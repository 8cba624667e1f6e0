package gastown.gt.internal.convoys;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.gt.internal.work.FormulaRun;
import gastown.gt.internal.work.PlanView;
import gastown.gt.internal.work.TermsOptions;
import gastown.gt.internal.work.WatchView;
import gastown.missions.internal.Kickoff;
import gastown.missions.internal.Mission;
import gastown.missions.internal.MissionReport;
import gastown.missions.internal.github.GitHub;
import gastown.missions.internal.github.IssueRef;
import gastown.missions.internal.github.Outage;
import gastown.missions.internal.plan.Plan;
import gastown.roles.internal.Landings;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.agents.Planning;
import gastown.text.internal.Durations;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.backlog.Task;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.work.Proposal;
import gastown.town.internal.work.Repository;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Have polecats resolve GitHub issues in the order of their dependencies, and see their pull requests through to the merge.")
final class StartMission extends GtAction {
  private static final int USUAL_PARALLEL = 2;
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  @Option(
      names = {"-i", "--issue"},
      split = ",",
      paramLabel = "ISSUE",
      description = "A number, OWNER/NAME#NUMBER, or an address. Repeatable.")
  List<String> issues = new ArrayList<>();

  @Option(
      names = "--label",
      split = ",",
      paramLabel = "LABEL",
      description = "The open issues that have all these labels.")
  List<String> labels = new ArrayList<>();

  @Option(
      names = "--milestone",
      paramLabel = "NAME",
      description = "The open issues of this milestone; with --label, those that have both.")
  @Nullable String milestone;

  @Option(
      names = {"-d", "--doc"},
      paramLabel = "FILE",
      description = "A document that the mayor breaks into tasks. Repeatable.")
  List<String> documents = new ArrayList<>();

  @Option(
      names = "--repo",
      paramLabel = "OWNER/NAME",
      description = "Where the pull requests go. Default: github.repository, or the remote's.")
  @Nullable String repository;

  @Option(
      names = "--onto",
      paramLabel = "BRANCH",
      description = "The branch that they are for. Default: the repository's default one.")
  @Nullable String base;

  @Option(
      names = "--auto-merge",
      description =
          "Merge each once it has passed. Default: a person does, unless github.auto_merge is set.")
  boolean autoMerge;

  @Option(
      names = "--watch-interval",
      paramLabel = "TIME",
      description =
          "How often GitHub is asked, in seconds or as 5m. Default: github.watch_interval.")
  @Nullable String interval;

  @Mixin FormulaRun.Options options = new FormulaRun.Options();

  record Row(
      @Nullable Integer issue,
      @Nullable String repository,
      String title,
      List<Integer> dependsOn,
      List<String> needs,
      List<String> blockedByOutside) {}

  /** A second plan would cost again, and differ. */
  @Override
  protected boolean repeatable() {
    return documents.isEmpty();
  }

  /** Among several rigs, the one whose repository is named. */
  @Override
  protected GtCall focus(GtCall call) {
    Optional<Repository> named =
        Stream.concat(
                Stream.ofNullable(repository)
                    .map(typed -> Repository.parse(typed, Repository.GITHUB)),
                issues.stream()
                    .filter(typed -> typed.contains("/"))
                    .map(
                        typed ->
                            IssueRef.parse(typed, new Repository(Repository.GITHUB, "", ""))
                                .repository()))
            .findFirst();
    return call.rigs(options.rig).stream()
        .filter(
            rig ->
                named.isPresent()
                    && Landings.repositoryOf(rig.rig(), call.caller().environment())
                        .map(Repository::path)
                        .equals(named.map(Repository::path)))
        .findFirst()
        .map(call::in)
        .orElseGet(() -> call.inRig(options.rig));
  }

  @Override
  protected void run(GtCall call) {
    call.caller().requirePerson("start a mission");
    if (issues.isEmpty() && labels.isEmpty() && milestone == null && documents.isEmpty()) {
      throw new Refusal("a mission needs work. Give --issue, --label, --milestone or --doc.");
    }
    Duration every = interval(call);
    try {
      GitHub github = connect(call);
      JsonNode about =
          github
              .find("")
              .orElseThrow(
                  () ->
                      new Refusal(
                          "the repository %s was not found. Check its name, and that the token may read it."
                              .formatted(github.repository().path())));
      // It may have been renamed since it was cloned.
      Repository home =
          Repository.parse(
              about.path("full_name").asText(github.repository().path()),
              github.repository().host());
      call.console().flush("Reading the issues of " + home.path());
      Plan plan =
          Plan.of(
              github.about(home), new Plan.Wanted(issues, labels, Optional.ofNullable(milestone)));
      plan.warnings().forEach(call.console()::warn);
      if (base != null && github.find("/branches/" + GitHub.encoded(base)).isEmpty()) {
        throw new Refusal(
            "%s has no branch '%s'. Push it, or leave out --onto.".formatted(home.path(), base));
      }
      String branch =
          requireNonNullElse(
              base,
              about.path("default_branch").asText(call.settings().text(Setting.DEFAULT_BRANCH)));
      launch(
          call,
          plan,
          new Proposal(
              home,
              branch,
              autoMerge || call.settings().flag(Setting.AUTO_MERGE),
              every.toMillis()));
    } catch (Outage e) {
      throw new Refusal(
          "%s, so nothing was started. Try again after %s."
              .formatted(e.getMessage(), e.until().truncatedTo(ChronoUnit.SECONDS)));
    }
  }

  private Duration interval(GtCall call) {
    Duration every =
        interval == null
            ? call.settings().time(Setting.WATCH_INTERVAL)
            : Durations.parse(
                "--watch-interval", interval.matches("[\\d.]+") ? interval + "s" : interval);
    if (every.toMillis() < 100 || every.toHours() > 24) {
      throw new Refusal("--watch-interval must be from 100ms to 24h.");
    }
    return every;
  }

  private GitHub connect(GtCall call) {
    Map<String, String> environment = call.caller().environment();
    Optional<Repository> own = Landings.repositoryOf(call.rig(), environment);
    Repository home =
        Optional.ofNullable(repository)
            .map(
                typed ->
                    Repository.parse(typed, own.map(Repository::host).orElse(Repository.GITHUB)))
            .or(() -> own)
            .orElseThrow(
                () ->
                    new Refusal(
                        call.rig().name()
                            + " has no remote 'origin' that names a GitHub repository. Add one, or give --repo OWNER/NAME."));
    if (!options.dryRun && own.filter(found -> !found.equals(home)).isPresent()) {
      throw new Refusal(
          "branches are pushed to %s, so pull requests cannot go to %s. For another repository's issues, give --issue OWNER/NAME#NUMBER."
              .formatted(own.get().text(), home.text()));
    }
    return call.gt().accounts().open(home, environment, PATIENCE);
  }

  private void launch(GtCall call, Plan plan, Proposal terms) {
    SlingRequest request =
        options.terms.request(
            new TermsOptions.Subject(
                List.of(),
                false,
                Backlog.NONE,
                Optional.of(terms.base()),
                SlingRequest.Extras.NONE),
            Optional.of(USUAL_PARALLEL));
    if (request.toOrder(call.settings(), Instant.now()).noMerge()) {
      throw new Refusal(
          "a mission opens pull requests, and without --auto-merge leaves them for you. Leave out --no-merge.");
    }
    Optional<Mission> twin =
        new Kickoff(call.supervisor(), call.caller(), plan, documents, List.of(), terms).twin();
    if (options.dryRun) {
      showPlan(call, plan, tasks(call, request, terms), terms);
      return;
    }
    twin.ifPresent(
        found ->
            call.console()
                .warn(
                    "the mission "
                        + found.id()
                        + " has this work already, and keeps its own flags."));
    Mission mission =
        twin.orElseGet(
            () ->
                new Kickoff(
                        call.supervisor(),
                        call.caller(),
                        plan,
                        documents,
                        tasks(call, request, terms),
                        terms)
                    .start(request, call.console()::warn));
    MissionReport report = MissionReport.of(mission);
    if (options.watch) {
      call.console().progress(MissionCommands.text(report, true, true));
      WatchView.follow(
          call.console(),
          call.supervisor(),
          mission.items().stream().map(Bead::id).toList(),
          Optional.empty());
    } else {
      call.report(
          report,
          MissionCommands.text(report, true, true)
              + "\nFollow it with `gt mission status` or `gt wait "
              + mission.id()
              + "`.");
    }
  }

  private List<Task> tasks(GtCall call, SlingRequest request, Proposal terms) {
    if (documents.isEmpty()) {
      return List.of();
    }
    List<TextFile> files = documents.stream().distinct().map(call.console()::read).toList();
    files.forEach(file -> file.warning().ifPresent(call.console()::warn));
    String goal = files.stream().map(TextFile::text).collect(Collectors.joining("\n\n"));
    if (goal.isBlank() || goal.length() > Planning.MAX_GOAL_LENGTH) {
      throw new Refusal(
          "--doc needs some text, and at most " + Planning.MAX_GOAL_LENGTH + " characters in all.");
    }
    call.supervisor()
        .forge()
        .vet(
            request.toOrder(call.settings(), Instant.now()).through(terms),
            call.caller().sponsorIn(call.rig()));
    return new PlanView(call, request.onto(call.rig().remoteName(terms.base())), request.agent())
        .forGoal(goal, true)
        .orElseThrow()
        .tasks();
  }

  private static void showPlan(GtCall call, Plan plan, List<Task> tasks, Proposal terms) {
    Function<Stream<IssueRef>, List<String>> names =
        refs -> refs.map(ref -> ref.from(terms.repository())).toList();
    List<Row> rows =
        Stream.concat(
                plan.issues().stream()
                    .map(
                        issue ->
                            new Row(
                                issue.ref().number(),
                                issue.ref().repository().path(),
                                issue.title(),
                                issue.dependsOn(),
                                names.apply(issue.needs().stream()),
                                names.apply(
                                    issue.needs().stream().filter(plan.outside()::contains)))),
                tasks.stream()
                    .map(
                        task ->
                            new Row(null, null, task.title(), List.of(), task.needs(), List.of())))
            .toList();
    call.report(
        Json.object()
            .put("dry_run", true)
            .put("repository", terms.repository().text())
            .put("base", terms.base())
            .set("work", Json.tree(rows)),
        Table.of(
                rows.stream()
                    .map(
                        row ->
                            List.of(
                                row.issue() == null ? "task" : "#" + row.issue(),
                                Printable.line(row.title(), 60),
                                (row.needs().isEmpty()
                                        ? ""
                                        : "after " + String.join(", ", row.needs()))
                                    + (row.blockedByOutside().isEmpty()
                                        ? ""
                                        : "; open and outside the mission: "
                                            + String.join(", ", row.blockedByOutside()))))
                    .toList())
            + "\nWould open %d pull requests for %s of %s. Nothing was changed."
                .formatted(rows.size(), terms.base(), terms.repository().text()));
  }
}

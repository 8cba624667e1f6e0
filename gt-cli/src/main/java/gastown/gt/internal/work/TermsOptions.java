package gastown.gt.internal.work;

import gastown.roles.internal.SlingRequest;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.terms.Budget;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how slung work is done, reviewed and landed. */
public final class TermsOptions {
  @Option(
      names = {"--parallel", "--max-concurrent", "--max-parallel"},
      paramLabel = "N",
      description =
          "At most this many polecats at once. Default: scheduler.max_polecats; 2 for a mission.")
  @Nullable Integer parallel;

  @Option(
      names = "--agent",
      paramLabel = "NAME",
      description =
          "The polecats' agent. It overrides role_agents, for reviews too. Default: role_agents.polecat, or default_agent.")
  @Nullable String agent;

  @Option(names = "--polecat-model", paramLabel = "MODEL", description = "The polecats' model.")
  @Nullable String model;

  @Option(
      names = "--witness-agent",
      paramLabel = "NAME",
      description = "The reviewers' agent. Default: role_agents.witness, or the polecats'.")
  @Nullable String reviewer;

  @Option(names = "--witness-model", paramLabel = "MODEL", description = "The reviewers' model.")
  @Nullable String reviewerModel;

  @Option(
      names = {"--no-review", "--no-reviewer"},
      description = "Land work without a review.")
  boolean noReview;

  @Option(
      names = "--interactive",
      description =
          "Run polecats' CLIs in their interactive form, to attach to. Only `gt done` finishes their work.")
  boolean interactive;

  @Option(
      names = "--no-merge",
      description = "Leave each reviewed change on its branch, for you to merge.")
  boolean noMerge;

  @Option(
      names = "--merge",
      paramLabel = "WAY",
      description =
          "mr (default); local, which is --no-merge; or direct, which skips the review and the checks.")
  String merge = "mr";

  @Option(
      names = "--budget",
      paramLabel = "LIMITS",
      description =
          "Start no more once the sling has used this: 20usd, 2h, 5M tokens, 40 attempts, or none. Repeatable. Default: budget.run.")
  List<String> budgets = new ArrayList<>();

  /** What is to be slung, and where to. */
  public record Subject(
      List<String> ids,
      boolean ready,
      Backlog backlog,
      Optional<String> onto,
      SlingRequest.Extras extras) {
    public static Subject of(String id) {
      return new Subject(
          List.of(id), false, Backlog.NONE, Optional.empty(), SlingRequest.Extras.NONE);
    }
  }

  public SlingRequest request(Subject subject, Optional<Integer> usualParallel) {
    return new SlingRequest(
            subject.ids(),
            subject.ready(),
            subject.backlog(),
            Optional.ofNullable(parallel).or(() -> usualParallel),
            Optional.ofNullable(agent),
            Optional.ofNullable(model),
            new SlingRequest.Review(
                noReview, Optional.ofNullable(reviewer), Optional.ofNullable(reviewerModel)),
            subject.onto(),
            interactive,
            Optional.empty(),
            noMerge,
            budgets.stream().map(typed -> Budget.parse("--budget", typed)).reduce(Budget::over),
            subject.extras())
        .merging(SlingRequest.checkedMerge(merge));
  }

  public boolean anyGiven() {
    Subject nothing = Subject.of("");
    return !request(nothing, Optional.empty())
        .equals(new TermsOptions().request(nothing, Optional.empty()));
  }
}

package gastown.missions.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Edge;
import gastown.beads.internal.Edits;
import gastown.beads.internal.Ids;
import gastown.beads.internal.IssueType;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.Step;
import gastown.formulas.internal.molecules.Gates;
import gastown.formulas.internal.molecules.Pouring;
import gastown.missions.internal.github.IssueRef;
import gastown.missions.internal.plan.Issue;
import gastown.missions.internal.plan.Plan;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.backlog.Intake;
import gastown.town.internal.backlog.Task;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Registry;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Proposal;
import gastown.town.internal.work.PullRequest;
import gastown.town.internal.work.Work;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes a plan's beads, and slings them, as one transaction. {@code documents} are the files that
 * {@code tasks} were made from.
 */
public record Kickoff(
    Supervisor supervisor,
    Caller caller,
    Plan plan,
    List<String> documents,
    List<Task> tasks,
    Proposal terms) {
  /** The field with a bead's issue: its {@code number}, and those that it {@code depends_on}. */
  static final String ISSUE = "github_issue";

  private List<String> objectives() {
    return Stream.concat(
            plan.issues().stream().map(issue -> issue.ref().text()), documents.stream())
        .toList();
  }

  private Set<String> urls() {
    return plan.issues().stream().map(issue -> issue.ref().url()).collect(Collectors.toSet());
  }

  /** The mission that has just these objectives, so that starting it twice starts nothing twice. */
  public Optional<Mission> twin() {
    return Mission.all(supervisor.town(), false).stream()
        .filter(
            mission ->
                mission.supervisor().equals(supervisor)
                    && Set.copyOf(mission.charter().objectives()).equals(Set.copyOf(objectives())))
        .findFirst();
  }

  public Mission start(SlingRequest request, Consumer<String> warn) {
    Rig rig = supervisor.rig();
    Order order = request.toOrder(rig.settings().current(), Instant.now());
    Mission.Charter charter =
        new Mission.Charter(
            objectives(),
            new Mission.Policy(
                order.parallel(),
                order.reviewer() != null,
                terms.autoMerge(),
                new BigDecimal(
                    BigDecimal.valueOf(terms.watchMillis(), 3)
                        .stripTrailingZeros()
                        .toPlainString())));
    String title =
        Stream.concat(
                plan.issues().stream().map(issue -> issue.ref().from(terms.repository())),
                documents.stream())
            .collect(Collectors.joining(", ", "Mission: ", ""));
    Bead epic =
        Bead.create(
                Ids.fresh(rig.board().beads()),
                Printable.line(title, 120),
                caller.name(),
                Instant.now())
            .with("issue_type", IssueType.EPIC)
            .with(Registry.MISSION, charter)
            .with(Proposal.FIELD, terms);
    Set<String> urls = urls();
    rig.board().beads().all().stream()
        .filter(
            old ->
                old.isClosed()
                    && urls.contains(old.text("external_ref"))
                    && PullRequest.of(old).open())
        .forEach(
            old ->
                warn.accept(
                    "an earlier attempt has left "
                        + PullRequest.of(old).url()
                        + " behind. Close that, as this mission opens its own."));
    Sling.Prelude prelude =
        new Sling.Prelude(
            List.of(new Town.Held(supervisor, epic)), transaction -> write(transaction, epic));
    Sling.of(
            supervisor,
            caller,
            request.narrowedTo(prelude.ids(), false),
            new Sling.Manner(Optional.of(supervisor), false, false, Optional.of(prelude)))
        .warnings()
        .forEach(warn);
    return new Mission(supervisor, epic, charter).again();
  }

  private void write(Transaction transaction, Bead epic) {
    requireFree(transaction.beads(), epic);
    transaction.put(epic);
    Map<IssueRef, String> ids = new HashMap<>();
    for (IssueRef ref : plan.outside()) {
      String name =
          ref.repository().host().equals(terms.repository().host()) ? ref.text() : ref.url();
      Bead gate =
          Gates.checked(
              child(transaction, epic, "wait-", ref, name, ids.size()),
              new Step.Gate("gh:issue", name, ""));
      ids.put(
          ref,
          transaction
              .put(
                  gate.with(
                      "title", Printable.line(name + ", outside the mission, must close", 200)))
              .id());
    }
    Set<String> roles =
        supervisor.rig().board().registry().members().stream()
            .map(Member::role)
            .collect(Collectors.toSet());
    for (Issue issue : plan.issues()) {
      Bead bead =
          child(
                  transaction,
                  epic,
                  "",
                  issue.ref(),
                  caller.withoutSecrets(issue.title()),
                  ids.size())
              .with("description", caller.withoutSecrets(issue.description()))
              .with("issue_type", issue.labels().contains("bug") ? "bug" : IssueType.TASK)
              .with("external_ref", issue.ref().url())
              .with(
                  ISSUE,
                  Json.object()
                      .put("number", issue.ref().number())
                      .set("depends_on", Json.tree(issue.dependsOn())))
              // Other labels mean things to a ledger that they do not mean on GitHub.
              .withLabels(
                  issue.labels().stream()
                      .map(label -> roles.contains(label) ? "role:" + label : label)
                      .filter(label -> label.matches("role: ?[\\w-]{1,40}"))
                      .toList())
              .withEdges(
                  issue.needs().stream().filter(ids::containsKey).map(ids::get).toList(),
                  Edge.BLOCKS,
                  transaction.actor(),
                  transaction.now());
      ids.put(issue.ref(), transaction.put(bead).id());
    }
    for (Intake.Taken taken :
        tasks.isEmpty() ? List.<Intake.Taken>of() : Intake.of(tasks, transaction)) {
      if (!transaction.beads().get(taken.beadId()).isClosed()) {
        Edits.reparent(transaction, taken.beadId(), epic.id());
      }
    }
  }

  private Bead child(
      Transaction transaction, Bead epic, String kind, IssueRef ref, String title, int position) {
    String place =
        ref.repository().equals(terms.repository())
            ? ""
            : Pouring.safe(ref.repository().text()) + "-";
    return Bead.create(
            epic.id() + "." + kind + place + ref.number(),
            title,
            transaction.actor(),
            transaction.exactTime().plus(position, ChronoUnit.MICROS))
        .withEdges(List.of(epic.id()), Edge.PARENT_CHILD, transaction.actor(), transaction.now());
  }

  private void requireFree(Beads beads, Bead epic) {
    if (beads.find(epic.id()).isPresent()) {
      throw new Refusal(epic.id() + " has just been taken. Run the command again.");
    }
    Set<String> wanted = urls();
    beads
        .unsettled()
        .filter(
            bead ->
                wanted.contains(bead.text("external_ref"))
                    && Work.of(bead).filter(work -> !work.finished()).isPresent())
        .findFirst()
        .ifPresent(
            bead -> {
              throw new Refusal(
                  "%s is being worked on already, as %s. Leave it out, or stop its mission with `gt mission stop --force`."
                      .formatted(bead.text("external_ref"), bead.id()));
            });
  }
}

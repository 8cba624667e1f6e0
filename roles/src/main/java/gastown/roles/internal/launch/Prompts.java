package gastown.roles.internal.launch;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Link;
import gastown.formulas.internal.Delivery;
import gastown.formulas.internal.molecules.Molecule;
import gastown.text.internal.LastLines;
import gastown.text.internal.Printable;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Setback;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What agents are told: their role, their task, and their unread mail. */
public record Prompts(Rig rig) {
  private static final int OUTPUT_LINES = 100;
  private static final int MAX_MAIL_SHOWN = 10;
  private static final int MAX_STEPS_SHOWN = 40;
  private static final int MAX_REPORTS_LENGTH = 60_000;
  private static final Set<String> ADVISERS = Set.of("deacon", "refinery");

  public Templates templates() {
    return new Templates(rig.layout());
  }

  public String forShift(Role role, Mailbox mailbox, Job job) {
    return templates().render(role.label(), values(mailbox, job)) + mail(mailbox);
  }

  public String forMember(Member member) {
    Mailbox mailbox = member.mailbox(rig.name());
    Map<String, Object> values =
        new HashMap<>(
            Map.of(
                "actor",
                mailbox.address(),
                "name",
                member.name(),
                "nickname",
                member.nickname(),
                "role",
                member.role(),
                "rig",
                placeName(),
                "root",
                rig.layout().root(),
                "target",
                rig.target(rig.settings().current().text(Setting.DEFAULT_BRANCH)).revision()));
    values.put("headquarters", !rig.hasCode());
    values.put("parent", Stream.ofNullable(member.parent()).toList());
    String work =
        rig.board()
            .jobOf(member.name())
            .filter(job -> job.stage() instanceof Stage.Working)
            .map(job -> "\n" + assignment(member, job))
            .orElse("");
    return templates().render(templateOf(member), values) + work + mail(mailbox);
  }

  public String forOverseer() {
    return templates().render("overseer", Map.of("rig", placeName())) + mail(Mailbox.OVERSEER);
  }

  private String placeName() {
    return rig.hasCode() ? rig.name() : "the town " + rig.layout().top();
  }

  public static String templateOf(Member member) {
    return ADVISERS.contains(member.role()) ? member.role() : Role.of(member).label();
  }

  String assignment(Member member, Job job) {
    return templates().render("assignment", values(member.mailbox(rig.name()), job));
  }

  public boolean hasHandoff(Mailbox mailbox) {
    return rig.board().registry().unread(mailbox).stream().anyMatch(Message::isHandoff);
  }

  /** The part of the unread mail that a prompt has room for. */
  public static List<Message> shown(List<Message> unread) {
    return unread.stream()
        .sorted(Comparator.comparing(message -> !message.isHandoff()))
        .limit(MAX_MAIL_SHOWN)
        .toList();
  }

  private String mail(Mailbox mailbox) {
    List<Message> unread = rig.board().registry().unread(mailbox);
    if (unread.isEmpty()) {
      return "";
    }
    List<Message> shown = shown(unread);

    return "\n"
        + templates()
            .render(
                "mail",
                Map.of(
                    "count",
                    unread.size(),
                    "mail",
                    Wording.inFull(shown),
                    "handoff",
                    hasHandoff(mailbox)));
  }

  private String lastOutput(Job job, Setback setback) {
    return switch (setback.kind()) {
      case AGENT ->
          Transcripts.archived(Shift.log(rig.layout(), job.id(), setback.run(), Role.POLECAT));
      case CHECKS ->
          Transcripts.archived(Shift.log(rig.layout(), job.id(), setback.run(), Role.REFINERY));
      case REVIEW, CONFLICT, PULL_REQUEST -> "";
    };
  }

  private Map<String, Object> values(Mailbox mailbox, Job job) {
    Settings settings = rig.settings().current();
    Work work = job.work();
    Map<String, Object> values = new HashMap<>();
    values.put("actor", mailbox.address());
    values.put("id", job.id());
    StringBuilder task = new StringBuilder(task(job.bead()));
    section(task, "## From whoever slung it\n\n", requireNonNullElse(work.order().note(), ""));
    Beads beads = rig.board().beads();
    section(task, "## Reports of the steps before this\n\n", reportsBefore(beads, job.bead()));
    values.put("task", task.toString());
    Delivery delivery = Delivery.of(job.bead());
    values.put("onlyReport", delivery == Delivery.REPORT);
    values.put("either", delivery == Delivery.EITHER);
    values.put("reportFile", rig.layout().reportOf(job.bead()).toString());
    values.put(
        "molecule", Molecule.heldBy(beads, job.bead()).map(Prompts::checklist).stream().toList());
    values.put("target", rig.target(work.order().target()).revision());
    values.put("branch", work.occupiedSeat().branch());
    values.put("attempt", work.attempt());
    values.put("maxAttempts", settings.count(Setting.MAX_ATTEMPTS));
    values.put("commands", List.copyOf(settings.checks().values()));
    Setback setback = work.setback();
    if (setback != null) {
      String end =
          LastLines.of(lastOutput(job, setback), OUTPUT_LINES).stream()
              .map(line -> "    | " + line.substring(0, Math.min(line.length(), 500)))
              .collect(Collectors.joining("\n"));
      values.put(
          "setback",
          Map.of(
              "reason",
              setback.reason(),
              "conflict",
              setback.kind() == Setback.Kind.CONFLICT,
              "checks",
              setback.kind() == Setback.Kind.CHECKS,
              "output",
              end.isEmpty() ? List.of() : List.of(end)));
    }
    return values;
  }

  /** Its own prerequisites' share one limit; `bd show` has each in full. */
  private static String reportsBefore(Beads beads, Bead bead) {
    List<Bead> reporters =
        Link.down(beads, bead).stream()
            .filter(link -> link.edge().blocks())
            .map(Link::other)
            .filter(
                other ->
                    Work.of(other)
                        .filter(work -> work.stage() instanceof Stage.Reported)
                        .isPresent())
            .toList();
    return reporters.stream()
        .map(
            other -> {
              String text = other.text("notes");
              int room = MAX_REPORTS_LENGTH / reporters.size();
              return "### %s: %s\n\n%s"
                  .formatted(
                      other.id(),
                      Printable.line(other.title()),
                      text.length() <= room
                          ? text
                          : text.substring(0, room)
                              + "\n… `bd show "
                              + other.id()
                              + "` has the rest.");
            })
        .collect(Collectors.joining("\n\n"));
  }

  /** The steps around the one to do now, and that one in full. */
  public static String checklist(Molecule molecule) {
    Optional<Bead> next = molecule.ready().stream().findFirst();
    int first = Math.max(0, next.map(molecule.steps()::indexOf).orElse(0) - MAX_STEPS_SHOWN / 4);
    String list =
        molecule.steps().stream()
            .skip(first)
            .limit(MAX_STEPS_SHOWN)
            .map(
                step ->
                    "- [%s] %s: %s"
                        .formatted(
                            step.isSettled() ? "x" : " ", step.id(), Printable.line(step.title())))
            .collect(Collectors.joining("\n"));
    return "%d of the %d steps of %s are done.\n\n%s\n\n%s"
        .formatted(
            molecule.done(),
            molecule.steps().size(),
            molecule.root().id(),
            list,
            next.map(Prompts::step)
                .orElse(
                    molecule.open().isEmpty()
                        ? "No step is left."
                        : "The open steps wait for "
                            + String.join(", ", molecule.awaited())
                            + "."));
  }

  public static String step(Bead step) {
    return task(step).replaceFirst("^# Task", "## Now step").strip();
  }

  private static String task(Bead bead) {
    StringBuilder text = new StringBuilder("# Task " + bead.id() + ": " + bead.title() + "\n");
    section(text, "", bead.text("description"));
    section(text, "## Design\n\n", bead.text("design"));
    section(text, "## Acceptance criteria\n\n", bead.text("acceptance_criteria"));
    section(text, "## Notes\n\n", bead.text("notes"));
    Stream<String> labels =
        bead.labels().isEmpty()
            ? Stream.empty()
            : Stream.of("- labels: " + String.join(", ", bead.labels()));
    Stream<String> extras =
        bead.json("metadata")
            .propertyStream()
            .map(
                field ->
                    "- "
                        + field.getKey()
                        + ": "
                        + (field.getValue().isValueNode()
                            ? field.getValue().asText()
                            : field.getValue()));
    section(
        text, "## Details\n\n", Stream.concat(extras, labels).collect(Collectors.joining("\n")));

    return text.toString();
  }

  private static void section(StringBuilder text, String heading, String body) {
    if (!body.isBlank()) {
      text.append('\n').append(heading).append(body.stripTrailing()).append('\n');
    }
  }
}

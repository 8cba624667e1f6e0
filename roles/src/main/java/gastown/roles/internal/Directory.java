package gastown.roles.internal;

import gastown.beads.internal.Bead;
import gastown.beads.internal.Ids;
import gastown.roles.internal.launch.Role;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Cadence;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.work.Board;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Seat;
import gastown.town.internal.work.Stage;
import gastown.town.internal.work.Work;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds out whom, in one rig, a person or an agent means. */
public record Directory(Rig rig) {
  private static final List<String> PATROLS = List.of("witness", "refinery");

  public Addressee find(String typed) {
    return agent(typed).or(() -> bead(typed)).orElseThrow(() -> unknown(typed));
  }

  /** Nothing for a bead's id. */
  public Optional<Addressee> agent(String typed) {
    Board board = rig.board();
    String rigName = rig.name();
    String path = typed.strip().toLowerCase(Locale.ROOT).replaceFirst("/$", "");
    String local =
        path.startsWith(rigName + "/")
            ? path.substring(rigName.length() + 1)
            : path.replaceFirst("^[^/]+/(?=mayor$)", "");
    String name = local.replaceFirst("^(polecats|crew)/", "");
    return board
        .registry()
        .member(name)
        .or(
            () ->
                board.registry().members().stream()
                    .filter(member -> member.nickname().equalsIgnoreCase(name))
                    .findFirst())
        .map(member -> Addressee.of(member, rigName))
        .or(() -> fixed(name))
        .or(
            () ->
                Optional.of(name)
                    .filter(any -> name.matches("errand-\\d+"))
                    .map(
                        any ->
                            new Addressee(
                                name,
                                new Mailbox(rigName + "/" + name, ""),
                                Optional.of(Role.SEANCE),
                                Optional.empty())))
        .or(
            () ->
                name.startsWith("polecat-") || name.endsWith("-review")
                    ? seated(board, name)
                    : Optional.empty());
  }

  private Optional<Addressee> fixed(String name) {
    if (name.matches("(deacon/dogs/|dog-)[\\w.-]+")) {
      String plugin = name.replaceFirst("^(deacon/dogs/|dog-)", "");
      return Optional.of(
              new Addressee(
                  "dog-" + plugin,
                  new Mailbox("deacon/dogs/" + plugin, ""),
                  Optional.of(Role.DOG),
                  Optional.empty()))
          .filter(any -> Cadence.in(rig.lastBoard().beads(), "plugin " + plugin).isPresent());
    }
    return switch (name) {
      case "overseer", "@overseer", "human" ->
          Optional.of(Addressee.withoutSession("overseer", Mailbox.OVERSEER.address()));
      case "deacon" -> Optional.of(Addressee.withoutSession(name, "deacon/"));
      // Mail may be left for a mayor that has never been started.
      case Member.MAYOR ->
          Optional.of(
              new Addressee(
                  name, new Mailbox("mayor/", ""), Optional.of(Role.MAYOR), Optional.empty()));
      default ->
          Optional.of(name)
              .filter(PATROLS::contains)
              .map(any -> Addressee.withoutSession(name, rig.name() + "/" + name));
    };
  }

  private Optional<Addressee> seated(Board board, String name) {
    return board.jobs().stream()
        .filter(job -> job.work().seat() != null)
        .flatMap(job -> Stream.of(writer(job.id(), Optional.of(job.work())), reviewer(job)))
        .filter(found -> found.name().equals(name))
        .findFirst()
        .or(() -> lastSeated(board, name));
  }

  /** A name that nobody has just now stands for its last bead. */
  private Optional<Addressee> lastSeated(Board board, String name) {
    String address = Seat.address(rig.name(), name.replaceFirst("-review$", ""));
    return board.beads().all().stream()
        .filter(bead -> bead.assignee().equals(address) && Work.of(bead).isPresent())
        .max(Comparator.comparing(Bead::updatedAt))
        .map(bead -> writer(bead.id(), Work.of(bead)));
  }

  private Optional<Addressee> bead(String typed) {
    Bead bead;
    try {
      bead = Ids.forWriting(rig.board().beads(), typed);
    } catch (Refusal e) {
      return Optional.empty();
    }
    Optional<Work> work = Work.of(bead);
    if (work.isEmpty()) {
      throw new Refusal(
          "No agent has worked on " + bead.id() + " yet. `gt status` shows what is running.");
    }
    return Optional.of(
            work.get().stage() instanceof Stage.InReview
                ? reviewer(new Job(bead, work.get()))
                : writer(bead.id(), work))
        .map(found -> found.namedBy(bead.id()));
  }

  private Addressee writer(String beadId, Optional<Work> work) {
    Optional<String> seat = work.map(Work::seat).map(Seat::polecat);
    return work.flatMap(
            found -> found.member().or(() -> Optional.ofNullable(found.order().assignee())))
        .flatMap(rig.board().registry()::member)
        .map(member -> Addressee.of(member, rig.name()))
        .orElseGet(
            () ->
                new Addressee(
                    seat.orElse(beadId),
                    new Mailbox(Seat.address(rig.name(), seat.orElse("")), beadId),
                    Optional.of(Role.POLECAT),
                    Optional.empty()));
  }

  private Addressee reviewer(Job job) {
    return new Addressee(
        job.work().occupiedSeat().reviewWorktree(),
        new Mailbox(Role.WITNESS.address(rig.name()), job.id()),
        Optional.of(Role.WITNESS),
        Optional.empty());
  }

  /** The agents that run, or are about to. */
  Stream<Addressee> active() {
    Board board = rig.board();
    return Stream.concat(
            board.registry().members().stream().map(member -> Addressee.of(member, rig.name())),
            board.jobs().stream()
                .filter(job -> job.work().seat() != null)
                .flatMap(
                    job -> Stream.of(writer(job.id(), Optional.of(job.work())), reviewer(job))))
        .filter(agent -> agent.isExpected(board));
  }

  private Refusal unknown(String typed) {

    List<String> known =
        Stream.of(
                Stream.of("overseer", Member.MAYOR),
                rig.board().registry().members().stream().map(Member::name),
                rig.board().registry().groups().stream().map(group -> "group:" + group.name()),
                active().map(Addressee::name))
            .flatMap(names -> names)
            .distinct()
            .toList();
    String name = typed.replaceFirst("/$", "").replaceFirst(".*/", "");
    return new Refusal(
        "'%s' is no agent, group or bead of %s.%s Known: %s."
            .formatted(
                typed,
                rig.name(),
                Suggestions.didYouMean(name, known),
                String.join(", ", known.subList(0, Math.min(known.size(), 20)))));
  }
}

package gastown.roles.internal.launch;

import gastown.git.internal.Git;
import gastown.roles.internal.logbook.Stint;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Preset;
import gastown.text.internal.Printable;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import gastown.town.internal.work.Stage;
import gastown.town.internal.worktrees.TargetBranch;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Starts a named agent's session, and hands it its work. */
public record MemberStarts(Launcher launcher, Sponsors sponsors, Prompts prompts) {
  public static String subject(String name) {
    return "@" + name;
  }

  /** What a session's {@link Presence#BRIEFED} label says once it knows of this run. */
  public static String briefing(Job job) {
    return job.id() + " " + job.work().run();
  }

  public void start(Member member) {
    Rig rig = launcher.rig();
    Settings settings = rig.settings().current();
    Agent agent = settings.agent(member.cli());
    Mailbox mailbox = member.mailbox(rig.name());
    Sponsor sponsor = sponsors.of(subject(member.name()));
    Optional<Job> job =
        rig.board().jobOf(member.name()).filter(found -> found.stage() instanceof Stage.Working);
    Path worktree =
        job.isPresent()
            ? checkOut(member, job.get())
            : home(rig, member, sponsor.git(rig.layout().root(), mailbox.address()));
    String topic = member.term().topic();
    launcher.start(
        new Launch(
            launcher.sessionId(subject(member.name()) + "/" + member.term().number()),
            Role.of(member),
            mailbox,
            subject(member.name()),
            new Settings.Casting(agent, Optional.ofNullable(member.model())),
            true,
            sponsor,
            worktree,
            new Launch.Opening(
                topic.equals("handoff") ? "self" : "human",
                topic,
                prompts.forMember(member),
                promptFile(member),
                ""),
            log(rig.layout(), member.name()),
            agent instanceof Preset preset ? earlier(member, preset) : Optional.empty(),
            member.isMayor() ? Map.of() : Map.of("GT_CREW", member.name()),
            Map.of(
                Presence.MEMBER,
                member.name(),
                Presence.TERM,
                Integer.toString(member.term().number()),
                Presence.ASSIGNED,
                job.map(MemberStarts::briefing).orElse(""),
                Presence.BRIEFED,
                job.map(MemberStarts::briefing).orElse(""))));
  }

  /** Where the agent is when it has no task. It is made if it is not there. */
  public static Path home(Rig rig, Member member, Git git) {
    Path path = place(rig, member);
    if (!rig.hasCode()) {
      path.toFile().mkdirs();
      return path;
    }
    Settings settings = rig.settings().current();
    TargetBranch target = rig.target(settings.text(Setting.DEFAULT_BRANCH));
    String tip = target.tip();
    return member.role().equals(Member.CREW)
        ? rig.seating()
            .onOwnBranch(
                git, member.worktree(), "crew/" + member.name(), target, settings.furnishing())
        : rig.seating().lasting(git, member.worktree(), tip, settings.furnishing());
  }

  /** The headquarters has no code, so its agents have plain folders. */
  public static Path place(Rig rig, Member member) {
    return rig.hasCode()
        ? rig.worktrees().path(member.worktree())
        : rig.layout().top().resolve(member.isMayor() ? "mayor" : "deacon");
  }

  /** Its own last conversation; or, the first time, a fork of its parent's. */
  private Optional<Launch.From> earlier(Member member, Preset preset) {
    Rig rig = launcher.rig();
    Function<Member, Optional<Stint>> last =
        owner ->
            launcher
                .logbook()
                .lastConversation(owner.mailbox(rig.name()).address())
                .filter(stint -> stint.who().agent().equals(preset.name()));
    Instant freshSince = Instant.parse(member.term().freshSince()).truncatedTo(ChronoUnit.MILLIS);
    return last.apply(member)
        .filter(stint -> preset.canResume() && !stint.started().isBefore(freshSince))
        .map(stint -> new Launch.From(stint, false))
        .or(
            () ->
                Optional.ofNullable(member.parent())
                    .filter(any -> member.term().number() == 1 && preset.canFork())
                    .flatMap(rig.board().registry()::member)
                    .flatMap(last)
                    .map(stint -> new Launch.From(stint, true)));
  }

  /** Puts the running agent on the job's branch, and tells it. */
  public void brief(Member member, Job job, Presence presence) {
    Rig rig = launcher.rig();
    checkOut(member, job);
    launcher.host().label(presence.id(), Presence.ASSIGNED, briefing(job));
    String task = prompts.assignment(member, job);
    Transcripts.write(promptFile(member), task);
    String line =
        "%s %s: %s. Run gt prime for the task, and gt done when it is finished."
            .formatted(
                job.id(),
                job.work().setback() == null ? "is yours" : "has come back to you",
                Printable.line(job.bead().title()));
    Letter letter =
        Letter.nudge(
            new Mailbox("mayor/", ""), line, task.length() < Letter.MAX_NUDGE_LENGTH ? task : "");
    rig.ledger()
        .write(
            Member.MAYOR,
            transaction ->
                Message.send(
                    transaction,
                    rig.id(),
                    letter,
                    member.mailbox(rig.name()),
                    Message.Sending.PLAIN));
    // Last, so that a kill in between repeats the nudge, and does not lose it.
    launcher.host().label(presence.id(), Presence.BRIEFED, briefing(job));
  }

  private Path checkOut(Member member, Job job) {
    Rig rig = launcher.rig();

    Git git =
        sponsors
            .of(job.work().order().sling())
            .git(rig.layout().root(), member.mailbox(rig.name()).address());
    if (member.role().equals(Member.CREW)) {
      rig.seating().requireUndisturbed(git, job.work().occupiedSeat());
    }
    return rig.seating()
        .take(
            git,
            job.id(),
            job.work().occupiedSeat(),
            rig.settings().current().furnishing(),
            rig::fateOf);
  }

  private Path promptFile(Member member) {
    return launcher.rig().layout().logsOfAgent(member.name()).resolve("prompt.md");
  }

  public static Path log(Layout layout, String name) {
    return layout.logsOfAgent(name).resolve("session.log");
  }
}

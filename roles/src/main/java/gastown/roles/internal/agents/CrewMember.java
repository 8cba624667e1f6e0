package gastown.roles.internal.agents;

import gastown.git.internal.Git;
import gastown.git.internal.GitFolder;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Directory;
import gastown.roles.internal.Polecat;
import gastown.roles.internal.SlingPart;
import gastown.roles.internal.Unsling;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Job;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A named agent's worktree, which stays until a person removes it. One made by {@code gt crew add}
 * is on a branch of its own, for a person to work in with or without its agent.
 */
public record CrewMember(Supervisor supervisor, Member member) {
  public static List<CrewMember> all(Supervisor supervisor) {
    return supervisor.rig().board().registry().members().stream()
        .filter(member -> !member.isMayor())
        .map(member -> new CrewMember(supervisor, member))
        .toList();
  }

  public static CrewMember named(Supervisor supervisor, String typed) {
    List<CrewMember> all = all(supervisor);
    Optional<String> name = new Directory(supervisor.rig()).agent(typed).map(Addressee::name);
    return all.stream()
        .filter(crew -> name.equals(Optional.of(crew.member.name())))
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal(
                    "there is no crew member '%s'.%s `gt crew list` shows them, and `gt crew add NAME` makes one."
                        .formatted(
                            typed,
                            Suggestions.didYouMean(
                                typed, all.stream().map(crew -> crew.member.name()).toList()))));
  }

  /** Starts no agent. Safe to repeat. */
  public static CrewMember add(Supervisor supervisor, Caller caller, String name) {
    caller.requirePersonOrMayor("add a crew member");
    Rig rig = supervisor.rig();
    if (name.equalsIgnoreCase(Member.MAYOR)) {
      throw new Refusal("the mayor is no crew member. Choose another name.");
    }
    Optional<Member> before = rig.board().registry().member(name.toLowerCase(Locale.ROOT));
    Member member =
        before.orElseGet(
            () ->
                new Spawn(
                        name,
                        Optional.of(Member.CREW),
                        Optional.empty(),
                        Optional.empty(),
                        usualAgent(rig)
                            .or(() -> Optional.of(Settings.DEFAULTS.text(Setting.DEFAULT_AGENT))),
                        Optional.empty())
                    .described(rig, before)
                    .stopped(null));
    Sponsor sponsor = caller.sponsorIn(rig);
    var unused = SlingPart.fetch(rig, sponsor);
    MemberStarts.home(rig, member, sponsor.git(rig.layout().root(), sponsor.identity().name()));
    rig.change(
        caller.mailbox().address(),
        transaction ->
            Member.in(transaction.beads(), member.name())
                .orElse(member)
                .put(transaction, rig.id()));
    return new CrewMember(supervisor, member);
  }

  public Path path() {
    return MemberStarts.place(supervisor.rig(), member);
  }

  public Optional<String> branch() {
    return GitFolder.at(path()).flatMap(GitFolder::branch);
  }

  public Addressee addressee() {
    return new Directory(supervisor.rig()).find(member.name());
  }

  public boolean hasSession() {
    return addressee().liveSession(supervisor).isPresent();
  }

  public Polecat.GitState gitState() {
    return new Polecat(
            supervisor,
            member.worktree(),
            supervisor.rig().board().jobOf(member.name()),
            Optional.empty())
        .gitState();
  }

  /** Nothing if that is the shell agent, which cannot be talked to. */
  private static Optional<String> usualAgent(Rig rig) {
    Settings settings = rig.settings().current();
    return Optional.of(settings.agentOf(Member.CREW).orElse(settings.text(Setting.DEFAULT_AGENT)))
        .filter(name -> !(settings.agent(name) instanceof Shell));
  }

  /** One that has never run gets the agent that the settings name now. */
  public Member start(Caller caller, Optional<String> asked) {
    boolean first = member.role().equals(Member.CREW) && member.term().number() == 1;
    Optional<String> cli = first ? asked.or(() -> usualAgent(supervisor.rig())) : asked;
    return new Spawn(
            member.name(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            cli,
            Optional.empty())
        .carryOut(supervisor, caller);
  }

  private List<Job> jobs() {
    return supervisor.rig().board().jobs().stream()
        .filter(
            job ->
                job.work().member().equals(Optional.of(member.name()))
                    || member.name().equals(job.work().order().assignee()))
        .toList();
  }

  /** Changes nothing. */
  public void requireRemovable(Caller caller, boolean force) {
    caller.requirePerson("remove a crew member");
    if (!force && (member.intent().needsSession() || !jobs().isEmpty() || !gitState().clean())) {
      throw new Refusal(
          "%s is running, has a bead, or has work in %s that has not landed. Add --force to stop it, save that, and remove it."
              .formatted(member.name(), path()));
    }
    supervisor.rig().seating().requireSavable(supervisor.sponsors().anyGit(), member.worktree());
  }

  /** What has not landed is saved first. With {@code purge}, its own branch and its mail go too. */
  public void remove(Caller caller, boolean purge) {
    Rig rig = supervisor.rig();
    Git git = supervisor.sponsors().anyGit();
    jobs().forEach(job -> Unsling.of(supervisor, caller, job, false));
    Lifecycle.kill(supervisor, caller, addressee());
    rig.seating().retire(git, member.worktree(), rig::fateOf);
    String own = "crew/" + member.name();
    rig.history()
        .tip(own)
        .filter(
            commit ->
                purge
                    || rig.target(rig.settings().forShowing().text(Setting.DEFAULT_BRANCH))
                        .has(commit))
        .ifPresent(commit -> rig.worktrees().dropBranch(git, own, commit));
    List<Message> mail =
        purge ? rig.board().registry().inbox(member.mailbox(rig.name())) : List.of();
    rig.change(
        caller.mailbox().address(),
        transaction -> {
          mail.forEach(message -> message.archive(transaction));
          member.remove(transaction);
        });
  }
}

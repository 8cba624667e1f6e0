package gastown.roles.internal.agents;

import gastown.roles.internal.Caller;
import gastown.roles.internal.Directory;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Nicknames;
import gastown.town.internal.settings.Settings;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** What {@code gt spawn} or {@code gt mayor start} asks for. What is left out stays as it was. */
public record Spawn(
    String name,
    Optional<String> role,
    Optional<String> nickname,
    Optional<String> parent,
    Optional<String> cli,
    Optional<String> model) {
  private static final Pattern NAME = Pattern.compile("[a-z0-9][a-z0-9_-]{0,39}");
  private static final Pattern RESERVED =
      Pattern.compile(
          "overseer|human|deacon|witness|refinery|crew|polecats?(-.*)?|errand-.*|dog-.*|.*-review");

  public static Spawn ofMayor(Optional<String> cli, Optional<String> model) {
    return new Spawn(
        Member.MAYOR, Optional.empty(), Optional.empty(), Optional.empty(), cli, model);
  }

  /** Starts the agent, unless it runs as asked already, and returns when it does. */
  public Member carryOut(Supervisor supervisor, Caller caller) {
    caller.requirePersonOrMayor("start an agent");
    Rig rig = supervisor.rig();
    Optional<Member> before = rig.board().registry().member(name.toLowerCase(Locale.ROOT));
    Member asked = described(rig, before);
    if (before.filter(old -> old.intent().needsSession() && !old.equals(asked)).isPresent()) {
      throw new Refusal(
          "%s is running already, and differs from this. Stop it first with `gt kill %1$s`."
              .formatted(asked.name()));
    }
    return Lifecycle.start(supervisor, caller, asked);
  }

  /** The agent as it would be, with the intent and the term that it has now. */
  Member described(Rig rig, Optional<Member> before) {
    String plain = checkedName(rig);
    boolean mayor = plain.equals(Member.MAYOR);
    Optional<Member> elder = parent.map(typed -> Lifecycle.memberAt(rig, typed));
    if (elder.filter(found -> found.name().equals(plain)).isPresent()) {
      throw new Refusal(plain + " cannot be its own parent. Name another, or leave --parent out.");
    }
    Optional<Member> unchanged =
        before.filter(old -> cli.isEmpty() || cli.get().equalsIgnoreCase(old.cli()));
    Settings.Casting casting =
        rig.settings()
            .current()
            .cast(
                mayor ? "mayor" : "crew",
                cli.or(() -> before.or(() -> elder).map(Member::cli)),
                model.or(() -> unchanged.map(Member::model)));
    if (casting.agent() instanceof Shell) {
      throw new Refusal("the shell agent only runs beads' commands. Name another agent.");
    }
    UUID id = before.map(old -> UUID.fromString(old.id())).orElseGet(UUID::randomUUID);
    Instant now = Instant.now();
    return new Member(
        id.toString(),
        plain,
        nickname
            .map(typed -> checkedNickname(rig, plain, typed))
            .or(() -> before.map(Member::nickname))
            .orElseGet(() -> Nicknames.of(id, free -> new Directory(rig).agent(free).isPresent())),
        role.map(Spawn::checkedRole)
            .or(() -> before.map(Member::role))
            .orElse(mayor ? Member.MAYOR : Member.WORKER),
        casting.agent().name(),
        casting.model().orElse(null),
        elder.map(Member::name).or(() -> before.map(Member::parent)).orElse(null),
        before.map(Member::createdAt).orElse(now.toString()),
        before.map(Member::intent).orElse(Member.Intent.RUN),
        before.map(Member::term).orElse(Member.Term.first(now)));
  }

  private String checkedName(Rig rig) {
    String plain = name.toLowerCase(Locale.ROOT);
    if (!NAME.matcher(plain).matches() || RESERVED.matcher(plain).matches()) {
      throw new Refusal(
          "an agent cannot be named '%s'. Use up to 40 letters, digits, '-' and '_', and no name that the town's own roles use."
              .formatted(name));
    }
    if (plain.equals(rig.name())
        || rig.board().beads().find(plain).isPresent()
        || new Directory(rig)
            .agent(plain)
            .filter(other -> !other.name().equals(plain))
            .isPresent()) {
      throw new Refusal(
          "'"
              + name
              + "' stands for the rig, a bead or another agent already. Choose another name.");
    }
    return plain;
  }

  private static String checkedNickname(Rig rig, String name, String typed) {
    String nickname = typed.strip();
    if (!nickname.matches("[^\\p{Cc}/@:]{1,60}")) {
      throw new Refusal("a nickname has 1 to 60 characters, and no '/', '@' or ':'.");
    }
    if (new Directory(rig)
        .agent(nickname)
        .filter(other -> !other.name().equals(name))
        .isPresent()) {
      throw new Refusal(
          "'" + nickname + "' stands for another agent already. Choose another nickname.");
    }
    return nickname;
  }

  private static String checkedRole(String typed) {
    String role = typed.strip().toLowerCase(Locale.ROOT);
    if (!NAME.matcher(role).matches()) {
      throw new Refusal(
          "'"
              + typed
              + "' is not a role. Use one word, such as worker, reviewer, researcher, architect, tester or devops.");
    }
    return role;
  }
}

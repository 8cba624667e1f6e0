package gastown.roles.internal.launch;

import gastown.town.internal.post.Member;
import java.util.Locale;

/** What a session is for. */
public enum Role {
  POLECAT,
  WITNESS,
  REFINERY,
  MAYOR,
  /** A named agent. */
  CREW,
  /** One run of a plugin. */
  DOG,
  /** A fork of an earlier session, which answers questions. */
  SEANCE;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Role of(Member member) {
    return member.isMayor() ? MAYOR : CREW;
  }

  /** The address of a role that a rig has once. */
  public String address(String rig) {
    return this == MAYOR ? "mayor/" : rig + "/" + label();
  }
}

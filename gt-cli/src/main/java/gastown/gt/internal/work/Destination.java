package gastown.gt.internal.work;

import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.agents.CrewMember;
import gastown.roles.internal.agents.Lifecycle;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.Suggestions;
import gastown.town.internal.post.Member;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The words of a sling, sorted into its beads and the rig or named agent at their end. */
record Destination(List<String> beads, Optional<Supervisor> rig, Optional<Member> assignee) {
  private static final Pattern CREW_ADDRESS = Pattern.compile("([^/]+)/crew/([^/]+)/?");

  /**
   * {@code hasWork} says that something other than the words names work. With {@code create}, a
   * missing crew member is added.
   */
  static Destination of(
      GtCall call, List<String> words, boolean hasWork, Optional<String> crew, boolean create) {
    if (words.isEmpty() && !hasWork) {
      throw new Refusal(
          "nothing to sling. Name beads, or give --backlog FILE, --ready or --goal TEXT.");
    }
    Optional<String> last =
        words.stream()
            .skip(Math.max(hasWork ? 0 : 1, words.size() - 1))
            .findFirst()
            .filter(word -> call.town().find(word).isEmpty());
    Optional<Supervisor> rig = last.flatMap(call.town()::findRig);
    Optional<String> agent =
        last.filter(
            word ->
                rig.isEmpty() && (word.contains("/") || call.locator().agent(word).isPresent()));
    if (agent.isPresent() && crew.isPresent()) {
      throw new Refusal(
          "--crew and '" + agent.get() + "' both say who gets the work. Leave one out.");
    }
    if (rig.isEmpty() && agent.isEmpty()) {
      last.ifPresent(word -> requireBead(call, word));
    }
    List<String> beads =
        words.subList(0, words.size() - (rig.isPresent() || agent.isPresent() ? 1 : 0));
    Optional<String> address =
        agent.or(
            () ->
                crew.map(
                    name ->
                        rig.or(() -> beads.stream().findFirst().map(call.locator()::ofBead))
                                .map(call::in)
                                .orElse(call)
                                .inRig(null)
                                .rig()
                                .name()
                            + "/crew/"
                            + name));
    return address
        .map(typed -> toAgent(call.about(typed), beads, typed, create))
        .orElse(new Destination(beads, rig, Optional.empty()));
  }

  private static Destination toAgent(
      GtCall call, List<String> beads, String typed, boolean create) {
    Matcher crew = CREW_ADDRESS.matcher(typed);
    if (create && crew.matches() && call.locator().agent(typed).isEmpty()) {
      CrewMember.add(call.town().rig(crew.group(1)), call.caller(), crew.group(2))
          .start(call.caller(), Optional.empty());
    }
    if (typed.matches("(?i)" + Pattern.quote(call.rig().name()) + "/polecats/?")) {
      return new Destination(beads, Optional.of(call.supervisor()), Optional.empty());
    }
    Member member = Lifecycle.memberAt(call.rig(), typed);
    if (member.intent() != Member.Intent.RUN) {
      call.console()
          .warn(
              "%s is %s, so the work waits for `gt resume %1$s`."
                  .formatted(member.name(), member.intent().label()));
    }
    if (!call.rig().hasCode()) {
      throw new Refusal(
          member.name()
              + " hands work out or advises, and does none. Name a rig instead, or use --goal.");
    }
    return new Destination(beads, Optional.of(call.supervisor()), Optional.of(member));
  }

  /** The last word may have been meant for a rig or an agent. */
  private static void requireBead(GtCall call, String word) {
    try {
      var unused = call.locator().bead(word);
    } catch (Refusal e) {
      List<String> names =
          call.town().rigs().stream()
              .map(Supervisor::rig)
              .flatMap(
                  rig ->
                      Stream.concat(
                          Stream.of(rig.name()),
                          rig.lastBoard().registry().members().stream().map(Member::name)))
              .toList();
      throw new Refusal(
          Failures.describe(e)
              + " Nor is it a named agent or a rig."
              + Suggestions.didYouMean(word, names));
    }
  }
}

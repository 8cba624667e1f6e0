package gastown.roles.internal;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Beads;
import gastown.git.internal.Git;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.work.Order;
import gastown.town.internal.work.Proposal;
import gastown.town.internal.work.Repository;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Decides whether work lands on its branch or through a pull request. {@code usual} is what the
 * settings ask for.
 */
public record Landings(Rig rig, Optional<Proposal> usual) {
  public static boolean areByPullRequest(Settings settings) {
    return settings.text(Setting.LAND).equals("pull_request");
  }

  public static Landings of(Rig rig, Map<String, String> environment) {
    Settings settings = rig.settings().current();
    return new Landings(
        rig,
        Optional.of(settings)
            .filter(Landings::areByPullRequest)
            .map(
                any ->
                    new Proposal(
                        requireRepository(rig, environment),
                        "",
                        settings.flag(Setting.AUTO_MERGE),
                        settings.time(Setting.WATCH_INTERVAL).toMillis())));
  }

  /** The rig's repository on GitHub, by the settings or else by its remote. */
  public static Optional<Repository> repositoryOf(Rig rig, Map<String, String> environment) {
    return Optional.of(rig.settings().current().text(Setting.GITHUB_REPOSITORY))
        .filter(text -> !text.isEmpty())
        .map(text -> Repository.parse(text, Repository.GITHUB))
        .or(
            () ->
                new Git(rig.layout().root(), environment)
                    .config("remote.origin.url")
                    .flatMap(Repository::at));
  }

  public static Repository requireRepository(Rig rig, Map<String, String> environment) {
    return repositoryOf(rig, environment)
        .orElseThrow(
            () ->
                new Refusal(
                    "%s has no remote 'origin' that names a GitHub repository. Add one, or run `gt config set github.repository OWNER/NAME`."
                        .formatted(rig.name())));
  }

  /**
   * A mission's task keeps the mission's terms whoever slings it, and its branch unless another was
   * {@code chosen}.
   */
  public Order aimed(Beads beads, List<String> parents, Order order, boolean chosen) {
    boolean internal =
        rig.board().registry().integrations().stream()
            .anyMatch(epic -> epic.branch().equals(order.target()));
    if (rig.origin().isEmpty() && rig.target(order.target()).origin().isPresent()) {
      throw new Refusal(
          "'%s' is the remote's branch. Leave out 'origin/'; with merge_queue.land set to pull_request, work goes there."
              .formatted(order.target()));
    }
    return parents.stream()
        .flatMap(id -> beads.find(id).flatMap(Proposal::of).stream())
        .findFirst()
        .map(own -> chosen ? own.onto(order.target()) : own)
        .or(() -> usual.map(terms -> terms.onto(order.target())))
        .filter(any -> !internal)
        .map(
            terms ->
                order
                    .between(
                        requireNonNullElse(order.from(), rig.remoteName(terms.base())),
                        rig.remoteName(terms.base()))
                    .through(terms))
        .orElse(order);
  }
}

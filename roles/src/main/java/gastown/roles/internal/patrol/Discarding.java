package gastown.roles.internal.patrol;

import gastown.text.internal.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Has worktrees removed that would otherwise be kept for another bead. */
public final class Discarding {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private Discarding() {}

  /**
   * Returns when the worktrees, which {@code release} frees of their work, have been saved and
   * removed.
   */
  public static void of(Supervisor supervisor, Set<String> worktrees, Runnable release) {
    supervisor.discarded().addAll(worktrees);
    try {
      release.run();
      Function<Scene, List<String>> left =
          scene ->
              worktrees.stream()
                  .filter(scene.worktrees()::contains)
                  .map(Scene::worktreeKey)
                  .toList();
      supervisor.await(
          seen -> seen.scene().stuck().keySet().containsAll(left.apply(seen.scene())), PATIENCE);
      Scene last = supervisor.outlook().scene();
      left.apply(last).stream()
          .findFirst()
          .ifPresent(
              key -> {
                throw new Refusal(
                    "the "
                        + key
                        + " stays as it is: "
                        + last.stuck().getOrDefault(key, "its agent has not ended yet"));
              });
    } finally {
      supervisor.discarded().removeAll(worktrees);
    }
  }
}

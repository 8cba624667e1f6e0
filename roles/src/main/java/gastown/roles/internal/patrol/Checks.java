package gastown.roles.internal.patrol;

import static java.util.Objects.requireNonNull;

import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Shift;
import gastown.roles.internal.launch.Sponsor;
import gastown.sessions.internal.Session;
import gastown.text.internal.Durations;
import gastown.town.internal.Layout;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Runs the configured commands on a commit, in the session host, so that they can be watched and
 * stopped.
 */
record Checks(Hands hands, Signal changes) {
  /** {@code failure} is empty if all passed. */
  record Verdict(Optional<Failure> failure) {}

  record Failure(String what, Path log) {
    String text(String where) {
      return what + where + " (see " + log + ")";
    }
  }

  /**
   * Nothing if it was stopped, which is no verdict either way. {@code shift} says whose log gets
   * the output.
   */
  Optional<Verdict> run(
      Function<Setting, Shift> shift,
      Settings settings,
      Path worktree,
      Sponsor sponsor,
      BooleanSupplier wanted) {
    Duration limit = settings.time(Setting.TEST_TIMEOUT);
    for (Map.Entry<Setting, String> check : settings.checks().entrySet()) {
      Shift own = shift.apply(check.getKey());
      Instant deadline = Instant.now().plus(limit);
      hands.launcher().startCheck(own, check.getValue(), worktree, sponsor);
      Optional<Session> ended = awaitEnd(own, deadline, wanted);
      boolean late = Instant.now().isAfter(deadline);
      if (ended.filter(session -> late || !session.stopped()).isEmpty()) {
        return Optional.empty();
      }
      int exitCode = requireNonNull(ended.orElseThrow().exitCode());
      if (exitCode != 0 || ended.get().stopped()) {
        Layout layout = hands.rig().layout();
        String how =
            ended.get().stopped()
                ? "did not finish within " + Durations.text(limit)
                : "failed with exit code " + exitCode;
        return Optional.of(
            new Verdict(
                Optional.of(
                    new Failure(
                        check.getKey().key() + " " + how,
                        layout.top().relativize(own.log(layout))))));
      }
    }
    return Optional.of(new Verdict(Optional.empty()));
  }

  /** Stops the checks that are still about, and files them away. */
  void clear(Predicate<Presence> which) {
    hands.launcher().present().stream()
        .filter(presence -> presence.role() == Role.REFINERY && which.test(presence))
        .forEach(presence -> awaitEnd(Shift.of(presence.session()), Instant.now(), () -> false));
  }

  /** Waits for a check and files it away. Nothing if the host has lost it. */
  private Optional<Session> awaitEnd(Shift shift, Instant deadline, BooleanSupplier wanted) {
    String id = hands.launcher().sessionId(shift.path());
    while (true) {
      long mark = changes.mark();
      Optional<Presence> check =
          hands.launcher().present(shift.bead()).stream()
              .filter(found -> found.id().equals(id))
              .findFirst();
      Duration left = Duration.between(Instant.now(), deadline);
      boolean running = check.filter(found -> found.session().running()).isPresent();
      if (!running || left.isNegative() || !wanted.getAsBoolean()) {
        check.ifPresent(hands::dismiss);
      }
      if (!running) {
        return check.map(Presence::session);
      }
      changes.awaitAfter(
          mark,
          left.isNegative()
              ? Duration.ofSeconds(5)
              : Collections.min(List.of(left.plusMillis(1), Duration.ofSeconds(30))));
    }
  }
}

package gastown.roles.internal;

import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.patrol.Outlook;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Refusal;
import gastown.town.internal.Duty;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Cooldown;
import gastown.town.internal.post.Mailbox;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Stopping and resuming rigs. */
public final class Controls {
  public static final Duration STOP_PATIENCE = Duration.ofSeconds(30);

  private Controls() {}

  /** Pauses the rigs, and returns when their sessions have ended. Gives how many were running. */
  public static int stop(List<Supervisor> rigs, Caller caller) {
    caller.requirePerson("stop the town");
    return halt(rigs, rig -> rig.pause("stopped with `gt stop`. Run `gt resume` to go on."));
  }

  /**
   * The same with a pause that lasts until it is lifted by name. {@code how} is "park" or "dock".
   */
  public static int hold(List<Supervisor> rigs, Caller caller, String how) {
    caller.requirePerson(how + " a rig");
    return halt(rigs, rig -> rig.hold(Optional.of(how)));
  }

  private static int halt(List<Supervisor> rigs, Consumer<Rig> pause) {
    int count = 0;
    for (Supervisor supervisor : rigs) {
      List<Presence> running =
          supervisor.launcher().present().stream()
              .filter(found -> found.session().running())
              .toList();
      pause.accept(supervisor.rig());
      // A pause does not hold errands back, as a person waits for each.
      running.forEach(presence -> supervisor.launcher().host().stop(presence.id()));
      count += running.size();
    }
    if (!rigs.stream()
        .allMatch(
            supervisor ->
                supervisor.await(outlook -> isStill(supervisor, outlook), STOP_PATIENCE))) {
      throw new Refusal(
          "The town is paused, but not every agent has ended yet. `gt status` shows them.");
    }
    return count;
  }

  /**
   * Work goes on with the caller's environment, which may hold a renewed key. False if it was not
   * paused.
   */
  public static boolean resume(Supervisor supervisor, Caller caller) {
    caller.requirePerson("resume the town");
    Rig rig = supervisor.rig();
    supervisor.sponsors().replaceAll(caller.sponsorIn(rig));
    List<Cooldown> cooldowns = rig.board().registry().cooldowns();
    rig.change(
        Mailbox.OVERSEER.address(),
        transaction -> cooldowns.forEach(cooldown -> cooldown.lift(transaction)));
    boolean wasPaused = rig.switchDuty(Duty.DISPATCH, true);
    wasPaused |= rig.switchDuty(Duty.POLECATS, true);
    supervisor.retryHeld();
    return rig.resume()
        || wasPaused
        || cooldowns.stream().anyMatch(cooldown -> cooldown.holdsAt(Instant.now()));
  }

  /** A sling ends a stop, but not a pause. */
  static void unstop(Supervisor supervisor, Caller caller) {
    if (supervisor.rig().pause().isPresent()) {
      caller.requirePerson("resume the town");
      supervisor.sponsors().replaceAll(caller.sponsorIn(supervisor.rig()));
      supervisor.rig().resume();
    }
    supervisor.retryHeld();
  }

  public static void switchDuty(Supervisor supervisor, Caller caller, Duty duty, boolean on) {
    caller.requirePerson(on ? "start a patrol" : "pause the town, or stop a patrol");
    supervisor.rig().switchDuty(duty, on);
    if (on) {
      supervisor.retryHeld();
    }
  }

  /** The scene of a rig whose patrols fail is an old one. */
  private static boolean isStill(Supervisor supervisor, Outlook outlook) {
    return outlook.trouble().isPresent()
        ? supervisor.launcher().present().stream().noneMatch(found -> found.session().running())
        : outlook.isStill();
  }
}

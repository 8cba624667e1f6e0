package gastown.gt.internal.views;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.AlreadyDone;
import gastown.gt.internal.call.Gt;

/** The names of this package's commands. */
public final class ViewTable {
  private ViewTable() {}

  public static void addTo(Program<Gt> program) {
    program
        .with("status", ShowStatus::new)
        .with("feed", ShowFeed::new)
        .with("dashboard", OpenDashboard::new)
        .with("costs", ShowCosts::new)
        .with(
            "costs record",
            () -> new AlreadyDone("each session's use is read from its transcript."))
        .with("rig status", ShowStatus.OfRig::new);
  }
}

package gastown.gt.internal;

import gastown.commands.internal.Action;
import gastown.commands.internal.Console;

/** A {@code gt} command. Nearly all state an intent, and so can be repeated. */
abstract class GtAction extends Action<Gt> {
  abstract void run(GtCall call);

  /** Turns the call to the rig that it is about, if that may be another than the caller's. */
  GtCall focus(GtCall call) {
    return call;
  }

  @Override
  protected boolean repeatable() {
    return true;
  }

  @Override
  protected final void run(Gt gt, Console console) {
    run(
        focus(
            new GtCall(
                gt, console, gt.towns().identify(console.directory(), console.environment()))));
  }
}

package gastown.gt.internal.call;

import gastown.commands.internal.Action;
import gastown.commands.internal.Console;

/** A {@code gt} command. Nearly all state an intent, and so can be repeated. */
public abstract class GtAction extends Action<Gt> {
  protected abstract void run(GtCall call);

  /** Turns the call to the rig that it is about, if that may be another than the caller's. */
  protected GtCall focus(GtCall call) {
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

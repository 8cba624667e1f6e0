package gastown.gt.internal.plan;

import gastown.goals.internal.model.Source;
import gastown.goals.internal.world.PlanWorld;
import gastown.goals.internal.world.Worlds;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.planner.PlanException;
import gastown.text.internal.Failures;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A {@code gt plan} command. */
abstract class PlanAction extends GtAction {
  /** One that is about a session. */
  abstract static class InSession extends PlanAction {
    @Option(names = "--session", paramLabel = "NAME", description = "Default: the selected one.")
    @Nullable String session;

    abstract void run(GtCall call, Worlds worlds, PlanWorld world);

    @Override
    final void plan(GtCall call) {
      Worlds worlds = worlds(call);
      run(call, worlds, worlds.get(session));
    }
  }

  abstract void plan(GtCall call);

  @Override
  protected final void run(GtCall call) {
    try {
      plan(call);
    } catch (PlanException e) {
      throw new Refusal(Failures.describe(e));
    }
  }

  static Worlds worlds(GtCall call) {
    return new Worlds(call.town(), call.caller().mailbox().address());
  }

  static Source source(GtCall call, String file, int maxBytes) {
    TextFile text = call.console().read(file, maxBytes);
    text.warning().ifPresent(call.console()::warn);
    return new Source(
        text.name(),
        String.valueOf(call.console().directory().resolve(file).normalize().getParent()),
        text.text());
  }
}

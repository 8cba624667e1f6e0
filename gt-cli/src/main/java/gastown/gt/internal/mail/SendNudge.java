package gastown.gt.internal.mail;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.talk.Nudge;
import gastown.text.internal.Refusal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Give a running agent a short message.",
      "Says whether it was delivered, or is queued and why. It answers no dialog, and a leading ! or / stays text."
    })
final class SendNudge extends GtAction {
  @Parameters(index = "0", paramLabel = "AGENT", description = GtCall.AGENT)
  String agent = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "TEXT",
      description = "In quotes; after -- if it starts with a hyphen.")
  @Nullable String text;

  @Option(
      names = {"-m", "--message"},
      paramLabel = "TEXT",
      description = "The same as TEXT.")
  @Nullable String message;

  @Option(names = "--stdin", description = "Read the text from standard input.")
  boolean stdin;

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description =
          "wait-idle (default) waits up to 15 s for delivery; queue wakes nobody, and expires in 30 min; immediate cuts the agent's turn short.")
  String mode = "wait-idle";

  @Option(
      names = "--priority",
      paramLabel = "LEVEL",
      description = "normal (default), or urgent, which goes first and reaches a paused agent.")
  String priority = "normal";

  @Option(
      names = {"-f", "--force"},
      description = "The same as --priority urgent.")
  boolean force;

  @Option(names = "--if-fresh", description = "Only if its session is under a minute old.")
  boolean ifFresh;

  @Override
  protected boolean repeatable() {
    return false;
  }

  @Override
  protected GtCall focus(GtCall call) {
    return call.about(agent);
  }

  @Override
  protected void run(GtCall call) {
    Nudge.Mode how =
        Arrays.stream(Nudge.Mode.values())
            .filter(known -> known.name().equalsIgnoreCase(mode.replace('-', '_')))
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal("unknown mode '" + mode + "'. Use wait-idle, queue or immediate."));
    if (!priority.matches("(?i)normal|urgent")) {
      throw new Refusal("unknown priority '" + priority + "'. Use normal or urgent.");
    }
    Nudge.Request request =
        new Nudge.Request(
            call.text(stdin, text, message).orElse(""),
            how,
            force || priority.equalsIgnoreCase("urgent"),
            ifFresh);
    Nudge nudge = Nudge.send(call.supervisor(), call.caller(), call.agent(agent), request);
    call.report(
        nudge,
        switch (nudge.status()) {
          case "delivered" -> "Delivered to " + nudge.target() + ".";
          case "queued" -> "Queued for " + nudge.target() + ": " + nudge.reason() + ".";
          default -> "Not sent to " + nudge.target() + ": " + nudge.reason() + ".";
        });
  }
}

package gastown.gt.internal.agents;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.talk.Hooks;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import picocli.CommandLine.Command;

@Command(
    description =
        "For an agent CLI's hooks: takes their JSON on standard input, and answers with waiting messages.")
final class HookSignal extends GtAction {
  @Override
  protected void run(GtCall call) {
    Presence agent = call.caller().requireAgent("gt signal", "Their hooks call it.");
    new Hooks(call.supervisor(), agent)
        .answer(input(call))
        .ifPresent(answer -> call.console().print(answer + "\n"));
  }

  static JsonNode input(GtCall call) {
    String input = call.console().read("-").text();
    return input.isBlank()
        ? Json.object()
        : Json.parseObject(input)
            .orElseThrow(() -> new Refusal("a hook's standard input must be one JSON object."));
  }
}

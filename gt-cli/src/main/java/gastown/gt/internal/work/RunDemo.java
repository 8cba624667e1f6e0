package gastown.gt.internal.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.commands.internal.Console;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Sling;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.Watch;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Catalog;
import gastown.sessions.internal.agents.Custom;
import gastown.sessions.internal.agents.Preset;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.backlog.Backlog;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.SettingsFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Run a dozen tasks in a sample repository, from sling to merge.",
      "Needs no key and no network."
    })
final class RunDemo extends GtAction {
  @Option(
      names = "--agent",
      paramLabel = "NAME",
      description =
          "shell (default) runs scripted edits; claude or codex spend tokens on the same tasks.")
  String agent = "shell";

  @Override
  protected boolean repeatable() {
    return false;
  }

  @Override
  protected void run(GtCall call) {
    call.caller().requirePerson("run the demo");
    Console console = call.console();
    Agent chosen = call.settingsAnywhere().agent(agent);
    if (chosen instanceof Preset && !chosen.equals(Catalog.BUILT_IN.agents().get(chosen.name()))) {
      throw new Refusal(
          agent
              + " is defined by this town's settings, which the demo's town lacks. Choose a built-in agent, and run the demo from another folder.");
    }
    chosen
        .problem(console.directory(), console.environment())
        .ifPresent(
            problem -> {
              throw new Refusal(problem);
            });
    Path root =
        SampleRepository.create(
            console.directory().resolve(console.environment().getOrDefault("TMPDIR", "/tmp")),
            console.environment());
    Map<String, String> environment = new HashMap<>(console.environment());
    environment.remove("GT_TOWN_ROOT");
    Caller caller = new Caller(root, environment, Optional.empty());
    call.gt().towns().found(caller, Optional.of("demo"));
    Supervisor supervisor = call.gt().towns().of(caller);
    SettingsFile settings = supervisor.rig().settings();
    settings.set(Setting.TEST_COMMAND, SampleRepository.TEST_COMMAND);
    if (chosen instanceof Custom custom) {
      settings.setAgent(custom.name(), custom.script(), custom.interactive(), Optional.empty());
    }
    console.progress(
        "Made a sample repository in "
            + root
            + ". Work lands only if `"
            + SampleRepository.TEST_COMMAND
            + "` passes.");

    Backlog backlog = Backlog.read(List.of(TextFile.read(root.resolve(SampleRepository.BACKLOG))));
    SlingRequest request =
        new SlingRequest(
            List.of(),
            false,
            backlog,
            Optional.of(6),
            Optional.of(chosen.name()),
            Optional.empty(),
            SlingRequest.Review.DEFAULT,
            Optional.empty(),
            false,
            Optional.empty(),
            false,
            Optional.empty(),
            SlingRequest.Extras.NONE);
    Sling sling = Sling.of(supervisor, caller, request, Sling.Manner.USUAL);
    console.progress(SlingReport.of(sling).headline());
    Watch.Result result = WatchView.watch(console, supervisor, sling.watched(), Optional.empty());
    console.report(
        () -> ((ObjectNode) Json.tree(result.summary())).put("path", root.toString()),
        () -> WatchView.ending(result) + nextSteps(root));
  }

  private static String nextSteps(Path root) {
    return """


        Look around in the sample repository:
          cd %s
          git log --oneline --graph
          bd list --all

        Do the same in a repository of your own:
          gt init
          gt config set merge_queue.test_command "npm test"
          gt sling --backlog tasks.md --wait
        """
        .formatted(root);
  }
}

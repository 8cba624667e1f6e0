package gastown.roles.internal.launch;

import gastown.client.internal.Home;
import gastown.roles.internal.logbook.Stint;
import gastown.sessions.internal.SessionSpec;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Preset;
import gastown.sessions.internal.agents.Run;
import gastown.sessions.internal.agents.Scripts;
import gastown.text.internal.Digests;
import gastown.text.internal.Secrets;
import gastown.town.internal.worktrees.Seating;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a machine needs to know to start an agent, whichever machine that is.
 *
 * @param variables are laid over that machine's environment
 * @param setup the command that makes a worktree ready
 */
public record Startup(
    String sessionId,
    Agent agent,
    Brief brief,
    Map<String, String> variables,
    String setup,
    String wrapper,
    Map<String, String> labels,
    Stint stint) {
  /** A {@link Run}, less its directory. */
  public record Brief(
      boolean interactive,
      @Nullable String model,
      String prompt,
      String command,
      Run.@Nullable Earlier from,
      String newConversation) {}

  /** Where on the machine it runs, and what it starts out with there. */
  public record Site(
      Home home, Path worktree, Path promptFile, Map<String, String> environment, String port) {}

  /**
   * Writes the prompt's file, and gives the process to run. {@code localised} puts the machine's
   * own paths into a text.
   */
  public SessionSpec prepare(Site site, UnaryOperator<String> localised) {
    String prompt = localised.apply(brief.prompt);
    Transcripts.write(site.promptFile, prompt);
    String token = Digests.randomHex(16);
    Map<String, String> environment = new HashMap<>(site.environment);
    variables.forEach((name, value) -> environment.put(name, localised.apply(value)));
    environment.put(
        "PATH", site.home.bin() + ":" + environment.getOrDefault("PATH", "/usr/bin:/bin"));
    environment.put("GT_HOME", site.home.root().toString());
    environment.put("GT_PROMPT_FILE", site.promptFile.toString());
    environment.put("GT_PORT", site.port);
    environment.put(Home.TOKEN_VARIABLE, token);
    if (brief.interactive) {
      agent.dialect().ifPresent(cli -> cli.trust(site.worktree, environment));
    }
    Map<String, String> own = new HashMap<>(labels);
    own.put(Presence.TOKEN, token);
    own.put(Ports.LABEL, site.port);
    Run run =
        new Run(
            site.worktree,
            brief.interactive,
            Optional.ofNullable(brief.model),
            prompt,
            brief.command,
            Optional.ofNullable(brief.from),
            brief.newConversation);
    return new SessionSpec(
        sessionId,
        Scripts.wrapped(
            wrapper,
            Scripts.afterSetup(setup, Seating.setUpNote(site.worktree), agent.command(run))),
        site.worktree.toString(),
        environment,
        own,
        true,
        agent.keyboard(brief.interactive).orElse(null));
  }

  /** For another machine, which has keys and paths of its own. */
  public Startup forExport() {
    Map<String, String> shared = Secrets.without(variables);
    shared.keySet().removeAll(Set.of("GT_ROOT", "BEADS_DIR"));
    return new Startup(
        sessionId,
        agent instanceof Preset preset ? preset.withoutSecrets() : agent,
        brief,
        shared,
        setup,
        wrapper,
        labels,
        stint);
  }
}

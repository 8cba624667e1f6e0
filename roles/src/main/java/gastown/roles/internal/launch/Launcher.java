package gastown.roles.internal.launch;

import static java.util.Objects.requireNonNull;

import gastown.client.internal.Home;
import gastown.roles.internal.logbook.Logbook;
import gastown.roles.internal.logbook.Stint;
import gastown.sessions.internal.SessionSpec;
import gastown.sessions.internal.Sessions;
import gastown.sessions.internal.agents.Agent;
import gastown.sessions.internal.agents.Dialect;
import gastown.sessions.internal.agents.Preset;
import gastown.sessions.internal.agents.Run;
import gastown.sessions.internal.agents.Scripts;
import gastown.sessions.internal.agents.Shell;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.worktrees.Seating;
import gastown.town.internal.worktrees.Sites;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;

/** Starts a town's sessions, each with its environment, labels and line in the logbook. */
public record Launcher(Rig rig, Home home, Sessions host, Logbook logbook) {
  private static final SecureRandom RANDOM = new SecureRandom();
  // In a terminal, git and others would wait for a person at a pager, an editor or a prompt.
  private static final Map<String, String> UNATTENDED =
      Map.of("PAGER", "cat", "GIT_PAGER", "cat", "GIT_EDITOR", "true", "GIT_TERMINAL_PROMPT", "0");

  /** The town's sessions, running and ended. */
  public List<Presence> present() {
    return host.labelled(Presence.TOWN, rig.layout().gitFolder().toString()).stream()
        .map(Presence::new)
        .toList();
  }

  /** Those of one bead, or of {@code @NAME}. */
  public List<Presence> present(String subject) {
    return host.labelled(Presence.SUBJECT, sessionId(subject)).stream().map(Presence::new).toList();
  }

  /** The same path always gives the same id, and the host starts an id only once. */
  public String sessionId(String path) {
    return rig.layout().gitFolder() + "/" + rig.id() + "/" + path;
  }

  public void start(Launch launch) {
    Instant now = Instant.now();
    Agent agent = launch.casting().agent();
    String prompt = launch.beacon(now) + "\n\n" + launch.opening().prompt();
    Transcripts.write(launch.opening().file(), prompt);
    Run run =
        new Run(
            launch.worktree(),
            launch.interactive(),
            launch.casting().model(),
            prompt,
            launch.opening().command(),
            launch
                .from()
                .map(
                    from ->
                        new Run.Earlier(requireNonNull(from.stint().conversation()), from.fork())),
            UUID.randomUUID().toString());
    String token = randomHex(16);
    Map<String, String> environment = environment(launch, token);
    if (launch.interactive()) {
      agent.dialect().ifPresent(cli -> cli.trust(launch.worktree(), environment));
    }
    Stint stint = stint(launch, run, now);
    Map<String, String> labels = agentLabels(launch, stint);
    labels.put(Presence.TOKEN, token);
    Settings settings = rig.settings().current();
    String setup =
        rig.hasCode() && (launch.role() == Role.POLECAT || launch.role() == Role.CREW)
            ? settings.text(Setting.WORKTREE_SETUP)
            : "";
    List<String> command =
        Scripts.wrapped(
            settings.text(Setting.AGENT_WRAPPER),
            Scripts.afterSetup(setup, Seating.setUpNote(launch.worktree()), agent.command(run)));
    labels.put(Presence.SETS_UP, Boolean.toString(!setup.isEmpty()));
    givePort(launch.worktree(), environment, labels);
    SessionSpec spec =
        new SessionSpec(
            launch.sessionId(),
            command,
            launch.worktree().toString(),
            environment,
            labels,
            true,
            agent.keyboard(launch.interactive()).orElse(null));
    announceMailIn(prompt, launch);
    logbook.begin(stint, () -> host.start(spec));
    typeOpeningIfNeeded(launch, now);
  }

  /**
   * A CLI has its mail in the prompt. A plain command may never read that, and so is told as well.
   */
  private void announceMailIn(String prompt, Launch launch) {
    List<Message> shown =
        rig.board().registry().unread(launch.mailbox()).stream()
            .filter(mail -> prompt.contains("Mail " + mail.id() + ":"))
            .toList();
    if (launch.casting().agent() instanceof Preset && !shown.isEmpty()) {
      rig.change(Member.MAYOR, transaction -> shown.forEach(mail -> mail.announce(transaction)));
    }
  }

  private void typeOpeningIfNeeded(Launch launch, Instant now) {
    if (launch.casting().agent() instanceof Preset preset
        && !preset.takesPrompt(launch.interactive())) {
      Letter first =
          Letter.nudge(
              new Mailbox(launch.opening().sender(), ""),
              launch.beacon(now) + " Run gt prime, and do what it says.",
              "");
      rig.ledger()
          .write(
              Member.MAYOR,
              transaction ->
                  Message.send(
                      transaction, rig.id(), first, launch.mailbox(), Message.Sending.PLAIN));
    }
  }

  /** A check gets no terminal: on one, test runners start to watch for changes. */
  public void startCheck(Shift shift, String command, Path worktree, Sponsor sponsor) {
    Map<String, String> labels =
        labels(
            shift.labels(),
            Role.REFINERY.address(rig.name()),
            shift.bead(),
            shift.log(rig.layout()));
    Map<String, String> environment = new HashMap<>(sponsor.environment());
    givePort(worktree, environment, labels);
    host.start(
        new SessionSpec(
            sessionId(shift.path()),
            List.of("/bin/sh", "-c", command),
            worktree.toString(),
            environment,
            labels,
            false,
            null));
  }

  private void givePort(
      Path worktree, Map<String, String> environment, Map<String, String> labels) {
    String port = Ports.of(worktree, host);
    environment.put("GT_PORT", port);
    labels.put(Ports.LABEL, port);
  }

  private Stint stint(Launch launch, Run run, Instant now) {
    Agent agent = launch.casting().agent();
    Optional<Preset> preset =
        Optional.of(agent).filter(Preset.class::isInstance).map(Preset.class::cast);
    Optional<Stint> resumed = launch.from().filter(from -> !from.fork()).map(Launch.From::stint);
    resumed.ifPresent(earlier -> logbook.end(earlier.id()));
    return new Stint(
        randomHex(4),
        new Stint.Who(
            launch.mailbox().address(),
            launch.role().label(),
            agent.name(),
            preset.flatMap(cli -> cli.model(run.model())).or(run::model).orElse("")),
        launch.mailbox().bead(),
        launch.labels().getOrDefault("sling", ""),
        launch.opening().topic(),
        launch.from().map(from -> from.fork() ? "forked_context" : "resumed").orElse("fresh"),
        agent.dialect().map(Dialect::name).orElse(""),
        now.truncatedTo(ChronoUnit.MILLIS).toString(),
        null,
        resumed
            .map(Stint::conversation)
            .or(
                () ->
                    preset
                        .filter(cli -> cli.takesConversationId() && run.from().isEmpty())
                        .map(any -> run.newConversation()))
            .orElse(null),
        agent
            .dialect()
            .flatMap(cli -> cli.transcriptFolder(launch.sponsor().environment()))
            .map(Path::toString)
            .stream()
            .toList(),
        launch
            .from()
            .flatMap(from -> from.stint().transcript())
            .flatMap(transcript -> agent.dialect().map(cli -> cli.carriedOver(transcript)))
            .orElse(Map.of()),
        agent instanceof Shell ? Map.of() : null);
  }

  private Map<String, String> environment(Launch launch, String token) {
    String actor = launch.mailbox().address().replaceFirst("/$", "");
    Map<String, String> environment = new HashMap<>(launch.sponsor().environment());
    environment.putAll(UNATTENDED);
    environment.putAll(launch.sponsor().identity().variables(actor));
    if (launch.casting().agent() instanceof Preset preset) {
      environment.putAll(preset.definition().environment());
    }
    environment.put("PATH", home.bin() + ":" + environment.getOrDefault("PATH", "/usr/bin:/bin"));

    environment.putAll(placeVariables(launch.mailbox(), launch.role()));
    environment.put("GT_PROMPT_FILE", launch.opening().file().toString());

    if (launch.role() == Role.POLECAT || launch.role() == Role.CREW) {
      environment.put("BEADS_AGENT_NAME", actor);
    }
    launch.casting().model().ifPresent(name -> environment.put("GT_MODEL", name));
    environment.put(Home.TOKEN_VARIABLE, token);
    environment.putAll(launch.variables());
    return environment;
  }

  /** The variables that tell a session who and where it is. */
  public Map<String, String> placeVariables(Mailbox mailbox, Role role) {
    Map<String, String> variables =
        new TreeMap<>(
            Map.of(
                "GT_HOME", home.root().toString(),
                "GT_ROLE", role.label(),
                "GT_ROOT", rig.layout().top().toString(),
                "BD_ACTOR", mailbox.address().replaceFirst("/$", ""),
                "BEADS_DIR", rig.workspace().beadsFolder().toString()));
    if (rig.hasCode()) {
      variables.put("GT_RIG", rig.name());
    }
    return variables;
  }

  private Map<String, String> agentLabels(Launch launch, Stint stint) {
    Agent agent = launch.casting().agent();
    Map<String, String> labels =
        labels(launch.labels(), launch.mailbox().address(), launch.subject(), launch.log());
    labels.put("role", launch.role().name());
    labels.put("agent", agent.name());
    labels.put("worktree", Sites.nameOf(launch.worktree()));
    labels.put("stint", stint.id());
    labels.put("dialect", stint.dialect());
    labels.put("ear", agent.ear(launch.interactive()).name());
    labels.put("keyboard", Boolean.toString(agent.keyboard(launch.interactive()).isPresent()));
    labels.put("preset", Boolean.toString(agent instanceof Preset));
    labels.put("interactive", Boolean.toString(launch.interactive() || agent.interactive()));
    return labels;
  }

  private Map<String, String> labels(
      Map<String, String> own, String address, String subject, Path log) {
    Map<String, String> labels = new HashMap<>(own);
    labels.put(Presence.TOWN, rig.layout().gitFolder().toString());
    labels.put(Presence.SUBJECT, sessionId(subject));
    labels.put("address", address);
    labels.put("log", log.toString());
    labels.put("started", Instant.now().toString());
    return labels;
  }

  private static String randomHex(int bytes) {
    byte[] random = new byte[bytes];
    RANDOM.nextBytes(random);
    return HexFormat.of().formatHex(random);
  }
}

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
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Digests;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.worktrees.Sites;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Starts a town's sessions, each with its environment, labels and line in the logbook. */
public record Launcher(Rig rig, Home home, Sessions host, Logbook logbook) {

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
    start(
        launch,
        startup ->
            host.start(
                startup.prepare(
                    new Startup.Site(
                        home,
                        launch.worktree(),
                        launch.opening().file(),
                        launch.sponsor().environment(),
                        Ports.of(launch.worktree(), host::labelled)),
                    UnaryOperator.identity())));
  }

  /** {@code machine} starts the process. */
  void start(Launch launch, Consumer<Startup> machine) {
    Instant now = Instant.now();
    String prompt = launch.beacon(now) + "\n\n" + launch.opening().prompt();
    Startup.Brief brief =
        new Startup.Brief(
            launch.interactive(),
            launch.casting().model().orElse(null),
            prompt,
            launch.opening().command(),
            launch
                .from()
                .map(
                    from ->
                        new Run.Earlier(requireNonNull(from.stint().conversation()), from.fork()))
                .orElse(null),
            UUID.randomUUID().toString());
    Stint stint = stint(launch, brief, now);
    Settings settings = rig.settings().current();
    String setup =
        rig.hasCode() && (launch.role() == Role.POLECAT || launch.role() == Role.CREW)
            ? settings.text(Setting.WORKTREE_SETUP)
            : "";
    Map<String, String> labels = agentLabels(launch, stint);
    labels.put(Presence.SETS_UP, Boolean.toString(!setup.isEmpty()));
    Startup startup =
        new Startup(
            launch.sessionId(),
            launch.casting().agent(),
            brief,
            variables(launch),
            setup,
            settings.text(Setting.AGENT_WRAPPER),
            labels,
            stint);
    announceMailIn(prompt, launch);
    logbook.begin(stint, () -> machine.accept(startup));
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
    String port = Ports.of(worktree, host::labelled);
    environment.put("GT_PORT", port);
    labels.put(Ports.LABEL, port);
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

  private Stint stint(Launch launch, Startup.Brief brief, Instant now) {
    Agent agent = launch.casting().agent();
    Optional<Preset> preset =
        Optional.of(agent).filter(Preset.class::isInstance).map(Preset.class::cast);
    Optional<Stint> resumed = launch.from().filter(from -> !from.fork()).map(Launch.From::stint);
    resumed.ifPresent(earlier -> logbook.end(earlier.id()));
    return new Stint(
        Digests.randomHex(4),
        new Stint.Who(
            launch.mailbox().address(),
            launch.role().label(),
            agent.name(),
            preset
                .flatMap(cli -> cli.model(launch.casting().model()))
                .or(launch.casting()::model)
                .orElse("")),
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
                        .filter(cli -> cli.takesConversationId() && brief.from() == null)
                        .map(any -> brief.newConversation()))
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

  private Map<String, String> variables(Launch launch) {
    String actor = launch.mailbox().address().replaceFirst("/$", "");
    Map<String, String> environment = new HashMap<>(UNATTENDED);
    environment.putAll(launch.sponsor().identity().variables(actor));
    if (launch.casting().agent() instanceof Preset preset) {
      environment.putAll(preset.definition().environment());
    }

    environment.putAll(placeVariables(launch.mailbox(), launch.role()));

    if (launch.role() == Role.POLECAT || launch.role() == Role.CREW) {
      environment.put("BEADS_AGENT_NAME", actor);
    }
    launch.casting().model().ifPresent(name -> environment.put("GT_MODEL", name));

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
}

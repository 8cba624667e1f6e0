package gastown.roles.internal.deacon;

import static java.util.Objects.requireNonNull;

import gastown.roles.internal.Caller;
import gastown.roles.internal.launch.Launch;
import gastown.roles.internal.launch.MemberStarts;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.launch.Sponsor;
import gastown.roles.internal.launch.Sponsors;
import gastown.roles.internal.patrol.Supervisor;
import gastown.sessions.internal.agents.Shell;
import gastown.text.internal.Failures;
import gastown.text.internal.LastLines;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.plugins.PluginFile;
import gastown.town.internal.plugins.PluginFolder;
import gastown.town.internal.post.Cadence;
import gastown.town.internal.post.Escalation;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.settings.Settings;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Starts and ends plugins' runs. A run is in the ledger before its session starts, and the host
 * starts that session once and outlives the daemon, so a restart neither skips nor repeats it.
 */
public record PluginRuns(Supervisor headquarters) {
  static final String KEY = "plugin ";
  private static final String FAILURE = "failure";
  // Its first line counts even if it is not executable.
  private static final String RUN_SCRIPT =
      """
      script=$GT_PLUGIN_DIR/run.sh; cd "$GT_PLUGIN_CWD" || exit
      read -r first <"$script"
      case $first in '#!'*) exec ${first#??} "$script";; *) exec sh "$script";; esac""";

  private Rig rig() {
    return headquarters.rig();
  }

  /** Records a run as due, unless one is open. */
  Cadence begin(TownPlugin plugin) {
    return rig()
        .ledger()
        .write(
            Mailbox.DEACON.address(),
            transaction ->
                Cadence.in(transaction.beads(), plugin.key())
                    .orElseGet(() -> plugin.file().firstCadence(plugin.key(), transaction.now()))
                    .begun(transaction.now())
                    .put(transaction, rig().id()));
  }

  /**
   * For {@code gt plugin run}: gives the run once it has ended, or as it is when the wait is
   * interrupted.
   */
  public Cadence.Run runNow(Caller caller, TownPlugin plugin, CompletableFuture<?> interruption) {
    caller.requirePersonOrMayor("run a plugin");
    new PluginFolder(plugin.owner().rig().layout()).requireTrusted();
    Stream.of(rig(), plugin.owner().rig())
        .flatMap(rig -> rig.pause().stream())
        .findFirst()
        .ifPresent(
            why -> {
              throw new Refusal("Nothing runs now: " + why);
            });
    int number =
        headquarters
            .sponsors()
            .sponsoring(Sponsors.DEACON, caller.sponsorIn(rig()), () -> begin(plugin))
            .runCount();
    Supplier<Cadence.Run> run =
        () ->
            plugin.past().stream()
                .flatMap(past -> past.runs().stream())
                .filter(one -> one.number() == number)
                .findFirst()
                .orElseThrow();
    headquarters.await(
        any -> run.get().endedAt() != null, plugin.file().timeout().plusMinutes(1), interruption);
    return run.get();
  }

  private static String dogOf(Cadence past) {
    return "dog-" + past.name().substring(KEY.length());
  }

  /** Moves an open run on. Gives when it will have taken too long. */
  Optional<Instant> follow(Cadence past, Optional<TownPlugin> plugin) {
    Cadence.Run run = past.open().orElseThrow();
    String id =
        headquarters
            .launcher()
            .sessionId(MemberStarts.subject(dogOf(past)) + "/" + run.startedAt());
    Optional<Presence> session =
        headquarters.launcher().present(MemberStarts.subject(dogOf(past))).stream()
            .filter(found -> found.id().equals(id))
            .findFirst();
    Instant deadline =
        Instant.parse(run.startedAt())
            .plus(plugin.map(found -> found.file().timeout()).orElse(PluginFile.USUAL_TIMEOUT));
    if (session.isEmpty() && run.result().equals(Cadence.DUE) && plugin.isPresent()) {
      start(past, plugin.get(), id);
    } else if (session.isEmpty()) {
      end(past, plugin, FAILURE, "it was cut off, as by a reboot");
    } else if (!session.get().session().running()) {
      end(past, plugin, session.get(), Instant.now().isAfter(deadline));
    } else if (Instant.now().isAfter(deadline)) {
      headquarters.launcher().host().stop(id);
    }
    return Optional.of(deadline);
  }

  private void start(Cadence past, TownPlugin plugin, String id) {
    Sponsor sponsor = headquarters.sponsors().of(Sponsors.DEACON);
    PluginFile file = plugin.file();
    String dog = dogOf(past);
    Path folder = rig().layout().errand(dog);
    folder.toFile().mkdirs();
    try {
      Settings.Casting casting = cast(file, folder, sponsor);
      String prompt =
          headquarters
              .prompts()
              .templates()
              .render(
                  "plugin",
                  Map.of(
                      "name",
                      plugin.id(),
                      "place",
                      plugin.directory().toString(),
                      "instructions",
                      file.instructions()));
      headquarters
          .launcher()
          .start(
              new Launch(
                  id,
                  Role.DOG,
                  new Mailbox("deacon/dogs/" + plugin.id(), ""),
                  MemberStarts.subject(dog),
                  casting,
                  false,
                  sponsor,
                  folder,
                  new Launch.Opening(
                      "deacon",
                      "plugin",
                      prompt,
                      rig().layout().logsOfAgent(dog).resolve("prompt.md"),
                      RUN_SCRIPT),
                  MemberStarts.log(rig().layout(), dog),
                  Optional.empty(),
                  plugin.variables(),
                  Map.of()));
    } catch (Refusal e) {
      end(past, Optional.of(plugin), FAILURE, Failures.describe(e));
      return;
    }
    rig()
        .change(
            Mailbox.DEACON.address(),
            transaction ->
                past.at(Cadence.RUNNING, "", transaction.now()).put(transaction, rig().id()));
  }

  private Settings.Casting cast(PluginFile file, Path folder, Sponsor sponsor) {
    Settings settings = rig().settings().current();
    Settings.Casting casting =
        file.script()
            ? new Settings.Casting(new Shell(), Optional.empty())
            : settings.cast("polecat", Optional.empty(), Optional.empty());
    if (!file.script() && casting.agent() instanceof Shell) {
      throw new Refusal(
          "the shell agent cannot follow instructions. Give the plugin a run.sh, or set another default_agent.");
    }
    settings
        .problemOf(casting.agent(), folder, sponsor.environment())
        .ifPresent(
            problem -> {
              throw new Refusal(problem);
            });
    return casting;
  }

  private void end(Cadence past, Optional<TownPlugin> plugin, Presence ended, boolean late) {
    int code = requireNonNull(ended.session().exitCode());
    String words =
        Printable.line(
            String.join(
                " ",
                LastLines.of(
                    headquarters
                        .transcripts()
                        .lastWords(ended)
                        .orElseGet(() -> headquarters.transcripts().screen(ended, 5)),
                    3)),
            300);
    boolean ok = code == 0 && !ended.session().stopped();
    String how =
        ended.session().stopped()
            ? late ? "it took too long" : "it was stopped"
            : "exit code " + code;
    end(
        past,
        plugin,
        ok ? Cadence.SUCCESS : FAILURE,
        ok ? words : how + (words.isEmpty() ? "" : ": " + words));
  }

  private void end(Cadence past, Optional<TownPlugin> plugin, String result, String detail) {
    Cadence ended = past.at(result, detail, Instant.now());
    rig()
        .change(
            Mailbox.DEACON.address(),
            transaction -> {
              // One for each run of failures.
              plugin
                  .flatMap(found -> found.file().alarm())
                  .filter(any -> result.equals(FAILURE))
                  .ifPresent(
                      severity ->
                          new Escalation.Alarm(
                                  "The " + past.name() + " has failed",
                                  detail + "\n`gt logs " + dogOf(past) + "` has its output.",
                                  severity,
                                  "deacon",
                                  "",
                                  "once " + past.name() + " " + past.lastSuccess())
                              .raiseOnce(transaction, rig().id()));
              ended.put(transaction, rig().id());
            });
    plugin.ifPresent(found -> found.file().noteState(ended));
  }

  /** Files away the sessions whose runs have been recorded as ended. */
  void tidy(List<Cadence> all) {
    all.stream()
        .filter(past -> past.open().isEmpty())
        .flatMap(
            past -> headquarters.launcher().present(MemberStarts.subject(dogOf(past))).stream())
        .filter(session -> !session.session().running())
        .forEach(headquarters.transcripts()::archive);
  }
}

package gastown.roles.internal.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.git.internal.Git;
import gastown.sessions.internal.Sessions;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import gastown.town.internal.Layout;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Integration;
import gastown.town.internal.post.PlanRecord;
import gastown.town.internal.settings.Setting;
import gastown.town.internal.settings.Settings;
import gastown.town.internal.terms.Terms;
import gastown.town.internal.work.Board;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The sponsor of each unfinished sling, and of each named agent as {@code @NAME}. An environment
 * holds keys, so it is never written to disk; the session host keeps a copy for the next daemon.
 */
public final class Sponsors {
  private static final Duration ENV_COMMAND_PATIENCE = Duration.ofSeconds(60);

  /** The key of the environment in which plugins and scheduled molecules run. */
  public static final String DEACON = "@deacon";

  /** The key of the environment that has the address of the town's Redis. */
  public static final String CLUSTER = "@cluster";

  record Kept(Map<String, Sponsor> bySling) {}

  private final Rig rig;
  private final Sessions sessions;
  private final Supplier<Optional<Map<String, String>>> latestCaller;
  private final String key;
  private final Map<String, Sponsor> bySling = new HashMap<>();
  private int keptByHost = -1;
  private boolean usesRedis;

  /** {@code latestCaller} gives the environment of a person who has run a command in this town. */
  public Sponsors(
      Rig rig, Sessions sessions, Supplier<Optional<Map<String, String>>> latestCaller) {
    this.rig = rig;
    this.sessions = sessions;
    this.latestCaller = latestCaller;
    this.key = "sponsors " + rig.layout().gitFolder();
    sessions
        .recall(key)
        .flatMap(Json::parseObject)
        .ifPresent(json -> bySling.putAll(Json.convert(json, Kept.class).bySling()));
  }

  /** Registers the sponsor, and then has the sling written, so that no bead is ever without one. */
  public synchronized <T> T sponsoring(String sling, Sponsor sponsor, Supplier<T> write) {
    bySling.put(sling, sponsor);
    keep();
    return write.get();
  }

  /**
   * After a reboot the environment comes from {@code env_command}, or else from the next caller.
   */
  public synchronized Sponsor of(String sling) {
    Sponsor sponsor = bySling.get(sling);
    if (sponsor == null) {
      String command = rig.settings().current().text(Setting.ENV_COMMAND);
      Map<String, String> environment =
          command.isEmpty()
              ? latestCaller
                  .get()
                  .orElseThrow(
                      () ->
                          new Refusal(
                              "the environment that it was started with is lost. Run `gt resume` here."))
              : printedBy(command);
      sponsor = Sponsor.of(rig.layout().root(), environment);
      bySling.put(sling, sponsor);
      keptByHost = -1;
    }
    if (keptByHost != sessions.hostGeneration()) {
      keep();
    }
    return sponsor;
  }

  /** Replaces every sponsor, for a person who has renewed a key. */
  public synchronized void replaceAll(Sponsor sponsor) {
    inNeed().forEach(sling -> bySling.put(sling, sponsor));
    if (!bySling.isEmpty()) {
      keep();
    }
  }

  public Map<String, String> deacons() {
    return of(DEACON).environment();
  }

  /** Git for tidying up, which belongs to no sling. */
  public Git anyGit() {
    return new Git(rig.layout().root(), anyEnvironment());
  }

  public synchronized Map<String, String> anyEnvironment() {
    return bySling.values().stream()
        .findFirst()
        .map(Sponsor::environment)
        .or(latestCaller)
        .orElseGet(System::getenv);
  }

  /**
   * Forgets the sponsors of slings that have nothing under way, and of agents that have stopped.
   */
  public synchronized void prune(Settings settings) {
    usesRedis =
        !settings.text(Setting.REDIS_URL).isEmpty() && rig.layout().kind() != Layout.Kind.RIG;
    Set<String> unused = new HashSet<>(bySling.keySet());
    if (!unused.isEmpty()) {
      inNeed().takeWhile(any -> !unused.isEmpty()).forEach(unused::remove);
    }
    if (bySling.keySet().removeAll(unused)) {
      keep();
    }
  }

  private Stream<String> inNeed() {
    Board board = rig.board();
    return Stream.of(
            board.registry().members().stream()
                .filter(member -> member.intent().needsSession())
                .map(member -> MemberStarts.subject(member.name())),
            board.registry().convoys().stream()
                .flatMap(convoy -> Stream.ofNullable(convoy.manifest().terms()))
                .map(Terms::sling),
            board.registry().integrations().stream().map(Integration::sponsorKey),
            board.registry().cadences().stream().limit(1).map(any -> DEACON),
            board.registry().executingPlans().stream().map(PlanRecord::sponsorKey),
            Stream.of(CLUSTER).filter(any -> usesRedis),
            board.jobs().stream()
                .filter(job -> job.work().underWay() || job.work().proposed().isPresent())
                .map(job -> job.work().order().sling()))
        .flatMap(keys -> keys);
  }

  private void keep() {
    sessions.keep(key, bySling.isEmpty() ? "" : new String(Json.compact(new Kept(bySling)), UTF_8));
    keptByHost = sessions.hostGeneration();
  }

  private Map<String, String> printedBy(String command) {
    ProcessBuilder builder =
        new ProcessBuilder("/bin/sh", "-c", command)
            .directory(rig.layout().root().toFile())
            .redirectInput(new File("/dev/null"))
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    try {
      Process process = builder.start();
      CompletableFuture.delayedExecutor(ENV_COMMAND_PATIENCE.toSeconds(), TimeUnit.SECONDS)
          .execute(
              () -> {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
              });
      String output = new String(process.getInputStream().readNBytes(TextFile.MAX_BYTES), UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new Refusal(
            "env_command failed with exit code "
                + process.exitValue()
                + ". Correct it, or run `gt resume` here.");
      }
      Map<String, String> environment = new HashMap<>(builder.environment());
      Arrays.stream(output.split(output.contains("\0") ? "\0" : "\n", -1))
          .map(line -> line.split("=", 2))
          .filter(pair -> pair.length == 2 && pair[0].matches("\\w+"))
          .forEach(pair -> environment.put(pair[0], pair[1]));
      return environment;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package gastown.gt.internal.towns;

import gastown.cluster.internal.coordinator.Access;
import gastown.cluster.internal.coordinator.Cluster;
import gastown.cluster.internal.worker.Joining;
import gastown.cluster.internal.worker.LocalWorkers;
import gastown.gt.internal.call.Gt;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt worker}, for the machines that run a town's polecats. */
final class WorkerCommands {
  private WorkerCommands() {}

  @Command(
      description = {
        "Run a town's polecats on this machine, until Ctrl-C.",
        "GT_WORKER_TOKEN must hold what `gt worker token` prints in the town. With --json, one object for each line."
      })
  static final class Join extends GtAction {
    @Option(
        names = "--redis",
        paramLabel = "URL",
        description = "The town's Redis. Default: GT_REDIS_URL.")
    String redis = "";

    @Option(
        names = "--town",
        paramLabel = "NAME",
        required = true,
        description = "As `gt worker list` gives it.")
    String town = "";

    @Option(
        names = "--slots",
        paramLabel = "N",
        description = "How many polecats at once. Default: 4.")
    int slots = 4;

    @Option(
        names = "--label",
        paramLabel = "LABEL",
        split = ",",
        description = "Also take beads that are labelled worker:LABEL. May be repeated.")
    List<String> labels = new ArrayList<>();

    @Option(
        names = "--name",
        paramLabel = "NAME",
        description = "Default: one made from this machine's.")
    String name = "";

    @Override
    protected void run(GtCall call) {
      call.caller().requirePerson("start a worker");
      Gt gt = call.gt();
      call.console()
          .handOverTo(
              new Joining(town, name, slots, Set.copyOf(labels), call.console().json())
                  .command(gt.home(), gt.build(), redis, call.console().environment()));
      // The worker needs no daemon, and on its machine nothing else may.
      if (gt.towns().knowsNone()) {
        gt.stopDaemon().run();
      }
    }
  }

  @Command(description = "Show the town's workers, and what each is running.")
  static final class ListWorkers extends GtAction {
    @Override
    protected void run(GtCall call) {
      Cluster cluster = Cluster.of(call.town());
      cluster.trouble().ifPresent(call.console()::warn);
      call.table(
          cluster.workers(),
          worker ->
              List.of(
                  worker.name(),
                  worker.state(),
                  worker.beads().size() + " of " + worker.slots() + " slots",
                  String.join(",", worker.labels()),
                  Printable.line(String.join(" ", worker.beads()), 100)
                      + (worker.problems().isEmpty()
                          ? ""
                          : " - " + Printable.line(String.join(" ", worker.problems()), 400))),
          cluster.trouble().isPresent()
              ? "No worker can be reached."
              : cluster.hasRedis()
                  ? "No worker has joined. On another machine: gt worker join --redis URL --town "
                      + Access.nameOf(call.town())
                  : "This town has no Redis, and so no workers. Run `gt config set redis.url redis://HOST:PORT`.");
    }
  }

  /** Without a town around it, it is about the workers of this machine. */
  abstract static class SendAway extends GtAction {
    @Parameters(
        paramLabel = "NAME",
        description = "The workers. Default: those that run on this machine.")
    List<String> names = new ArrayList<>();

    void sendAway(GtCall call, boolean now) {
      call.caller().requirePerson("send a worker away");
      Optional<Cluster> cluster =
          call.gt()
              .towns()
              .around(call.caller())
              .filter(any -> !names.isEmpty())
              .map(found -> Cluster.of(found.town()));
      cluster.ifPresent(found -> found.sendAway(names, now));
      List<String> told =
          cluster.isPresent() ? names : new LocalWorkers(call.gt().home()).sendAway(names, now);
      if (told.isEmpty()) {
        throw new Refusal(
            "no such worker runs on this machine. In the town, name one that `gt worker list` shows.");
      }
      call.report(
          Map.of("workers", told),
          told.stream()
              .map(
                  name ->
                      name
                          + (now
                              ? " will push its work for others to go on with, and exit."
                              : " will finish its work, take no more, and exit."))
              .collect(Collectors.joining("\n")));
    }
  }

  @Command(description = "Have a worker finish its work, take no more, and exit.")
  static final class Drain extends SendAway {
    @Override
    protected void run(GtCall call) {
      sendAway(call, false);
    }
  }

  @Command(
      description =
          "Have a worker stop its agents, push their work, and exit. That costs no attempt.")
  static final class Leave extends SendAway {
    @Override
    protected void run(GtCall call) {
      sendAway(call, true);
    }
  }

  @Command(description = "Print the secret with which workers join this town.")
  static final class Token extends GtAction {
    @Option(
        names = "--rotate",
        description =
            "Make a new one. Workers that have the old one exit, and their beads go to others.")
    boolean rotate;

    @Override
    protected void run(GtCall call) {
      String token = Cluster.of(call.town()).token(call.caller(), rotate);
      call.report(Map.of("token", token, "town", Access.nameOf(call.town())), token);
    }
  }
}

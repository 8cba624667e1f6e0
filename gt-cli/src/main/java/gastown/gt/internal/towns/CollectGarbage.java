package gastown.gt.internal.towns;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.deacon.Sweep;
import gastown.text.internal.Durations;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Clear away dead sessions, old wisps, merged branches and old logs.",
      "Unmerged work, and all that `gt rescue` lists, stays."
    })
final class CollectGarbage extends GtAction {
  @Option(
      names = "--sessions",
      description = "Close the records of sessions that a reboot ended. Default: all four kinds.")
  boolean sessions;

  @Option(names = "--wisps", description = "Delete closed ephemeral beads, such as archived mail.")
  boolean wisps;

  @Option(names = "--branches", description = "Delete the branches of beads that have landed.")
  boolean branches;

  @Option(names = "--logs", description = "Delete the logs of work that is over.")
  boolean logs;

  @Option(
      names = "--age",
      paramLabel = "TIME",
      description = "How long wisps, branches and logs must have been left alone. Default: 7d.")
  String age = "7d";

  @Option(
      names = {"-n", "--dry-run"},
      description = "Only say what would go.")
  boolean dryRun;

  @Override
  protected void run(GtCall call) {
    call.caller().requirePersonOrMayor("clear things away");
    List<Sweep> sweeps =
        call.town().all().stream()
            .map(rig -> new Sweep(rig, Durations.parse("--age", age), dryRun))
            .toList();
    Function<Function<Sweep, List<String>>, List<String>> sweep =
        kind -> sweeps.stream().flatMap(one -> kind.apply(one).stream()).toList();
    boolean all = !sessions && !wisps && !branches && !logs;
    Map<String, List<String>> gone = new LinkedHashMap<>();
    gone.put("sessions", all || sessions ? sweep.apply(Sweep::sessions) : List.of());
    gone.put("wisps", all || wisps ? sweep.apply(Sweep::wisps) : List.of());
    gone.put("branches", all || branches ? sweep.apply(Sweep::branches) : List.of());
    gone.put("logs", all || logs ? sweep.apply(Sweep::logs) : List.of());
    call.report(
        gone,
        (dryRun ? "Would clear away " : "Cleared away ")
            + gone.entrySet().stream()
                .map(kind -> kind.getKey() + ": " + kind.getValue().size())
                .collect(Collectors.joining(", ", "", ".")));
  }
}

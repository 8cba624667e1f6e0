package gastown.gt.internal.convoys;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Status;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.SlingRequest;
import gastown.roles.internal.Tracking;
import gastown.roles.internal.convoys.Convoys;
import gastown.roles.internal.convoys.Progress;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Convoy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt convoy}. */
final class ConvoyCommands {
  private static final String ID = "The convoy.";

  private ConvoyCommands() {}

  record Row(
      String id,
      String title,
      String status,
      String createdAt,
      boolean owned,
      String lifecycle,
      @Nullable String owner,
      @JsonProperty("notify") List<String> listeners,
      String merge,
      @Nullable String closeReason,
      List<Progress.Tracked> tracked,
      long completed,
      int total,
      List<String> ready) {
    static Row of(Progress progress) {
      Convoy convoy = progress.convoy();
      Bead bead = convoy.bead();
      // Gas Town calls a convoy owned if it is its caller who closes it.
      return new Row(
          bead.id(),
          bead.title(),
          bead.status(),
          bead.text("created_at"),
          false,
          "system-managed",
          convoy.manifest().owner(),
          convoy.manifest().listeners(),
          convoy.manifest().merge(),
          bead.isClosed() ? bead.text("close_reason") : null,
          progress.tracked(),
          progress.completed(),
          progress.tracked().size(),
          progress.ready());
    }

    List<String> cells() {
      return List.of(id, status, completed + "/" + total, Printable.line(title, 100));
    }

    String text() {
      return (Table.of(List.of(cells()))
              + (closeReason == null ? "" : " (" + Printable.line(closeReason, 200) + ")")
              + "\n"
              + beads(tracked))
          .stripTrailing();
    }
  }

  static String beads(List<Progress.Tracked> tracked) {
    return Table.of(
        tracked.stream()
            .map(
                bead ->
                    List.of(
                        "  " + bead.id(),
                        requireNonNullElse(
                                    bead.stage(),
                                    bead.status().equals(Status.OPEN) ? "not slung" : bead.status())
                                .replace('_', ' ')
                            + (bead.blocked() == null ? "" : ", blocked"),
                        requireNonNullElse(bead.worker(), ""),
                        Printable.line(bead.title(), 80)))
            .toList());
  }

  /** After the patrol has had its say, so that what has landed shows as closed. */
  private static Convoys convoys(GtCall call) {
    call.town().headquarters().timetable().catchUp();
    return new Convoys(call.town());
  }

  private static Row row(GtCall call, Convoy convoy) {
    return Row.of(Progress.of(call.town(), convoy));
  }

  private static void show(GtCall call, Convoy convoy, String next) {
    Row row = row(call, convoy);
    call.report(row, row.text() + next);
  }

  @Command(
      description = {
        "Track beads of any rig together.",
        "Once one that you sling has landed, the others are slung in turn. It closes when all are closed."
      })
  static final class Create extends GtAction {
    @Parameters(paramLabel = "NAME ID", description = "Its name, and then beads or epics.")
    List<String> words = new ArrayList<>();

    @Option(
        names = "--notify",
        paramLabel = "ADDRESS",
        arity = "0..1",
        fallbackValue = "mayor/",
        description = "Gets one mail when it closes; alone, the mayor. Repeatable.")
    List<String> listeners = new ArrayList<>();

    @Option(
        names = "--owner",
        paramLabel = "ADDRESS",
        description = "Who has asked for the work, and gets that mail too.")
    @Nullable String owner;

    @Option(
        names = "--merge",
        paramLabel = "WAY",
        description = "How its beads land: mr (default), local or direct, as for `gt sling`.")
    String merge = "mr";

    @Option(
        names = "--from-epic",
        paramLabel = "ID",
        description = "Track this epic's tasks. Its title is the default name.")
    @Nullable String epic;

    @Override
    protected boolean repeatable() {
      return false;
    }

    @Override
    protected void run(GtCall call) {
      // A first word that is a bead is no name.
      boolean named = !words.isEmpty() && call.town().find(words.get(0)).isEmpty();
      List<String> beads =
          Stream.concat(Stream.ofNullable(epic), words.stream().skip(named ? 1 : 0)).toList();
      if (!named && beads.isEmpty()) {
        throw new Refusal(
            "a convoy needs a name, or beads: `gt convoy create \"Feature X\" ID ID`.");
      }
      Convoy convoy =
          new Convoys(call.town())
              .create(
                  call.supervisor(),
                  call.caller(),
                  new Convoys.Request(
                      named ? words.get(0) : call.locator().bead(beads.get(0)).bead().title(),
                      beads,
                      Optional.ofNullable(owner),
                      listeners,
                      SlingRequest.checkedMerge(merge)));
      show(
          call, convoy, beads.isEmpty() ? "" : "\n`gt sling " + convoy.id() + "` starts them all.");
    }
  }

  @Command(description = "Add beads to a convoy. One that has closed opens again.")
  static final class Add extends GtAction {
    @Parameters(index = "0", paramLabel = "CONVOY", description = ID)
    String id = "";

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "ID", description = "Beads or epics.")
    List<String> beads = new ArrayList<>();

    @Override
    protected void run(GtCall call) {
      Convoys convoys = convoys(call);
      show(call, convoys.add(call.supervisor(), call.caller(), convoys.find(id), beads), "");
    }
  }

  @Command(description = "List the open convoys.")
  static final class ListConvoys extends GtAction {
    @Option(names = "--all", description = "The closed ones too.")
    boolean all;

    @Option(names = "--status", paramLabel = "STATUS", description = "Only open or closed ones.")
    @Nullable String status;

    @Option(names = "--tree", description = "With each one's beads.")
    boolean tree;

    @Override
    protected void run(GtCall call) {
      if (status != null && !status.matches("(?i)open|closed")) {
        throw new Refusal("--status must be open or closed, not '" + status + "'.");
      }
      String wanted = requireNonNullElse(status, all ? "" : Status.OPEN);
      List<Row> rows =
          convoys(call).all().stream()
              .filter(convoy -> wanted.isEmpty() || convoy.bead().status().equalsIgnoreCase(wanted))
              .map(convoy -> row(call, convoy))
              .toList();
      if (tree && !rows.isEmpty()) {
        call.report(rows, rows.stream().map(Row::text).collect(Collectors.joining("\n\n")));
      } else {
        call.table(
            rows,
            Row::cells,
            wanted.equals(Status.OPEN)
                ? "No convoy is open. --all lists the closed ones."
                : "There are no such convoys.");
      }
    }
  }

  @Command(description = "Show a convoy's beads, and how far each has come.")
  static final class ConvoyStatus extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "CONVOY", description = "Default: every open one.")
    @Nullable String id;

    @Override
    protected void run(GtCall call) {
      if (id == null) {
        ListConvoys list = new ListConvoys();
        list.tree = true;
        list.run(call);
      } else {
        show(call, convoys(call).find(id), "");
      }
    }
  }

  @Command(description = "Close the convoys that are finished now. The daemon does that by itself.")
  static final class Check extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "CONVOY", description = "Report only on this one.")
    @Nullable String id;

    @Option(names = "--dry-run", description = "Only say which are finished.")
    boolean dryRun;

    record Report(boolean dryRun, List<String> finished, List<String> open) {}

    @Override
    protected void run(GtCall call) {
      Convoys convoys = new Convoys(call.town());
      Map<Boolean, List<String>> ids =
          (id == null ? new Tracking(call.town()).open() : List.of(convoys.find(id)))
              .stream()
                  .collect(
                      Collectors.partitioningBy(
                          convoy -> convoy.bead().isClosed() || convoys.isFinished(convoy),
                          Collectors.mapping(Convoy::id, Collectors.toList())));
      if (!dryRun) {
        call.town().headquarters().timetable().catchUp();
      }
      Report report =
          new Report(dryRun, ids.getOrDefault(true, List.of()), ids.getOrDefault(false, List.of()));
      call.report(
          report,
          "Finished: %s. Still open: %d."
              .formatted(
                  report.finished().isEmpty() ? "none" : String.join(", ", report.finished()),
                  report.open().size()));
    }
  }

  @Command(description = "List the convoys that are empty, or have ready work and none under way.")
  static final class Stranded extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.town().headquarters().timetable().catchUp();
      call.table(
          new Tracking(call.town())
              .open().stream()
                  .map(convoy -> Progress.of(call.town(), convoy))
                  .filter(Progress::isStranded)
                  .map(Row::of)
                  .toList(),
          row ->
              List.of(
                  row.id(),
                  Printable.line(row.title(), 60),
                  row.total() == 0
                      ? "empty: `gt convoy add` or `gt convoy close`"
                      : row.ready().size() + " ready: `gt sling " + row.id() + "`"),
          "No convoy is stranded.");
    }
  }

  @Command(description = "Close a convoy, and tell those who asked to be told.")
  static final class Close extends GtAction {
    @Parameters(paramLabel = "CONVOY", description = ID)
    String id = "";

    @Option(
        names = {"-r", "--reason"},
        paramLabel = "TEXT",
        description = "Why.")
    @Nullable String reason;

    @Option(
        names = {"-f", "--force"},
        description = "Even with open beads. Those that are slung go on.")
    boolean force;

    @Override
    protected void run(GtCall call) {
      Convoys convoys = convoys(call);
      show(
          call,
          convoys.close(call.caller(), convoys.find(id), Optional.ofNullable(reason), force),
          "");
    }
  }
}

package gastown.gt.internal.mail;

import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.commands.internal.Table;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Audience;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Group;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code gt mail group}. */
final class GroupCommands {
  private GroupCommands() {}

  private static List<String> cells(Group group) {
    return List.of("group:" + group.name(), String.join(", ", group.members()));
  }

  abstract static class OfGroup extends GtAction {
    @Parameters(
        index = "0",
        paramLabel = "GROUP",
        description = "Its name. Mail goes to group:NAME.")
    String name = "";

    @Override
    protected GtCall focus(GtCall call) {
      return call.atHeadquarters();
    }

    String plainName() {
      return name.toLowerCase(Locale.ROOT).replaceFirst("^group:", "");
    }

    Group existing(Beads beads) {
      return Group.in(beads, plainName())
          .orElseThrow(
              () ->
                  new Refusal(
                      "there is no group '" + name + "'. `gt mail group list` shows them."));
    }

    void change(GtCall call, Function<Transaction, Group> edit, String note) {
      call.caller().requirePersonOrMayor("change a group");
      Group group = call.rig().ledger().write(call.caller().mailbox().address(), edit);
      call.report(group, note + Table.of(List.of(cells(group))));
    }
  }

  abstract static class OfMembers extends OfGroup {
    @Parameters(index = "1..*", paramLabel = "ADDRESS", description = "Agents, or other groups.")
    List<String> members = new ArrayList<>();

    void add(GtCall call, Function<Beads, List<String>> before) {
      Rig rig = call.rig();
      members.forEach(new Audience(call.supervisor())::at);
      change(
          call,
          transaction ->
              new Group(
                      plainName(),
                      Stream.concat(before.apply(transaction.beads()).stream(), members.stream())
                          .toList())
                  .put(transaction, rig.id()),
          "");
    }
  }

  @Command(description = "Make a group, or add to one of that name.")
  static final class Create extends OfMembers {
    @Override
    protected void run(GtCall call) {
      add(call, beads -> Group.in(beads, plainName()).map(Group::members).orElse(List.of()));
    }
  }

  @Command(description = "Add to a group.")
  static final class Add extends OfMembers {
    @Override
    protected void run(GtCall call) {
      add(call, beads -> existing(beads).members());
    }
  }

  @Command(description = "Take addresses out of a group.")
  static final class Remove extends OfMembers {
    @Override
    protected void run(GtCall call) {
      String rigId = call.rig().id();
      change(
          call,
          transaction ->
              new Group(
                      plainName(),
                      existing(transaction.beads()).members().stream()
                          .filter(member -> members.stream().noneMatch(member::equalsIgnoreCase))
                          .toList())
                  .put(transaction, rigId),
          "");
    }
  }

  @Command(description = "Delete a group.")
  static final class Delete extends OfGroup {
    @Override
    protected void run(GtCall call) {
      change(call, transaction -> existing(transaction.beads()).delete(transaction), "Deleted ");
    }
  }

  @Command(description = "Show a group.")
  static final class Show extends OfGroup {
    @Override
    protected void run(GtCall call) {
      Group group = existing(call.rig().board().beads());
      call.report(group, Table.of(List.of(cells(group))));
    }
  }

  @Command(description = "List the groups.")
  static final class ListGroups extends GtAction {
    @Override
    protected void run(GtCall call) {
      call.table(
          call.atHeadquarters().rig().board().registry().groups(),
          GroupCommands::cells,
          "There are no groups. Make one with `gt mail group create`.");
    }
  }
}

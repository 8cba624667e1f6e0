package gastown.gt.internal.flows;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Priority;
import gastown.formulas.internal.molecules.Molecule;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.talk.Mail;
import gastown.roles.internal.talk.Primer;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import gastown.town.internal.work.Work;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt hook}: the work that an agent holds. */
final class HookCommands {
  private HookCommands() {}

  record HookReport(
      String target,
      String role,
      boolean hasWork,
      @Nullable JsonNode pinnedBead,
      boolean isWisp,
      @Nullable String attachedMolecule,
      @Nullable String attachedFormula,
      MoleculeCommands.@Nullable Progress progress,
      String nextAction) {}

  private static void showHook(GtCall call, Mailbox owner, String role) {
    Optional<Bead> bead = Primer.hooked(call.town(), owner);
    Optional<Molecule> molecule =
        bead.flatMap(found -> call.town().find(found.id()))
            .flatMap(held -> Molecule.heldBy(held.supervisor().rig().board().beads(), held.bead()));
    String next =
        molecule.filter(found -> !found.open().isEmpty()).isPresent()
            ? MoleculeCommands.Progress.of(molecule.orElseThrow()).line()
                + " `gt mol current` shows the next."
            : bead.flatMap(Work::of).isEmpty()
                ? bead.map(
                        found ->
                            (Message.of(found).isPresent()
                                    ? "Read it with `gt mail read "
                                    : "Start it with `gt sling ")
                                + found.id()
                                + "`.")
                    .orElse("Wait for work.")
                : role.equals(Role.WITNESS.label())
                    ? "Review it, and answer with `gt mq approve` or `gt mq reject`."
                    : bead.flatMap(Work::of).flatMap(Work::submitted).isPresent()
                        ? "It has been handed in."
                        : "`gt prime` has the task. Finish it with `gt done`.";
    call.report(
        new HookReport(
            owner.address(),
            role,
            bead.isPresent(),
            bead.map(Bead::toJson).orElse(null),
            bead.filter(Bead::isEphemeral).isPresent(),
            molecule.map(found -> found.root().id()).orElse(null),
            molecule.map(found -> found.root().text(Bead.FORMULA)).orElse(null),
            molecule.map(MoleculeCommands.Progress::of).orElse(null),
            next),
        bead.map(
                found ->
                    "On the hook of %s: %s: %s\n%s"
                        .formatted(
                            owner.address(), found.id(), Printable.line(found.title()), next))
            .orElse("Nothing is on the hook of " + owner.address() + "."));
  }

  private static void showHook(GtCall call, Optional<Addressee> agent) {
    Optional<Role> role =
        agent.isPresent() ? agent.get().role() : call.caller().presence().map(Presence::role);
    Mailbox owner = agent.map(Addressee::mailbox).orElse(call.caller().mailbox());
    showHook(
        call,
        owner,
        role.map(Role::label).orElse(agent.map(Addressee::name).orElse(owner.address())));
  }

  @Command(description = "Show the work on your hook, or put a bead there without starting it.")
  static final class Hook extends GtAction {
    @Parameters(
        index = "0",
        arity = "0..1",
        paramLabel = "ID",
        description = "The bead to put there.")
    @Nullable String bead;

    @Parameters(
        index = "1",
        arity = "0..1",
        paramLabel = "AGENT",
        description = "For a person or the mayor: whose hook.")
    @Nullable String agent;

    @Option(names = "--clear", description = "Take what was put there off again.")
    boolean clear;

    @Option(
        names = {"-f", "--force"},
        description = "Even if the hook is taken, or the bead is somebody else's.")
    boolean force;

    @Option(
        names = {"-s", "--subject"},
        paramLabel = "TEXT",
        description = "Also leave a mail with this subject.")
    @Nullable String subject;

    @Option(
        names = {"-m", "--message"},
        paramLabel = "TEXT",
        description = "Also leave a mail with this body.")
    @Nullable String message;

    @Option(
        names = {"-n", "--dry-run"},
        description = "Check it, and change nothing.")
    boolean dryRun;

    @Override
    protected void run(GtCall call) {
      Optional<Addressee> other = Optional.ofNullable(agent).map(call::agent);
      if (bead == null ? force || subject != null || message != null : clear) {
        throw new Refusal("--force, --subject and --message need a bead, and --clear takes none.");
      }
      if (bead != null || clear) {
        Mailbox own = call.caller().mailbox();
        Mailbox owner = other.map(Addressee::mailbox).orElse(own);
        if (!owner.equals(own)) {
          call.caller().requirePersonOrMayor("change another's hook");
        }
        Optional<Letter> letter = letter(call);
        Primer.attach(
            call.supervisor(),
            call.caller(),
            owner,
            new Primer.Attaching(Optional.ofNullable(bead), force, dryRun));
        if (dryRun) {
          call.console().progress("That would work. Nothing was changed.");
        } else {
          letter.ifPresent(
              note ->
                  new Mail(call.supervisor(), call.caller())
                      .send(List.of(owner), note, Message.Sending.QUIET));
        }
      }
      showHook(call, other);
    }

    private Optional<Letter> letter(GtCall call) {
      return subject == null && message == null
          ? Optional.empty()
          : Optional.of(
              new Letter(
                  call.caller().mailbox(),
                  call.text(false, subject).orElse("On your hook: " + bead),
                  call.text(false, message).orElse(""),
                  Priority.DEFAULT,
                  "task"));
    }
  }

  @Command(description = "Put a mail of yours on your hook, as a task to come back to.")
  static final class HookMail extends GtAction {
    @Parameters(paramLabel = "ID", description = "Its id, or its place in your inbox.")
    String id = "";

    @Override
    protected void run(GtCall call) {
      Message mail = new Mail(call.supervisor(), call.caller()).find(id);
      Primer.attach(
          call.supervisor(),
          call.caller(),
          call.caller().mailbox(),
          new Primer.Attaching(Optional.of(mail.id()), false, false));
      showHook(call, Optional.empty());
    }
  }

  @Command(description = "Show the work on an agent's hook.")
  static final class ShowHook extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "AGENT", description = "Default: your own.")
    @Nullable String agent;

    @Override
    protected void run(GtCall call) {
      showHook(call, Optional.ofNullable(agent).map(call::agent));
    }
  }
}

package gastown.gt.internal.mail;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Priority;
import gastown.beads.internal.Transaction;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.talk.Mail;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gt mail}. */
final class MailCommands {
  private static final String ID = "Its id, or its place in your inbox.";

  private MailCommands() {}

  record Row(
      String id,
      String from,
      String to,
      String subject,
      String body,
      String timestamp,
      boolean read,
      String priority,
      String type,
      String threadId,
      @Nullable String replyTo,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> cc) {
    static Row of(Message mail) {
      return new Row(
          mail.id(),
          mail.sender(),
          mail.mailbox().address(),
          mail.subject(),
          mail.body(),
          mail.bead().text("created_at"),
          mail.envelope().read(),
          List.of("urgent", "high", "normal", "low")
              .get(Math.max(0, Math.min(3, mail.bead().priority()))),
          mail.envelope().type(),
          mail.threadId(),
          mail.envelope().replyTo(),
          mail.envelope().cc());
    }
  }

  private static Mail mail(GtCall call) {
    return new Mail(call.supervisor(), call.caller());
  }

  private static void showSent(GtCall call, List<Message> sent) {
    sent.stream().flatMap(one -> mail(call).doubtAbout(one).stream()).forEach(call.console()::warn);
    ObjectNode json = (ObjectNode) Json.tree(Row.of(sent.get(0)));
    sent.forEach(
        one ->
            json.withArrayProperty("recipients")
                .addObject()
                .put("id", one.id())
                .put("to", one.mailbox().address()));
    call.report(
        json,
        sent.stream()
            .map(one -> "Sent " + one.id() + " to " + one.mailbox().address() + ".")
            .collect(Collectors.joining("\n")));
  }

  abstract static class Writing extends GtAction {
    @Option(
        names = {"-s", "--subject"},
        paramLabel = "TEXT",
        description = "One line.")
    @Nullable String subject;

    @Option(
        names = {"-m", "--message", "--body"},
        paramLabel = "TEXT",
        description = "The body.")
    @Nullable String message;

    @Option(names = "--stdin", description = "Read the body from standard input.")
    boolean stdin;

    @Override
    protected boolean repeatable() {
      return false;
    }
  }

  @Command(
      description = {
        "Send mail, which is durable when this returns.",
        "It wakes an idle agent, and reaches a busy one after its current step."
      })
  static final class Send extends Writing {
    @Parameters(
        arity = "0..1",
        paramLabel = "ADDRESS",
        description =
            "An agent, overseer, or a group such as @town, @polecats, @crew or group:NAME.")
    @Nullable String address;

    @Option(names = "--human", description = "To the overseer, the person who runs the town.")
    boolean human;

    @Option(names = "--self", description = "To yourself.")
    boolean self;

    @Option(names = "--priority", paramLabel = "N", description = "0 (urgent) to 4. Default: 2.")
    String priority = "2";

    @Option(names = "--urgent", description = "The same as --priority 0.")
    boolean urgent;

    @Option(
        names = "--type",
        paramLabel = "TYPE",
        description = "notification (default), task, scavenge or reply.")
    String type = "notification";

    @Option(names = "--reply-to", paramLabel = "ID", description = "The mail that this answers.")
    @Nullable String replyTo;

    @Option(
        names = "--cc",
        paramLabel = "ADDRESS",
        split = ",",
        description = "Gets a copy. Repeatable.")
    List<String> cc = new ArrayList<>();

    @Option(
        names = "--from",
        paramLabel = "NAME",
        description = "For a person or a script: the sender to show.")
    @Nullable String from;

    @Option(names = "--no-notify", description = "Only put it in the inbox.")
    boolean quiet;

    @Option(names = "--permanent", description = "Keep it in the ledger that `bd sync` shares.")
    boolean permanent;

    @Override
    protected void run(GtCall call) {
      if ((address == null ? 0 : 1) + (human ? 1 : 0) + (self ? 1 : 0) != 1) {
        throw new Refusal("mail needs one recipient. Give an address, --human or --self.");
      }
      String kind = type.toLowerCase(Locale.ROOT);
      if (!Letter.MAIL_TYPES.contains(kind)) {
        throw new Refusal(
            "unknown type '"
                + type
                + "'. Use one of: "
                + String.join(", ", Letter.MAIL_TYPES)
                + ".");
      }
      Mailbox own = call.caller().mailbox();
      Letter letter =
          new Letter(
              sender(call),
              call.text(false, subject).orElse(""),
              call.text(stdin, message).orElse(""),
              urgent ? 0 : Priority.parse(priority),
              kind);
      Message.Sending how =
          new Message.Sending(
              Optional.ofNullable(replyTo).map(mail(call)::find),
              cc,
              permanent,
              quiet,
              Optional.empty());
      String to =
          self
              ? own.bead().isEmpty() ? own.address() : own.bead()
              : requireNonNullElse(address, Mailbox.OVERSEER.address());
      showSent(call, mail(call).send(to, letter, how));
    }

    private Mailbox sender(GtCall call) {
      if (from == null || from.equals(call.caller().mailbox().address())) {
        return call.caller().mailbox();
      }
      call.caller().requirePerson("send mail under another name");
      return new Mailbox(Printable.line(from, 100), "");
    }
  }

  @Command(description = "Answer a mail's sender.")
  static final class Reply extends Writing {
    @Parameters(index = "0", paramLabel = "ID", description = ID)
    String id = "";

    @Parameters(
        index = "1",
        arity = "0..1",
        paramLabel = "TEXT",
        description = "The same as --message.")
    @Nullable String text;

    @Override
    protected void run(GtCall call) {
      String body =
          call.text(stdin, text, message)
              .orElseThrow(() -> new Refusal("the reply is empty. Give its text."));
      Message original = mail(call).find(id);
      String title =
          call.text(false, subject)
              .orElse(Printable.line("Re: " + original.subject().replaceFirst("^Re: ", ""), 120));
      Letter letter = new Letter(call.caller().mailbox(), title, body, Priority.DEFAULT, "reply");
      showSent(
          call,
          mail(call)
              .send(
                  List.of(original.envelope().from()),
                  letter,
                  new Message.Sending(
                      Optional.of(original), List.of(), false, false, Optional.empty())));
      mail(call).read(original.id());
    }
  }

  @Command(description = "List mail, the newest first.")
  static final class Inbox extends GtAction {
    @Parameters(arity = "0..1", paramLabel = "ADDRESS", description = "Default: your own.")
    @Nullable String address;

    @Option(names = "--identity", paramLabel = "ADDRESS", description = "The same as ADDRESS.")
    @Nullable String identity;

    @Option(
        names = {"-u", "--unread"},
        description = "Only what is unread.")
    boolean unread;

    @Option(
        names = {"-a", "--all"},
        description = "Read and unread mail, as by default.")
    boolean all;

    @Override
    protected void run(GtCall call) {
      if (unread && all) {
        throw new Refusal("--unread contradicts --all. Leave one out.");
      }
      Mailbox box = mail(call).box(call.text(false, address, identity));
      call.table(
          mail(call).inbox(box).stream()
              .map(Row::of)
              .filter(row -> !unread || !row.read())
              .toList(),
          row ->
              List.of(
                  row.id(),
                  row.read() ? "read" : "unread",
                  row.from(),
                  (row.priority().equals("urgent") ? "URGENT: " : "")
                      + Printable.line(row.subject(), 100)),
          "No " + (unread ? "unread " : "") + "mail for " + box.address() + ".");
    }
  }

  @Command(description = "Show a mail. Your own is marked as read, and stays in the inbox.")
  static final class Read extends GtAction {
    @Parameters(paramLabel = "ID", description = ID)
    String id = "";

    @Override
    protected void run(GtCall call) {
      Row row = Row.of(mail(call).read(id));
      call.report(
          row,
          "From: %s\nTo: %s\nDate: %s\nSubject: %s\n\n%s"
              .formatted(
                  row.from(),
                  row.to(),
                  row.timestamp(),
                  Printable.line(row.subject()),
                  row.body()));
    }
  }

  @Command(
      description = {
        "Say whether there is unread mail.",
        "Exits 1 if there is none, except with --json or --inject."
      })
  static final class Check extends GtAction {
    @Option(names = "--identity", paramLabel = "ADDRESS", description = "Default: your own.")
    @Nullable String identity;

    @Option(
        names = "--inject",
        description = "For a hook: print unread mail and waiting nudges, or nothing.")
    boolean inject;

    record Report(String address, int unread, boolean hasNew, @Nullable String reminder) {}

    @Override
    protected void run(GtCall call) {
      Mailbox box = mail(call).box(Optional.ofNullable(identity));
      int count = mail(call).unread(box).size();
      String reminder = inject ? mail(call).reminder(box) : null;
      call.report(
          new Report(box.address(), count, count > 0, reminder),
          requireNonNullElse(reminder, count == 0 ? "No unread mail." : count + " unread."));
      call.console().exitWith(count > 0 || inject || call.console().json() ? 0 : 1);
    }
  }

  abstract static class Filing extends GtAction {
    @Parameters(arity = "1..*", paramLabel = "ID", description = ID)
    List<String> ids = new ArrayList<>();

    /** Places in the inbox shift. */
    @Override
    protected boolean repeatable() {
      return false;
    }

    void file(GtCall call, BiConsumer<Message, Transaction> edit, String field, String verb) {
      List<Message> messages = ids.stream().map(mail(call)::find).toList();
      mail(call).change(messages, edit);
      List<String> done = messages.stream().map(Message::id).toList();
      call.report(Map.of(field, done), verb + " " + String.join(", ", done) + ".");
    }
  }

  @Command(description = "Take mail out of the inbox. `gt mail read ID` still shows it.")
  static final class Archive extends Filing {
    @Override
    protected void run(GtCall call) {
      file(call, Message::archive, "archived", "Archived");
    }
  }

  @Command(description = "Mark mail as read.")
  static final class MarkRead extends Filing {
    @Override
    protected void run(GtCall call) {
      file(call, Message::markRead, "read", "Marked as read:");
    }
  }
}

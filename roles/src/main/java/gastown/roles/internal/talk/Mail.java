package gastown.roles.internal.talk;

import gastown.beads.internal.Transaction;
import gastown.roles.internal.Addressee;
import gastown.roles.internal.Audience;
import gastown.roles.internal.Caller;
import gastown.roles.internal.Directory;
import gastown.roles.internal.Locator;
import gastown.roles.internal.launch.Wording;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import gastown.town.internal.post.Letter;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Message;
import gastown.town.internal.work.Board;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A caller's mail. An agent has its own box; a person, or the mayor, may open any. */
public record Mail(Supervisor supervisor, Caller caller) {
  /**
   * One transaction for all recipients of a rig. A group's mail does not come back to its sender.
   */
  public List<Message> send(String address, Letter letter, Message.Sending how) {

    Map<String, Mailbox> boxes = new LinkedHashMap<>();
    for (String typed : Stream.concat(Stream.of(address), how.cc().stream()).toList()) {
      List<Addressee> found = new Audience(supervisor).at(typed);
      found.stream()
          .map(Addressee::mailbox)
          .filter(box -> found.size() == 1 || !box.key().equals(caller.mailbox().key()))
          .forEach(box -> boxes.putIfAbsent(box.key(), box));
    }
    if (boxes.isEmpty()) {
      throw new Refusal(
          "nobody is in "
              + address
              + " just now, so nothing was sent. `gt session list` shows who runs.");
    }
    return send(boxes.values(), letter, how);
  }

  public List<Message> send(Collection<Mailbox> boxes, Letter letter, Message.Sending how) {
    for (Mailbox box : boxes) {
      if (!box.bead().isEmpty() && home(box).board().job(box.bead()).isEmpty()) {
        throw new Refusal(
            "the work on %s is over, and no agent would read this. Use `bd comment %1$s TEXT`."
                .formatted(box.bead()));
      }
    }
    List<Message> sent = new ArrayList<>();
    boxes.stream()
        .collect(Collectors.groupingBy(this::home, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (rig, own) ->
                sent.addAll(
                    rig.ledger()
                        .write(
                            caller.mailbox().address(),
                            transaction ->
                                own.stream()
                                    .map(
                                        box ->
                                            Message.send(transaction, rig.id(), letter, box, how))
                                    .toList())));
    return sent;
  }

  private Rig home(Mailbox box) {
    return supervisor.town().homeOf(box).rig();
  }

  public List<Message> unread(Mailbox box) {
    return home(box).board().registry().unread(box);
  }

  /** Why the mail will not be read soon, if so. */
  public Optional<String> doubtAbout(Message sent) {
    Board board = home(sent.mailbox()).board();
    return new Directory(home(sent.mailbox()))
        .agent(sent.mailbox().address())
        .filter(
            agent ->
                sent.mailbox().bead().isEmpty()
                    && !agent.mailbox().equals(Mailbox.DEACON)
                    && !agent.mailbox().equals(Mailbox.OVERSEER)
                    && !agent.isExpected(board))
        .map(
            agent ->
                agent.role().isEmpty()
                    ? "%s is part of the daemon, and reads no mail. `gt mail inbox %1$s` shows it."
                        .formatted(agent.address())
                    : agent.name() + " is not running, and reads this when it next starts.");
  }

  public Mailbox box(Optional<String> address) {
    Mailbox box =
        address.map(new Locator(supervisor)::find).map(Addressee::mailbox).orElse(caller.mailbox());
    requireAccess(box);
    return box;
  }

  private void requireAccess(Mailbox box) {
    if (!box.key().equals(caller.mailbox().key())) {
      caller.requirePersonOrMayor("open the mail of " + box.address());
    }
  }

  public List<Message> inbox(Mailbox box) {
    return home(box).board().registry().inbox(box);
  }

  /** {@code typed} is an id, or a place in the caller's inbox, from 1. */
  public Message find(String typed) {
    List<Message> inbox = inbox(caller.mailbox());

    Optional<Message> found =
        typed.matches("[1-9]\\d{0,5}") && Integer.parseInt(typed) <= inbox.size()
            ? Optional.of(inbox.get(Integer.parseInt(typed) - 1))
            : new Locator(supervisor).record(typed).map(Town.Held::bead).flatMap(Message::of);
    Message message =
        found
            .filter(mail -> !mail.isNudge())
            .orElseThrow(
                () ->
                    new Refusal("there is no mail '" + typed + "'. `gt mail inbox` lists yours."));
    requireAccess(message.mailbox());
    return message;
  }

  /** Looking into another's mail leaves it unread for them. */
  public Message read(String typed) {
    Message message = find(typed);
    if (message.mailbox().key().equals(caller.mailbox().key())) {
      change(List.of(message), Message::markRead);
    }
    return Message.of(home(message.mailbox()).board().beads().get(message.id())).orElse(message);
  }

  public void change(List<Message> messages, BiConsumer<Message, Transaction> edit) {
    messages.stream()
        .collect(Collectors.groupingBy(message -> home(message.mailbox())))
        .forEach(
            (rig, own) ->
                rig.change(
                    caller.mailbox().address(),
                    transaction -> own.forEach(message -> edit.accept(message, transaction))));
  }

  /** The unread mail in brief, and then the nudges that wait; empty if there is neither. */
  public String reminder(Mailbox box) {
    List<Message> nudges =
        caller
            .presence()
            .filter(agent -> agent.mailbox().key().equals(box.key()))
            .map(supervisor.courier()::fetch)
            .orElse(List.of());
    List<Message> unread = unread(box);
    Stream<String> mail =
        unread.isEmpty()
            ? Stream.empty()
            : Stream.concat(
                Stream.of("Unread mail; `gt mail read ID` opens one:"),
                unread.stream()
                    .map(
                        one ->
                            "- %s from %s: %s%s"
                                .formatted(
                                    one.id(),
                                    one.sender(),
                                    one.bead().priority() == 0 ? "URGENT: " : "",
                                    Printable.line(one.subject()))));
    String text =
        Stream.concat(mail, nudges.stream().filter(Message::isNudge).map(Wording::inFull))
            .collect(Collectors.joining("\n"));
    return text.isEmpty() ? "" : "<system-reminder>\n" + text + "\n</system-reminder>";
  }
}

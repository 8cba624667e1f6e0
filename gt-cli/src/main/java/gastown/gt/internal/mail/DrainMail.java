package gastown.gt.internal.mail;

import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.talk.Mail;
import gastown.text.internal.Durations;
import gastown.town.internal.post.Message;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description =
        "Archive the routine notices in an inbox, such as MERGED or POLECAT_DONE, once they are old.")
final class DrainMail extends GtAction {
  private static final Pattern ROUTINE =
      Pattern.compile("(POLECAT_(DONE|STARTED)|MERGE_(READY|FAILED)|MERGED|LIFECYCLE)\\b");

  @Option(
      names = "--max-age",
      paramLabel = "TIME",
      description = "Younger ones stay. Default: 30m.")
  String age = "30m";

  @Option(names = "--identity", paramLabel = "ADDRESS", description = "Default: your own.")
  @Nullable String identity;

  @Override
  protected void run(GtCall call) {
    Mail mail = new Mail(call.supervisor(), call.caller());
    Instant limit = Instant.now().minus(Durations.parse("--max-age", age));
    List<Message> old =
        mail.inbox(mail.box(Optional.ofNullable(identity))).stream()
            .filter(
                message ->
                    ROUTINE.matcher(message.subject()).lookingAt()
                        && message.bead().createdAt().isBefore(limit))
            .toList();
    mail.change(old, Message::archive);
    call.report(
        Map.of("archived", old.stream().map(Message::id).toList()),
        "Notices archived: " + old.size() + ".");
  }
}

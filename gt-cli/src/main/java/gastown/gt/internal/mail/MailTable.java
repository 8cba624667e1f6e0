package gastown.gt.internal.mail;

import gastown.commands.internal.Program;
import gastown.gt.internal.call.Gt;

/** The names of this package's commands. */
public final class MailTable {
  private MailTable() {}

  public static void addTo(Program<Gt> program) {
    program
        .with("nudge", SendNudge::new)
        .with("mail send", MailCommands.Send::new)
        .with("mail inbox", MailCommands.Inbox::new)
        .with("mail read", MailCommands.Read::new)
        .with("mail reply", MailCommands.Reply::new)
        .with("mail check", MailCommands.Check::new)
        .with("mail archive", MailCommands.Archive::new)
        .with("mail delete", MailCommands.Archive::new)
        .with("mail mark-read", MailCommands.MarkRead::new)
        .with("mail drain", DrainMail::new)
        .with("mail group create", GroupCommands.Create::new)
        .with("mail group add", GroupCommands.Add::new)
        .with("mail group remove", GroupCommands.Remove::new)
        .with("mail group delete", GroupCommands.Delete::new)
        .with("mail group show", GroupCommands.Show::new)
        .with("mail group list", GroupCommands.ListGroups::new)
        .with("escalate", EscalationCommands.Raise::new)
        .with("escalate list", EscalationCommands.ListEscalations::new)
        .with("escalate show", EscalationCommands.Show::new)
        .with("escalate ack", EscalationCommands.Acknowledge::new)
        .with("escalate close", EscalationCommands.Close::new);
  }
}

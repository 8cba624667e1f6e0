package gastown.roles.internal.talk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Prompts;
import gastown.roles.internal.launch.Wording;
import gastown.roles.internal.patrol.Supervisor;
import gastown.text.internal.Json;
import gastown.town.internal.post.Message;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Answers an agent CLI's hooks: notes what it is doing, and hands it its messages. */
public record Hooks(Supervisor supervisor, Presence agent) {
  // Claude Code ignores a Stop hook that has kept it going eight times in a row.
  private static final int MAX_HELD_TURNS = 6;
  private static final String HELD_TURNS = "held_turns";

  /** The hook's output, if it has any. */
  public Optional<JsonNode> answer(JsonNode event) {
    // A sub-agent's hooks come with its parent's token, and must not take the parent's messages.
    if (!event.path("agent_id").asText().isEmpty()) {
      return Optional.empty();
    }
    noteConversation(event);
    String name = event.path("hook_event_name").asText();
    return switch (name) {
      case "SessionStart" ->
          started(event.path("source").asText()).map(text -> context(name, text));
      case "UserPromptSubmit" -> prompted(event.path("prompt").asText());
      case "PostToolUse", "PostToolUseFailure" -> {
        note(Presence.Activity.WORKING);
        yield messages().map(text -> context(name, text).put("systemMessage", text));
      }
      case "Stop" -> stopping();
      case "StopFailure", "Interrupt" -> {
        note(Presence.Activity.IDLE);
        yield Optional.empty();
      }
      default -> Optional.empty();
    };
  }

  public void noteConversation(JsonNode event) {
    String conversation = event.path("session_id").asText();
    // It is later given to the CLI as an argument.
    if (conversation.matches("\\w[\\w.:-]{0,199}") && label(Presence.CONVERSATION, conversation)) {
      supervisor
          .launcher()
          .logbook()
          .noteConversation(
              agent.stint(),
              conversation,
              agent.worker().isPresent() ? "" : event.path("transcript_path").asText(""));
    }
    if (event.at("/context_window/context_window_size").isIntegralNumber()) {
      label(Presence.CONTEXT_WINDOW, event.at("/context_window/context_window_size").asText());
    }
  }

  /** At a start, the first prompt has the instructions. Later they have to be given again. */
  private Optional<String> started(String source) {
    if (!source.equals("compact")) {
      boolean prompted = !agent.hasSpoken();
      note(prompted ? Presence.Activity.WORKING : Presence.Activity.IDLE);
      if (prompted) {
        Instant started = Instant.now().minus(agent.age(Instant.now()));
        markRead(
            Prompts.shown(supervisor.rig().board().registry().unread(agent.mailbox())).stream()
                .filter(
                    mail ->
                        !mail.isHandoff()
                            && mail.envelope().announced()
                            && mail.bead().createdAt().isBefore(started))
                .toList());
        return Optional.empty();
      }
    }
    return Primer.instructions(supervisor, agent);
  }

  private Optional<JsonNode> prompted(String prompt) {
    Optional<String> messages = messages();
    if (messages.isEmpty() && prompt.strip().equals(Wording.DOORBELL)) {
      return Optional.of(
          Json.object()
              .put("decision", "block")
              .put("reason", "The message has been delivered already."));
    }
    note(Presence.Activity.WORKING);
    return messages.map(text -> context("UserPromptSubmit", text).put("systemMessage", text));
  }

  private Optional<JsonNode> stopping() {
    int held = agent.session().label(HELD_TURNS).length();
    Optional<String> messages = held < MAX_HELD_TURNS ? messages() : Optional.empty();
    label(HELD_TURNS, messages.isPresent() ? "|".repeat(held + 1) : "");
    if (messages.isEmpty()) {
      note(Presence.Activity.IDLE);
      if (agent.readsTerminal()) {
        supervisor.noteFinished(agent.session());
      }
    }
    return messages.map(text -> Json.object().put("decision", "block").put("reason", text));
  }

  private Optional<String> messages() {
    List<Message> fetched = supervisor.courier().fetch(agent);
    markRead(fetched);
    return Optional.of(Wording.inFull(fetched)).filter(text -> !text.isEmpty());
  }

  /** Mail that was left unread would be acted on again by the next session. */
  private void markRead(List<Message> shown) {
    List<Message> read = shown.stream().filter(Wording::isMailShownWhole).toList();
    if (!read.isEmpty()) {
      supervisor
          .rig()
          .change(
              agent.mailbox().address(),
              transaction -> read.forEach(mail -> mail.markRead(transaction)));
    }
  }

  private static ObjectNode context(String event, String text) {
    ObjectNode output = Json.object();
    output
        .putObject("hookSpecificOutput")
        .put("hookEventName", event)
        .put("additionalContext", text);
    return output;
  }

  private void note(Presence.Activity activity) {
    if (label(Presence.ACTIVITY, activity.name())) {
      supervisor.wake();
    }
  }

  /** Whether that changed it. */
  private boolean label(String name, String value) {
    boolean changed = !agent.session().label(name).equals(value);
    if (changed) {
      supervisor.launcher().host().label(agent.id(), name, value);
    }
    return changed;
  }
}

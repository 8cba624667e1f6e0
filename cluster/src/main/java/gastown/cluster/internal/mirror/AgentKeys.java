package gastown.cluster.internal.mirror;

import static java.util.Objects.requireNonNull;

import gastown.cluster.internal.wire.Keyspace;
import gastown.roles.internal.agents.AgentState;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.launch.Role;
import gastown.roles.internal.patrol.Scene;
import gastown.roles.internal.patrol.Supervisor;
import gastown.roles.internal.patrol.Town;
import gastown.text.internal.Json;
import gastown.town.internal.post.Mailbox;
import gastown.town.internal.post.Member;
import gastown.town.internal.post.Message;
import gastown.town.internal.post.Registry;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The keys of a town's agents and their messages. */
final class AgentKeys {
  private static final String SUPERVISOR = "00000000-0000-0000-0000-000000000001";
  private static final long HOUR_SECONDS = 3600;
  private static final int HEARTBEAT_SECONDS = 10;
  private static final List<String> PRIORITIES = List.of("urgent", "high", "normal", "low", "low");

  private final Keyspace keys;
  private final Map<String, Value> values = new HashMap<>();
  private final Map<String, String> idOfAddress = new HashMap<>();
  private final Map<Mailbox, Registry> boxes = new HashMap<>();

  AgentKeys(Town town, Keyspace keys) {
    this.keys = keys;
    for (Supervisor supervisor : town.all()) {
      Scene scene = supervisor.outlook().scene();
      scene.board().registry().members().forEach(member -> add(supervisor, scene, member));
      scene
          .everyone()
          .filter(
              agent ->
                  agent.session().running()
                      && agent.member().isEmpty()
                      && agent.role() != Role.REFINERY)
          .forEach(
              agent ->
                  put(
                      scene,
                      agent.mailbox(),
                      fields(
                          supervisor,
                          Value.uuidOf(agent.mailbox().key()),
                          AgentState.of(scene, agent),
                          Optional.of(agent)),
                      Optional.of(agent)));
    }
    values.put(keys.key("agents"), new Value.Members(Set.copyOf(idOfAddress.values())));
    boxes.put(Mailbox.OVERSEER, town.headquarters().rig().lastBoard().registry());
    boxes.forEach(this::addMessages);
  }

  Map<String, Value> values() {
    return values;
  }

  /** The agent that acts under this name in the ledger. */
  Optional<String> idOf(String actor) {
    return Optional.ofNullable(idOfAddress.get(new Mailbox(actor, "").key()))
        .or(() -> Optional.ofNullable(idOfAddress.get(actor + "/")));
  }

  private void add(Supervisor supervisor, Scene scene, Member member) {
    Optional<Presence> presence = scene.presenceOf(member);
    Map<String, String> fields =
        fields(supervisor, idOf(member), AgentState.of(supervisor.rig(), scene, member), presence);
    fields.put("agent_type", member.isMayor() ? "supervisor" : "worker");
    fields.put("created_at", member.createdAt());
    fields.putIfAbsent("last_heartbeat", member.createdAt());
    fields.putIfAbsent("last_active_at", member.createdAt());
    fields.put("nickname", member.nickname());
    fields.put("role_id", member.role());
    fields.put("rounds_completed", Integer.toString(member.term().number() - 1));
    fields.put(
        "tasks_completed",
        Long.toString(
            scene.board().landings().stream()
                .filter(job -> job.work().member().equals(Optional.of(member.name())))
                .count()));
    Optional.ofNullable(member.parent())
        .flatMap(scene.board().registry()::member)
        .ifPresent(parent -> fields.put("parent_agent_id", idOf(parent)));
    put(scene, member.mailbox(supervisor.rig().name()), fields, presence);
  }

  private static String idOf(Member member) {
    return member.isMayor() ? SUPERVISOR : member.id();
  }

  private static Map<String, String> fields(
      Supervisor supervisor, String id, AgentState state, Optional<Presence> presence) {
    Map<String, String> fields =
        new HashMap<>(
            Map.of(
                "id",
                id,
                "name",
                state.name(),
                "address",
                state.address(),
                "agent_type",
                "worker",
                "cli",
                state.cli(),
                "role_id",
                state.role().equals(Role.WITNESS.label()) ? Member.REVIEWER : Member.WORKER,
                "tasks_completed",
                "0",
                "rounds_completed",
                "0"));
    // The layout has no state for one that waits at a dialog.
    fields.put("state", state.state().equals("blocked") ? "paused" : state.state());
    fields.put(
        "spawn_mode",
        presence
            .flatMap(agent -> supervisor.launcher().logbook().find(agent.stint()))
            .map(stint -> stint.spawnMode().replace("_", ""))
            .orElse("fresh"));
    Optional.ofNullable(state.hookBead())
        .ifPresent(bead -> fields.putAll(Map.of("current_task", Value.uuidOf(bead), "bead", bead)));
    Optional.ofNullable(state.worker()).ifPresent(worker -> fields.put("worker", worker));
    presence.ifPresent(
        agent -> {
          Instant seen = supervisor.outlook().scene().now();
          Instant started = seen.minus(agent.age(seen));
          fields.put("created_at", started.toString());
          fields.put("last_heartbeat", coarse(seen, started));
          fields.put(
              "last_active_at", coarse(seen.minusMillis(agent.session().silentMillis()), started));
        });
    return fields;
  }

  /** Or else each pass would rewrite every agent. */
  private static String coarse(Instant time, Instant earliest) {
    return Collections.max(
            List.of(
                earliest,
                Instant.ofEpochSecond(
                    time.getEpochSecond() / HEARTBEAT_SECONDS * HEARTBEAT_SECONDS)))
        .toString();
  }

  private void put(
      Scene scene, Mailbox mailbox, Map<String, String> fields, Optional<Presence> presence) {
    String id = requireNonNull(fields.get("id"));
    values.put(keys.key("agent", id), new Value.Hash(fields));
    presence
        .filter(agent -> agent.session().stopped())
        .ifPresent(any -> values.put(keys.key("stop", id), new Value.Text("1", HOUR_SECONDS)));
    idOfAddress.put(mailbox.address().endsWith("/witness") ? mailbox.key() : mailbox.address(), id);
    boxes.put(mailbox, scene.board().registry());
  }

  private String idOfBox(Mailbox box) {
    return idOfAddress.getOrDefault(box.address(), Value.uuidOf(box.key()));
  }

  private void addMessages(Mailbox box, Registry registry) {
    List<Message> waiting =
        Stream.concat(
                registry.pendingFor(box).stream().filter(Message::isNudge),
                registry.unread(box).stream())
            .sorted(Comparator.comparingInt(message -> message.bead().priority()))
            .toList();
    Predicate<Message> interrupts = message -> message.isNudge() && message.bead().priority() == 0;
    values.put(
        keys.key("urgent", idOfBox(box)),
        new Value.Items(waiting.stream().filter(interrupts).map(this::json).toList()));
    values.put(
        keys.key("inbox", idOfBox(box)),
        new Value.Items(waiting.stream().filter(interrupts.negate()).map(this::json).toList()));
  }

  private String json(Message message) {
    boolean task = message.envelope().type().equals("task");
    return Json.object()
        .put("id", Value.uuidOf(message.fingerprint()))
        .put("from", idOfBox(message.envelope().from()))
        .put("to", idOfBox(message.mailbox()))
        .put("priority", PRIORITIES.get(Math.max(0, Math.min(message.bead().priority(), 4))))
        .put("created_at", message.bead().createdAt().toString())
        .put(
            "correlation_id",
            message.envelope().replyTo() == null ? null : Value.uuidOf(message.threadId()))
        .put("type", task ? "task" : "informational")
        .put(
            task ? "description" : "summary",
            message.isNudge()
                ? message.body()
                : (message.subject() + "\n\n" + message.body()).strip())
        .put("bead", message.id())
        .put("sender", message.sender())
        .toString();
  }
}

package gastown.town.internal.post;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.formulas.internal.molecules.Gates;
import gastown.text.internal.Digests;
import gastown.text.internal.Json;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;

/**
 * A town's open messages, escalations, groups, named agents, convoys and integration branches, at
 * one moment.
 */
public final class Registry {
  public static final Registry EMPTY = new Registry(HashTreePMap.empty());

  /**
   * The field that makes a bead one of these, with {@code town}, {@code kind} and {@code value}.
   */
  private static final String FIELD = "gastown_entry";

  /** The field that makes an epic a mission. */
  public static final String MISSION = "mission";

  enum Kind {
    MESSAGE,
    ESCALATION,
    GROUP,
    AGENT,
    COOLDOWN,
    CONVOY,
    INTEGRATION,
    RIG,
    CADENCE,
    PLAN
  }

  private enum Shelf {
    PENDING,
    ANNOUNCED,
    ESCALATIONS,
    GROUPS,
    MEMBERS,
    COOLDOWNS,
    CONVOYS,
    INTEGRATIONS,
    CADENCES,
    PLANS,
    GATES,
    MISSIONS
  }

  private final PMap<Shelf, PMap<String, Object>> shelves;

  private Registry(PMap<Shelf, PMap<String, Object>> shelves) {
    this.shelves = shelves;
  }

  static Bead marked(Bead bead, String town, Kind kind, Object value) {
    return bead.with(
        FIELD,
        Json.object()
            .put("town", town)
            .put("kind", kind.name().toLowerCase(Locale.ROOT))
            .set("value", Json.tree(value)));
  }

  /** The id of what exists only once under its name. */
  static String idOf(Beads beads, Kind kind, String name) {
    return beads.prefix() + "-wisp-" + Digests.sha256(kind + " " + name).substring(0, 10);
  }

  static Optional<Bead> named(Beads beads, Kind kind, String name) {
    return beads.find(idOf(beads, kind, name)).filter(bead -> !bead.isClosed());
  }

  static void putNamed(Transaction transaction, String town, Kind kind, String name, Object value) {
    Bead bead =
        named(transaction.beads(), kind, name)
            .orElseGet(
                () ->
                    Bead.create(
                            idOf(transaction.beads(), kind, name),
                            name,
                            transaction.actor(),
                            transaction.now())
                        .with("ephemeral", true)
                        .with("issue_type", kind == Kind.AGENT ? "agent" : "role"));
    transaction.put(marked(bead, town, kind, value));
  }

  /** An import can put anything into the field; what no town could have written is left out. */
  static <T> Optional<T> valueOf(Bead bead, Kind kind, Class<T> type) {
    JsonNode entry = bead.json(FIELD);
    try {
      return entry.path("kind").asText().equalsIgnoreCase(kind.name())
              && entry.path("value").isObject()
          ? Optional.of(Json.convert(entry.path("value"), type))
          : Optional.empty();
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  public static boolean holds(Bead bead) {
    return !bead.json(FIELD).isMissingNode();
  }

  /** The registry after a change to the ledger, at a cost that follows the size of the change. */
  public Registry after(Beads beads, Collection<String> changedIds, String town) {
    Registry next = this;
    for (String id : changedIds) {
      next = next.without(id);
      Bead bead = beads.find(id).orElse(null);
      if (bead == null) {
        continue;
      }
      if (!bead.isClosed() && bead.json(FIELD).path("town").asText().equals(town)) {
        next = next.with(bead);
      } else if (Gates.isOne(bead)
          && !bead.isTemplate()
          && (!bead.isClosed() || !bead.json(Gates.WAITERS).isEmpty())) {
        next = next.with(Shelf.GATES, bead, bead);
      } else if (isOpenMission(bead)) {
        next = next.with(Shelf.MISSIONS, bead, bead);
      }
    }
    return next;
  }

  private static boolean isOpenMission(Bead bead) {
    return !bead.isClosed() && !bead.json(MISSION).isMissingNode();
  }

  private Registry without(String id) {
    for (var shelf : shelves.entrySet()) {
      if (shelf.getValue().containsKey(id)) {
        return new Registry(shelves.plus(shelf.getKey(), shelf.getValue().minus(id)));
      }
    }
    return this;
  }

  private Registry with(Bead bead) {
    return Message.of(bead)
        .map(
            message ->
                with(
                    message.envelope().announced() ? Shelf.ANNOUNCED : Shelf.PENDING,
                    bead,
                    message))
        .or(() -> Escalation.of(bead).map(found -> with(Shelf.ESCALATIONS, bead, found)))
        .or(() -> Group.of(bead).map(found -> with(Shelf.GROUPS, bead, found)))
        .or(() -> Member.of(bead).map(found -> with(Shelf.MEMBERS, bead, found)))
        .or(() -> Cooldown.of(bead).map(found -> with(Shelf.COOLDOWNS, bead, found)))
        .or(() -> Convoy.of(bead).map(found -> with(Shelf.CONVOYS, bead, found)))
        .or(() -> Integration.of(bead).map(found -> with(Shelf.INTEGRATIONS, bead, found)))
        .or(() -> PlanRecord.of(bead).map(found -> with(Shelf.PLANS, bead, found)))
        .or(() -> Cadence.of(bead).map(found -> with(Shelf.CADENCES, bead, found)))
        .orElse(this);
  }

  private Registry with(Shelf shelf, Bead bead, Object value) {
    return new Registry(
        shelves.plus(
            shelf, shelves.getOrDefault(shelf, HashTreePMap.empty()).plus(bead.id(), value)));
  }

  private <T> Stream<T> on(Shelf shelf, Class<T> type) {
    return shelves.getOrDefault(shelf, HashTreePMap.empty()).values().stream().map(type::cast);
  }

  /**
   * The nudges, and the mail that its recipient has not been told of, in the order to tell them.
   */
  public List<Message> pending() {
    return on(Shelf.PENDING, Message.class).sorted(Message.IN_TURN).toList();
  }

  public List<Message> pendingFor(Mailbox mailbox) {
    return on(Shelf.PENDING, Message.class)
        .filter(message -> message.mailbox().key().equals(mailbox.key()))
        .sorted(Message.IN_TURN)
        .toList();
  }

  /** The mail that has not been archived, the newest first. */
  public List<Message> inbox(Mailbox mailbox) {
    return Stream.concat(on(Shelf.PENDING, Message.class), on(Shelf.ANNOUNCED, Message.class))
        .filter(message -> !message.isNudge() && message.mailbox().key().equals(mailbox.key()))
        .sorted(Comparator.comparing(Message::bead, Bead.OLDEST_FIRST).reversed())
        .toList();
  }

  public List<Message> unread(Mailbox mailbox) {
    return inbox(mailbox).stream()
        .filter(message -> !message.envelope().read())
        .sorted(Message.IN_TURN)
        .toList();
  }

  public List<Escalation> escalations() {
    return on(Shelf.ESCALATIONS, Escalation.class).sorted(Escalation.WORST_FIRST).toList();
  }

  public List<Group> groups() {
    return on(Shelf.GROUPS, Group.class).sorted(Comparator.comparing(Group::name)).toList();
  }

  public List<Member> members() {
    return on(Shelf.MEMBERS, Member.class).sorted(Comparator.comparing(Member::name)).toList();
  }

  public Optional<Member> member(String name) {
    return on(Shelf.MEMBERS, Member.class).filter(member -> member.name().equals(name)).findFirst();
  }

  /** Those that are over too, as they count towards the next. */
  public List<Cooldown> cooldowns() {
    return on(Shelf.COOLDOWNS, Cooldown.class).toList();
  }

  /** The open ones, the oldest first. */
  public List<Convoy> convoys() {
    return on(Shelf.CONVOYS, Convoy.class)
        .sorted(Comparator.comparing(Convoy::bead, Bead.OLDEST_FIRST))
        .toList();
  }

  public List<Integration> integrations() {
    return on(Shelf.INTEGRATIONS, Integration.class).toList();
  }

  public List<PlanRecord> plans() {
    return on(Shelf.PLANS, PlanRecord.class)
        .sorted(Comparator.comparing(PlanRecord::name))
        .toList();
  }

  public List<Cadence> cadences() {
    return on(Shelf.CADENCES, Cadence.class).toList();
  }

  /** The gates that are shut, and those that have opened but have not told their waiters yet. */
  public List<Bead> gates() {
    return on(Shelf.GATES, Bead.class).toList();
  }

  /** The epics of the missions that are open. */
  public List<Bead> missions() {
    return on(Shelf.MISSIONS, Bead.class).sorted(Bead.OLDEST_FIRST).toList();
  }

  /** The names of the planner's worlds in which steps are being taken. */
  public List<String> executingPlans() {
    return plans().stream().filter(PlanRecord::executing).map(PlanRecord::name).toList();
  }
}

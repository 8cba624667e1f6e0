package gastown.roles.internal.logbook;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.git.internal.GitException;
import gastown.sessions.internal.agents.Usage;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A town's sessions, as JSON Lines in which a session's last line counts. Lines are appended
 * without a sync: a power cut can cost figures, and never work.
 */
public final class Logbook {
  private static final int VERSION = 1;
  private static final String WITHDRAWN = "withdrawn";

  private final Path file;
  private final Map<String, Set<String>> idsByBeadOrSling = new HashMap<>();
  private @Nullable Map<String, Stint> byId;
  private long ends;

  public Logbook(Path file) {
    this.file = file;
  }

  /** The oldest first. */
  public synchronized List<Stint> all() {
    return List.copyOf(loaded().values());
  }

  public synchronized Optional<Stint> find(String id) {
    return Optional.ofNullable(loaded().get(id));
  }

  public List<Stint> ofBead(String id) {
    return indexed(id);
  }

  public List<Stint> ofSling(String sling) {
    return indexed(sling);
  }

  private synchronized List<Stint> indexed(String key) {
    Map<String, Stint> known = loaded();
    return idsByBeadOrSling.getOrDefault(key, Set.of()).stream()
        .map(known::get)
        .filter(Objects::nonNull)
        .toList();
  }

  private void index(Stint stint) {
    Stream.of(stint.bead(), stint.sling())
        .forEach(
            key -> idsByBeadOrSling.computeIfAbsent(key, any -> new HashSet<>()).add(stint.id()));
  }

  /** Changes whenever a session ends. */
  public synchronized long endsSoFar() {
    return ends;
  }

  /** The last session at the address that has a conversation to go back to. */
  public Optional<Stint> lastConversation(String address) {
    return all().stream()
        .filter(stint -> stint.who().address().equals(address) && stint.canBeReopened())
        .reduce((earlier, later) -> later);
  }

  public synchronized void noteConversation(String id, String conversation, String transcript) {
    find(id).ifPresent(stint -> put(stint.talkingIn(conversation, transcript)));
  }

  /** For a session whose transcript is on another machine. */
  public synchronized void noteUsage(String id, Map<String, Usage> usage) {
    find(id)
        .filter(stint -> !usage.equals(stint.usage()))
        .ifPresent(stint -> put(stint.having(stint.transcripts(), usage)));
  }

  /** Fixes what the session used, before a later one adds to its transcript. */
  public void end(String id) {
    find(id)
        .filter(stint -> stint.endedAt() == null)
        .map(stint -> stint.ended(Instant.now()))
        .ifPresent(this::put);
  }

  /**
   * The line comes before the session, so that none runs unrecorded, and is taken back if it does
   * not start.
   */
  public void begin(Stint stint, Runnable start) {
    put(stint);
    try {
      start.run();
    } catch (Refusal | GitException e) {
      withdraw(stint.id());
      throw e;
    }
  }

  private synchronized void withdraw(String id) {
    append(Json.object().put("id", id).put(WITHDRAWN, true));
    loaded().remove(id);
  }

  private synchronized void put(Stint stint) {
    Map<String, Stint> known = loaded();
    append((ObjectNode) Json.tree(stint));
    known.put(stint.id(), stint);
    index(stint);
    ends += stint.endedAt() == null ? 0 : 1;
  }

  private void append(ObjectNode fields) {
    ObjectNode line = Json.object().put("version", VERSION).setAll(fields);
    try {
      // The line end comes first, so that a torn line spoils no other.
      Files.writeString(file, "\n" + line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Map<String, Stint> loaded() {
    if (byId == null) {
      Map<String, Stint> found = new LinkedHashMap<>();
      try {
        String text = Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
        text.lines()
            .flatMap(line -> Json.parseObject(line).stream())
            .forEach(line -> replay(line, found));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      found.values().forEach(this::index);
      byId = found;
    }
    return byId;
  }

  private void replay(ObjectNode line, Map<String, Stint> found) {
    if (line.path("version").asInt() != VERSION) {
      throw new Refusal(file + " has a format that this version cannot read. Upgrade gastown.");
    }
    found.compute(
        line.path("id").asText(),
        (id, old) -> line.has(WITHDRAWN) ? null : Json.convert(line, Stint.class));
  }
}

package gastown.roles.internal.logbook;

import static java.util.Objects.requireNonNullElse;

import gastown.beads.internal.Times;
import gastown.sessions.internal.agents.Dialect;
import gastown.sessions.internal.agents.Usage;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One session of an agent, as the logbook has it.
 *
 * @param bead empty unless the whole session is for one
 * @param dialect empty if its transcript cannot be read
 * @param carried the totals that it took over from an earlier conversation
 * @param usage by model, set at its end; null if that cannot be known
 */
public record Stint(
    String id,
    Who who,
    String bead,
    String sling,
    String topic,
    String spawnMode,
    String dialect,
    String startedAt,
    @Nullable String endedAt,
    @Nullable String conversation,
    List<String> transcripts,
    Map<String, Usage> carried,
    @Nullable Map<String, Usage> usage) {

  /** {@code model} is empty if it was left to the CLI. */
  public record Who(String address, String role, String agent, String model) {}

  public Instant started() {
    return time(startedAt);
  }

  public Optional<Instant> ended() {
    return Optional.ofNullable(endedAt).map(this::time);
  }

  private Instant time(String text) {
    return Times.stored(text)
        .orElseThrow(
            () -> new IllegalStateException("the session " + id + " has the time '" + text + "'"));
  }

  public boolean canBeReopened() {
    return conversation != null && (dialect.isEmpty() || transcript().isPresent());
  }

  public Optional<Path> transcript() {
    return files().stream().reduce((earlier, later) -> later);
  }

  private List<Path> files() {
    return Dialect.named(dialect).stream()
        .flatMap(
            cli ->
                transcripts.stream()
                    .flatMap(
                        place ->
                            cli
                                .findTranscripts(
                                    Path.of(place), requireNonNullElse(conversation, id))
                                .stream()))
        .toList();
  }

  /** What its transcripts say now; nothing if there are none to read. */
  public Optional<Dialect.Reading> reading() {
    List<Path> files = files();
    return Dialect.named(dialect)
        .flatMap(
            cli ->
                IntStream.range(0, files.size())
                    .mapToObj(
                        index ->
                            cli.read(files.get(index), started(), index == 0 ? carried : Map.of()))
                    .reduce(Stint::joined));
  }

  private static Dialect.Reading joined(Dialect.Reading earlier, Dialect.Reading later) {
    Map<String, Usage> byModel = new TreeMap<>(earlier.byModel());
    later.byModel().forEach((model, usage) -> byModel.merge(model, usage, Usage::plus));
    Dialect.Reading last = later.contextTokens() > 0 ? later : earlier;
    return new Dialect.Reading(byModel, last.contextTokens(), last.contextWindow());
  }

  public Optional<Map<String, Usage>> used() {
    return endedAt != null || usage != null
        ? Optional.ofNullable(usage)
        : reading().map(Dialect.Reading::byModel);
  }

  /** A session has a further conversation each time that its context is cleared. */
  public Stint talkingIn(String newConversation, String transcript) {
    List<String> all =
        Stream.concat(transcripts.stream(), Stream.of(transcript))
            .filter(path -> !path.isEmpty())
            .distinct()
            .toList();
    return new Stint(
        id,
        who,
        bead,
        sling,
        topic,
        spawnMode,
        dialect,
        startedAt,
        endedAt,
        newConversation,
        all,
        carried,
        usage);
  }

  public Stint having(List<String> places, @Nullable Map<String, Usage> used) {
    return new Stint(
        id,
        who,
        bead,
        sling,
        topic,
        spawnMode,
        dialect,
        startedAt,
        endedAt,
        conversation,
        places,
        carried,
        used);
  }

  Stint ended(Instant now) {
    return new Stint(
        id,
        who,
        bead,
        sling,
        topic,
        spawnMode,
        dialect,
        startedAt,
        now.toString(),
        conversation,
        transcripts,
        carried,
        used().orElse(null));
  }
}

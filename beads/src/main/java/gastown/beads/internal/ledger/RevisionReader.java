package gastown.beads.internal.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.beads.internal.Bead;
import gastown.beads.internal.Beads;
import gastown.beads.internal.Transaction;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jgit.errors.LargeObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.revwalk.RevCommit;
import org.pcollections.PMap;

/** Reads commits of the ledger, opening only what differs from a snapshot already in memory. */
final class RevisionReader {
  private static final int FEW_SHARDS = 16;

  /** One folder of beads, and how it differs from before. */
  private record Shard(String name, Folder folder, List<String> gone, List<Bead> written) {}

  private final ObjectReader reader;
  private final String place;
  private final Set<String> changedIds = new HashSet<>();
  private Beads beads = Beads.EMPTY;

  RevisionReader(ObjectReader reader, String place) {
    this.reader = reader;
    this.place = place;
  }

  /** The ids that {@link #read} found to differ. */
  Set<String> changedIds() {
    return changedIds;
  }

  /** The snapshot with one line at another commit; the zero id stands for an empty line. */
  Snapshot read(Snapshot known, Line line, ObjectId commit) throws IOException {
    Revision before = known.of(line);
    if (commit.equals(before.commit())) {
      return known;
    }
    boolean empty = commit.equals(ObjectId.zeroId());
    Folder root =
        empty
            ? Folder.EMPTY
            : Folder.read(
                reader,
                Optional.of(
                    RevCommit.parse(reader.open(commit, Constants.OBJ_COMMIT).getCachedBytes())
                        .getTree()));
    Map<String, String> config = empty ? Map.of() : readConfig(root);
    beads = line == Line.SHARED ? known.beads().withConfig(config) : known.beads();
    Folder shardIds = Folder.read(reader, root.find(Revision.BEADS));
    Map<String, ObjectId> oldTrees = before.shardIds().entries();
    Map<String, ObjectId> newTrees = shardIds.entries();
    List<String> differing =
        Stream.concat(oldTrees.keySet().stream(), newTrees.keySet().stream())
            .distinct()
            .filter(name -> !Objects.equals(oldTrees.get(name), newTrees.get(name)))
            .toList();
    PMap<String, Folder> shards = before.shards();
    for (Shard shard : readShards(differing, before, newTrees)) {
      apply(line, shard);
      shards = shards.plus(shard.name, shard.folder);
    }
    return known.with(line, new Revision(commit, root, shardIds, shards), beads);
  }

  private Map<String, String> readConfig(Folder root) throws IOException {
    ObjectId file =
        root.find(Revision.SETTINGS)
            .orElseThrow(
                () ->
                    new Refusal(
                        place + " is not a ledger: it has no ledger.json. Rename that branch."));
    ObjectNode settings = readObject(file, Revision.SETTINGS);
    int format = settings.path("format").asInt();
    if (format != Revision.FORMAT) {
      throw new Refusal(
          "%s has ledger format %d, and this version reads format %d. Upgrade gastown."
              .formatted(place, format, Revision.FORMAT));
    }
    settings.remove("format");
    return settings
        .propertyStream()
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().asText()));
  }

  /** Parsing is most of the time that a ledger takes to open, so it gets every core. */
  private List<Shard> readShards(List<String> names, Revision before, Map<String, ObjectId> trees)
      throws IOException {
    try {
      return (names.size() > FEW_SHARDS ? names.parallelStream() : names.stream())
          .map(
              name -> {
                try (ObjectReader own = reader.newReader()) {
                  return new RevisionReader(own, place)
                      .readShard(
                          name, before.shard(name).entries(), Optional.ofNullable(trees.get(name)));
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              })
          .toList();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private Shard readShard(String name, Map<String, ObjectId> before, Optional<ObjectId> tree)
      throws IOException {
    Folder folder = Folder.read(reader, tree);
    Map<String, ObjectId> after = folder.entries();
    List<Bead> written = new ArrayList<>();
    for (var file : after.entrySet()) {
      if (!file.getValue().equals(before.get(file.getKey()))) {
        String path = Revision.BEADS + "/" + name + "/" + file.getKey();
        Bead bead = new Bead(readObject(file.getValue(), path));
        if (!path.equals(Revision.pathOf(bead.id()))) {
          throw damaged(path, "holds a bead that belongs in another file");
        }
        written.add(bead);
      }
    }
    List<String> gone =
        before.keySet().stream()
            .filter(file -> !after.containsKey(file))
            .map(file -> URLDecoder.decode(file.replaceFirst("\\.json$", ""), UTF_8))
            .toList();
    return new Shard(name, folder, gone, written);
  }

  private void apply(Line line, Shard shard) {
    for (String id : shard.gone) {
      // It may have moved to the other line.
      beads = beads.find(id).filter(line::holds).isPresent() ? beads.without(id) : beads;
      changedIds.add(id);
    }
    for (Bead bead : shard.written) {
      boolean hidden =
          line == Line.LOCAL && beads.find(bead.id()).filter(Line.SHARED::holds).isPresent();
      beads = hidden ? beads : beads.with(bead);
      changedIds.add(bead.id());
    }
  }

  ObjectNode readObject(ObjectId id, String path) throws IOException {
    try {
      return Json.parseObject(
              new String(
                  reader.open(id, Constants.OBJ_BLOB).getCachedBytes(Transaction.MAX_BEAD_BYTES),
                  UTF_8))
          .orElseThrow(() -> damaged(path, "is not a JSON object"));
    } catch (LargeObjectException e) {
      throw damaged(path, "is larger than the limit of 64 MB");
    }
  }

  private Refusal damaged(String path, String problem) {
    return new Refusal(
        "%s: %s %s. Revert the commit that changed it.".formatted(place, path, problem));
  }
}

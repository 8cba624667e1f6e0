package gastown.beads.internal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.text.internal.Failures;
import gastown.text.internal.Json;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.TextFile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * An export of Beads, of any era, as read from its JSON Lines.
 *
 * @param beads one for each id that is alive, in the order of the file
 * @param ignored the repeats, tombstones and skipped lines
 */
public record JsonLines(
    List<Bead> beads,
    Map<String, String> memories,
    int ignored,
    int invalid,
    List<String> warnings) {
  public static final int MAX_FILE_BYTES = 256 * 1024 * 1024;

  private static final int MAX_WARNINGS = 20;
  private static final Pattern CONFLICT_MARKER = Pattern.compile("(<{7}|={7}|>{7}|\\|{7})( .*)?");

  public static JsonLines read(TextFile file, boolean skipInvalid) {
    Reader reader = new Reader(file, skipInvalid);
    file.warning().ifPresent(reader::warn);
    file.text().lines().forEach(reader::take);
    return reader.result();
  }

  /** The prefix that most of the ids have. */
  public Optional<String> commonPrefix() {
    return beads.stream()
        .map(bead -> bead.id().replaceFirst("(-wisp|-mol)?-[^-]*$", ""))
        .filter(Ids::isPrefix)
        .collect(Collectors.groupingBy(prefix -> prefix, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  private static final class Reader {
    private final TextFile file;
    private final boolean skipInvalid;
    private final Map<String, Bead> beads = new LinkedHashMap<>();
    private final Map<String, String> memories = new TreeMap<>();
    private final List<String> warnings = new ArrayList<>();
    private final Set<String> statuses = new HashSet<>();
    private int line;
    private int records;
    private int invalid;
    private int warned;

    Reader(TextFile file, boolean skipInvalid) {
      this.file = file;
      this.skipInvalid = skipInvalid;
    }

    void take(String raw) {
      line++;
      String text = raw.strip();
      try {
        if (CONFLICT_MARKER.matcher(text).matches()) {
          warn(
              file.name()
                  + ":"
                  + line
                  + ": skipped a git conflict marker. Of the two sides, each bead's newer is kept.");
        } else if (!text.isEmpty()) {
          add(parse(text));
        }
      } catch (Refusal e) {
        if (!skipInvalid) {
          throw file.problem(
              line,
              Failures.describe(e).replaceFirst("\\.?$", ".")
                  + " Nothing was imported. Correct the line, or give --skip-invalid.");
        }
        invalid++;
        warn(file.name() + ":" + line + ": skipped: " + Failures.describe(e));
      }
    }

    private static ObjectNode parse(String text) {
      if (text.length() > Transaction.MAX_BEAD_BYTES) {
        throw new Refusal("the line is longer than the limit of 64 MB.");
      }
      if (text.startsWith("[") || !(Json.parse(text) instanceof ObjectNode object)) {
        throw new Refusal(
            "each line must be one JSON object. `jq -c '.[]'` makes such lines of an array.");
      }
      return object;
    }

    private void add(ObjectNode json) {
      String kind =
          json.path("_type").asText(json.has("_schema") && !json.has("id") ? "header" : "issue");
      switch (kind) {
        case "header" -> {}
        case "memory" -> {
          Config.MEMORIES.check(json.path("key").asText(""), json.path("value").asText(""));
          memories.put(json.path("key").asText(), json.path("value").asText(""));
        }
        case "issue" -> {
          Bead bead = Records.toBead(json);
          records++;
          noteStatus(bead.status());
          beads.merge(
              bead.id(),
              bead,
              (first, later) -> later.updatedAt().isBefore(first.updatedAt()) ? first : later);
        }
        default ->
            throw new Refusal(
                "a line of _type '"
                    + Printable.line(kind, 40)
                    + "' is neither an issue nor a memory.");
      }
    }

    private void noteStatus(String status) {
      if (statuses.add(status) && Status.find(status).isEmpty() && !Records.isTombstone(status)) {
        warn(
            "%s:%d: the status '%s' is not one of Beads' own. It is kept, and counts as neither ready nor closed."
                .formatted(file.name(), line, Printable.line(status, 40)));
      }
    }

    void warn(String warning) {
      if (warned++ < MAX_WARNINGS) {
        warnings.add(warning);
      }
    }

    JsonLines result() {
      if (warned > MAX_WARNINGS) {
        warnings.add((warned - MAX_WARNINGS) + " more warnings are not shown.");
      }
      List<Bead> alive =
          beads.values().stream().filter(bead -> !Records.isTombstone(bead.status())).toList();
      return new JsonLines(alive, memories, records - alive.size() + invalid, invalid, warnings);
    }
  }
}

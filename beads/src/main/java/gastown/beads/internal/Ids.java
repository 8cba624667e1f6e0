package gastown.beads.internal;

import gastown.text.internal.Refusal;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes ids, and finds the bead that a partial id means. */
public final class Ids {
  private static final Pattern PREFIX = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,39}");
  private static final Pattern CHOSEN = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,99}");
  private static final int BASE = 36;
  private static final int MAX_CANDIDATES_SHOWN = 10;

  private Ids() {}

  public static String checkedPrefix(String typed) {
    String prefix = typed.replaceAll("-+$", "");
    if (!PREFIX.matcher(prefix).matches()) {
      throw new Refusal(
          "invalid prefix '" + typed + "'. Use up to 40 letters, digits, '-' and '_'.");
    }
    return prefix;
  }

  /** A prefix made from a folder's name. */
  public static String prefixFor(Path folder) {
    String name =
        String.valueOf(folder.getFileName())
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9_]+", "-");
    String prefix = name.substring(0, Math.min(name.length(), 20)).replaceAll("^[-_]+|-+$", "");
    return prefix.isEmpty() ? "bd" : prefix;
  }

  public static boolean isPrefix(String text) {
    return PREFIX.matcher(text).matches();
  }

  public static boolean isWellFormed(String id) {
    return CHOSEN.matcher(id).matches();
  }

  /** A random id, long enough that two clones are unlikely to pick the same one. */
  public static String fresh(Beads beads) {
    return fresh(beads, beads.prefix());
  }

  static String freshWisp(Beads beads) {
    return fresh(beads, beads.prefix() + "-wisp");
  }

  public static String fresh(Beads beads, String prefix) {
    long count = beads.all().size() + 1L;
    int length = 3;
    while (length < 8 && Math.pow(BASE, length) < 20.0 * count * count) {
      length++;
    }
    long floor = (long) Math.pow(BASE, length - 1);
    return Stream.generate(() -> ThreadLocalRandom.current().nextLong(floor, floor * BASE))
        .map(number -> prefix + "-" + Long.toString(number, BASE))
        .filter(id -> beads.find(id).isEmpty())
        .findFirst()
        .orElseThrow();
  }

  /** The id below the parent that comes after all that any of these ledgers has ever used. */
  public static String nextChild(String parent, Beads... ledgers) {
    return parent
        + "."
        + (1
            + Stream.of(ledgers)
                .mapToInt(
                    beads ->
                        Math.max(beads.lastChild(parent), Config.lastDeletedChild(beads, parent)))
                .max()
                .orElse(0));
  }

  /** An id of the form {@code parent.number}. */
  public record Child(String parent, int number) {
    private static final int MAX_DIGITS = 8;

    public static Optional<Child> of(String id) {
      int dot = id.lastIndexOf('.');
      String digits = id.substring(dot + 1);
      return dot > 0
              && !digits.isEmpty()
              && digits.length() <= MAX_DIGITS
              && digits.chars().allMatch(c -> c >= '0' && c <= '9')
          ? Optional.of(new Child(id.substring(0, dot), Integer.parseInt(digits)))
          : Optional.empty();
    }
  }

  /** The bead with exactly this id, with or without the ledger's prefix. */
  public static Optional<Bead> exact(Beads beads, String typed) {
    return beads.find(typed).or(() -> beads.find(beads.prefix() + "-" + typed));
  }

  public static Bead forReading(Beads beads, String typed) {
    return resolve(beads, typed, String::contains);
  }

  /** A write accepts the start of a hash, but not a piece from its middle. */
  public static Bead forWriting(Beads beads, String typed) {
    return resolve(beads, typed, Ids::isStartOf);
  }

  /** The id of a deleted bead must not come to mean its child, nor bead 1 bead 17. */
  private static boolean isStartOf(String hash, String part) {
    return hash.startsWith(part)
        && hash.indexOf('.', part.length()) < 0
        && !hash.chars().allMatch(c -> c == '.' || Character.isDigit(c));
  }

  private static Bead resolve(Beads beads, String typed, BiPredicate<String, String> partial) {
    String own = beads.prefix() + "-";
    String part = typed.startsWith(own) ? typed.substring(own.length()) : typed;
    return exact(beads, typed)
        .or(() -> only(beads, typed, part::equals))
        .or(() -> only(beads, typed, hash -> !part.isEmpty() && partial.test(hash, part)))
        .orElseThrow(() -> notFound(typed));
  }

  private static Optional<Bead> only(Beads beads, String typed, Predicate<String> hashMatches) {
    List<Bead> matches =
        beads.all().stream()
            .filter(bead -> hashMatches.test(bead.id().substring(bead.id().lastIndexOf('-') + 1)))
            .toList();
    if (matches.size() > 1) {
      List<String> shown =
          matches.stream().map(Bead::id).sorted().limit(MAX_CANDIDATES_SHOWN).toList();
      throw new Refusal(
          "ambiguous id '%s' matches %d beads: %s. Give more of it."
              .formatted(typed, matches.size(), String.join(", ", shown)));
    }
    return matches.stream().findFirst();
  }

  public static Refusal notFound(String id) {
    return new Refusal("no issue found matching '" + id + "'. `bd list --all` shows every bead.");
  }
}

package gastown.town.internal.work;

import gastown.beads.internal.Bead;
import gastown.text.internal.Refusal;
import java.text.Normalizer;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Names a polecat's branch, or an epic's, as a template says. */
public record BranchTemplate(String template) {
  private static final Pattern VARIABLE = Pattern.compile("\\{(\\w*)}");
  private static final List<String> KNOWN =
      List.of("user", "year", "month", "name", "issue", "description", "timestamp");

  private static final List<String> FOR_EPICS = List.of("title", "epic", "prefix", "user");

  public static String checked(String template) {
    return checked("polecat_branch_template", template, KNOWN);
  }

  /** {@code what} names the setting or flag. */
  public static String checkedForEpics(String what, String template) {
    return checked(what, template, FOR_EPICS);
  }

  private static String checked(String what, String template, List<String> known) {
    String sample =
        VARIABLE
            .matcher(template)
            .replaceAll(variable -> known.contains(variable.group(1)) ? "x" : "?");
    if (!template.isEmpty()
        && (!sample.matches("\\w[\\w@+-]*([./]\\w[\\w@+-]*)*")
            || sample.matches(".*\\.lock(/.*)?|HEAD"))) {
      throw new Refusal(
          "%s '%s' gives no branch name. Use letters, digits, '/', '-' and {%s}."
              .formatted(what, template, String.join("}, {", known)));
    }
    return template;
  }

  /** Never a name that is {@code taken}, as that may be a person's branch. */
  public String nameFor(
      Bead bead, String prefix, String polecat, String user, Instant now, Predicate<String> taken) {
    ZonedDateTime date = now.atZone(ZoneId.systemDefault());
    Map<String, String> values =
        Map.of(
            "user", words(user, 40),
            "year", "%02d".formatted(date.getYear() % 100),
            "month", "%02d".formatted(date.getMonthValue()),
            "name", polecat,
            "issue", Seat.slug(bead.id().replaceFirst("^" + Pattern.quote(prefix + "-"), "")),
            "description", words(bead.title(), 40),
            "timestamp", Long.toString(now.toEpochMilli(), 36));
    String name = filled(values);
    return IntStream.iterate(1, number -> number + 1)
        .mapToObj(number -> number == 1 ? name : name + "-" + number)
        .filter(taken.negate())
        .findFirst()
        .orElseThrow();
  }

  /** The name of an epic's integration branch. */
  public String nameForEpic(Bead epic, String user) {
    return filled(
        Map.of(
            "title",
            words(epic.title(), 60),
            "epic",
            Seat.slug(epic.id()),
            "prefix",
            Seat.slug(epic.id().split("-", -1)[0]),
            "user",
            words(user, 40)));
  }

  private String filled(Map<String, String> values) {
    return VARIABLE
        .matcher(template)
        .replaceAll(variable -> values.getOrDefault(variable.group(1), ""));
  }

  private static String words(String text, int length) {
    String plain =
        Normalizer.normalize(text, Normalizer.Form.NFKD)
            .replaceAll("\\p{M}", "")
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9]+", "-");
    String cut = plain.substring(0, Math.min(plain.length(), length)).replaceAll("^-|-$", "");
    return cut.isEmpty() ? "x" : cut;
  }
}

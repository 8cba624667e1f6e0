package gastown.planner;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import gastown.text.internal.TextFile;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Chooses the reader for a text. */
final class Readers {
  private static final Pattern NOT = Pattern.compile("(?i)^\\s*+(not\\s++(?![\\s(])|!)");

  private Readers() {}

  static Domain domain(String source, String text, @Nullable Domain base) {
    return PlanException.reading(
        () -> {
          TextFile file = TextFile.decode(source, text.getBytes(UTF_8));
          return isPddl(file)
              ? new PddlReader(file).domain(base)
              : new TomlFormat(file).domain(base);
        });
  }

  static Problem problem(Domain domain, String source, String text) {
    return PlanException.reading(
        () -> {
          TextFile file = TextFile.decode(source, text.getBytes(UTF_8));
          return isPddl(file)
              ? new PddlReader(file).problem(domain)
              : new TomlFormat(file).problem(domain);
        });
  }

  private static boolean isPddl(TextFile file) {
    String text = file.text().stripLeading();
    if (text.isEmpty()) {
      throw file.problem(1, "the file is empty. Give one in TOML or PDDL.");
    }
    return text.startsWith("(")
        || text.startsWith(";")
        || file.name().toLowerCase(Locale.ROOT).endsWith(".pddl");
  }

  static String withoutNot(String text) {
    return NOT.matcher(text).replaceFirst("");
  }

  /**
   * Adds each type after its parent. One that is only named as a parent is a kind of object, if
   * {@code implied}.
   */
  static void addTypes(
      TextFile file, Domain.Builder builder, Map<ObjectType, Integer> lineOfType, boolean implied) {
    Set<String> known =
        builder.draft().types().stream()
            .map(ObjectType::name)
            .collect(Collectors.toCollection(HashSet::new));
    Set<String> declared =
        lineOfType.keySet().stream().map(ObjectType::name).collect(Collectors.toSet());
    Map<ObjectType, Integer> left = new LinkedHashMap<>(lineOfType);
    while (!left.isEmpty()) {
      List<ObjectType> ready =
          left.keySet().stream()
              .filter(type -> known.contains(type.parent()) || !declared.contains(type.parent()))
              .toList();
      if (ready.isEmpty()) {
        Map.Entry<ObjectType, Integer> first = left.entrySet().iterator().next();
        throw file.problem(
            first.getValue(),
            "the parents of the type "
                + first.getKey().name()
                + " go round in a circle. Correct one.");
      }
      for (ObjectType type : ready) {
        if (implied && known.add(type.parent())) {
          builder.type(new ObjectType(type.parent(), Map.of()));
        }
        PlanException.at(file, requireNonNull(left.remove(type)), () -> builder.type(type));
        known.add(type.name());
      }
    }
  }
}

package gastown.goals.internal.model;

import gastown.planner.Domain;
import gastown.planner.Entity;
import gastown.planner.Problem;
import gastown.text.internal.Fields;
import gastown.text.internal.TomlReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One part of a mission: a goal to plan for, or else one step to take as it is. */
public record Block(List<String> goal, @Nullable String action) {
  /** A mission file's blocks, and the objects that it brings. */
  public record MissionFile(List<Entity> objects, List<Block> blocks) {
    public static MissionFile read(Source source, Domain known) {
      Fields top =
          Fields.of(source.file(), TomlReader.read(source.file()))
              .only("version name description objects blocks");
      Domain domain = Problem.parse(known, source.name(), source.text()).domain();
      List<Block> blocks =
          top.tables("blocks").stream()
              .map(table -> Block.read(table.only("goal action description"), domain))
              .toList();
      if (blocks.isEmpty()) {
        throw top.problem(
            "blocks", "a mission needs [[blocks]], each with a `goal` or an `action`.");
      }
      return new MissionFile(
          domain.objects().subList(known.objects().size(), domain.objects().size()), blocks);
    }
  }

  private static Block read(Fields table, Domain domain) {
    if (table.has("goal") == table.has("action")) {
      throw table.problem("action", "a block has either a `goal` or an `action`. Give one.");
    }
    return new Block(
        table.items("goal").stream()
            .map(
                item ->
                    Source.checked(
                        table,
                        item.line(),
                        () -> domain.fact(table.textOf("goal", item)).toString()))
            .toList(),
        table.has("action")
            ? Source.checked(
                table, table.lineOf("action"), () -> domain.step(table.text("action")).toString())
            : null);
  }
}

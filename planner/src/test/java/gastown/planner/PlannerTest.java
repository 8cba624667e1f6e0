package gastown.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlannerTest {
  private static final Domain WAREHOUSE = Domain.read(Path.of("../examples/warehouse/domain.toml"));
  private static final String FERRY =
      """
      (DEFINE (domain Ferry) ; A comment (
        (:requirements :strips)
        (:types car truck - vehicle bank)
        (:constants home - bank)
        (:predicates (at ?v - (either car truck) ?b - bank) (car ?v) (fuel))
        (:action cross :parameters (?v - vehicle ?from ?to - bank)
          :precondition (and (at ?v ?from) (fuel))
          :effect (and (at ?v ?to) (not (at ?v ?from)) (not (fuel)))))
      """;

  private static Problem warehouse(String... goal) {
    return new Problem(
        WAREHOUSE,
        WAREHOUSE.world(List.of("robot_at(room_robot_home)", "box_at(box=box_a, room=room_one)")),
        Stream.of(goal).map(WAREHOUSE::fact).toList());
  }

  @Test
  void takesTheBoxAcrossInFourSteps() {
    for (Planner planner : List.of(Planner.FAST, Planner.OPTIMAL)) {
      assertThat(((Outcome.Found) planner.solve(warehouse("box_at(room_two, box_a)"))).steps())
          .map(PlanStep::toString)
          .containsExactly(
              "move(room_robot_home, room_one)",
              "pick(room_one, box_a)",
              "move(room_one, room_two)",
              "place(room_two, box_a)");
    }
    assertThat(WAREHOUSE.transition("pick").preconditions())
        .map(Atom::toString)
        .containsExactly("hands_free()", "robot_at(?room)", "box_at(?room, ?box)");
  }

  @Test
  void tellsNothingToDoFromNoPlanFromALimit() {
    assertThat(((Outcome.Found) Planner.FAST.solve(warehouse("hands_free"))).steps()).isEmpty();
    assertThat(Planner.FAST.solve(warehouse("hands_free", "holding(box_b)")))
        .isEqualTo(new Outcome.Impossible(List.of(WAREHOUSE.fact("(holding box_b)")), false));
    Problem both = warehouse("robot_at(room_one)", "robot_at(room_two)");
    assertThat(Planner.OPTIMAL.solve(both)).isEqualTo(new Outcome.Impossible(both.goal(), true));
    assertThat(Planner.FAST.within(Duration.ZERO, 1 << 20).solve(both))
        .isEqualTo(new Outcome.GaveUp(Outcome.Limit.TIME));
    assertThat(Planner.FAST.within(Duration.ofHours(1), 1000).solve(both))
        .isEqualTo(new Outcome.GaveUp(Outcome.Limit.MEMORY));
    assertThat(Planner.FAST.until(() -> true).solve(both))
        .isEqualTo(new Outcome.GaveUp(Outcome.Limit.CANCELLED));
    assertThat(
            Planner.FAST
                .using(step -> !step.action().equals("pick"))
                .solve(warehouse("holding(box_a)")))
        .isInstanceOf(Outcome.Impossible.class);
  }

  @Test
  void aTypeIsExtendedOnlyByAdding() {
    Domain extended =
        WAREHOUSE.toBuilder()
            .extend("box", Map.of("fragile", ValueType.BOOL))
            .type(new ObjectType("crate", "box", Map.of()))
            .object(new Entity("Big", "crate", Map.of("fragile", "TRUE", "weight", 3)))
            .build();
    assertThat(extended.object("big").values()).isEqualTo(Map.of("fragile", true, "weight", 3.0));
    assertThat(extended.fact("holding(big)")).isEqualTo(extended.fluent("holding").of("big"));
    assertThat(WAREHOUSE.fieldsOf("box")).containsOnlyKeys("weight");
    assertThatThrownBy(() -> WAREHOUSE.toBuilder().extend("box", Map.of("weight", ValueType.TEXT)))
        .hasMessageContaining("only adds");
    assertThat(WAREHOUSE.world(List.of("not hands_free()")).facts()).isEmpty();
  }

  @Test
  void removesComeBeforeAdds() {
    Problem problem =
        Problem.parse(
            Domain.parse("d", FERRY),
            "t",
            "(define (problem p) (:domain ferry) (:objects car - car) (:init (at car home) (fuel)) (:goal (at car home)))");
    Transition stay =
        problem
            .domain()
            .transition("cross")
            .groundedBy(problem.domain().step("cross(car, home, home)"));
    assertThat(problem.start().after(stay).facts())
        .map(Atom::toString)
        .containsExactly("at(car, home)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      :strips|:strips :adl|d:2: the requirement :adl is not supported
      (car ?v) (fuel))|(car ?v) (fuel)|d:5: unbalanced parentheses
      (not (fuel)))))|(not (fuel))))))|d:8: unbalanced parentheses
      (at ?v ?from) (fuel))|(at ?v ?from) (full))|d:7: unknown fluent 'full'. Did you mean 'fuel'?
      (at ?v ?from) (fuel))|(at ?v) (fuel))|d:7: at(?v) has the wrong number of arguments
      (at ?v ?to)|(at ?to ?v)|d:8: in at(?to, ?v), ?to has the wrong type: bank
      (at ?v ?to)|(at ?v away)|d:8: unknown object 'away'
      (at ?v ?to)|(at ?w ?to)|d:8: unknown parameter '?w'
      (at ?v ?from) (fuel))|(not (fuel)))|d:7: (not …) is not supported: there are no negative conditions
      (at ?v ?to)|(when (fuel) (fuel))|d:8: (when …) is not supported
      ?to - bank|?to - shore|d:6: unknown type 'shore'
      (:constants home - bank)|(:functions (cost))|d:4: the section ':functions' is not supported
      vehicle bank|vehicle vehicle - car bank|go round in a circle
      """)
  void namesWhatIsWrongInPddl(String right, String wrong, String message) {
    assertThatThrownBy(() -> Domain.parse("d", FERRY.replace(right, wrong)))
        .isInstanceOf(PlanException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      [transitions.drop]~precondition = []|d:2: unknown key 'precondition'. Did you mean 'preconditions'?
      [transitions.drop]~params = { b = "box" }~adds = [~"hands_free",~"robot_at(b)"]|d:5: in robot_at(?b), ?b has the wrong type
      [objects]~"a;b" = "box"|d:2: 'a;b' cannot be a name
      [objects]~d = { type = "box", weight = "heavy" }|d:2: the field weight is of the type float
      [transitions.move]~adds = ["hands_free"]|d:1: the transition 'move' is declared twice
      """)
  void namesWhatIsWrongInToml(String text, String message) {
    assertThatThrownBy(() -> WAREHOUSE.extendedBy("d", text.replace('~', '\n')))
        .isInstanceOf(PlanException.class)
        .hasMessageContaining(message);
  }
}

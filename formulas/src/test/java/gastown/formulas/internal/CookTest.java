package gastown.formulas.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gastown.formulas.Formula;
import gastown.formulas.FormulaException;
import gastown.text.internal.Digests;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CookTest {
  private static final String PAIR =
      "{formula: pair, vars: {tool: make}, template: [{id: '{target}.a', title: '{tool} {target.title}'}, {id: '{target}.b'}]}";

  @TempDir Path folder;

  private Formula cook(String yaml, String... values) throws IOException {
    Files.writeString(folder.resolve("pair.formula.yaml"), PAIR);
    Map<String, String> given =
        Stream.of(values)
            .map(pair -> pair.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    return Formula.read(
        Files.writeString(
            folder.resolve("own.formula.yaml"), "formula: own\n" + yaml.replace("; ", "\n")),
        given);
  }

  private static String graph(Formula formula) {
    return formula.steps().stream()
        .map(
            step ->
                step.id() + (step.needs().isEmpty() ? "" : "<" + String.join("+", step.needs())))
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      steps: [{id: a}, {id: b, needs: a, expand: pair}, {id: c, depends_on: [b]}] | a b.a<a b.b<a c<b.a+b.b
      steps: [{id: a}, {id: b, needs: a}]; compose: {map: {select: '*', with: pair}} | a.a a.b b.a<a.a+a.b b.b<a.a+a.b
      steps: [{id: a}, {id: l, needs: a, loop: {count: 2, body: [{id: x}, {id: y, needs: x}]}}, {id: z, needs: l}] | a l.iter1.x<a l.iter1.y<l.iter1.x l.iter2.x<l.iter1.y l.iter2.y<l.iter2.x z<l.iter2.y
      vars: {n: 2}; steps: [{id: l, loop: {range: '2..2^{n}-(3-2)', body: [{id: x, expand: pair}]}}] | l.iter1.x.a l.iter1.x.b l.iter2.x.a<l.iter1.x.a+l.iter1.x.b l.iter2.x.b<l.iter1.x.a+l.iter1.x.b
      steps: [{id: l, loop: {until: 'x.status == done', max: 3, body: [{id: x}]}}] | l.iter1.x
      steps: [{id: a}, {id: b}, {id: c}, {id: d}]; compose: {branch: {from: a, steps: [b, c], join: d}} | a b<a c<a d<b+c
      vars: {go: 'Off'}; steps: [{id: a}, {id: b, needs: a, condition: '{{go}}', children: [{id: k}]}, {id: c, needs: k}] | a c<a
      vars: {v: x}; steps: [{id: a, condition: "{{v}} == 'x'"}, {id: b, condition: '{{v}} != x', expand: pair}, {id: c, condition: '!{{w}}'}] | a c
      steps: [{id: a}, {id: b, needs: a}, {id: c, needs: b}]; advice: {target: b, around: {before: {id: 'pre-{step.id}'}, after: {id: post}}} | a pre-b<a b<a+pre-b post<b c<b+post
      extends: quick-fix; steps: [{id: test}, {id: more, needs: submit}] | implement test submit<test more<submit
      steps: [{id: a}, {id: b, waits_for: children-of(a)}] | a b<a
      legs: [{id: a}, {id: b}] | a b synthesis<a+b
      template: [{id: '{target}.x'}] | main.x
      """)
  void composingKeepsEveryEdge(String yaml, String expected) throws IOException {
    assertThat(graph(cook(yaml))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      steps: [{id: build}, {id: build}] | duplicate step id: build
      steps: [{id: deploy, needs: [missing]}] | step "deploy" needs unknown step: missing
      steps: [{id: a, needs: b}, {id: b, needs: a}] | cycle detected involving step: a
      steps: [{id: a, children: [{id: b, needs: a}]}] | cycle detected
      steps: [{title: Nameless}] | a step needs
      extends: own | circular extends
      extends: shinny | Did you mean 'shiny'?
      compose: [a] | must be a table
      compose: {expand: {target: x, with: pair}} | unknown step: x
      steps: [{id: a, condition: 'v > 1'}] | malformed condition
      steps: [{id: a, loop: {count: 1, range: '1..2', body: [{id: x}]}}] | malformed loop
      steps: [{id: a, loop: {range: '1..1/0', body: [{id: x}]}}] | malformed loop
      steps: [{id: a, loop: {range: '1..9^9', body: [{id: x}]}}] | past the limit
      steps: [{id: a, loop: {count: 9000, body: [{id: x, loop: {count: 9000, body: [{id: y}]}}]}}] | past the limit
      template: [{id: '{target}.x', expand: own}] | nested more than 5 deep
      legs: [{id: a, description: '{{if .x}}'}] | never closed
      output: {directory: ../up}; legs: [{id: a}] | leaves the folder
      """)
  void aFaultIsNamedWithItsFileAndLine(String yaml, String message) {
    assertThatThrownBy(() -> cook(yaml)).hasMessageContainingAll("own.formula.yaml:2:", message);
  }

  @Test
  void theFormatsGiveTheSameFormula() {
    assertThat(
            Stream.of(
                "\uFEFFFormula = 'x'\r\n[[steps]]\r\nid = 'a'\r\n[[steps]]\r\nID = 'b'\r\nneeds = 'a'",
                "formula: x\nsteps:\n- id: a\n- id: b\n  needs: [a]",
                "{\"formula\": \"x\", \"steps\": [{\"id\": \"a\"}, {\"id\": \"b\", \"needs\": [\"a\"]}]}"))
        .allSatisfy(text -> assertThat(graph(Formula.parse(text, Map.of()))).isEqualTo("a b<a"));
    assertThatThrownBy(() -> Formula.parse("steps: []", Map.of()))
        .hasMessageContaining("formula field is required");
    assertThatThrownBy(
            () -> Formula.parse("formula = 'x'\nsteps = " + "[".repeat(50_000), Map.of()))
        .isInstanceOf(FormulaException.class);
  }

  @Test
  void anUnknownKeyOrTypeIsAWarning() throws IOException {
    Formula formula = cook("type: epic; steps: [{id: a, neds: b}]");

    assertThat(formula.type()).isEqualTo("workflow");
    assertThat(formula.warnings())
        .anySatisfy(text -> assertThat(text).contains(":2: invalid formula type \"epic\""))
        .anySatisfy(text -> assertThat(text).contains(":3:", "Did you mean 'needs'?"));
  }

  @Test
  void aValueIsNeverExpandedAgain() throws IOException {
    String value = "{{other}} {target} {{.leg.id}} $(id)";

    assertThat(
            cook(
                    "vars: {tool: x, other: no}; steps: [{id: a, title: '{{other}} {{unknown}}', expand: pair}]",
                    "tool=" + value)
                .steps()
                .get(0)
                .title())
        .isEqualTo(value + " no {{unknown}}");
    assertThat(
            cook(
                    "inputs: {other: no, v: x}; legs: [{id: a, description: '{{if .v -}}  {{.v}}{{else}}none{{end}}'}]",
                    "v=" + value)
                .steps()
                .get(0)
                .description())
        .isEqualTo(value);
  }

  @Test
  void theListOfBuiltInsIsWholeAndEachIsValid() throws IOException {
    Path plugins = Path.of("../plugins");
    try (Stream<Path> files = Files.walk(plugins)) {
      assertThat(
              files.filter(Files::isRegularFile).map(file -> plugins.relativize(file).toString()))
          .containsExactlyInAnyOrderElementsOf(BuiltIns.paths());
    }
    assertThat(BuiltIns.formulaNames())
        .allSatisfy(name -> assertThat(cook("extends: " + name).warnings()).isEmpty());
    assertThat(
            Pluggable.scan("code-review", List.of(), Set.of())
                .orElseThrow()
                .recipe(List.of(), "")
                .steps())
        .hasSize(13);
  }

  @Test
  void anUpdateRenewsOnlyWhatNobodyHasTouched() throws IOException {
    Provision provision = new Provision(folder.resolve("formulas"), folder.resolve("molecules"));
    provision.update(true);
    Path edited = Files.writeString(folder.resolve("formulas/shiny.formula.toml"), "mine");
    Files.delete(folder.resolve("formulas/release.formula.toml"));
    Path old = Files.writeString(folder.resolve("formulas/quick-fix.formula.toml"), "older");
    Path note = folder.resolve("molecules/.provisioned.json");
    Files.writeString(
        note,
        Files.readString(note)
            .replace(
                Digests.sha256(BuiltIns.formula("quick-fix").orElseThrow().text()),
                Digests.sha256("older")));

    assertThat(provision.update(true)).extracting(Provision.Copy::path).containsExactly(old);

    assertThat(edited).hasContent("mine");
    assertThat(provision.health())
        .extracting(Provision.Copy::state)
        .containsOnlyOnce(Provision.State.MODIFIED, Provision.State.DELETED)
        .doesNotContain(Provision.State.OUTDATED);
  }
}

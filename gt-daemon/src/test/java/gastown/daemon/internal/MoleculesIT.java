package gastown.daemon.internal;

import static org.assertj.core.api.Assertions.assertThat;

import gastown.formulas.internal.BuiltIns;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Formulas, molecules and gates in a ledger, with no agent. */
class MoleculesIT {
  @RegisterExtension static final Sandbox SANDBOX = new Sandbox();

  private static final String SHIP =
      """
      formula = "ship"
      [vars.version]
      required = true
      [[steps]]
      id = "build"
      title = "Build {{version}}"
      [[steps]]
      id = "tag"
      needs = ["build"]
      """;

  private final Place ledger = SANDBOX.ledger();

  private String pour(String... arguments) {
    return ledger
        .bd(Stream.concat(Stream.of("--json", "mol"), Stream.of(arguments)).toArray(String[]::new))
        .ok()
        .json()
        .get("new_epic_id")
        .asText();
  }

  private List<String> ready() {
    return ledger.bd("ready", "--type", "task", "--json").each("title");
  }

  @Test
  void aFormulaIsCookedWithoutValuesAndPouredOnlyWithThem() {
    ledger.write(".beads/formulas/ship.formula.toml", SHIP);

    assertThat(ledger.bd("formula", "list", "--json").each("name")).contains("ship", "shiny");
    assertThat(ledger.bd("cook", "ship").ok().json().at("/steps/1/needs/0").asText())
        .isEqualTo("build");
    ledger.bd("mol", "pour", "ship").refused("`version`", "--var");
    ledger
        .bd("mol", "pour", "ship", "--var", "1.0")
        .refused("--var takes NAME=VALUE, and '1.0' has no =");
    ledger.bd("mol", "pour", "shp").refused("ship");
    ledger.write("nul.json", "{\"formula\": \"a\", \"steps\": [{\"id\": \"a\\u0000\"}]}");
    ledger.bd("cook", "nul.json").refused("nul.json:1", "NUL");
    ledger.bd("mol", "pour", "ship", "--var", "version=1", "--dry-run").ok();
    assertThat(ledger.sh("bd count")).isEqualTo("0");

    String root = pour("pour", "ship", "--var", "version={{version}} $(id)");

    assertThat(ready()).containsExactly("Build {{version}} $(id)");
    ledger.bd("close", root + ".build").ok();
    assertThat(ledger.bd("mol", "progress", root, "--json").ok().json().get("percent").asInt())
        .isEqualTo(50);
    assertThat(
            ledger.bd("mol", "current", root, "--json").ok().json().at("/0/next_step/id").asText())
        .isEqualTo(root + ".tag");
    ledger.bd("close", root + ".tag").ok();
    assertThat(ledger.bead(root).get("status").asText()).isEqualTo("closed");
  }

  @Test
  void aWispLeavesOnlyItsDigestInTheSyncedLedger() {
    String before = ledger.sh("git rev-parse gt-ledger");
    String burnt = pour("wisp", "quick-fix");
    String wisp = pour("wisp", "create", "quick-fix");
    assertThat(ledger.bd("mol", "burn", burnt, "--json").ok().json().get("deleted_count").asInt())
        .isEqualTo(4);
    assertThat(ledger.sh("git rev-parse gt-ledger")).isEqualTo(before);

    ledger.bd("mol", "squash", wisp, "--summary", "All well").ok();

    assertThat(ledger.sh("bd export").lines()).singleElement().asString().contains("All well");
    ledger.bd("show", wisp + ".test").refused(wisp);
  }

  @Test
  void aLastingMoleculeIsDeletedOnlyByForce() {
    String root = pour("bond", "mol-quick-fix", "--assignee", "pat");
    assertThat(ledger.bd("mol", "current", "--for", "pat", "--json").each("molecule_id"))
        .containsExactly(root);

    ledger.bd("mol", "burn", root).refused("--force", "--reason");
    ledger.bd("mol", "burn", root, "--reason", "Superseded").ok();
    assertThat(ledger.bead(root).get("close_reason").asText()).isEqualTo("Burned: Superseded");
    ledger.bd("mol", "burn", root, "--force").ok();
    assertThat(ledger.sh("bd count")).isEqualTo("0");
  }

  @Test
  void protosAreStoredJoinedAndBondedToBeads() {
    ledger.write("ship.formula.toml", SHIP);
    ledger.bd("cook", "ship.formula.toml", "--persist").ok();
    ledger.bd("cook", "ship.formula.toml", "--persist").refused("--force");
    String both =
        ledger
            .bd("mol", "bond", "quick-fix", "ship", "--json")
            .ok()
            .json()
            .get("result_id")
            .asText();
    assertThat(ledger.bd("mol", "list", "--json").each("id")).containsExactly("ship", both);
    assertThat(ready()).isEmpty();
    String first = ledger.create("First");

    pour("bond", both, first, "--var", "version=2");
    assertThat(ready()).containsExactly("First");
    ledger.bd("close", first).ok();
    for (String title : List.of("Fix it", "Test it", "Submit it", "Build 2")) {
      assertThat(ready()).containsExactly(title);
      ledger.bd("close", ledger.bd("ready", "--type", "task", "--json").each("id").get(0)).ok();
    }
    String epic = ledger.create("Fleet", "--type", "epic");
    assertThat(pour("bond", "ship", epic, "--var", "version=3", "--ref", "v{{version}}"))
        .isEqualTo(epic + ".v3");
  }

  @Test
  void gatesHoldABeadUntilEachHasPassed() {
    String bead = ledger.create("Deploy");
    String human =
        ledger.bd("gate", "create", "--blocks", bead, "--json").ok().json().get("id").asText();
    ledger.bd("gate", "create", "--blocks", bead, "--type", "timer").refused("timeout");
    ledger.bd("gate", "create", "--blocks", bead, "--type", "gh:pr", "--await-id", "7").ok();
    ledger.install("gh", "cat $NOTES/state");
    Place withGh = ledger.withOwnPrograms();

    ledger.write("../notes/state", "{\"state\":\"CLOSED\"}");
    assertThat(withGh.bd("gate", "check", "--json").ok().json().get("escalated").asInt()).isOne();
    ledger.write("../notes/state", "{\"state\":\"MERGED\"}");
    assertThat(withGh.bd("gate", "check", "--json").ok().json().get("resolved").asInt()).isOne();

    assertThat(ledger.bd("gate", "list", "--json").each("id")).containsExactly(human);
    assertThat(ready()).isEmpty();
    ledger.bd("gate", "resolve", human).ok();
    assertThat(ready()).containsExactly("Deploy");
  }

  @Test
  void everyCommandThatABuiltInFileNamesExists() {
    Pattern command = Pattern.compile("`((?:gt|bd)(?: [a-z][a-z-]*)+)([^`]*)`");
    List<MatchResult> named =
        BuiltIns.paths().stream()
            .flatMap(path -> command.matcher(BuiltIns.read(path).text()).results())
            .toList();
    Map<String, String> helps = new HashMap<>();

    assertThat(named)
        .hasSizeGreaterThan(20)
        .allSatisfy(
            found ->
                assertThat(
                        helps.computeIfAbsent(
                            found.group(1), words -> ledger.sh(words + " --help")))
                    .contains(
                        Stream.concat(
                                Stream.of("Usage: " + found.group(1) + " "),
                                Pattern.compile("--[a-z-]+")
                                    .matcher(found.group(2))
                                    .results()
                                    .map(MatchResult::group))
                            .toList()));
  }
}

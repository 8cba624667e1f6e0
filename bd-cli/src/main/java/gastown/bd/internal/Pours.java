package gastown.bd.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** A command that gives a formula its values, and may store the result. */
abstract class Pours extends BdAction {
  @Option(
      names = "--var",
      paramLabel = "NAME=VALUE",
      description = "A variable's value. Repeatable.")
  Map<String, String> given = new LinkedHashMap<>();

  @Option(names = "--dry-run", description = "Check and show the result, but store nothing.")
  boolean dryRun;

  @Override
  protected boolean repeatable() {
    return false;
  }

  final Map<String, String> values(BdCall call) {
    Map<String, String> values = new LinkedHashMap<>(given);
    values.replaceAll((name, value) -> call.fit(value));
    return values;
  }

  final String told(String result) {
    return dryRun ? result + "\nThis was a dry run: nothing was stored." : result;
  }
}

package gastown.bd.internal;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The commands of Beads that we lack, each with the nearest thing that we have. */
final class MissingCommands {
  static final Map<String, String> REMEDIES =
      Stream.of(
              of(
                  "dolt vc branch federation",
                  "The ledger is a git branch, and `bd sync` pulls and pushes it."),
              of("sql query", "Filter with `bd list` or `bd search`, or pipe `bd export` into jq."),
              of("daemon daemons", "See `gt daemon status`."),
              of(
                  "backup restore",
                  "`bd sync` copies the ledger to your remote; `bd export --all` and `bd import` use a file."),
              of("migrate bootstrap", "`bd init` adopts a remote's ledger or .beads/issues.jsonl."),
              of("swarm", "`gt swarm --parent EPIC` runs an epic's tasks."),
              of("merge-slot", "The merge queue lands one batch at a time by itself."),
              of("edit note assign priority set-state promote", "Use `bd update`."),
              of(
                  "rename rename-prefix",
                  "Ids never change. `bd config set issue_prefix NAME` names new ones."),
              of("tag state", "Use `bd label add` and `bd label list`."),
              of("link relate duplicate supersede", "Use `bd dep add --type TYPE`."),
              of("unrelate", "Use `bd dep remove`."),
              of("duplicates find-duplicates", "Use `bd search`."),
              of("todo create-form batch", "Use `bd q` or `bd create`, or `bd import` for many."),
              of("diff audit activity", "Use `bd history ID`, or `git log gt-ledger`."),
              of(
                  "compact gc flatten admin cleanup purge prune",
                  "The ledger packs itself. `bd delete` removes beads."),
              of("lint preflight orphans validate repair ping", "Use `bd doctor`."),
              of(
                  "onboard quickstart setup human",
                  "`bd prime` prints what an agent needs to know."),
              of(
                  "types statuses",
                  "See `bd create --help`, `bd update --help` and `bd config list`."),
              of(
                  "context worktree repo",
                  "`bd where` shows the ledger, which every worktree shares."),
              of(
                  "jira linear github gitlab ado notion",
                  "Exchange beads with `bd export` and `bd import`."),
              of("upgrade", "Pull the gastown checkout; `bd version` shows what runs."),
              Stream.of("dep relate", "dep unrelate")
                  .map(
                      path ->
                          Map.entry(
                              path, "Use `bd dep add --type relates-to`, or `bd dep remove`.")),
              Stream.of("hooks install", "hooks uninstall", "hooks list")
                  .map(
                      path ->
                          Map.entry(path, "The ledger needs no git hooks; `bd sync` shares it.")))
          .flatMap(entries -> entries)
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

  private MissingCommands() {}

  private static Stream<Map.Entry<String, String>> of(String names, String remedy) {
    return Stream.of(names.split(" ", -1)).map(name -> Map.entry(name, remedy));
  }
}

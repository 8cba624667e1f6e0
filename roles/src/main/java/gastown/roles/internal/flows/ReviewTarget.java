package gastown.roles.internal.flows;

import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.git.internal.Git;
import gastown.sessions.internal.agents.Scripts;
import gastown.text.internal.Json;
import gastown.text.internal.Refusal;
import gastown.town.internal.Rig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a convoy's text is told of the pull request or the files that it is about. */
public final class ReviewTarget {
  private static final int MAX_FILES = 300;

  private ReviewTarget() {}

  public static ObjectNode ofPullRequest(Rig rig, Map<String, String> environment, int number) {
    ObjectNode found =
        Scripts.ask(
                "exec gh pr view \"$1\" --json title,files",
                rig.layout().root(),
                environment,
                Integer.toString(number))
            .filter(answer -> answer.exitCode() == 0)
            .flatMap(answer -> Json.parseObject(answer.output()))
            .orElseThrow(
                () ->
                    new Refusal(
                        "cannot read pull request %d. Check that `gh pr view %1$d` works in %s, or name the files with --files."
                            .formatted(number, rig.layout().root())));
    return Json.object()
        .put("target_description", "PR #" + number)
        .put("pr_number", number)
        .put("pr_title", found.path("title").asText())
        .set(
            "changed_files",
            Json.array().addAll(found.path("files").valueStream().limit(MAX_FILES).toList()));
  }

  /**
   * Patterns are matched against the branch that the polecats start from. Too many matches stay
   * patterns.
   */
  public static ObjectNode ofFiles(
      Rig rig, Map<String, String> environment, String branch, List<String> patterns) {
    Git git = new Git(rig.layout().root(), environment);
    String nothing = git.feed("", "hash-object", "-t", "tree", "--stdin").out().strip();
    List<String> files = new ArrayList<>();
    for (String pattern : patterns) {
      String found =
          git.attempt(
                  "diff-tree",
                  "-r",
                  "-z",
                  "--name-only",
                  nothing,
                  rig.target(branch).tip(),
                  "--",
                  pattern.replaceFirst("^\\./", "").replace("**/", "*").replaceFirst("^:", "\\\\:"))
              .out();
      if (found.isEmpty()) {
        throw new Refusal(
            "no file on %s matches '%s'. Give a path or a pattern from the top of the repository, such as 'src/*.go'."
                .formatted(branch, pattern));
      }
      files.addAll(List.of(found.split("\0")));
    }
    return Json.object()
        .set(
            "files",
            Json.tree(files.size() > MAX_FILES ? patterns : files.stream().distinct().toList()));
  }
}

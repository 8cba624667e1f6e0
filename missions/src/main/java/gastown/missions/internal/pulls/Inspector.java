package gastown.missions.internal.pulls;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.missions.internal.github.GitHub;
import gastown.missions.internal.github.Quoted;
import gastown.text.internal.Printable;
import gastown.town.internal.work.PullRequest;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a pull request's checks and reviews. {@code bots} are the logins whose findings count. */
record Inspector(GitHub github, List<String> bots) {
  private static final int MAX_QUOTE = 2000;

  private record Check(String name, String outcome, String details) {
    boolean isPending() {
      return outcome.equals("pending");
    }

    String text() {
      return "A check ended with "
          + Printable.line(outcome, 30)
          + ":\n"
          + Quoted.of(name + "\n" + details, MAX_QUOTE);
    }

    boolean hasFailed() {
      return !outcome.matches("pending|success|neutral|skipped");
    }
  }

  /** With {@code workflows}, a run counts until it has ended: its later jobs have no checks yet. */
  Inspection inspect(JsonNode pull, PullRequest.Told told, boolean workflows) {
    String head = pull.at("/head/sha").asText();
    String path = "/pulls/" + pull.path("number").asInt();
    List<Check> checks = checks(head);
    Set<String> names = checks.stream().map(Check::name).collect(Collectors.toSet());
    Map<String, Boolean> trusted = new HashMap<>();
    Predicate<JsonNode> counts =
        said ->
            trusted.computeIfAbsent(
                author(said),
                login -> isBot(login) || (!login.endsWith("[bot]") && github.isWriter(login)));
    Map<Boolean, List<JsonNode>> objections =
        objections(path).stream()
            .filter(counts)
            .collect(
                Collectors.partitioningBy(
                    review ->
                        review.path("commit_id").asText().equals(head)
                            || review.path("id").asLong() > told.review()));
    List<JsonNode> current = objections.getOrDefault(true, List.of());
    Set<String> asking = current.stream().map(Inspector::author).collect(Collectors.toSet());
    List<JsonNode> comments =
        (current.isEmpty() && bots.isEmpty()
                ? List.<JsonNode>of()
                : github.list(path + "/comments", ""))
            .stream()
                .filter(
                    comment ->
                        comment
                                .path("original_commit_id")
                                .asText(comment.path("commit_id").asText())
                                .equals(head)
                            || comment.path("id").asLong() > told.comment())
                .filter(comment -> asking.contains(author(comment)) || isBot(author(comment)))
                .toList();
    return new Inspection(
        merging(pull),
        !checks.isEmpty(),
        checks.stream().filter(Check::hasFailed).map(Check::text).toList(),
        Stream.of(
                checks.stream().filter(Check::isPending).map(Check::name),
                required(pull.at("/base/ref").asText()).filter(name -> !names.contains(name)),
                workflows ? running(head) : Stream.<String>empty())
            .flatMap(some -> some)
            .distinct()
            .toList(),
        Stream.concat(current.stream(), comments.stream()).map(Inspector::finding).toList(),
        objections.getOrDefault(false, List.of()).stream()
            .map(Inspector::author)
            .filter(login -> !isBot(login))
            .toList(),
        new PullRequest.Told(latest(current, told.review()), latest(comments, told.comment())));
  }

  private static long latest(List<JsonNode> said, long before) {
    return said.stream().mapToLong(one -> one.path("id").asLong()).reduce(before, Math::max);
  }

  private Stream<String> running(String commit) {
    return github.listIfAllowed("/actions/runs?head_sha=" + commit, "workflow_runs").stream()
        .filter(run -> !run.path("status").asText().equals("completed"))
        .map(run -> run.path("name").asText());
  }

  private static String merging(JsonNode pull) {
    JsonNode mergeable = pull.path("mergeable");
    return !mergeable.isBoolean()
        ? "unknown"
        : !mergeable.asBoolean()
            ? "dirty"
            : pull.path("draft").asBoolean()
                ? "draft"
                : pull.path("mergeable_state").asText("clean");
  }

  private static String author(JsonNode said) {
    return said.at("/user/login").asText();
  }

  /** A bot's login ends in "[bot]", which a person's cannot, so the whole login must match. */
  private boolean isBot(String login) {
    return bots.stream().anyMatch(login::equalsIgnoreCase);
  }

  private static String finding(JsonNode said) {
    String place =
        said.has("path")
            ? said.path("path").asText() + ":" + said.path("line").asText("") + "\n"
            : "";
    return Printable.line(author(said), 60)
        + " wrote:\n"
        + Quoted.of(place + said.path("body").asText(""), MAX_QUOTE);
  }

  /** The reviews that are somebody's last word, and ask for changes. */
  private List<JsonNode> objections(String path) {
    Map<String, JsonNode> latest = new LinkedHashMap<>();
    github.list(path + "/reviews", "").stream()
        .filter(
            review -> review.path("state").asText().matches("APPROVED|CHANGES_REQUESTED|DISMISSED"))
        .forEach(review -> latest.put(author(review), review));
    return latest.values().stream()
        .filter(review -> review.path("state").asText().equals("CHANGES_REQUESTED"))
        .toList();
  }

  private List<Check> checks(String commit) {
    return Stream.concat(
            github.list("/commits/" + commit + "/check-runs", "check_runs").stream()
                .map(
                    run ->
                        new Check(
                            run.path("name").asText(),
                            run.path("status").asText().equals("completed")
                                ? run.path("conclusion").asText()
                                : "pending",
                            texts(
                                run,
                                "/details_url",
                                "/output/title",
                                "/output/summary",
                                "/output/text"))),
            github.list("/commits/" + commit + "/status", "statuses").stream()
                .map(
                    status ->
                        new Check(
                            status.path("context").asText(),
                            status.path("state").asText(),
                            texts(status, "/target_url", "/description"))))
        .toList();
  }

  private static String texts(JsonNode json, String... places) {
    return Stream.of(places)
        .map(json::at)
        .filter(JsonNode::isTextual)
        .map(JsonNode::asText)
        .collect(Collectors.joining("\n"));
  }

  private Stream<String> required(String base) {
    return github.listIfOffered("/rules/branches/" + GitHub.encoded(base)).stream()
        .flatMap(rule -> rule.at("/parameters/required_status_checks").valueStream())
        .map(check -> check.path("context").asText());
  }
}

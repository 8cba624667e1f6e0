package gastown.daemon.internal;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gastown.git.internal.Git;
import gastown.text.internal.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A stand-in for acme/widgets on GitHub, backed by a bare repository. Its CI fails a commit that
 * has the file "broken".
 */
final class StandIn implements AutoCloseable {
  final StandInServer server = new StandInServer(this::answer);

  /** A town whose origin is this repository, with the token in its environment. */
  final Place town;

  final Map<Integer, ObjectNode> issues = new ConcurrentSkipListMap<>();
  final Map<Integer, Pull> pulls = new ConcurrentSkipListMap<>();

  /** Lists of issues, by paths such as "4/sub_issues". */
  final Map<String, List<Integer>> links = new ConcurrentHashMap<>();

  volatile boolean mayPush = true;
  volatile boolean checksEnd = true;
  volatile boolean runEnds = true;
  volatile boolean strict;
  volatile Consumer<Pull> onOpen = pull -> {};

  private final Path bare;

  static final class Pull {
    final int number;
    final JsonNode asked;
    final List<Map<String, Object>> reviews = new CopyOnWriteArrayList<>();
    final List<Map<String, Object>> comments = new CopyOnWriteArrayList<>();
    volatile String state = "open";
    volatile String head = "";
    volatile String merge = "";

    Pull(int number, JsonNode asked) {
      this.number = number;
      this.asked = asked;
    }

    String branch() {
      return asked.get("head").asText();
    }

    void review(String login, String verdict, String text) {
      reviews.add(
          Map.of(
              "id",
              reviews.size() + 1,
              "user",
              Map.of("login", login),
              "state",
              verdict,
              "commit_id",
              head,
              "body",
              text));
    }

    void comment(String login, String text) {
      comments.add(
          Map.of(
              "id",
              comments.size() + 1,
              "user",
              Map.of("login", login),
              "original_commit_id",
              head,
              "path",
              "README",
              "line",
              1,
              "body",
              text));
    }
  }

  StandIn(Place repository) {
    bare = repository.directory().resolveSibling("widgets.git");
    repository.sh(
        "git clone -q --bare . %s; git remote add origin https://github.com/acme/widgets.git; git config url.%1$s.insteadOf https://github.com/acme/widgets.git; gt init"
            .formatted(bare));
    town = repository.with("GITHUB_API_URL", server.url()).with("GH_TOKEN", StandInServer.TOKEN);
  }

  ObjectNode issue(int number, String body, String... labels) {
    ObjectNode issue =
        Json.object()
            .put("number", number)
            .put("title", "Issue " + number)
            .put("body", body)
            .put("state", "open")
            .put("comments", 0)
            .put("repository_url", server.url() + "/repos/acme/widgets")
            .set("labels", Json.tree(Stream.of(labels).map(name -> Map.of("name", name)).toList()));
    issues.put(number, issue);
    return issue;
  }

  Git.Result git(String... arguments) {
    return Git.inRepository(bare, Map.of("PATH", System.getenv("PATH"), "GIT_CONFIG_NOSYSTEM", "1"))
        .attempt(
            Stream.concat(
                    Stream.of("-c", "user.name=GitHub", "-c", "user.email=github@example.invalid"),
                    Stream.of(arguments))
                .toArray(String[]::new));
  }

  List<String> files() {
    return git("ls-tree", "--name-only", "main").out().lines().toList();
  }

  /** Waits for the issue's newest pull request. */
  Pull pullFor(int issue) {
    return await()
        .until(
            () ->
                pulls.values().stream()
                    .filter(pull -> pull.branch().endsWith("." + issue))
                    .reduce((older, newer) -> newer),
            Optional::isPresent)
        .orElseThrow();
  }

  synchronized Pull open(JsonNode asked) {
    Pull pull = new Pull(100 + pulls.size(), asked);
    pull.head = git("rev-parse", pull.branch()).out().strip();
    onOpen.accept(pull);
    pulls.put(pull.number, pull);
    return pull;
  }

  /** As a squash, which leaves no trace of the head in git. */
  synchronized void merge(Pull pull) {
    String tree = git("merge-tree", "--write-tree", "main", pull.head).out().strip();
    pull.merge =
        git("commit-tree", tree, "-p", "main", "-m", "Merge #" + pull.number).out().strip();
    git("update-ref", "refs/heads/main", pull.merge);
    pull.state = "closed";
    Pattern.compile("Closes #(\\d+)")
        .matcher(pull.asked.path("body").asText())
        .results()
        .forEach(found -> issues.get(Integer.valueOf(found.group(1))).put("state", "closed"));
  }

  private synchronized StandInServer.Answer answer(StandInServer.Request request) {
    String[] path =
        (request.path().replaceFirst("^/repos/acme/widgets", "") + "/////").split("/", -1);
    if (request.method().equals("GET")) {
      return Optional.ofNullable(read(path, request.query()))
          .map(body -> new StandInServer.Answer(200, body))
          .orElse(StandInServer.Answer.error(404, "Not Found"));
    }
    if (request.method().equals("POST")) {
      // It lets a duplicate through, so that a test can see one.
      return new StandInServer.Answer(201, brief(open(request.body())));
    }
    Pull pull = pulls.get(Integer.valueOf(path[2]));
    if (path[3].equals("update-branch")) {
      String tree = git("merge-tree", "--write-tree", "main", pull.head).out().strip();
      git(
          "update-ref",
          "refs/heads/" + pull.branch(),
          git("commit-tree", tree, "-p", pull.head, "-p", "main", "-m", "Update").out().strip());
      return StandInServer.Answer.error(202, "Updating");
    }
    if (!full(pull).get("mergeable").asBoolean() || !pull.state.equals("open")) {
      return StandInServer.Answer.error(405, "Pull Request is not mergeable");
    }
    if (!request.body().path("sha").asText().equals(pull.head)) {
      return StandInServer.Answer.error(409, "Head branch was modified");
    }
    merge(pull);
    return new StandInServer.Answer(
        200, Map.of("sha", pull.merge, "merged", true, "message", "Merged"));
  }

  private Object read(String[] path, Map<String, String> query) {
    return switch (path[1]) {
      case "" ->
          Map.of(
              "full_name",
              "Acme/widgets",
              "default_branch",
              "main",
              "allow_merge_commit",
              false,
              "allow_squash_merge",
              true,
              "permissions",
              Map.of("push", mayPush));
      case "issues" -> readIssues(path, query);
      case "milestones" -> List.of(Map.of("number", 1, "title", "Spring"));
      case "pulls" -> readPulls(path, query);
      case "commits" ->
          path[3].equals("status")
              ? Map.of("state", "pending", "total_count", 0, "statuses", List.of())
              : checks(path[2]);
      case "rules" -> List.of();
      case "collaborators" -> Map.of("permission", path[2].equals("maintainer") ? "write" : "read");
      case "actions" ->
          path[3].isEmpty()
              ? Map.of(
                  "total_count",
                  1,
                  "workflow_runs",
                  List.of(Map.of("name", "build", "status", runEnds ? "completed" : "in_progress")))
              : Json.object().put("conclusion", checksEnd ? "success" : null);
      default -> null;
    };
  }

  private Object readIssues(String[] path, Map<String, String> query) {
    if (path[2].isEmpty()) {
      return issues.values().stream()
          .filter(
              issue ->
                  issue.get("state").asText().equals("open")
                      && (!query.containsKey("labels")
                          || issue.findValuesAsText("name").contains(query.get("labels"))))
          .filter(
              issue ->
                  !query.containsKey("milestone")
                      || issue.at("/milestone/number").asText().equals(query.get("milestone")))
          .toList();
    }
    return switch (path[3]) {
      case "" -> issues.get(Integer.valueOf(path[2]));
      case "comments" ->
          Stream.of("maintainer", "stranger")
              .map(
                  login ->
                      Map.of("user", Map.of("login", login), "body", "A word from the " + login))
              .toList();
      default ->
          links.getOrDefault(path[2] + "/" + path[3], List.of()).stream().map(issues::get).toList();
    };
  }

  private Object readPulls(String[] path, Map<String, String> query) {
    if (path[2].isEmpty()) {
      return pulls.values().stream()
          .filter(pull -> query.get("head").equals("acme:" + pull.branch()))
          .map(this::brief)
          .toList();
    }
    Pull pull = pulls.get(Integer.valueOf(path[2]));
    return pull == null
        ? null
        : path[3].isEmpty() ? full(pull) : path[3].equals("reviews") ? pull.reviews : pull.comments;
  }

  private Object checks(String commit) {
    boolean broken = git("cat-file", "-e", commit + ":broken").ok();
    Function<String, ObjectNode> run =
        name ->
            Json.object().put("name", name).put("status", "completed").put("conclusion", "success");
    return Map.of(
        "total_count",
        3,
        "check_runs",
        List.of(
            run.apply("lint"),
            run.apply("docs").put("conclusion", "skipped"),
            checksEnd
                ? run.apply("test")
                    .put("conclusion", broken ? "failure" : "success")
                    .set(
                        "output",
                        Json.object().put("summary", broken ? "A file is broken" : "Fine"))
                : run.apply("test").put("status", "in_progress").putNull("conclusion")));
  }

  private ObjectNode brief(Pull pull) {
    if (pull.state.equals("open")) {
      pull.head = git("rev-parse", pull.branch()).out().strip();
    }
    ObjectNode json =
        Json.object()
            .put("number", pull.number)
            .put("state", pull.state)
            .put("html_url", "https://github.com/acme/widgets/pull/" + pull.number);
    json.putObject("head").put("ref", pull.branch()).put("sha", pull.head);
    json.putObject("base").put("ref", pull.asked.get("base").asText());
    return json;
  }

  private ObjectNode full(Pull pull) {
    ObjectNode json =
        brief(pull).put("merged", !pull.merge.isEmpty()).put("merge_commit_sha", pull.merge);
    boolean clean = git("merge-tree", "--write-tree", "main", pull.head).ok();
    return json.put("mergeable", clean)
        .put(
            "mergeable_state",
            !clean
                ? "dirty"
                : strict && !git("merge-base", "--is-ancestor", "main", pull.head).ok()
                    ? "behind"
                    : "clean");
  }

  @Override
  public void close() {
    town.gt("stop", "--all");
    server.close();
  }
}

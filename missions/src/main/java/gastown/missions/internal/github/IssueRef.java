package gastown.missions.internal.github;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import gastown.town.internal.work.Repository;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An issue or a pull request, wherever it is. */
public record IssueRef(Repository repository, int number) {
  public static final Comparator<IssueRef> IN_ORDER =
      Comparator.comparing((IssueRef ref) -> ref.repository.text())
          .thenComparingInt(IssueRef::number);

  /** {@code #N}, {@code owner/repo#N} or an address. */
  public static final Pattern FORM =
      Pattern.compile(
          "(?i)(?:https?://(?:www\\.)?([a-z0-9][a-z0-9.:-]{0,99})/(\\w[\\w.-]{0,99})/([\\w.-]{1,100})/(?:issues|pull)/|(?:(\\w[\\w.-]{0,99})/([\\w.-]{1,100}))?#)([1-9]\\d{0,8})(?![\\p{L}\\p{N}])(?:/?[#?][\\w=&-]+|/(?!\\w))?");

  /** From a match of {@link #FORM}, in a text of that repository. */
  public static IssueRef of(MatchResult found, Repository home) {
    int group = found.group(1) != null ? 2 : 4;
    Repository repository =
        found.group(group) == null
            ? home
            : new Repository(
                requireNonNullElse(found.group(1), home.host()).toLowerCase(Locale.ROOT),
                found.group(group).toLowerCase(Locale.ROOT),
                found.group(group + 1).toLowerCase(Locale.ROOT));
    return new IssueRef(repository, Integer.parseInt(found.group(6)));
  }

  public static IssueRef parse(String typed, Repository home) {
    Matcher found = FORM.matcher(typed.strip().replaceFirst("^(?=\\d+$)", "#"));
    if (!found.matches()) {
      throw new Refusal(
          "'"
              + Printable.line(Secrets.withoutLogins(typed), 100)
              + "' names no issue. Give a number, OWNER/NAME#NUMBER, or its address.");
    }
    return of(found, home);
  }

  /** That of an issue in a reply, which may be another repository's. */
  public static IssueRef in(JsonNode issue, Repository home) {
    Matcher path =
        Pattern.compile(".*/repos/([^/]+/[^/]+)").matcher(issue.path("repository_url").asText());
    return new IssueRef(
        path.matches() ? Repository.parse(path.group(1), home.host()) : home,
        issue.path("number").asInt());
  }

  /** As that repository would write it. */
  public String from(Repository home) {
    return !repository.host().equals(home.host())
        ? url()
        : (repository.equals(home) ? "" : repository.path()) + "#" + number;
  }

  public String text() {
    return repository.path() + "#" + number;
  }

  public String url() {
    return "https://" + repository.host() + "/" + repository.path() + "/issues/" + number;
  }
}

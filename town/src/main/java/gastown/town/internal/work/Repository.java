package gastown.town.internal.work;

import static java.util.Objects.requireNonNullElse;

import gastown.text.internal.Refusal;
import gastown.text.internal.Secrets;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A repository on GitHub. Its names are in lower case, as GitHub ignores their case. */
public record Repository(String host, String owner, String name) {
  public static final String GITHUB = "github.com";

  private static final String HOST = "([a-z0-9][a-z0-9.-]*)";
  private static final String PATH = "(\\w[\\w.-]*)/(?!\\.\\.?/?$)([\\w.-]+?)(?:\\.git)?/?";
  private static final List<Pattern> ADDRESSES =
      Stream.of(
              "https?://(?:[^/@]*@)?([a-z0-9][a-z0-9.-]*(?::\\d+)?)/",
              "(?:ssh|git)://(?:[^/@]*@)?" + HOST + "(?::\\d+)?/",
              "(?:[^/@:]*@)?" + HOST + ":/?")
          .map(start -> Pattern.compile(start + PATH))
          .toList();
  private static final Pattern NAME =
      Pattern.compile("(?:([a-z0-9][a-z0-9.-]*(?::\\d+)?)/)?" + PATH);

  /** That of a git remote's address. */
  public static Optional<Repository> at(String address) {
    return ADDRESSES.stream()
        .map(form -> form.matcher(address.strip().toLowerCase(Locale.ROOT)))
        .filter(Matcher::matches)
        .findFirst()
        .map(
            found ->
                new Repository(
                    found.group(1).replaceFirst("^(www|ssh)\\.(?=github\\.com$)", ""),
                    found.group(2),
                    found.group(3)));
  }

  /** From OWNER/NAME, HOST/OWNER/NAME or an address. */
  public static Repository parse(String typed, String usualHost) {
    Matcher found = NAME.matcher(typed.strip().toLowerCase(Locale.ROOT));
    return found.matches()
        ? new Repository(
            requireNonNullElse(found.group(1), usualHost), found.group(2), found.group(3))
        : at(typed)
            .orElseThrow(
                () ->
                    new Refusal(
                        "'"
                            + Secrets.withoutLogins(typed)
                            + "' is no repository. Give OWNER/NAME."));
  }

  public String path() {
    return owner + "/" + name;
  }

  /** What {@link #parse} reads back. */
  public String text() {
    return host.equals(GITHUB) ? path() : host + "/" + path();
  }
}

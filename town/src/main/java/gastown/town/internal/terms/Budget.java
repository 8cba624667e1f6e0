package gastown.town.internal.terms;

import static java.util.Objects.requireNonNullElse;

import gastown.text.internal.Durations;
import gastown.text.internal.Refusal;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Limits on what work may use, each absent if there is none; or what it has used. */
public record Budget(
    @Nullable BigDecimal usd,
    @Nullable Long tokens,
    @Nullable Long millis,
    @Nullable Long attempts) {
  public static final Budget NONE = new Budget(null, null, null, null);
  private static final Pattern MONEY =
      Pattern.compile("\\$?(\\d{1,7}(?:\\.\\d{1,6})?) ?(?:usd|\\$)?");
  // "1,50" and "1,000" are one number in some places, and must not be read as two.
  private static final Pattern DECIMAL_COMMA = Pattern.compile("\\d,\\d");
  private static final Pattern TOKENS = Pattern.compile("(\\d{1,12})([km]?) ?tokens");
  private static final Pattern ATTEMPTS = Pattern.compile("(\\d{1,7}) ?attempts?");

  /** Such as "20usd, 2h, 5m tokens, 40 attempts". A bare number is dollars. */
  public static Budget parse(String what, String typed) {
    Budget budget = NONE;
    for (String part :
        typed.equalsIgnoreCase("none")
            ? new String[0]
            : typed.toLowerCase(Locale.ROOT).split(",", -1)) {
      budget =
          read(part.strip())
              .filter(
                  limit -> limit.reachedBy(NONE).isEmpty() && !DECIMAL_COMMA.matcher(typed).find())
              .orElseThrow(
                  () ->
                      new Refusal(
                          "%s takes limits above zero such as 12.50usd, 2h, 5M tokens or 40 attempts, with a comma and a space between them, or none; not '%s'."
                              .formatted(what, typed)))
              .over(budget);
    }
    return budget;
  }

  private static Optional<Budget> read(String part) {
    Matcher money = MONEY.matcher(part);
    Matcher tokens = TOKENS.matcher(part);
    Matcher attempts = ATTEMPTS.matcher(part);
    if (money.matches()) {
      return Optional.of(new Budget(new BigDecimal(money.group(1)), null, null, null));
    }
    if (tokens.matches()) {
      long unit = Map.of("k", 1000L, "m", 1_000_000L).getOrDefault(tokens.group(2), 1L);
      return Optional.of(new Budget(null, Long.parseLong(tokens.group(1)) * unit, null, null));
    }
    return attempts.matches()
        ? Optional.of(new Budget(null, null, null, Long.valueOf(attempts.group(1))))
        : Durations.read(part).map(time -> new Budget(null, null, time.toMillis(), null));
  }

  /** These limits, with the other's where there is none. */
  public Budget over(Budget other) {
    return new Budget(
        usd == null ? other.usd : usd,
        tokens == null ? other.tokens : tokens,
        millis == null ? other.millis : millis,
        attempts == null ? other.attempts : attempts);
  }

  /** The first limit that has been reached, in words. */
  public Optional<String> reachedBy(Budget used) {
    if (usd != null && usd.compareTo(requireNonNullElse(used.usd, BigDecimal.ZERO)) <= 0) {
      return Optional.of("$" + usd.toPlainString());
    }
    if (tokens != null && tokens <= requireNonNullElse(used.tokens, 0L)) {
      return Optional.of(tokens + " tokens");
    }
    if (millis != null && millis <= requireNonNullElse(used.millis, 0L)) {
      return Optional.of(Durations.text(Duration.ofMillis(millis)));
    }
    return attempts != null && attempts <= requireNonNullElse(used.attempts, 0L)
        ? Optional.of(attempts + " attempts")
        : Optional.empty();
  }
}

package gastown.text.internal;

import java.io.File;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds the values of an environment that look like credentials, and blanks them in text. */
public final class Secrets {
  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i)(^|[_.-])(API)?KEY($|_)|TOKEN|SECRET|PASSW|CREDENTIAL");
  private static final Pattern URL_PASSWORD = Pattern.compile("://[^/:@\\s]*:([^/@\\s]+)@");

  // Shorter values, such as "1" or "true", would blank ordinary words.
  private static final int MIN_LENGTH = 8;
  private static final int MAX_WRAPPED_LENGTH = 1000;

  private Secrets() {}

  public static String redact(String text, Map<String, String> environment) {
    String redacted = text;
    for (var variable : environment.entrySet()) {
      String value = variable.getValue();
      if (value.length() < MIN_LENGTH) {
        continue;
      }
      Matcher url = URL_PASSWORD.matcher(value);
      if (value.contains("://") && url.find()) {
        String password = url.group(1);
        redacted =
            isOrdinaryWord(password)
                ? redacted.replace(":" + password + "@", ":[redacted]@")
                : redacted.replace(password, "[redacted]");
      } else if (redacted.contains(value)
          && isSecretName(variable.getKey())
          && !isOrdinaryWord(value)
          && !namesFile(value)) {
        redacted = redacted.replace(value, "[redacted]");
      }
    }
    return redacted;
  }

  /** For text as a terminal shows it, where a secret may be broken across lines. */
  public static UnaryOperator<String> screenRedactor(Map<String, String> environment) {
    List<String> secrets =
        environment.values().stream()
            .map(
                value -> {
                  Matcher url = URL_PASSWORD.matcher(value);
                  return url.find() ? url.group(1) : value;
                })
            .filter(
                value ->
                    value.length() <= MAX_WRAPPED_LENGTH
                        && redact(value, environment).equals("[redacted]"))
            .toList();
    return text -> secrets.stream().reduce(redact(text, environment), Secrets::withoutWrapped);
  }

  private static String withoutWrapped(String screen, String secret) {
    // However it is broken, its start or its end stands whole on some line.
    if (!screen.contains(secret.substring(0, MIN_LENGTH / 2))
        && !screen.contains(secret.substring(secret.length() - MIN_LENGTH / 2))) {
      return screen;
    }
    return screen.replaceAll(
        secret
            .codePoints()
            .mapToObj(letter -> Pattern.quote(Character.toString(letter)))
            .collect(Collectors.joining("(?:[ │]*+\\n[ │]*+)?+")),
        "[redacted]");
  }

  /** The variables that are not named as secrets are, and have no password in an address. */
  public static Map<String, String> without(Map<String, String> environment) {
    Map<String, String> harmless = new HashMap<>(environment);
    harmless
        .entrySet()
        .removeIf(
            variable ->
                isSecretName(variable.getKey())
                    || URL_PASSWORD.matcher(variable.getValue()).find());
    return harmless;
  }

  public static boolean isSecretName(String name) {
    return SECRET_NAME.matcher(name).find();
  }

  /** A variable such as SECRETS_DIR only says where secrets are. */
  private static boolean namesFile(String value) {
    return value.startsWith("/") && new File(value).exists();
  }

  /**
   * Blanking a password such as "postgres" would spoil the text, and give the password away too.
   */
  private static boolean isOrdinaryWord(String value) {
    return value.length() < MIN_LENGTH || value.matches("[a-z]{1,12}");
  }

  /** An address may carry a password, or a token in the user's place. Ssh's user is no secret. */
  public static String withoutLogins(String text) {
    return text.replaceAll("(?<!ssh)://[^/\\s]+@|(?<=ssh)://[^/\\s:]*:[^/\\s]*@", "://");
  }
}

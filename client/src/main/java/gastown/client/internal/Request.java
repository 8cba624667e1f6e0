package gastown.client.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a client asks for.
 *
 * @param build the id of the build that the client belongs to
 * @param program "gt" or "bd"
 * @param terminal whether standard error is a terminal
 * @param screen whether standard output is
 */
public record Request(
    String build,
    String program,
    String directory,
    boolean terminal,
    boolean screen,
    List<String> arguments,
    Map<String, String> environment) {

  private static final String PROTOCOL = "1";
  private static final int FIXED_WORDS = 6;

  Frame toFrame() {
    List<String> words = new ArrayList<>();
    Collections.addAll(
        words, PROTOCOL, build, program, directory, (terminal ? "t" : "-") + (screen ? "o" : "-"));
    words.add(Integer.toString(arguments.size()));
    words.addAll(arguments);
    for (Map.Entry<String, String> variable : environment.entrySet()) {
      words.add(variable.getKey() + "=" + variable.getValue());
    }
    return Frame.ofWords(Frame.REQUEST, words);
  }

  /** The request, or nothing if it is of another version of the protocol. */
  public static Optional<Request> from(Frame frame) {
    List<String> words = frame.words();
    if (frame.type() != Frame.REQUEST
        || words.size() < FIXED_WORDS
        || !words.get(0).equals(PROTOCOL)) {
      return Optional.empty();
    }
    int end = FIXED_WORDS + Integer.parseInt(words.get(FIXED_WORDS - 1));
    Map<String, String> environment = new HashMap<>();
    for (String variable : words.subList(end, words.size())) {
      int equals = variable.indexOf('=');
      if (equals > 0) {
        environment.put(variable.substring(0, equals), variable.substring(equals + 1));
      }
    }
    return Optional.of(
        new Request(
            words.get(1),
            words.get(2),
            words.get(3),
            words.get(4).contains("t"),
            words.get(4).contains("o"),
            words.subList(FIXED_WORDS, end),
            environment));
  }

  /** Never the environment: it holds secrets. */
  @Override
  public String toString() {
    return program + " in " + directory;
  }
}

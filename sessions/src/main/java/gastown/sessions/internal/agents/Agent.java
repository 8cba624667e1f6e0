package gastown.sessions.internal.agents;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import gastown.sessions.internal.SessionSpec;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A program that can be an agent. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Preset.class, name = "preset"),
  @JsonSubTypes.Type(value = Shell.class, name = "shell"),
  @JsonSubTypes.Type(value = Custom.class, name = "custom")
})
public sealed interface Agent permits Preset, Shell, Custom {
  /** How messages reach a running agent. */
  enum Ear {
    /** Its CLI's hooks fetch them. */
    HOOKS,
    /** They are typed into its terminal. */
    KEYBOARD,
    /** It has to ask for them. */
    NONE
  }

  String name();

  /** The command line. */
  List<String> command(Run run);

  /** The command as {@code gt config agent list} shows it. */
  String summary();

  /** Why the agent cannot run here, with the remedy; nothing if it can. */
  Optional<String> problem(Path directory, Map<String, String> environment);

  Ear ear(boolean interactive);

  /** When its terminal may first be typed at; nothing if it does not read it. */
  Optional<SessionSpec.Ready> keyboard(boolean interactive);

  /** Whether exit code 0 says nothing about the work, as for a program that a person can quit. */
  default boolean interactive() {
    return false;
  }

  /** The CLI whose hooks, events and transcripts it has, if we know them. */
  default Optional<Dialect> dialect() {
    return Optional.empty();
  }
}

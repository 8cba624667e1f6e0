package gastown.gt.internal.towns;

import com.fasterxml.jackson.annotation.JsonInclude;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.sessions.internal.agents.Preset;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.Settings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code gt auth}. Each CLI keeps its own credentials; we store none. */
final class AuthCommands {
  private AuthCommands() {}

  private static Preset preset(Settings settings, String typed) {
    String name =
        Map.of("anthropic", "claude", "openai", "codex", "google", "gemini")
            .getOrDefault(typed.toLowerCase(Locale.ROOT), typed);
    if (settings.agent(name) instanceof Preset preset) {
      return preset;
    }
    throw new Refusal(
        name + " is a plain command, whose login we do not know. Log in the way that it asks for.");
  }

  @Command(description = "Run an agent CLI's own login, on your terminal.")
  static final class LogIn extends GtAction {
    @Parameters(paramLabel = "PROVIDER", description = "An agent, such as claude or codex.")
    String provider = "";

    @Override
    protected void run(GtCall call) {
      call.caller().requirePerson("log in");
      Preset preset = preset(call.settingsAnywhere(), provider);
      if (call.console().json()) {
        throw new Refusal("a login has no JSON form. Use `gt auth status --json` afterwards.");
      }
      if (preset.login(call.caller().directory(), call.caller().environment())
          == Preset.Login.NOT_INSTALLED) {
        throw new Refusal(preset.notInstalled());
      }
      if (preset.loginCommand().isEmpty()) {
        throw new Refusal(
            preset.name() + " has no login command. Give it its key as its own manual says.");
      }
      Stream<String> variables =
          preset.definition().environment().entrySet().stream()
              .map(variable -> variable.getKey() + "=" + variable.getValue());
      call.console()
          .handOverTo(
              Stream.of(Stream.of("env"), variables, preset.loginCommand().stream())
                  .flatMap(words -> words)
                  .toList());
    }
  }

  @Command(
      description = {
        "Say which agent CLIs are installed and logged in.",
        "With a provider, exits 1 if it is missing or logged out."
      })
  static final class AuthStatus extends GtAction {
    @Parameters(
        arity = "0..1",
        paramLabel = "PROVIDER",
        description = "Default: every built-in agent, and those made from one.")
    @Nullable String provider;

    record Row(
        String provider,
        boolean installed,
        @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable Boolean loggedIn,
        String status) {}

    @Override
    protected void run(GtCall call) {
      Settings settings = call.settingsAnywhere();
      Stream<Preset> presets =
          provider == null
              ? settings.agents().values().stream()
                  .filter(Preset.class::isInstance)
                  .map(Preset.class::cast)
              : Stream.of(preset(settings, provider));
      List<Row> rows =
          presets
              .map(
                  preset ->
                      row(
                          preset.name(),
                          preset.login(call.caller().directory(), call.caller().environment())))
              .toList();
      call.table(rows, row -> List.of(row.provider(), row.status().replace('_', ' ')), "");
      call.console()
          .exitWith(provider != null && Objects.equals(rows.get(0).loggedIn(), false) ? 1 : 0);
    }

    private static Row row(String name, Preset.Login login) {
      return new Row(
          name,
          login != Preset.Login.NOT_INSTALLED,
          login == Preset.Login.UNKNOWN ? null : Boolean.valueOf(login == Preset.Login.LOGGED_IN),
          login.name().toLowerCase(Locale.ROOT));
    }
  }
}

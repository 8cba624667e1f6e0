package gastown.gt.internal.agents;

import com.fasterxml.jackson.annotation.JsonInclude;
import gastown.gt.internal.call.GtAction;
import gastown.gt.internal.call.GtCall;
import gastown.roles.internal.launch.Presence;
import gastown.roles.internal.logbook.Stint;
import gastown.sessions.internal.agents.Dialect;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Say how full an agent's context is.")
final class ShowContext extends GtAction {
  @Parameters(arity = "0..1", paramLabel = "AGENT", description = "Default: your own.")
  @Nullable String agent;

  @Option(
      names = "--usage",
      description = "Tokens in use, and their share of the window. This is the default.")
  boolean usage;

  @JsonInclude(JsonInclude.Include.ALWAYS)
  record Report(
      String address, @Nullable Long tokens, @Nullable Long window, @Nullable Long percent) {}

  @Override
  protected GtCall focus(GtCall call) {
    return call.about(agent);
  }

  @Override
  protected void run(GtCall call) {
    Presence presence =
        agent == null
            ? call.caller().requireAgent("gt context", "A person names one: `gt context AGENT`.")
            : call.agent(agent).awaitSession(call.supervisor());
    Optional<Dialect.Reading> reading =
        call.supervisor().launcher().logbook().find(presence.stint()).flatMap(Stint::reading);
    Optional<Long> tokens = reading.map(Dialect.Reading::contextTokens).filter(count -> count > 0);
    Optional<Long> window =
        reading
            .map(Dialect.Reading::contextWindow)
            .filter(count -> count > 0)
            .or(presence::contextWindow);
    Optional<Long> percent =
        tokens.flatMap(used -> window.map(size -> Math.round(100.0 * used / size)));
    call.report(
        new Report(
            presence.mailbox().address(),
            tokens.orElse(null),
            window.orElse(null),
            percent.orElse(null)),
        tokens
            .map(
                used ->
                    "Context: "
                        + used
                        + " tokens"
                        + percent
                            .map(share -> " of " + window.orElseThrow() + " (" + share + "%).")
                            .orElse(", of an unknown window."))
            .orElse("Context: unknown. " + presence.agent() + " has not said how much it uses."));
  }
}

package gastown.text.internal;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Optional;

/** A schedule of five fields, in the machine's time zone. */
public record Cron(String text) {
  private static final CronParser PARSER =
      new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));

  public Cron {
    var unused = times(text);
  }

  private static ExecutionTime times(String text) {
    try {
      return ExecutionTime.forCron(PARSER.parse(text));
    } catch (IllegalArgumentException e) {
      throw new Refusal(
          "'%s' is not a schedule. Give five fields, such as \"0 9 * * 1\" for Mondays at nine."
              .formatted(Printable.line(text, 100)));
    }
  }

  /** Nothing for a day that never comes. */
  public Optional<Instant> after(Instant time) {
    return times(text)
        .nextExecution(time.atZone(ZoneId.systemDefault()))
        .map(ZonedDateTime::toInstant);
  }
}

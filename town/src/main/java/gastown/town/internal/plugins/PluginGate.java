package gastown.town.internal.plugins;

import gastown.sessions.internal.agents.Scripts;
import gastown.text.internal.Cron;
import gastown.town.internal.post.Cadence;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** When a plugin runs. */
public sealed interface PluginGate {
  /** After a failure, a cooldown that counts from the last success would not hold at all. */
  Duration AFTER_FAILURE = Duration.ofMinutes(15);

  String type();

  /** When it may next run, as far as the clock decides that. Nothing if never by itself. */
  Optional<Instant> next(Cadence past);

  record Cooldown(Duration time, boolean fromSuccess) implements PluginGate {
    @Override
    public String type() {
      return "cooldown";
    }

    @Override
    public Optional<Instant> next(Cadence past) {
      boolean failed =
          fromSuccess
              && past.last().filter(run -> !run.result().equals(Cadence.SUCCESS)).isPresent();
      Duration gap = failed ? Collections.min(List.of(time, AFTER_FAILURE)) : time;
      return Optional.of(
          past.lastStart()
              .or(() -> Optional.ofNullable(past.lastSuccess()).map(Instant::parse))
              .map(last -> last.plus(gap))
              .orElse(Instant.EPOCH));
    }
  }

  /** Times that passed while no daemon ran come to one run. */
  record OnSchedule(Cron cron) implements PluginGate {
    @Override
    public String type() {
      return "cron";
    }

    @Override
    public Optional<Instant> next(Cadence past) {
      return cron.after(past.lastStart().orElse(Instant.parse(past.since())));
    }
  }

  /** Without a {@code threshold} the check must exit 0; with one it prints a number. */
  record Condition(String check, String operator, Optional<BigDecimal> threshold, Duration cooldown)
      implements PluginGate {
    @Override
    public String type() {
      return "condition";
    }

    @Override
    public Optional<Instant> next(Cadence past) {
      return new Cooldown(cooldown, false).next(past);
    }

    public boolean holdsFor(Scripts.Answer answer) {
      if (threshold.isEmpty()
          || answer.exitCode() != 0
          || !answer.output().matches("-?\\d{1,30}(\\.\\d{1,30})?")) {
        return threshold.isEmpty() && answer.exitCode() == 0;
      }
      int order = new BigDecimal(answer.output()).compareTo(threshold.get());
      return Map.of(-1, "lt le", 0, "eq ge le", 1, "gt ge")
          .getOrDefault(order, "")
          .contains(operator);
    }
  }

  /** {@code trigger} is startup or mail; a heartbeat is a cooldown. */
  record Event(String trigger) implements PluginGate {
    @Override
    public String type() {
      return "event";
    }

    @Override
    public Optional<Instant> next(Cadence past) {
      return Optional.empty();
    }
  }

  record Manual() implements PluginGate {
    @Override
    public String type() {
      return "manual";
    }

    @Override
    public Optional<Instant> next(Cadence past) {
      return Optional.empty();
    }
  }
}
